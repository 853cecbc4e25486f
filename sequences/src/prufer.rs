//! Prüfer sequences, as PRIX uses them: a one-to-one code for ordered, labelled trees.
//!
//! Number the nodes from 1 in postorder. Delete the leaf with the smallest number, note its parent,
//! and repeat until only the root is left. In postorder that leaf is always the next number, so
//! entry *i* is simply the parent of node *i*. Prüfer himself stops one deletion sooner.
//!
//! ```
//! use twiglab_model::Document;
//! use twiglab_sequences::prufer;
//!
//! let document = Document::from_outline("F(B(A), P, P(A), P(@R, A))")?;
//! let code = prufer::encode(&document, document.root().unwrap());
//! assert_eq!(code.numbers, [2, 9, 9, 5, 9, 8, 8, 9]);
//! let labels: String = code.labels.iter().map(|&name| document.names().spell(name)).collect();
//! assert_eq!(labels, "BFFPFPPF");
//!
//! let decoded = prufer::decode(&code, document.names())?;
//! assert_eq!(decoded.node_count(), 9);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use twiglab_model::document::{Builder, Names, TooLarge};
use twiglab_model::{Document, NameId, NodeId};

use crate::tree::{self, Kind, Siblings, Slot};

/// The regular Prüfer code of a tree of elements and attributes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Code {
    /// The numbered Prüfer sequence (NPS): the number of each deleted node's parent.
    pub numbers: Vec<u32>,
    /// The labelled Prüfer sequence (LPS): the name of each deleted node's parent.
    pub labels: Vec<NameId>,
    /// The names of the leaves from left to right, which neither sequence shows.
    pub leaves: Vec<NameId>,
}

/// Why a [`Code`] stands for no tree. Nodes are numbered from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DecodeError {
    /// The two sequences differ in length, or the leaves are too few or too many for them.
    #[error("the numbers, labels and leaves do not agree in length")]
    Lengths,
    /// The numbers are not those of a tree in postorder.
    #[error("the parent of node {0} is not one that postorder allows")]
    NotPostorder(usize),
    /// A node has two names, an unknown one, or an attribute's where no attribute can be.
    #[error("node {0} has two names, an unknown name, or an attribute's name out of place")]
    BadLabel(usize),
    /// The tree has more nodes than a document can.
    #[error(transparent)]
    TooLarge(#[from] TooLarge),
}

/// The NPS of a tree in postorder, counting from 0.
pub(crate) fn parents(tree: &[Slot]) -> impl ExactSizeIterator<Item = usize> {
    tree[..tree.len() - 1].iter().map(|slot| slot.parent as usize)
}

/// The code of the subtree at `root`, which is an element. Text is left out.
pub fn encode(document: &Document, root: NodeId) -> Code {
    let mut preorder = Vec::new();
    tree::preorder(document, (&[], root), Siblings::AsWritten, &mut preorder);
    let tree = tree::postorder(&preorder, Kind::Regular);
    let nodes = tree.iter().map(|slot| slot.node);
    let leaves = nodes.filter(|&node| document.first_child(node).is_none());
    Code {
        numbers: parents(&tree).map(|parent| parent as u32 + 1).collect(),
        labels: parents(&tree).map(|parent| document.name(tree[parent].node)).collect(),
        leaves: leaves.map(|node| document.name(node)).collect(),
    }
}

/// The tree that a code stands for, as a document with no text. `names` are those of the document
/// that was encoded.
pub fn decode(code: &Code, names: &Names) -> Result<Document, DecodeError> {
    let (children, labels) = (children(&code.numbers)?, node_labels(code)?);
    let (mut builder, root) = (Builder::default(), labels.len() - 1);
    // Each open element's children still to come, under a list that holds the root alone.
    let mut open = vec![std::slice::from_ref(&root).iter()];
    let mut attribute_may_come = false;
    while let Some(siblings) = open.last_mut() {
        let Some(&node) = siblings.next() else {
            open.pop();
            if !open.is_empty() {
                builder.close();
            }
            attribute_may_come = false;
            continue;
        };
        let label = labels[node];
        let is_known = label.as_element() != NameId::DOCUMENT && label.index() < names.id_bound();
        if !is_known || label.is_attribute() && !(attribute_may_come && children[node].is_empty()) {
            return Err(DecodeError::BadLabel(node + 1));
        }
        let name = names.get(label);
        let name = builder.names().intern(&name.namespace, &name.prefix, &name.local);
        if label.is_attribute() {
            builder.attribute(name, "")?;
        } else {
            builder.open(name)?;
            open.push(children[node].iter());
            attribute_may_come = true;
        }
    }
    Ok(builder.finish())
}

/// Each node's children, counting from 0.
fn children(numbers: &[u32]) -> Result<Vec<Vec<usize>>, DecodeError> {
    let mut children = vec![Vec::new(); numbers.len() + 1];
    // In postorder, a node's children are the latest subtrees that still lack a parent.
    let mut orphans: Vec<usize> = Vec::new();
    for (node, own) in children.iter_mut().enumerate() {
        let others = orphans.iter().rposition(|&orphan| numbers[orphan] as usize != node + 1);
        *own = orphans.split_off(others.map_or(0, |last| last + 1));
        orphans.push(node);
    }
    match orphans[..] {
        [.., stranded, _] => Err(DecodeError::NotPostorder(stranded + 1)),
        _ => Ok(children),
    }
}

/// Each node's name: from the LPS if it is a parent, or else from the leaves.
fn node_labels(code: &Code) -> Result<Vec<NameId>, DecodeError> {
    let mut named = vec![None; code.numbers.len() + 1];
    for (&number, &label) in code.numbers.iter().zip(&code.labels) {
        let parent = (number as usize).checked_sub(1).and_then(|parent| named.get_mut(parent));
        if parent.and_then(|name| name.replace(label)).is_some_and(|other| other != label) {
            return Err(DecodeError::BadLabel(number as usize));
        }
    }
    let mut leaves = code.leaves.iter().copied();
    let labels: Option<Vec<_>> = named.iter().map(|name| name.or_else(|| leaves.next())).collect();
    let all_used = leaves.next().is_none() && code.labels.len() == code.numbers.len();
    labels.filter(|_| all_used).ok_or(DecodeError::Lengths)
}
