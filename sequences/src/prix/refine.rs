//! PRIX's refinement phases, which test the subsequences of one record against its NPS.
//!
//! The paper tests one subsequence at a time, and a record may have exponentially many. Each of its
//! tests relates just two entries, so we apply it to sets: a position stays for an entry while the
//! other entry has a position that agrees with it. Connectedness and frequency together link the
//! entries in a tree, on which one pass each way leaves exactly the positions of whole matches.

use rustc_hash::FxHashMap;
use twiglab_model::storage::{Run, retain};
use twiglab_model::twig::{Twig, TwigId};
use twiglab_model::{Axis, Counter, NodeId, Work};

use super::query::PruferQuery;
use crate::counters::{
    AFTER_CONNECTEDNESS, AFTER_FREQUENCY, AFTER_GAP, AFTER_LEAVES, AFTER_SUBSEQUENCE,
};
use crate::semijoin::Marks;
use crate::tree::{NO_PARENT, Slot, positions_above};

/// Filtering by subsequence, or one of the four phases of refinement.
#[derive(Clone, Copy)]
pub(super) enum Phase {
    Subsequence,
    Connectedness,
    Gap,
    Frequency,
    Leaves,
}

impl Phase {
    pub(super) const ALL: [Self; 5] =
        [Self::Subsequence, Self::Connectedness, Self::Gap, Self::Frequency, Self::Leaves];

    /// The counter of the phase's survivors, and its name in a trace.
    pub(super) fn report(self) -> (Counter, &'static str) {
        match self {
            Self::Subsequence => (AFTER_SUBSEQUENCE, "subsequence matching"),
            Self::Connectedness => (AFTER_CONNECTEDNESS, "connectedness"),
            Self::Gap => (AFTER_GAP, "gap consistency"),
            Self::Frequency => (AFTER_FREQUENCY, "frequency consistency"),
            Self::Leaves => (AFTER_LEAVES, "matching leaves"),
        }
    }
}

/// One record's subsequence matches.
pub(super) struct Subsequences<'a, 's> {
    pub(super) query: &'a PruferQuery<'a>,
    /// The record in postorder, so that its `parent` column is its NPS.
    pub(super) tree: Run<'s, Slot>,
    /// For each entry of the query's sequence, its ascending positions in the record's.
    pub(super) positions: &'a mut [Vec<u32>],
}

/// Which two entries a test relates, given the first.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Links {
    /// A last child and its parent.
    Parents,
    /// Those, and a child and its next sibling.
    ParentsAndSiblings,
}

impl Subsequences<'_, '_> {
    /// The data nodes that match a query node, perhaps repeated. The sequence names an inner node
    /// as the parent of its last child, and a leaf as the node deleted.
    pub(super) fn images(&self, number: usize) -> impl ExactSizeIterator<Item = u32> + Clone {
        let is_leaf = self.query.nodes[number].is_leaf;
        let positions = Run::intermediate(&self.positions[number - usize::from(!is_leaf)]).iter();
        positions.map(move |&at| if is_leaf { at } else { self.tree[at as usize].parent })
    }

    /// The document nodes that match the query's focus, perhaps repeated.
    pub(super) fn focus_nodes(&self) -> impl Iterator<Item = NodeId> {
        self.images(self.query.focus).map(|at| self.tree[at as usize].node)
    }

    /// Keeps the matches of a query node that pass a test.
    fn retain_images(&mut self, number: usize, mut passes: impl FnMut(Slot) -> bool) {
        let tree = self.tree;
        match self.query.nodes[number].is_leaf {
            true => retain(&mut self.positions[number], |&at| passes(tree[at as usize])),
            false => retain(&mut self.positions[number - 1], |&at| {
                passes(tree[tree[at as usize].parent as usize])
            }),
        }
    }

    /// Keeps the matches of a leaf that have its name, which a regular sequence does not show.
    fn retain_named(&mut self, number: usize) {
        let node = &self.query.nodes[number];
        if let Some(step) = node.step.filter(|_| node.is_leaf) {
            self.retain_images(number, |slot| step.test.passes(slot.label));
        }
    }

