//! A table for each family, with the columns that tell its members apart.

use twiglab_model::{Counter, Family};

use super::by_criteria;
use crate::report::averages::Kind;
use crate::report::criteria::Criterion;
use crate::report::table::Table;
use crate::report::units::Unit;
use crate::results::{MethodResult, UpdateResult};

/// Fewer rows than this can agree by chance.
const FEWEST_TO_FOLD: usize = 3;

/// The table of one family's methods, if it has any.
pub(in crate::report) fn table(family: Family, methods: &[&MethodResult]) -> Option<Table> {
    methods.first()?;
    let (title, note, criteria) = layout(family);
    let mut table = by_criteria(title, methods, &criteria, Unit::spell);
    for (at, column) in table.columns.iter().enumerate() {
        let Some(criterion) = criteria.iter().find(|c| c.title() == column.heading()) else {
            continue;
        };
        let leaders = criterion.rank(methods).leaders;
        for (row, method) in table.groups[0].rows.iter_mut().zip(methods) {
            row[at].leads = methods.len() > 1
                && leaders.iter().any(|(leader, _)| leader.method == method.method);
        }
    }
    table.groups[0].name.clear();
    table.notes.extend(note.map(str::to_owned));
    Some(folded(&table))
}

fn layout(family: Family) -> (&'static str, Option<&'static str>, Vec<Criterion>) {
    use Criterion as C;
    let touched_by =
        |workload| C::under("touched", workload, Unit::Count, UpdateResult::mean_touched);
    let structural = [Kind::PATH, Kind::TWIG];
    let shares =
        |kinds: &[Kind], share: fn(Kind) -> C| Vec::from_iter(kinds.iter().copied().map(share));
    let all_shares = |recalled: &[Kind]| {
        let precisions = shares(&[Kind::PATH, Kind::TWIG, Kind::Equality], C::precision);
        precisions.into_iter().chain(shares(recalled, C::recall)).chain([C::empty_candidates()])
    };
    let sizes = || [C::size(), C::static_size()];
    let costs = || [C::touched(), C::pages(), C::query_time()];
    match family {
        Family::Labeling => {
            let bits = [
                C::label_bits("mean", "mean_label_bits"),
                C::label_bits("stored", "stored_label_bits"),
            ];
            let own = bits.into_iter().chain([C::bits_after_hotspot()]).chain(sizes());
            let own = own.chain([
                touched_by("random"),
                touched_by("hotspot"),
                C::pages(),
                C::query_time(),
            ]);
            let note = "Label bits: those that a mean label needs, those that are stored for it, and \
                        the longest after the hotspot workload. Touched: existing labels changed.";
            (
                "Labels: their bits, and how many an edit changes",
                Some(note),
                all_shares(&structural).chain(own).collect(),
            )
        }
        Family::Summaries => {
            let criteria =
                all_shares(&structural).chain([C::index_nodes()]).chain(sizes()).chain(costs());
            ("Summaries: precision against size", None, criteria.collect())
        }
        Family::Sequences => {
            let criteria =
                all_shares(&[Kind::PATH, Kind::TWIG, Kind::Equality]).chain(sizes()).chain(costs());
            let note = "What precision lacks of 1 is false alarms, and what recall lacks is false dismissals.";
            ("Sequences: false alarms and false dismissals", Some(note), criteria.collect())
        }
        Family::Joins => {
            let work = [
                C::counter("looks at", "entries", Counter::ENTRIES_READ),
                C::counter("looks at", "nodes", Counter::NODES_VISITED),
                C::counter("interim", "results", Counter::INTERMEDIATE_RESULTS),
                C::pages(),
                C::query_time(),
            ];
            let exactness =
                shares(&structural, C::precision).into_iter().chain(shares(&structural, C::recall));
            let note = "A method with no index is a baseline, and is never marked. The entries of \
                        sql are its rows, since SQLite does not show the probes within its pages.";
            let criteria = exactness.chain(sizes()).chain(work).collect();
            ("Joins: what a query reads, and its intermediate results", Some(note), criteria)
        }
    }
}

/// The table with a note in place of the columns that are the same in every row.
fn folded(table: &Table) -> Table {
    let rows = Vec::from_iter(table.rows());
    let is_even = |at: usize| {
        rows.len() >= FEWEST_TO_FOLD && rows.iter().all(|row| row[at].value == rows[0][at].value)
    };
    let even = (1..table.columns.len()).filter(|&at| is_even(at));
    let even = Vec::from_iter(
        even.map(|at| format!("{} {}", table.columns[at].heading(), rows[0][at].text)),
    );
    let mut table = table.keeping(|at| at == 0 || !is_even(at));
    if !even.is_empty() {
        table.notes.insert(0, format!("The same in every row: {}.", even.join(", ")));
    }
    table
}
