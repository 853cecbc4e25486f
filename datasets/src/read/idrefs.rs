//! Turning ID references into edges.
//!
//! IDs and references are those that the DTD declares, plus `xml:id`. Where it declares none, `id`
//! is the ID, and any other attribute whose tokens are all known IDs is a reference. Each file of
//! a collection has IDs of its own.

use std::borrow::Cow;
use std::collections::hash_map::Entry;
use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use twiglab_model::document::Reference;
use twiglab_model::{Document, Edit, NameId, NodeId};

use super::Warning;
use super::declared::{AttributeType, Dtd};
use super::error::excerpt;

/// One file of the document.
pub(super) struct Part {
    pub(super) file: PathBuf,
    pub(super) root: NodeId,
    /// Empty unless references are wanted.
    pub(super) dtd: Arc<Dtd>,
}

/// What an attribute is to the graph.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Id,
    Reference,
    /// A reference if all its tokens are IDs.
    Candidate,
    None,
}

#[derive(Default)]
struct Broken {
    duplicates: usize,
    dangling: usize,
    /// The first such ID or reference, and its file.
    first: Option<(String, PathBuf)>,
}

/// Makes the document a graph.
pub(super) fn connect(document: &mut Document, parts: &[Part]) -> Option<Warning> {
    document.make_graph();
    let mut broken = Broken::default();
    for part in parts {
        let default = document.declarations(part.root).iter().find(|d| d.prefix.is_empty());
        let default = default.map(|declaration| declaration.namespace.clone()).unwrap_or_default();
        let mut labels = FxHashMap::default();
        for Reference { from, label, to } in find(document, part, &mut broken) {
            let label =
                *labels.entry(label).or_insert_with(|| edge_label(document, label, &default));
            // An attribute may name one ID twice. That is one edge, so the second is refused.
            let _ = document.apply(&Edit::Refer(Reference { from, label, to }));
        }
    }
    let Broken { duplicates, dangling, first } = broken;
    first.map(|(first, file)| Warning::BrokenReferences { file, duplicates, dangling, first })
}

/// The label by which the step `name` follows the attribute `name`. A query's steps lie in the
/// root's default namespace, though attributes do not.
fn edge_label(document: &mut Document, attribute: NameId, default_namespace: &str) -> NameId {
    let name = document.names().get(attribute).clone();
    match name.namespace.is_empty() {
        true => document.intern_label(default_namespace, "", &name.local),
        false => attribute.as_element(),
    }
}

/// The references of one file, each labelled with its attribute's name.
fn find(document: &Document, part: &Part, broken: &mut Broken) -> Vec<Reference> {
    let Part { file, root, dtd } = part;
    let is_inferred = !dtd.declares_references();
    let mut roles = FxHashMap::default();
    let mut ids: FxHashMap<&str, NodeId> = FxHashMap::default();
    let mut referrers = Vec::new();
    for attribute in document.subtree(*root).filter(|&node| document.is_attribute(node)) {
        let (Some(owner), Cow::Borrowed(value)) =
            (document.parent(attribute), document.string_value(attribute))
        else {
            unreachable!("an attribute has an element, and its value is one slice")
        };
        let role =
            *roles.entry((document.name(owner), document.name(attribute))).or_insert_with(|| {
                let names = (document.written_name(owner), document.written_name(attribute));
                role(dtd, is_inferred, &names.0, &names.1)
            });
        match role {
            Role::Id => match ids.entry(value.trim_ascii()) {
                Entry::Vacant(free) => _ = free.insert(owner),
                Entry::Occupied(taken) if *taken.get() == owner || taken.key().is_empty() => {}
                Entry::Occupied(taken) => {
                    broken.duplicates += 1;
                    broken.first.get_or_insert_with(|| (excerpt(taken.key()), file.clone()));
                }
            },
            Role::Reference | Role::Candidate => referrers.push((owner, attribute, role)),
            Role::None => {}
        }
    }

    let mut references = Vec::new();
    for (from, attribute, role) in referrers {
        let (label, before) = (document.name(attribute), references.len());
        for token in document.string_value(attribute).split_ascii_whitespace() {
            match ids.get(token) {
                Some(&to) => references.push(Reference { from, label, to }),
                None if role == Role::Candidate => {
                    references.truncate(before);
                    break;
                }
                None => {
                    broken.dangling += 1;
                    broken.first.get_or_insert_with(|| (excerpt(token), file.clone()));
                }
            }
        }
    }
    references
}

fn role(dtd: &Dtd, is_inferred: bool, element: &str, attribute: &str) -> Role {
    match (attribute, dtd.elements.get(element).map(|list| list.kind(attribute))) {
        ("xml:id", _) | (_, Some(AttributeType::Id)) => Role::Id,
        (_, Some(AttributeType::References)) => Role::Reference,
        ("id", _) if is_inferred => Role::Id,
        _ if is_inferred => Role::Candidate,
        _ => Role::None,
    }
}