    fn position_count(&self) -> usize {
        self.positions.iter().map(Vec::len).sum()
    }

    fn is_empty(&self) -> bool {
        self.positions.iter().any(Vec::is_empty)
    }

    /// Refinement by connectedness: once a node's last child is deleted, the next entry must come
    /// from deleting that node itself, or across a `//`, one of its ancestors.
    fn connectedness(&mut self, marks: &mut Marks) {
        let root = self.query.len();
        if self.query.nodes[root].axis == Axis::Child {
            self.retain_images(root, |slot| slot.parent == NO_PARENT);
        }
        self.propagate(Links::Parents, marks);
    }

    /// Gap consistency: from one entry to the next, the record's NPS must move the same way as the
    /// query's, and at least as far.
    fn gap(&mut self, marks: &mut Marks) {
        let (nodes, pairs) = (&self.query.nodes, 1..self.query.len());
        let gap = |second: usize| nodes[second].parent as i64 - nodes[second - 1].parent as i64;
        for second in pairs.clone() {
            self.keep_second([second - 1, second], gap(second), marks);
        }
        for second in pairs.rev() {
            self.keep_first([second - 1, second], gap(second), marks);
        }
    }

    /// Frequency consistency: entries with one number in the query's NPS, which come from the
    /// children of one node, must have one number in the record's.
    fn frequency(&mut self, marks: &mut Marks) {
        self.propagate(Links::ParentsAndSiblings, marks);
    }

    /// Matching leaves. The twig's conditions are tested here too, as they also need the nodes.
    fn leaves(&mut self, marks: &mut Marks, conditions: &mut Conditions<'_>) {
        let before = self.position_count();
        for (number, node) in self.query.nodes.iter().enumerate() {
            self.retain_named(number);
            for &id in node.step.iter().flat_map(|step| &step.members) {
                if conditions.twig.has_condition(id) {
                    self.retain_images(number, |slot| conditions.hold(id, slot.node));
                }
            }
        }
        if self.position_count() < before && !self.is_empty() {
            self.propagate(Links::ParentsAndSiblings, marks);
        }
    }

    /// Drops the positions that have no partner along `links`: up the query, and then down.
    fn propagate(&mut self, links: Links, marks: &mut Marks) {
        let (nodes, tree, length) = (&self.query.nodes, self.tree, self.query.len());
        let lineage = |position| positions_above(tree, position);
        for entry in 0..length {
            match (nodes[entry].next_sibling, &mut self.positions[entry..]) {
                (None, [child, parent, ..]) => {
                    marks.keep_upper((parent, nodes[entry + 1].axis, child), lineage);
                }
                (Some(next), _) if links != Links::Parents => {
                    self.keep_second([entry, next], 0, marks);
                }
                _ => {}
            }
        }
        if self.is_empty() {
            return;
        }
        for entry in (0..length).rev() {
            match (nodes[entry].next_sibling, &mut self.positions[entry..]) {
                (None, [child, parent, ..]) => {
                    marks.keep_lower((parent, nodes[entry + 1].axis, child), lineage);
                }
                (Some(next), _) if links != Links::Parents => {
                    self.keep_first([entry, next], 0, marks);
                }
                _ => {}
            }
        }
    }

    /// Keeps the positions of the second entry that follow one of the first, with a gap between
    /// their numbers that is consistent with `gap`.
    fn keep_second(&mut self, entries: [usize; 2], gap: i64, marks: &mut Marks) {
        let [first, second] = self.positions.get_disjoint_mut(entries).expect("two entries");
        let (mut earlier, mut seen) =
            (Run::intermediate(first).iter().peekable(), Numbers::new(self.tree, marks));
        retain(second, |&at| {
            while let Some(&before) = earlier.next_if(|&&before| before < at) {
                seen.add(before);
            }
            seen.leads_to(at, gap)
        });
    }

