//! What a file says outside its root element: comments, processing instructions, and through its
//! DTD which attributes are IDs. None of it is printed.

use super::{Builder, Document, NameId, NodeId, XML_NAMESPACE};

/// The comments and processing instructions around one root element.
#[derive(Clone, Debug, Default)]
pub(super) struct Outside {
    prolog: Vec<Box<str>>,
    epilog: Vec<Box<str>>,
}

impl Document {
    /// The comments and processing instructions that come before a root element in its own file,
    /// each with its brackets. The XML declaration and what is inside the DOCTYPE are not among them.
    pub fn prolog(&self, root: NodeId) -> &[Box<str>] {
        self.outside.get(&root).map_or(&[], |outside| &outside.prolog)
    }

    /// The comments and processing instructions that come after a root element in its own file.
    pub fn epilog(&self, root: NodeId) -> &[Box<str>] {
        self.outside.get(&root).map_or(&[], |outside| &outside.epilog)
    }

    /// The attributes that are IDs, in document order: those that a DTD gives the type `ID`, and
    /// every `xml:id`. It walks the document, unless there are none. Of an inserted subtree's
    /// attributes only `xml:id` counts.
    pub fn id_attributes(&self) -> impl Iterator<Item = NodeId> {
        let xml_id = self.names.find(XML_NAMESPACE, "id").map(NameId::as_attribute);
        let has_any = xml_id.is_some() || !self.declared_ids.is_empty();
        self.nodes().take_while(move |_| has_any).filter(move |&node| {
            self.is_attribute(node)
                && (Some(self.name(node)) == xml_id
                    || self.declared_ids.binary_search(&node).is_ok())
        })
    }
}

impl Builder {
    /// Adds a comment or processing instruction to the [`Document::prolog`] of a root element.
    pub fn add_to_prolog(&mut self, root: NodeId, markup: Box<str>) {
        self.document.outside.entry(root).or_default().prolog.push(markup);
    }

    /// Adds a comment or processing instruction to the [`Document::epilog`] of a root element.
    pub fn add_to_epilog(&mut self, root: NodeId, markup: Box<str>) {
        self.document.outside.entry(root).or_default().epilog.push(markup);
    }

    /// Records that the attribute just added has the type `ID`. An `xml:id` needs no such call.
    #[inline]
    pub fn mark_id(&mut self) {
        self.document.declared_ids.push(NodeId(self.document.name.len() as u32 - 1));
    }
}
