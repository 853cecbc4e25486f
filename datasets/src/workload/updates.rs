//! The update workloads.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};
use twiglab_model::document::{Builder, Declaration, Edge, Reference};
use twiglab_model::{Document, Edit, NameId, NodeId};

use super::sample::{self, Spread, is_root, size_within};
use crate::dice::Dice;

/// The most nodes that one edit copies or deletes.
const LARGEST_RECORD: usize = 200;

/// A seeded series of edits. New elements take their names from the document. Edits at random
/// places are spread evenly over it, so that their mean cost hardly depends on the seed.
///
/// ```
/// use twiglab_datasets::UpdateWorkload;
/// use twiglab_model::Document;
///
/// let mut document = Document::from_outline("bib(book(author), paper(author))")?;
/// for edit in UpdateWorkload::Hotspot.edits(&document, 10, 7) {
///     document.apply(&edit)?;
/// }
/// assert_eq!(document.node_count(), 15);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum UpdateWorkload {
    /// A leaf as the root's new last child.
    Append,
    /// A leaf as the root's new first child.
    Prepend,
    /// A leaf anywhere.
    Random,
    /// A leaf between the two latest insertions, starting at the middle child of the element that
    /// has the most.
    Hotspot,
    /// A copy of a random record, in front of another of its name.
    Subtree,
    /// The deletion of a random subtree. Three quarters of the document always remain.
    Delete,
    /// A new reference. It has no edits unless the document is read as a graph.
    Reference,
}

impl UpdateWorkload {
    /// Every workload, in the order of reports.
    pub const ALL: [Self; 7] = [
        Self::Append,
        Self::Prepend,
        Self::Random,
        Self::Hotspot,
        Self::Subtree,
        Self::Delete,
        Self::Reference,
    ];

    /// The workload's name in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Append => "append",
            Self::Prepend => "prepend",
            Self::Random => "random",
            Self::Hotspot => "hotspot",
            Self::Subtree => "subtree",
            Self::Delete => "delete",
            Self::Reference => "reference",
        }
    }

    /// Whether its edits are a sample that the seed draws. The others are the same for every seed.
    pub fn is_drawn(self) -> bool {
        !matches!(self, Self::Append | Self::Prepend | Self::Hotspot)
    }

    /// `count` edits that are valid when applied to `document` in order, or fewer if it is too
    /// small. A shorter series with the same seed is the start of a longer one.
    pub fn edits(self, document: &Document, count: usize, seed: u64) -> Vec<Edit> {
        let Some(root) = document.root() else { return Vec::new() };
        let mut dice = Dice::new(seed);
        let mut editor = Editor { document, root, spread: Spread::new(&mut dice), dice };
        match self {
            Self::Append => (0..count).map(|number| editor.child_of_root(number, None)).collect(),
            Self::Prepend => editor.prepend(count),
            Self::Random => (0..count).map(|_| editor.leaf_anywhere()).collect(),
            Self::Hotspot => editor.hotspot(count),
            Self::Subtree => (0..count).map(|_| editor.copy_of_record()).collect(),
            Self::Delete => editor.deletions(count),
            Self::Reference if document.is_graph() => editor.references(count),
            Self::Reference => Vec::new(),
        }
    }
}

/// Plans edits on a document that it never changes.
struct Editor<'d> {
    document: &'d Document,
    root: NodeId,
    dice: Dice,
    spread: Spread,
}

