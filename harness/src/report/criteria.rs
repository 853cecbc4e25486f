//! What methods are compared by. Tables, charts, sentences and the Pareto set all take their figures
//! from here, and so cannot disagree.

use twiglab_model::Counter;

use super::averages::Kind;
use super::units::Unit;
use crate::estimate::Estimate;
use crate::results::{MethodResult, Status, UpdateResult};

/// Which end of a criterion is the good one.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sense {
    Highest,
    Lowest,
    /// It describes a method, and does not rank it.
    Neither,
}

type Figure = dyn Fn(&MethodResult) -> Option<Estimate>;

/// One figure of every method.
pub(super) struct Criterion {
    /// The upper and the lower line of its heading.
    pub(super) span: &'static str,
    pub(super) name: String,
    pub(super) unit: Unit,
    /// Whether it is the cost of updates, which may be that of rebuilds.
    pub(super) is_rebuilt: fn(&MethodResult, &str) -> bool,
    sense: Sense,
    figure: Box<Figure>,
}

/// A method with its figure.
pub(super) type Placed<'r> = (&'r MethodResult, Estimate);

/// The indexes that have a figure, the best first.
pub(super) struct Ranking<'r> {
    /// The best, and all whose intervals reach its.
    pub(super) leaders: Vec<Placed<'r>>,
    pub(super) others: Vec<Placed<'r>>,
}

/// Whether a method competes. One with no index would win on size and updates by doing nothing, so
/// it is a baseline instead, and one that gave a wrong answer wins nothing.
pub(super) fn competes(method: &MethodResult) -> bool {
    method.size().is_some() && method.status != Status::Wrong
}

impl Criterion {
    fn new(
        (span, name): (&'static str, &str),
        (unit, sense): (Unit, Sense),
        figure: impl Fn(&MethodResult) -> Option<Estimate> + 'static,
    ) -> Self {
        Self {
            span,
            name: name.to_owned(),
            unit,
            is_rebuilt: |_, _| false,
            sense,
            figure: Box::new(figure),
        }
    }

    pub(super) fn precision(kind: Kind) -> Self {
        Self::new(("precision", kind.name()), (Unit::Share, Sense::Highest), move |m| {
            m.mean_precision(kind)
        })
    }

    pub(super) fn recall(kind: Kind) -> Self {
        Self::new(("recall", kind.name()), (Unit::Share, Sense::Highest), move |m| {
            m.mean_recall(kind)
        })
    }

    /// The queries that the precisions leave out.
    pub(super) fn empty_candidates() -> Self {
        Self::new(("", "empty"), (Unit::Count, Sense::Neither), |method| {
            let kinds = [Kind::PATH, Kind::TWIG, Kind::VALUE];
            Some(
                (kinds.map(|kind| method.empty_candidates(kind)).iter().sum::<usize>() as f64)
                    .into(),
            )
        })
    }

    pub(super) fn size() -> Self {
        Self::new(("index", "size"), (Unit::Bytes, Sense::Lowest), |m| {
            Some((m.bytes? as f64).into())
        })
    }

    pub(super) fn static_size() -> Self {
        Self::new(("index", "static"), (Unit::Bytes, Sense::Lowest), |m| {
            Some(m.static_bytes()?.into())
        })
    }

    pub(super) fn index_nodes() -> Self {
        Self::new(("index", "nodes"), (Unit::Count, Sense::Neither), |m| {
            Some((m.index_nodes? as f64).into())
        })
    }

    /// One of a labeling scheme's figures of the fresh index.
    pub(super) fn label_bits(name: &str, figure: &'static str) -> Self {
        let bits = move |method: &MethodResult| Some((*method.figures.get(figure)?).into());
        Self::new(("label bits", name), (Unit::Count, Sense::Lowest), bits)
    }

    /// The longest label once insertions have crowded one place.
    pub(super) fn bits_after_hotspot() -> Self {
        let bits = |m: &MethodResult| {
            Some((*m.workload("hotspot")?.figures.get("max_label_bits")?).into())
        };
        Self::new(("label bits", "hot"), (Unit::Count, Sense::Lowest), bits)
    }

    pub(super) fn pages() -> Self {
        Self::new(("query", "pages"), (Unit::Count, Sense::Lowest), MethodResult::pages)
    }

    pub(super) fn counter(span: &'static str, name: &str, counter: Counter) -> Self {
        Self::new((span, name), (Unit::Count, Sense::Lowest), move |method| {
            method.counter(counter.0)
        })
    }

    /// The mean over all workloads.
    pub(super) fn touched() -> Self {
        let touched = |method: &MethodResult| method.over_workloads(UpdateResult::mean_touched);
        let criterion = Self::new(("touched", "mean"), (Unit::Count, Sense::Lowest), touched);
        Self { is_rebuilt: |method, _| method.rebuilds(), ..criterion }
    }

    /// A figure of one update workload.
    pub(super) fn under(
        span: &'static str,
        workload: &str,
        unit: Unit,
        figure: fn(&UpdateResult) -> Option<Estimate>,
    ) -> Self {
        let name = workload.to_owned();
        let criterion =
            Self::new((span, workload), (unit, Sense::Lowest), move |m| figure(m.workload(&name)?));
        let is_rebuilt = |m: &MethodResult, name: &str| {
            m.workload(name).is_some_and(|u| u.status == Status::Rebuild)
        };
        Self { is_rebuilt, ..criterion }
    }

    pub(super) fn query_time() -> Self {
        Self::new(("query", "time"), (Unit::Seconds, Sense::Lowest), MethodResult::query_time)
    }

    pub(super) fn build_time() -> Self {
        Self::new(("build", "time"), (Unit::Seconds, Sense::Lowest), MethodResult::build_time)
    }

    pub(super) fn edit_time() -> Self {
        let time = |method: &MethodResult| method.over_workloads(UpdateResult::mean_seconds);
        Self::new(("edit", "time"), (Unit::Seconds, Sense::Lowest), time)
    }

    /// Its heading in one line.
    pub(super) fn title(&self) -> String {
        format!("{} {}", self.span, self.name).trim().to_owned()
    }

    pub(super) fn of(&self, method: &MethodResult) -> Option<Estimate> {
        (self.figure)(method)
    }

    /// Whether one figure is better than another by more than their intervals.
    pub(super) fn prefers(&self, figure: Estimate, other: Estimate) -> bool {
        match self.sense {
            Sense::Highest => other.is_below(figure),
            Sense::Lowest => figure.is_below(other),
            Sense::Neither => false,
        }
    }

    pub(super) fn rank<'r>(&self, methods: &[&'r MethodResult]) -> Ranking<'r> {
        let entrants =
            methods.iter().copied().filter(|m| competes(m) && self.sense != Sense::Neither);
        let mut placed =
            Vec::from_iter(entrants.filter_map(|method| Some((method, self.of(method)?))));
        let sign = if self.sense == Sense::Highest { -1.0 } else { 1.0 };
        placed.sort_by(|left, right| (sign * left.1.value).total_cmp(&(sign * right.1.value)));
        let best = placed.first().map(|&(_, figure)| figure);
        let ties = |&(_, figure): &Placed<'r>| best.is_none_or(|best| !self.prefers(best, figure));
        let (leaders, others) = placed.into_iter().partition(ties);
        Ranking { leaders, others }
    }
}
