//! Turning ID references into edges.
//!
//! IDs and references are those that the DTD declares, plus `xml:id`. Where it declares none, `id`
//! is the ID, and any other attribute whose tokens are all known IDs is a reference. The user may
//! name the references in place of that guess. Each document of a collection has IDs of its own.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::collections::hash_map::Entry;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use twiglab_model::document::Reference;
use twiglab_model::{Document, Edit, NameId, NodeId};

use super::declared::{AttributeType, Dtd};
use super::error::excerpt;
use super::source::Source;
use super::warning::Log;
use super::{Note, Warning};

/// One document of a collection.
pub(super) struct Part {
    pub(super) source: Rc<Source>,
    /// Its root, or its records if they have none in common.
    pub(super) roots: Vec<NodeId>,
    /// `None` unless references are wanted.
    pub(super) dtd: Option<Arc<Dtd>>,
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

/// What there is to report, over all the parts.
#[derive(Default)]
struct Findings {
    duplicates: usize,
    dangling: usize,
    /// The first such ID or reference, and its file.
    first: Option<(String, PathBuf)>,
    /// The attributes that were taken for references by their values.
    guessed: BTreeSet<String>,
    /// The attributes that the user named, and that have not been met.
    unused: Vec<String>,
}

/// Makes the document a graph. `named` lists the attributes that the user says are references.
pub(super) fn connect(document: &mut Document, parts: &[Part], named: &[String], log: &mut Log) {
    document.make_graph();
    let mut findings = Findings { unused: named.to_vec(), ..Findings::default() };
    for part in parts {
        let mut labels = FxHashMap::default();
        for Reference { from, label, to } in find(document, part, named, &mut findings) {
            let root = part.roots[part.roots.partition_point(|&root| root <= from) - 1];
            let label =
                *labels.entry((root, label)).or_insert_with(|| edge_label(document, label, root));
            // An attribute may name one ID twice. That is one edge, so the second is refused.
            let _ = document.apply(&Edit::Refer(Reference { from, label, to }));
        }
    }
    let Findings { duplicates, dangling, first, guessed, unused } = findings;
    if let Some((first, file)) = first {
        log.warn(Warning::BrokenReferences { file, duplicates, dangling, first });
    }
    if !unused.is_empty() {
        log.warn(Warning::UnusedRefAttributes { names: unused });
    }
    if !guessed.is_empty() {
        log.notes.push(Note::GuessedReferences { attributes: guessed.into_iter().collect() });
    }
}

/// The label by which the step `name` follows the attribute `name`. A query's steps lie in the
/// root's default namespace, though attributes do not.
fn edge_label(document: &mut Document, attribute: NameId, root: NodeId) -> NameId {
    let default = document.declarations(root).iter().find(|d| d.prefix.is_empty());
    let default = default.map(|declaration| declaration.namespace.clone()).unwrap_or_default();
    let name = document.names().get(attribute).clone();
    match name.namespace.is_empty() {
        true => document.intern_label(&default, "", &name.local),
        false => attribute.as_element(),
    }
}

/// The references of one part, each labelled with its attribute's name.
fn find(
    document: &Document,
    part: &Part,
    named: &[String],
    findings: &mut Findings,
) -> Vec<Reference> {
    let (file, dtd) = (&part.source.name, part.dtd.clone().unwrap_or_default());
    let rules = Rules { is_inferred: !dtd.declares_references(), dtd: &dtd, named };
    let nodes = part.roots.iter().flat_map(|&root| document.subtree(root));
    let mut roles = FxHashMap::default();
    let mut ids: FxHashMap<&str, NodeId> = FxHashMap::default();
    let mut referrers = Vec::new();
    for attribute in nodes.filter(|&node| document.is_attribute(node)) {
        let (Some(owner), Cow::Borrowed(value)) =
            (document.parent(attribute), document.string_value(attribute))
        else {
            unreachable!("an attribute has an element, and its value is one slice")
        };
        let role =
            *roles.entry((document.name(owner), document.name(attribute))).or_insert_with(|| {
                let names = (document.written_name(owner), document.written_name(attribute));
                findings.unused.retain(|name| *name != names.1);
                rules.role(&names.0, &names.1)
            });
        match role {
            Role::Id => match ids.entry(value.trim_ascii()) {
                Entry::Vacant(free) => _ = free.insert(owner),
                Entry::Occupied(taken) if *taken.get() == owner || taken.key().is_empty() => {}
                Entry::Occupied(taken) => {
                    findings.duplicates += 1;
                    findings.first.get_or_insert_with(|| (excerpt(taken.key()), file.clone()));
                }
            },
            Role::Reference | Role::Candidate => referrers.push((owner, attribute, role)),
            Role::None => {}
        }
    }

    let (mut references, mut guessed) = (Vec::new(), FxHashMap::default());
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
                    findings.dangling += 1;
                    findings.first.get_or_insert_with(|| (excerpt(token), file.clone()));
                }
            }
        }
        if role == Role::Candidate && references.len() > before {
            guessed.entry(label).or_insert(attribute);
        }
    }
    findings.guessed.extend(guessed.values().map(|&first| excerpt(&document.written_name(first))));
    references
}

/// What decides the role of an attribute.
struct Rules<'r> {
    dtd: &'r Dtd,
    /// Whether the DTD declares no IDs and no references.
    is_inferred: bool,
    named: &'r [String],
}

impl Rules<'_> {
    fn role(&self, element: &str, attribute: &str) -> Role {
        match (attribute, self.dtd.elements.get(element).map(|list| list.kind(attribute))) {
            ("xml:id", _) | (_, Some(AttributeType::Id)) => Role::Id,
            (_, Some(AttributeType::References)) => Role::Reference,
            ("id", _) if self.is_inferred => Role::Id,
            _ if self.named.iter().any(|name| name == attribute) => Role::Reference,
            _ if self.is_inferred && self.named.is_empty() => Role::Candidate,
            _ => Role::None,
        }
    }
}
