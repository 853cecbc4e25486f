//! The F&B index of a tree, and its updates.
//!
//! The index is a tree in which no two siblings have the same shape. Every member of a class has a
//! child in each of the class's children, so the ancestors of a class with one member have one too.

use rustc_hash::FxHashMap;
use twiglab_model::storage::set_growing;
use twiglab_model::{
    Answer, Change, Document, Figure, HeapSize, Index, MethodError, NodeId, Query, Size, Stage,
    Upkeep, View, Work, twig,
};

use crate::refine::tree::{TreePartition, bottom_up, forward_and_backward};
use crate::summary::{
    Extents, Guarantee, Journal, NODE_AND_EDGE, SummaryId, SummaryTree, candidates,
};

pub(super) struct FbTree {
    tree: SummaryTree,
    extents: Extents,
    /// For each class, its name plus the fingerprints of its children. It changes by one addition
    /// when a child does, and it tells which siblings are worth comparing.
    sums: Vec<u64>,
    journal: Journal,
}

/// Scrambles a sum with SplitMix64's finaliser, so that different sets of children rarely add up
/// to the same.
fn fingerprint(sum: u64) -> u64 {
    let mixed = (sum ^ sum >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    mixed ^ mixed >> 31
}

impl FbTree {
    pub(super) fn build(document: &Document) -> Self {
        let TreePartition { class_of, name, parent, size } = forward_and_backward(document);
        let sums = name.iter().map(|name| u64::from(name.get())).collect();
        let (tree, extents) =
            (SummaryTree::new(name, parent), Extents::new(document, class_of, &size));
        let mut index = Self { tree, extents, sums, journal: Journal::default() };
        (1..size.len()).rev().for_each(|class| index.add_to_parent(SummaryId::new(class)));
        index
    }

    /// Catches up with the insertion or deletion of the subtree at `root`.
    fn edit(
        &mut self,
        document: &Document,
        root: NodeId,
        work: &mut Work,
    ) -> Result<(), MethodError> {
        // Ancestors that share their classes must leave them. The others keep theirs.
        let is_shared = |&node: &NodeId| self.extents.size_of(self.extents.class_of(node)) > 1;
        let top = document.ancestors(root).take_while(is_shared).last().unwrap_or(root);
        let above = self.extents.class_of(document.parent(top).unwrap_or_default());
        let kept: Vec<SummaryId> = self.tree.climb(above).collect();
        kept.iter().rev().for_each(|&class| self.take_from_parent(class));

        // Ids only grow, so those of an inserted subtree are the last, and in no extent yet.
        let (mut nodes, is_insertion) = (Vec::new(), document.contains(root));
        if document.contains(top) {
            nodes.extend(document.subtree(top));
        }
        work.tick(nodes.len() + kept.len())?;
        match is_insertion {
            true => self.take_out(nodes.iter().copied().filter(|&node| node < root).collect()),
            false => self.take_out(nodes.iter().copied().chain(document.subtree(root)).collect()),
        }

        let grafted = self.graft(document, &nodes, above);
        for class in grafted.into_iter().chain(kept) {
            if !self.merge_with_sibling(class, work)? {
                self.add_to_parent(class);
            }
        }
        Ok(())
    }

    /// Takes whole subtrees out of the extents, and drops the classes that this leaves empty.
    fn take_out(&mut self, nodes: Vec<NodeId>) {
        self.journal.note(nodes.len());
        let emptied = self.extents.remove(nodes);
        for &class in &emptied {
            if self.tree.parent(class).is_some_and(|parent| !self.extents.of(parent).is_empty()) {
                self.take_from_parent(class);
            }
        }
        self.remove_classes(&emptied);
    }

    /// Hangs the F&B index of a subtree, given in preorder, below a class. Returns its top.
    fn graft(
        &mut self,
        document: &Document,
        nodes: &[NodeId],
        above: SummaryId,
    ) -> Option<SummaryId> {
        let mut shapes = Vec::with_capacity(nodes.len());
        bottom_up(document, nodes.iter().copied(), |_, shape| shapes.push(shape));
        let (mut classes, mut created) = (FxHashMap::default(), Vec::new());
        for (&node, shape) in nodes.iter().zip(shapes.into_iter().rev()) {
            let parent = document.parent(node).filter(|_| node != nodes[0]);
            let parent = parent.map_or(above, |parent| self.extents.class_of(parent));
            let class = *classes.entry((parent, shape)).or_insert_with(|| {
                let class = self.tree.add(parent, document.name(node));
                set_growing(&mut self.sums, class.index(), document.name(node).get().into());
                self.journal.note(NODE_AND_EDGE);
                created.push(class);
                class
            });
            self.extents.add(&[node], class);
            self.journal.note(1);
        }
        created.iter().skip(1).rev().for_each(|&class| self.add_to_parent(class));
        created.first().copied()
    }

    /// Merges a class and its descendants into a sibling of the same shape, if it has one.
    fn merge_with_sibling(
        &mut self,
        class: SummaryId,
        work: &mut Work,
    ) -> Result<bool, MethodError> {
        let Some(parent) = self.tree.parent(class) else { return Ok(false) };
        let siblings = self.tree.children_named(parent, self.tree.name(class)).read();
        work.tick(siblings.len())?;
        let sum = self.sums[class.index()];
        let mut likely = siblings.iter().filter(|&&c| self.sums[c.index()] == sum && c != class);
        let Some(pairs) = likely.find_map(|&twin| self.pair_up(class, twin)) else {
            return Ok(false);
        };
        for &(gone, kept) in &pairs {
            let moved = self.extents.merge(gone, kept);
            self.journal.note(2 * moved.len());
            work.tick(moved.len())?;
        }
        self.remove_classes(&pairs.iter().map(|&(gone, _)| gone).collect::<Vec<_>>());
        Ok(true)
    }

    /// Pairs each class from `left` down with its like from `right` down, if the shapes are equal.
    fn pair_up(&self, left: SummaryId, right: SummaryId) -> Option<Vec<(SummaryId, SummaryId)>> {
        let children = |class| {
            let mut children = self.tree.children(class).read().to_vec();
            children.sort_unstable_by_key(|child| self.sums[child.index()]);
            children
        };
        let (mut pairs, mut done) = (vec![(left, right)], 0);
        while let Some(&(left, right)) = pairs.get(done) {
            let (lefts, rights) = (children(left), children(right));
            if self.tree.name(left) != self.tree.name(right) || lefts.len() != rights.len() {
                return None;
            }
            pairs.extend(lefts.into_iter().zip(rights));
            done += 1;
        }
        Some(pairs)
    }

    fn remove_classes(&mut self, classes: &[SummaryId]) {
        self.journal.note(NODE_AND_EDGE * classes.len());
        self.tree.remove(classes);
    }

    fn add_to_parent(&mut self, class: SummaryId) {
        self.change_parent_sum(class, u64::wrapping_add);
    }

    fn take_from_parent(&mut self, class: SummaryId) {
        self.change_parent_sum(class, u64::wrapping_sub);
    }

    #[inline]
    fn change_parent_sum(&mut self, class: SummaryId, change: fn(u64, u64) -> u64) {
        if let Some(parent) = self.tree.parent(class) {
            let share = fingerprint(self.sums[class.index()]);
            self.sums[parent.index()] = change(self.sums[parent.index()], share);
        }
    }
}

impl Index for FbTree {
    fn evaluate(
        &self,
        document: &Document,
        query: &Query,
        stage: Stage,
        work: &mut Work,
    ) -> Result<Answer, MethodError> {
        twig::evaluate(document, query, stage, work, |twig, work| {
            candidates::answer(&self.tree, twig, work, |c| (self.extents.of(c), Guarantee::Twigs))
        })
    }

    fn size(&self) -> Size {
        let bytes = self.tree.heap_bytes() + self.extents.heap_bytes() + self.sums.heap_bytes();
        Size::in_memory(bytes, self.tree.len())
    }

    fn upkeep_bytes(&self) -> usize {
        self.tree.upkeep_bytes() + self.extents.upkeep_bytes() + self.sums.heap_bytes()
    }

    fn build_writes(&self) -> u64 {
        (NODE_AND_EDGE * self.tree.len() + self.extents.entry_count()) as u64
    }

    fn update(
        &mut self,
        document: &Document,
        change: &Change,
        work: &mut Work,
    ) -> Result<Upkeep, MethodError> {
        let (Change::Inserted { root } | Change::Deleted { root, .. }) = *change else {
            return Ok(Upkeep::Rebuild);
        };
        self.edit(document, root, work)?;
        Ok(Upkeep::Touched(self.journal.close()))
    }

    fn figures(&self, _: &Document) -> Vec<Figure> {
        vec![("summary_edges", self.tree.len() as f64)]
    }

    fn view(&self, document: &Document, limit: usize) -> View {
        self.tree.view(document, limit, |class| (self.extents.of(class).to_vec(), String::new()))
    }
}
