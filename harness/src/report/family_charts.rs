//! A chart for each family: what its members gain against what they pay, with the intervals as bars.

use twiglab_model::{Counter, Family};

use super::averages::Kind;
use super::chart::{Axis, Plot, Series, Style};
use super::criteria::{Criterion, competes};
use super::figures::Figure;
use super::findings::of_family;
use super::units::Unit;
use crate::estimate::Estimate;
use crate::results::MethodResult;

/// One way to chart a family.
struct Layout {
    title: &'static str,
    caption: &'static str,
    axes: [&'static str; 2],
    /// Each set of points: its name, and its criteria across and up.
    sets: Vec<(&'static str, [Criterion; 2])>,
}

/// The family's chart, if any of its indexes has the figures for one.
pub(super) fn chart(family: Family, methods: &[&MethodResult], width: f64) -> Option<Figure> {
    let indexes = Vec::from_iter(of_family(methods, family).into_iter().filter(|m| competes(m)));
    layouts(family).into_iter().find_map(|layout| layout.draw(family, &indexes, width))
}

/// The first is the best, and the others serve runs that lack its figures.
fn layouts(family: Family) -> Vec<Layout> {
    use Criterion as C;
    let precision_and_size = |kind: Kind| (kind.name(), [C::precision(kind), C::size()]);
    let precision_and_recall = |kind: Kind| (kind.name(), [C::precision(kind), C::recall(kind)]);
    let entries = || C::counter("", "", Counter::ENTRIES_READ);
    match family {
        Family::Labeling => vec![
            Layout {
                title: "Label bits against relabelling",
                caption: "The longest label is that after the hotspot workload. Best is bottom left.",
                axes: ["Labels changed by a mean edit, plus 1", "Bits of the longest label"],
                sets: vec![("", [C::touched(), C::bits_after_hotspot()])],
            },
            Layout {
                title: "Label bits against size",
                caption: "Best is bottom left.",
                axes: ["Index size", "Bits of a mean label"],
                sets: vec![("", [C::size(), C::label_bits("", "mean_label_bits")])],
            },
        ],
        Family::Summaries => {
            let layout = |(kind, across)| Layout {
                title: "Precision against size",
                caption: "Precision is that of the index alone. Best is bottom right.",
                axes: [across, "Index size"],
                sets: vec![precision_and_size(kind)],
            };
            let kinds = [
                (Kind::TWIG, "Precision on twigs"),
                (Kind::PATH, "Precision on paths"),
                (Kind::VALUE, "Precision on value queries"),
            ];
            kinds.map(layout).into()
        }
        Family::Sequences => vec![Layout {
            title: "False alarms against false dismissals",
            caption: "False alarms move a point left, and false dismissals down.",
            axes: ["Precision", "Recall"],
            sets: [Kind::PATH, Kind::TWIG, Kind::Equality].map(precision_and_recall).into(),
        }],
        Family::Joins => vec![
            Layout {
                title: "Entries against pages",
                caption: "What a mean query reads. Best is bottom left.",
                axes: ["Entries read, plus 1", "Pages missed, plus 1"],
                sets: vec![("", [entries(), C::pages()])],
            },
            Layout {
                title: "Entries against size",
                caption: "What a mean query reads. Best is bottom left.",
                axes: ["Entries read, plus 1", "Index size"],
                sets: vec![("", [entries(), C::size()])],
            },
        ],
    }
}

impl Layout {
    fn draw(&self, family: Family, indexes: &[&MethodResult], width: f64) -> Option<Figure> {
        let (mut series, mut legend) = (Vec::new(), Vec::new());
        for (number, (set, criteria)) in self.sets.iter().enumerate() {
            let style = if self.sets.len() > 1 {
                Style::nth(number)
            } else {
                Style::of_family(family.name())
            };
            let point = |method: &&MethodResult| {
                let [x, y] = [0, 1].map(|axis| Some(self.lifted(axis, criteria[axis].of(method)?)));
                let (x, y, name) = (x?, y?, method.method.clone());
                let spread = Some([(x.low, y.low), (x.high, y.high)]);
                Some(Series { name, style, points: vec![(x.value, y.value)], spread })
            };
            let known = series.len();
            series.extend(indexes.iter().filter_map(point));
            legend.extend(
                (self.sets.len() > 1 && series.len() > known).then(|| (set.to_string(), style)),
            );
        }
        series.first()?;
        let [x, y] = [0, 1].map(|axis| {
            let corners = series.iter().filter_map(|series| series.spread).flatten();
            let values = corners.map(|(x, y)| [x, y][axis]);
            match self.sets[0].1[axis].unit {
                Unit::Share => Axis::share(self.axes[axis], values),
                unit => Axis::log(self.axes[axis], values, unit.plain()),
            }
        });
        let drawing = Plot { x, y, series, legend }.draw(width);
        Some(Figure { title: self.title.to_owned(), caption: self.caption, drawing })
    }

    /// A logarithmic axis has no place for zero, so those that say so add 1.
    fn lifted(&self, axis: usize, Estimate { value, low, high }: Estimate) -> Estimate {
        let lift = f64::from(u8::from(self.axes[axis].ends_with("plus 1")));
        Estimate { value: value + lift, low: low + lift, high: high + lift }
    }
}
