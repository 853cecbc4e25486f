//! `roxmltree` as a second opinion on what is well-formed and on the tree that results.

use proptest::prelude::*;
use roxmltree::ParsingOptions;
use twiglab_datasets::{Shape, from_roxmltree, parse};
use twiglab_model::Document;
use twiglab_model::testing::config;

use crate::samples::{damaged, documents, roots};

/// What the standards forbid and `roxmltree` lets pass: `<?a*?>`, `xmlns:p=""` and `<:a/>`.
const STRICTER: [&str; 3] = ["a name after `<?`", "may not be bound to ``", ": `:"];

/// Each element and attribute in order: its depth, expanded name and string value.
type Nodes = Vec<(usize, String, String)>;

fn ours(xml: &str) -> Result<Nodes, String> {
    let document = parse(xml).map_err(|error| error.to_string())?;
    let top = document.depth(document.root().unwrap());
    let describe = |node| {
        let name = document.names().get(document.name(node));
        let sign = if document.is_attribute(node) { "@" } else { "" };
        let name = format!("{sign}{{{}}}{}", name.namespace, name.local);
        (document.depth(node) - top, name, document.string_value(node).into_owned())
    };
    Ok(document.nodes().map(describe).collect())
}

fn theirs(xml: &str) -> Result<Nodes, String> {
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    let document =
        roxmltree::Document::parse_with_options(xml, options).map_err(|e| e.to_string())?;
    let mut nodes = Nodes::new();
    for element in document.descendants().filter(roxmltree::Node::is_element) {
        let (depth, name) = (element.ancestors().count() - 2, element.tag_name());
        let texts = element.descendants().filter(roxmltree::Node::is_text).flat_map(|n| n.text());
        let name = format!("{{{}}}{}", name.namespace().unwrap_or_default(), name.name());
        nodes.push((depth, name, texts.collect()));
        nodes.extend(element.attributes().map(|attribute| {
            let namespace = attribute.namespace().unwrap_or_default();
            (depth + 1, format!("@{{{namespace}}}{}", attribute.name()), attribute.value().into())
        }));
    }
    Ok(nodes)
}

proptest! {
    #![proptest_config(config(1000))]

    #[test]
    fn a_well_formed_document_gives_the_same_tree(xml in documents()) {
        prop_assert_eq!(ours(&xml), Ok(theirs(&xml).unwrap()));
    }

    #[test]
    fn a_converted_tree_is_the_same_document(xml in documents()) {
        let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
        let tree = roxmltree::Document::parse_with_options(&xml, options).unwrap();
        let (converted, read) = (from_roxmltree(&tree).unwrap(), parse(&xml).unwrap());
        prop_assert_eq!(ours(&converted.to_xml()), ours(&xml));
        let details = |document: &Document| -> Vec<_> {
            let detail = |n| (document.written_name(n).into_owned(), document.text_nodes(n).count());
            document.nodes().map(detail).collect()
        };
        prop_assert_eq!(details(&converted), details(&read));
    }

    #[test]
    fn a_printed_document_reads_back_the_same(xml in documents()) {
        prop_assert_eq!(ours(&parse(&xml).unwrap().to_xml()), ours(&xml));
    }

    #[test]
    fn a_damaged_document_gets_the_same_verdict(xml in damaged(roots())) {
        match (ours(&xml), theirs(&xml)) {
            (Err(_), Err(_)) => {}
            (Err(ours), Ok(_)) if STRICTER.iter().any(|words| ours.contains(words)) => {}
            (ours, theirs) => prop_assert_eq!(ours, theirs),
        }
    }
}

#[test]
fn generated_documents_of_several_pieces_give_the_same_tree() {
    for shape in [Shape::Auction, Shape::Bibliography, Shape::Treebank] {
        let xml = shape.xml(700_000, 1);
        assert!(ours(&xml) == Ok(theirs(&xml).unwrap()), "{}", shape.name());
    }
}
