//! Mixed content and namespaces.

use twiglab_datasets::parse;
use twiglab_model::NodeId;

use crate::folder::outcome_of;

#[test]
fn comments_divide_text_nodes_and_cdata_sections_do_not() {
    let document =
        parse("<p>one <![CDATA[<two>]]><!-- note --> <b>three</b><?page 3?></p>").unwrap();
    let texts: Vec<_> = document.text_nodes(document.root().unwrap()).map(|(_, t)| t).collect();
    assert_eq!(texts, ["one <two>", " "]);
    assert_eq!(document.to_xml(), "<p>one &lt;two&gt;<!-- note --> <b>three</b><?page 3?></p>");
}

#[test]
fn nothing_outside_the_root_is_kept() {
    let document = parse("<?style?>\n<!-- a -->\n<a> </a>\n<!-- b -->\n").unwrap();
    assert_eq!(document.string_value(NodeId::DOCUMENT), " ");
    assert_eq!(document.to_xml(), "<a> </a>");
}

#[test]
fn a_declaration_holds_until_its_element_ends() {
    let xml = "<a xmlns='u' xmlns:p='v'><a b='' p:b='' xmlns='w'><a xmlns=''/></a><a/></a>";
    let document = parse(xml).unwrap();
    let namespace = |node| &*document.names().get(document.name(node)).namespace;
    assert_eq!(document.nodes().map(namespace).collect::<Vec<_>>(), ["u", "w", "", "v", "", "u"]);
}

#[test]
fn names_print_with_the_prefix_they_were_written_with() {
    let xml = r#"<a xmlns="u" xmlns:p="u" xmlns:q="u"><p:a q:b="1"/><q:a p:b="2"/></a>"#;
    assert_eq!(outcome_of(xml), xml);
}

#[test]
fn references_to_control_characters_are_read_with_one_warning() {
    let root = "<a b='x&#x0E;'>&#1;&#27;</a>";
    let read = "<a b=\"x&#14;\">&#1;&#27;</a>";
    let warning = "references to control characters were read, though XML 1.0 forbids them";
    assert_eq!(outcome_of(root), format!("{read}\nwarning: in.xml:1:8: {warning}"));
    assert_eq!(outcome_of(format!("<?xml version = '1.1'?>{root}")), read);
    assert_eq!(
        outcome_of("<!DOCTYPE a [<!ENTITY e '&#2;'>]><a>&e;</a>"),
        format!("<a>&#2;</a>\nwarning: in.xml:1:26: {warning}")
    );
}
