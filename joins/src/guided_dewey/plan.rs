//! The order of the Data Tables: the paper's `DT_Schema` and `Match_Proc`.
//!
//! Each join point first finds its prefixes that have all its side branches, from the lowest up.
//! The branch that leads to the output is matched last, from the top down, and keeps its own side.

use twiglab_model::storage::Run;
use twiglab_model::twig::{Twig, TwigId};
use twiglab_model::{NodeId, Work};

use super::GuidedDewey;
use super::columns::{End, Matcher};
use crate::{Result, guide, selection};

/// The nodes that match the twig's output node.
pub(super) fn matches(
    index: &GuidedDewey,
    twig: &Twig<'_>,
    work: &mut Work,
) -> Result<Vec<NodeId>> {
    let paths = guide::matching_paths(&index.summary, twig, work)?;
    if paths.iter().any(Vec::is_empty) {
        return Ok(Vec::new());
    }
    let plan =
        Plan { matcher: Matcher { index, twig, paths }, twig, spine: twig.path_to(twig.output()) };
    let mut ends: Vec<End<'_>> = Vec::new();
    for &id in plan.spine.iter().rev().filter(|&&id| plan.ends_a_branch(id)) {
        let end = plan.match_proc(id, ends.last_mut(), work)?;
        ends.push(end);
    }
    let Some(mut above) = ends.pop() else { return Ok(Vec::new()) };
    while let Some(end) = ends.pop() {
        above = plan.matcher.under(&above, &end, work)?;
    }
    let Some(output) = above.output else { return plan.all_records(above.id, work) };
    output.iter().flatten().map(|prefix| prefix.node(twig.document(), work)).collect()
}

struct Plan<'a> {
    matcher: Matcher<'a>,
    twig: &'a Twig<'a>,
    spine: Vec<TwigId>,
}

impl<'a> Plan<'a> {
    /// Whether a step is a leaf or a join point. The summary alone settles all others.
    fn ends_a_branch(&self, id: TwigId) -> bool {
        self.twig[id].children.len() != 1 || id == self.twig.output() || self.twig.has_condition(id)
    }

    /// `Match_Proc`: the prefixes at step `id` that have all its side branches and meet its
    /// conditions. `onward` is the next end on the way to the output, if `id` is on that way.
    fn match_proc(
        &self,
        id: TwigId,
        onward: Option<&mut End<'a>>,
        work: &mut Work,
    ) -> Result<End<'a>> {
        let (matcher, mut sides) = (&self.matcher, Vec::new());
        for mut end in self.twig[id].children.iter().copied() {
            if self.spine.binary_search(&end).is_err() {
                while !self.ends_a_branch(end) {
                    end = self.twig[end].children[0];
                }
                sides.push(self.match_proc(end, None, work)?);
            }
        }
        // The shortest column goes first, so that the others have the most to jump over.
        sides.sort_by_cached_key(|end| matcher.length(end));
        let first = match (sides.first(), onward) {
            (Some(side), _) => side,
            // It is matched twice, and its Records are to be read and tested once.
            (None, Some(onward)) => matcher.read_all(onward, work)?,
            (None, None) => return Ok(End { id, output: None }),
        };
        let mut prefixes = matcher.prefixes_of(id, first, work)?;
        for side in sides.iter().skip(1) {
            matcher.keep_shared(id, &mut prefixes, side, work)?;
        }
        for list in prefixes.iter_mut().filter(|_| self.twig.has_condition(id)) {
            for &prefix in Run::intermediate(&std::mem::take(list)).read() {
                list.extend(prefix.is_accepted(self.twig, id, work)?.then_some(prefix));
            }
        }
        Ok(End { id, output: Some(prefixes) })
    }

    /// The answer to a path, which has no join point: all the Records of its last step.
    fn all_records(&self, id: TwigId, work: &mut Work) -> Result<Vec<NodeId>> {
        let (Matcher { index, twig, paths }, mut nodes) = (&self.matcher, Vec::new());
        for &path in &paths[id.index()] {
            nodes.extend(index.records(twig.document(), path).read_nodes());
        }
        work.phase(|| {
            format!(
                "read the Records of the {} paths of {}",
                paths[id.index()].len(),
                twig.spell_path(id)
            )
        });
        selection::select(twig, id, nodes, |node| node, work)
    }
}
