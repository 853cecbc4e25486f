//! The paper's `updateAPEX`: bringing the graph in line with a new hash tree.

use std::collections::VecDeque;
use std::mem::replace;

use rustc_hash::FxHashSet;
use twiglab_model::{Document, MethodError, NameId, NodeId, Work};

use super::Apex;
use super::hash_tree::{EntryId, HashTree};
use crate::summary::{Guide, SummaryId, targets_by_label};

/// Walks the graph from its root, taking over from `old` every extent that still holds.
pub(super) fn to_paths(
    old: &Apex,
    mut paths: HashTree,
    document: &Document,
    work: &mut Work,
) -> Result<Apex, MethodError> {
    let entries = vec![paths.lookup(0, NameId::DOCUMENT)].into();
    let mut update = Update {
        old,
        new: Apex { guide: Guide::rooted(), paths, entries },
        progress: vec![Progress::Computing { expanded: 0 }],
        pending: VecDeque::from([SummaryId::ROOT]),
        members: FxHashSet::default(),
    };
    while let Some(node) = update.pending.pop_front() {
        update.expand(document, node, work)?;
        work.hold(update.members.len() * 4 * size_of::<NodeId>())?;
    }
    update.new.guide.finish();
    Ok(update.new)
}

#[derive(Clone, Copy)]
enum Progress {
    /// The extent is that of this node of the old graph.
    Kept(SummaryId),
    /// The extent is being computed, and so many of its members have been followed on.
    Computing { expanded: usize },
}

struct Update<'a> {
    old: &'a Apex,
    new: Apex,
    progress: Vec<Progress>,
    pending: VecDeque<SummaryId>,
    /// On a graph, the extent entries computed so far, since a node can be reached twice.
    members: FxHashSet<(SummaryId, NodeId)>,
}

impl Update<'_> {
    fn expand(
        &mut self,
        document: &Document,
        from: SummaryId,
        work: &mut Work,
    ) -> Result<(), MethodError> {
        let len = self.new.guide.targets.len_of(from.index());
        let done = match &mut self.progress[from.index()] {
            Progress::Computing { expanded } => replace(expanded, len),
            &mut Progress::Kept(old) => {
                // The old graph knows the labels. If all lead to kept nodes, no data is read.
                let mut all_kept = true;
                for link in self.old.guide.graph.links_from(old) {
                    let to = self.follow(from, link.label, work)?;
                    all_kept &= matches!(self.progress[to.index()], Progress::Kept(_));
                }
                if all_kept {
                    return Ok(());
                }
                0
            }
        };
        for (label, mut targets) in
            targets_by_label(document, &self.new.guide.targets(from)[done..], work)?
        {
            let to = self.follow(from, label, work)?;
            let Progress::Computing { expanded } = self.progress[to.index()] else { continue };
            if document.is_graph() {
                targets.retain(|&target| self.members.insert((to, target)));
            }
            let extents = &mut self.new.guide.targets;
            if expanded == extents.len_of(to.index()) && !targets.is_empty() {
                self.pending.push_back(to);
            }
            extents.extend(to.index(), &targets);
        }
        Ok(())
    }

    /// The node that a label leads to, with the edge and the node added if they are new.
    fn follow(
        &mut self,
        from: SummaryId,
        label: NameId,
        work: &mut Work,
    ) -> Result<SummaryId, MethodError> {
        if let Some(to) = self.new.guide.follow(from, label) {
            return Ok(to);
        }
        let before = self.new.entries[from.index()];
        work.tick(self.new.paths.length(before) as usize)?;
        let entry = self.new.paths.lookup(before, label);
        let known = *self.new.paths.node_mut(entry);
        let to = known.unwrap_or_else(|| self.add_node(entry));
        self.new.guide.link(from, label, to);
        Ok(to)
    }

    fn add_node(&mut self, entry: EntryId) -> SummaryId {
        let kept = self.new.paths.node_in(entry, &self.old.paths);
        let extent = kept.map(|old| self.old.guide.targets(old));
        let node = self.new.guide.add_node(extent.unwrap_or_default());
        *self.new.paths.node_mut(entry) = Some(node);
        self.new.entries.edit().push(entry);
        self.progress.push(kept.map_or(Progress::Computing { expanded: 0 }, Progress::Kept));
        self.pending.extend(kept.map(|_| node));
        node
    }
}