    /// The mirror image of [`Self::keep_second`].
    fn keep_first(&mut self, entries: [usize; 2], gap: i64, marks: &mut Marks) {
        let [first, second] = self.positions.get_disjoint_mut(entries).expect("two entries");
        let (mut later, mut seen) =
            (Run::intermediate(second).iter().rev().peekable(), Numbers::new(self.tree, marks));
        first.reverse();
        retain(first, |&at| {
            while let Some(&after) = later.next_if(|&&after| after > at) {
                seen.add(after);
            }
            seen.leads_to(at, -gap)
        });
        first.reverse();
    }
}

/// The NPS numbers at a growing set of positions.
struct Numbers<'a> {
    tree: Run<'a, Slot>,
    members: &'a mut Marks,
    least: i64,
    greatest: i64,
}

impl<'a> Numbers<'a> {
    fn new(tree: Run<'a, Slot>, members: &'a mut Marks) -> Self {
        members.clear();
        Self { tree, members, least: i64::MAX, greatest: i64::MIN }
    }

    fn add(&mut self, position: u32) {
        let number = self.tree[position as usize].parent;
        self.members.insert(number);
        self.least = self.least.min(number.into());
        self.greatest = self.greatest.max(number.into());
    }

    /// Whether the gap from one of the numbers to that at `position` is consistent with `gap`.
    fn leads_to(&self, position: u32, gap: i64) -> bool {
        let number = self.tree[position as usize].parent;
        match gap {
            0 => self.members.get(number).is_some(),
            1.. => self.least <= i64::from(number) - gap,
            _ => self.greatest >= i64::from(number) - gap,
        }
    }
}

/// A twig's conditions. Verdicts are kept, since a node comes up again in each order, and a trunk
/// node in each record below it.
struct Conditions<'t> {
    twig: &'t Twig<'t>,
    verdicts: FxHashMap<(TwigId, NodeId), bool>,
}

impl Conditions<'_> {
    fn hold(&mut self, id: TwigId, node: NodeId) -> bool {
        *self.verdicts.entry((id, node)).or_insert_with(|| self.twig.accepts(id, node))
    }
}

/// Runs the phases on record after record, and counts what survives each.
pub(super) struct Refiner<'t> {
    marks: Marks,
    conditions: Conditions<'t>,
    /// The matches left after each [`Phase`].
    survivors: [usize; Phase::ALL.len()],
}

impl<'t> Refiner<'t> {
    pub(super) fn new(twig: &'t Twig<'t>) -> Self {
        let conditions = Conditions { twig, verdicts: FxHashMap::default() };
        Self { marks: Marks::default(), conditions, survivors: [0; Phase::ALL.len()] }
    }

    /// The matches left after each [`Phase`], since the last call.
    pub(super) fn take_survivors(&mut self) -> [usize; Phase::ALL.len()] {
        std::mem::take(&mut self.survivors)
    }

    /// Leaves only the positions of true matches, and says whether there are any.
    pub(super) fn refine(&mut self, matches: &mut Subsequences<'_, '_>, work: &mut Work) -> bool {
        let Self { marks, conditions, survivors } = self;
        let (known, mut left) = (conditions.verdicts.len(), 0);
        marks.fit(matches.tree.len());
        for (phase, total) in Phase::ALL.into_iter().zip(survivors) {
            let before = matches.position_count();
            match phase {
                Phase::Subsequence => {}
                Phase::Connectedness => matches.connectedness(marks),
                // A connected match of a path has the right gaps, and no number twice.
                Phase::Gap | Phase::Frequency if matches.query.is_path => {}
                Phase::Gap => matches.gap(marks),
                Phase::Frequency => matches.frequency(marks),
                Phase::Leaves => matches.leaves(marks, conditions),
            }
            if matches.is_empty() {
                break;
            }
            if left == 0 || matches.position_count() < before {
                marks.clear();
                left = matches.images(matches.query.focus).filter(|&at| marks.insert(at)).count();
            }
            *total += left;
        }
        if conditions.verdicts.len() > known {
            work.count(Counter::CANDIDATES_CHECKED, conditions.verdicts.len() - known);
        }
        !matches.is_empty()
    }
}
