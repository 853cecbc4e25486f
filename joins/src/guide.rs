//! Asking a path summary where a twig can match, ahead of any join.

use twiglab_model::twig::Twig;
use twiglab_model::{Counter, Work};
use twiglab_summaries::{PathSummary, SummaryId};

use crate::Result;

/// The part of [`Counter::ENTRIES_READ`] that a guided join spent on its summary, to make its plan.
pub const SUMMARY_NODES_READ: Counter = Counter("summary_nodes_read");

/// For each step, the paths on which it lies in some match of the twig on the summary.
pub(crate) fn matching_paths(
    summary: &PathSummary,
    twig: &Twig<'_>,
    work: &mut Work,
) -> Result<Vec<Vec<SummaryId>>> {
    work.hold(twig.node_count() * summary.id_bound() / 8)?;
    let paths = work.itemised(SUMMARY_NODES_READ, |work| summary.matches(twig, work))?;
    work.hold(paths.iter().map(|paths| size_of_val(&paths[..])).sum())?;
    work.phase(|| {
        let ends = twig.leaves().map(|leaf| {
            format!("{} ends on {} paths", twig.spell_path(leaf), paths[leaf.index()].len())
        });
        format!("run the branches on the path summary: {}", ends.collect::<Vec<_>>().join("; "))
    });
    Ok(paths)
}