impl Editor<'_> {
    /// The id that the leaf of an insertion will get, when every edit before it added one leaf.
    fn inserted(&self, edit: usize) -> NodeId {
        NodeId::new((self.document.id_bound() + edit) as u32)
    }

    /// Inserts an empty element with the name of `like`.
    fn insert_leaf(&self, parent: NodeId, before: Option<NodeId>, like: NodeId) -> Edit {
        let name = self.document.names().get(self.document.name(like));
        let mut builder = Builder::default();
        let id = builder.names().intern(&name.namespace, &name.prefix, &name.local);
        builder.open(id).expect("one node is not too many");
        if !name.namespace.is_empty() {
            let (prefix, namespace) = (name.prefix.clone(), name.namespace.clone());
            builder.declare(Declaration { prefix, namespace });
        }
        Edit::Insert { parent, before, subtree: Box::new(builder.finish()) }
    }

    fn any_element(&mut self) -> NodeId {
        sample::element(self.document, &mut self.dice, |_| true).unwrap_or(self.root)
    }

    fn inner_element(&mut self) -> Option<NodeId> {
        sample::element(self.document, &mut self.dice, |node| !is_root(self.document, node))
    }

    /// The place in front of an element, or with none the end of the root.
    fn place_before(&self, element: Option<NodeId>) -> (NodeId, Option<NodeId>) {
        (element.and_then(|node| self.document.parent(node)).unwrap_or(self.root), element)
    }

    /// A leaf with the name of one of the root's first children, which take turns.
    fn child_of_root(&self, number: usize, before: Option<NodeId>) -> Edit {
        let first = Vec::from_iter(self.document.child_elements(self.root).take(100));
        let like = first.get(number % first.len().max(1));
        self.insert_leaf(self.root, before, like.copied().unwrap_or(self.root))
    }

    fn prepend(&self, count: usize) -> Vec<Edit> {
        let mut first = self.document.child_elements(self.root).next();
        let edit = |number| {
            let before = first.replace(self.inserted(number));
            self.child_of_root(number, before)
        };
        (0..count).map(edit).collect()
    }

    /// Every place is in front of an element or at the end of one, so all are equally likely.
    fn leaf_anywhere(&mut self) -> Edit {
        self.spread.advance();
        let element =
            self.spread.element(self.document, &mut self.dice, |_| true).unwrap_or(self.root);
        let like = self.any_element();
        let (parent, before) = match self.dice.percent(50) && !is_root(self.document, element) {
            true => self.place_before(Some(element)),
            false => (element, None),
        };
        self.insert_leaf(parent, before, like)
    }

    fn hotspot(&mut self, count: usize) -> Vec<Edit> {
        let document = self.document;
        let fan_out = |&node: &NodeId| Reverse(document.child_elements(node).count());
        let parent = document.nodes().min_by_key(fan_out).unwrap_or(self.root);
        let start = document.child_elements(parent).nth(fan_out(&parent).0 / 2);
        // The leaves close in on a point from both sides: even ones from the left, odd ones from
        // the right. So each goes in front of the latest odd one.
        let edit = |number: usize| {
            let latest_odd = (number / 2 * 2).checked_sub(1).map(|odd| self.inserted(odd));
            self.insert_leaf(parent, latest_odd.or(start), start.unwrap_or(self.root))
        };
        (0..count).map(edit).collect()
    }

    /// The most nodes of a record: few enough that no edit changes much of the document.
    fn record_limit(&self) -> usize {
        (self.document.node_count() / 4).clamp(1, LARGEST_RECORD)
    }

    /// A record is a largest subtree within the limit: an item, a sentence or a speech.
    fn record(&mut self) -> Option<NodeId> {
        let (document, limit) = (self.document, self.record_limit());
        let is_small =
            |node| !is_root(document, node) && size_within(document, node, limit).is_some();
        self.spread.advance();
        let inner = self.spread.element(document, &mut self.dice, is_small)?;
        Some(document.ancestors(inner).take_while(|&node| is_small(node)).last().unwrap_or(inner))
    }

    fn copy_of_record(&mut self) -> Edit {
        let document = self.document;
        let Some(record) = self.record() else { return self.child_of_root(0, None) };
        let is_alike =
            |node| document.name(node) == document.name(record) && !is_root(document, node);
        let neighbour = self.spread.element(document, &mut self.dice, is_alike).unwrap_or(record);
        let (parent, before) = self.place_before(Some(neighbour));
        Edit::Insert { parent, before, subtree: Box::new(document.excerpt(record)) }
    }

    fn deletions(&mut self, count: usize) -> Vec<Edit> {
        let document = self.document;
        let mut allowance = document.node_count() / 4;
        let mut deleted = FxHashSet::default();
        let deletion = || {
            let limit = allowance.min(LARGEST_RECORD);
            self.spread.advance();
            let root = self.spread.element(document, &mut self.dice, |node| {
                !is_root(document, node)
                    && !deleted.contains(&node)
                    && size_within(document, node, limit).is_some()
            })?;
            allowance -= document.subtree(root).filter(|&node| deleted.insert(node)).count();
            Some(Edit::Delete(root))
        };
        std::iter::from_fn(deletion).take(count).collect()
    }

    /// A new reference joins the source of one reference to the target of another with its label.
    /// Where that gives nothing new, it joins any two elements, under the target's name.
    fn references(&mut self, count: usize) -> Vec<Edit> {
        let document = self.document;
        let existing = document.references();
        let mut targets: FxHashMap<NameId, Vec<NodeId>> = FxHashMap::default();
        existing.iter().for_each(|old| targets.entry(old.label).or_default().push(old.to));
        let mut added = FxHashSet::default();
        let mut is_new = |new: &Reference| {
            let edge = Edge { label: new.label, node: new.to };
            !document.edges_from(new.from).any(|old| old == edge) && added.insert(*new)
        };
        let mut draw = |attempt: usize| {
            if attempt < 20 && !existing.is_empty() {
                self.spread.advance();
                let old = existing[self.spread.place(existing.len())];
                return Some(Reference { to: self.dice.pick(&targets[&old.label]), ..old });
            }
            let (from, to) = (self.any_element(), self.inner_element()?);
            Some(Reference { from, label: document.name(to), to })
        };
        let reference = || (0..40).filter_map(&mut draw).find(&mut is_new).map(Edit::Refer);
        std::iter::from_fn(reference).take(count).collect()
    }
}
