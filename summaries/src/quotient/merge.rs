//! The merge phase of an update, which makes the index small again. It reads only the summary.

use twiglab_model::{MethodError, Work};

use super::Quotient;
use crate::refine::{Direction, EdgeList, Rounds, refine};
use crate::summary::{SummaryEdge, SummaryId};

impl Quotient {
    /// Yi et al.'s merge for a stable partition: two classes with the same edges become one, which
    /// may make their neighbours alike in turn. It cannot see that two cycles are alike.
    pub(crate) fn merge_twins(
        &mut self,
        mut pending: Vec<SummaryId>,
        direction: Direction,
        work: &mut Work,
    ) -> Result<(), MethodError> {
        pending.sort_unstable();
        pending.dedup();
        while let Some(class) = pending.pop() {
            let graph = &self.graph;
            // A twin hangs from every parent of the class, so any parent's children will do.
            let siblings = graph.links_to(class).map(|up| graph.links_labelled(up.node, up.label));
            let siblings = siblings.min_by_key(|siblings| siblings.len()).unwrap_or_default();
            work.tick(siblings.len() + graph.links_to(class).len())?;
            let twin = siblings.iter().map(|link| link.node).find(|&other| {
                other != class
                    && graph.links_to(other).eq(graph.links_to(class))
                    && (direction == Direction::Backward
                        || graph.links_from(other) == graph.links_from(class))
            });
            let Some(twin) = twin else { continue };
            let (gone, kept) = match self.extents.size_of(class) > self.extents.size_of(twin) {
                true => (twin, class),
                false => (class, twin),
            };
            pending.extend(graph.links_from(gone).iter().map(|link| link.node).chain([kept]));
            if direction == Direction::Both {
                pending.extend(graph.links_to(gone).map(|link| link.node));
            }
            self.merge(gone, kept);
        }
        Ok(())
    }

    /// Refines the summary as if it were the document, and merges the classes that stay together.
    ///
    /// If the members of each class are k-bisimilar, they are also k-bisimilar to the class as a
    /// node of the summary. So this gives the coarsest partition, as a fresh build would.
    pub(crate) fn minimize(
        &mut self,
        direction: Direction,
        rounds: &Rounds,
        work: &mut Work,
    ) -> Result<(), MethodError> {
        let blocks = refine(&EdgeList::of_summary(&self.graph), direction, rounds, work)?;
        let classes: Vec<SummaryId> = self.graph.nodes().collect();
        let mut largest: Vec<Option<SummaryId>> = vec![None; blocks.count];
        for &class in &classes {
            let known = &mut largest[blocks.of[class.index()].index()];
            if known.is_none_or(|known| self.extents.size_of(known) < self.extents.size_of(class)) {
                *known = Some(class);
            }
        }
        for class in classes {
            if let Some(kept) = largest[blocks.of[class.index()].index()].filter(|&c| c != class) {
                work.tick(self.extents.size_of(kept))?;
                self.merge(class, kept);
            }
        }
        Ok(())
    }

    fn merge(&mut self, gone: SummaryId, kept: SummaryId) {
        let renamed = |class| if class == gone { kept } else { class };
        for (edge, weight) in self.graph.edges_at(gone) {
            self.unlink(edge, weight);
            self.link(
                SummaryEdge { from: renamed(edge.from), to: renamed(edge.to), ..edge },
                weight,
            );
        }
        let moved = self.extents.merge(gone, kept);
        self.journal.note(2 * moved.len());
        self.remove_class(gone);
    }
}
