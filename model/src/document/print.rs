//! Printing nodes: as XML, and as the paths that locate them.

use std::fmt::Write as _;
use std::io::{self, Write};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Content, Declaration, Document, NameId, Names, NodeId, Run, TextNode, Visit};
use crate::Item;

impl Document {
    /// Writes an element as a well-formed fragment with the namespace declarations that it needs,
    /// an attribute as `name="value"`, and a text node as escaped text.
    pub fn write_xml(&self, item: Item, out: &mut impl Write) -> io::Result<()> {
        match item {
            Item::Text(node) => write_escaped(self.text(node), Quoting::Text, out),
            Item::Node(NodeId::DOCUMENT) => {
                self.children(NodeId::DOCUMENT).try_for_each(|root| self.write_element(root, out))
            }
            Item::Node(node) if self.is_attribute(node) => self.write_attribute(node, out),
            Item::Node(node) => self.write_element(node, out),
        }
    }

    /// The whole document as XML.
    pub fn to_xml(&self) -> String {
        let mut xml = Vec::new();
        self.write_xml(Item::Node(NodeId::DOCUMENT), &mut xml).expect("memory takes any write");
        String::from_utf8(xml).expect("only strings were written")
    }

    fn write_element(&self, root: NodeId, out: &mut impl Write) -> io::Result<()> {
        let is_empty =
            |node| self.has_simple_value(node) && self.content(Run::Lead(node)).next().is_none();
        for visit in self.walk(root) {
            match visit {
                Visit::Enter(node) | Visit::Leave(node) if self.is_attribute(node) => {}
                Visit::Enter(node) => {
                    self.write_tag_head(node, node == root, out)?;
                    out.write_all(if is_empty(node) { b"/>" } else { b">" })?;
                    self.write_run(Run::Lead(node), out)?;
                }
                Visit::Leave(node) => {
                    if !is_empty(node) {
                        write!(out, "</{}>", self.written_name(node))?;
                    }
                    if node != root {
                        self.write_run(Run::Tail(node), out)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn write_tag_head(&self, node: NodeId, top: bool, out: &mut impl Write) -> io::Result<()> {
        write!(out, "<{}", self.written_name(node))?;
        let inherited = if top { self.inherited_declarations(node) } else { Vec::new() };
        for Declaration { prefix, namespace } in
            inherited.into_iter().chain(self.declarations(node))
        {
            write!(out, " xmlns{}{prefix}=\"", if prefix.is_empty() { "" } else { ":" })?;
            write_escaped(namespace, Quoting::Attribute, out)?;
            out.write_all(b"\"")?;
        }
        self.attributes(node).try_for_each(|attribute| {
            out.write_all(b" ")?;
            self.write_attribute(attribute, out)
        })
    }

    fn write_attribute(&self, node: NodeId, out: &mut impl Write) -> io::Result<()> {
        write!(out, "{}=\"", self.written_name(node))?;
        write_escaped(&self.string_value(node), Quoting::Attribute, out)?;
        out.write_all(b"\"")
    }

    fn write_run(&self, run: Run, out: &mut impl Write) -> io::Result<()> {
        self.content(run).try_for_each(|content| match content {
            Content::Text(_, text) => write_escaped(text, Quoting::Text, out),
            Content::Aside(markup) => out.write_all(markup.as_bytes()),
        })
    }
}

#[derive(Clone, Copy)]
enum Quoting {
    Text,
    Attribute,
}

fn write_escaped(text: &str, quoting: Quoting, out: &mut impl Write) -> io::Result<()> {
    let (bytes, mut written) = (text.as_bytes(), 0);
    for (at, byte) in bytes.iter().enumerate() {
        let name: Option<&[u8]> = match (byte, quoting) {
            (b'&', _) => Some(b"&amp;"),
            (b'<', _) => Some(b"&lt;"),
            (b'>', _) => Some(b"&gt;"),
            (b'"', Quoting::Attribute) => Some(b"&quot;"),
            (b' '.., _) | (b'\n' | b'\t', Quoting::Text) => continue,
            // A parser would refuse a bare control character, or turn it into another.
            _ => None,
        };
        out.write_all(&bytes[written..at])?;
        match name {
            Some(name) => out.write_all(name)?,
            None => write!(out, "&#{byte};")?,
        }
        written = at + 1;
    }
    out.write_all(&bytes[written..])
}

/// Spells the paths that locate nodes, such as `/site[1]/people[1]/person[3]/@id`.
///
/// No two nodes have one path: see [`Namesakes`]. It numbers a node's siblings once, so a million
/// siblings take linear time.
#[derive(Debug)]
pub struct Locator<'d> {
    document: &'d Document,
    /// Each element's position among the siblings of its name, or 0 if not yet counted.
    positions: Vec<u32>,
    text_positions: FxHashMap<TextNode, usize>,
    namesakes: Namesakes,
}

impl<'d> Locator<'d> {
    /// A locator for the nodes of `document`.
    pub fn new(document: &'d Document) -> Self {
        let positions = vec![0; document.id_bound()];
        let namesakes = Namesakes::new(document.names());
        Self { document, positions, text_positions: FxHashMap::default(), namesakes }
    }

    /// The item's path. In a collection the file's relative path and `:` come in front.
    pub fn path(&mut self, item: Item) -> String {
        match item {
            Item::Node(NodeId::DOCUMENT) => "/".to_owned(),
            Item::Node(node) => self.node_path(node),
            Item::Text(text) => {
                let owner = self.document.owner(text.run);
                if !self.text_positions.contains_key(&text) {
                    let texts = self.document.text_nodes(owner).map(|(text, _)| text);
                    self.text_positions.extend(texts.zip(1..));
                }
                format!("{}/text()[{}]", self.node_path(owner), self.text_positions[&text])
            }
        }
    }

    fn node_path(&mut self, node: NodeId) -> String {
        let document = self.document;
        let mut line: Vec<NodeId> = std::iter::once(node).chain(document.ancestors(node)).collect();
        line.pop();
        let file = line.last().and_then(|&root| document.file(root));
        let mut path = file.map_or(String::new(), |file| format!("{file}:"));
        for &step in line.iter().rev() {
            let name = document.written_name(step);
            let parent = document.parent[step.index()];
            let spelled = |node| (node, document.name(node), document.prefix(node));
            let siblings = || document.child_elements(parent).map(spelled);
            let _ = match self.namesakes.place(parent, step, document.name(step), siblings) {
                Some(place) => write!(path, "/*[{place}]"),
                None if document.is_attribute(step) => write!(path, "/@{name}"),
                None => write!(path, "/{name}[{}]", self.position(step)),
            };
        }
        path
    }

    fn position(&mut self, element: NodeId) -> u32 {
        let parent = self.document.parent[element.index()];
        if parent == NodeId::DOCUMENT {
            return 1;
        }
        if self.positions[element.index()] == 0 {
            let mut seen = FxHashMap::default();
            for sibling in self.document.child_elements(parent) {
                let count = seen.entry(self.document.name(sibling)).or_insert(0);
                *count += 1;
                self.positions[sibling.index()] = *count;
            }
        }
        self.positions[element.index()]
    }
}

/// Finds the siblings that share a written name but not a namespace. The name cannot tell them
/// apart, so a path spells each as `*[n]`.
#[derive(Debug)]
pub struct Namesakes {
    /// For each name whose local part is also in another namespace, the first name with that part.
    shared: FxHashMap<NameId, NameId>,
    /// The elements whose children have been compared.
    compared: FxHashSet<NodeId>,
    places: FxHashMap<NodeId, u32>,
}

impl Namesakes {
    /// A finder for a document with these names.
    pub fn new(names: &Names) -> Self {
        let (mut firsts, mut shared) = (FxHashMap::default(), FxHashMap::default());
        for (id, name) in names.iter() {
            let first = *firsts.entry(&name.local).or_insert(id);
            if first != id {
                shared.extend([(first, first), (id, first)]);
            }
        }
        Self { shared, compared: FxHashSet::default(), places: FxHashMap::default() }
    }

    /// The place of `node` among all the child elements of `parent`, from 1, if it has a namesake
    /// among them. `children` gives each with its name and written prefix. It is called at most once
    /// for a parent, and only if `name` is in several namespaces.
    pub fn place<'p, I: Iterator<Item = (NodeId, NameId, &'p str)>>(
        &mut self,
        parent: NodeId,
        node: NodeId,
        name: NameId,
        children: impl FnOnce() -> I,
    ) -> Option<u32> {
        // Each root of a collection is the only one of its own file.
        if parent == NodeId::DOCUMENT || !self.shared.contains_key(&name) {
            return None;
        }
        if self.compared.insert(parent) {
            let mut alike: FxHashMap<_, Vec<_>> = FxHashMap::default();
            for ((child, name, prefix), place) in children().zip(1..) {
                if let Some(&local) = self.shared.get(&name) {
                    alike.entry((prefix, local)).or_default().push((name, (child, place)));
                }
            }
            let mixed = alike.into_values().filter(|all| all.iter().any(|one| one.0 != all[0].0));
            self.places.extend(mixed.flatten().map(|(_, placed)| placed));
        }
        self.places.get(&node).copied()
    }
}
