//! Edge addition, which lowers local similarities and reads only the index.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use twiglab_model::{MethodError, NameId, Work};

use super::DkIndex;
use crate::summary::{SummaryEdge, SummaryId};

type Classes = BTreeSet<SummaryId>;

impl DkIndex {
    /// The paper's `Update_Local_Similarity`: up to which length every label path that ends with a
    /// new index edge already led to that edge's target.
    pub(super) fn labels_known_despite(
        &self,
        edge: SummaryEdge,
        work: &mut Work,
    ) -> Result<u32, MethodError> {
        let most = self.known_labels[edge.to.index()].min(self.known_labels[edge.from.index()] + 1);
        let Some(old) = self.parents_by_label(&[edge.to].into(), Some(edge)).remove(&edge.label)
        else {
            return Ok(0);
        };
        // For each label path: where it starts if it ends with the new edge, and where without it.
        let mut paths = BTreeSet::from([(Classes::from([edge.from]), old)]);
        for length in 1..most {
            let mut longer = BTreeSet::new();
            for (new, old) in &paths {
                work.tick(new.len() + old.len())?;
                let mut old = self.parents_by_label(old, Some(edge));
                for (label, new) in self.parents_by_label(new, None) {
                    let Some(old) = old.remove(&label) else { return Ok(length) };
                    longer.insert((new, old));
                }
            }
            paths = longer;
        }
        Ok(most)
    }

    /// The parents of some classes by each label, leaving one edge out. The root counts as having a
    /// label of its own, since a query can ask for a path to start there.
    fn parents_by_label(
        &self,
        classes: &Classes,
        without: Option<SummaryEdge>,
    ) -> BTreeMap<NameId, Classes> {
        let mut parents: BTreeMap<NameId, Classes> = BTreeMap::new();
        if classes.contains(&SummaryId::ROOT) {
            parents.insert(NameId::DOCUMENT, Classes::new());
        }
        for &to in classes {
            for link in self.quotient.graph.links_to(to) {
                if without != Some(SummaryEdge { from: link.node, label: link.label, to }) {
                    parents.entry(link.label).or_default().insert(link.node);
                }
            }
        }
        parents
    }

    /// Lowers what is known of a class, and breadth first of the classes below it, so that none is
    /// more than one above a parent.
    pub(super) fn lower(&mut self, class: SummaryId, labels: u32) {
        let mut pending = VecDeque::from([(class, labels)]);
        while let Some((class, labels)) = pending.pop_front() {
            if self.known_labels[class.index()] > labels {
                self.known_labels[class.index()] = labels;
                self.quotient.journal.note(1);
                self.drift += 1;
                let children = self.quotient.graph.links_from(class);
                pending.extend(children.iter().map(|link| (link.node, labels + 1)));
            }
        }
    }
}
