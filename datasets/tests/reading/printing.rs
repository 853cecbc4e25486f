//! Paths and fragments of documents with namespaces.

use std::collections::HashSet;

use proptest::prelude::*;
use twiglab_datasets::parse;
use twiglab_model::Item;
use twiglab_model::document::Locator;
use twiglab_model::testing::config;

use crate::samples::documents;

fn paths(xml: &str) -> Vec<String> {
    let document = parse(xml).unwrap();
    let mut locator = Locator::new(&document);
    document.nodes().map(|node| locator.path(Item::Node(node))).collect()
}

#[test]
fn siblings_that_share_a_written_name_but_not_a_namespace_are_numbered_among_all() {
    assert_eq!(
        paths("<r><a/><b/><a xmlns='u' x=''><a/></a><p:a xmlns:p='u'/></r>")[1..],
        ["*[1]", "b[1]", "*[3]", "*[3]/@x", "*[3]/a[1]", "p:a[2]"]
            .map(|end| format!("/r[1]/{end}"))
    );
}

proptest! {
    #![proptest_config(config(500))]

    #[test]
    fn no_two_nodes_have_one_path(xml in documents()) {
        let paths = paths(&xml);
        prop_assert_eq!(paths.iter().collect::<HashSet<_>>().len(), paths.len());
    }
}

#[test]
fn a_fragment_keeps_the_prefixes_that_its_values_use() {
    let instance = "http://www.w3.org/2001/XMLSchema-instance";
    for (fragment, kept) in [
        ("<p:a type='t:money'/>", "p t"),
        ("<p:a>x<p:b>t:Server</p:b></p:a>", "p t"),
        ("<p:a select='child::t:b[1-u:f()]/@u:*'/>", "p t u"),
        ("<p:a Ignorable='t u'/>", "p t u"),
        ("<p:a i:type='money'/>", " p i"),
        ("<p:a type='money' href='ht:x' unit='t'>t: u::v</p:a>", "p"),
    ] {
        let bindings =
            format!("xmlns='d' xmlns:p='p' xmlns:t='t' xmlns:u='u' xmlns:i='{instance}'");
        let document = parse(&format!("<r {bindings}>{fragment}</r>")).unwrap();
        let mut printed = Vec::new();
        document.write_xml(Item::Node(document.nodes().nth(1).unwrap()), &mut printed).unwrap();
        let copy = parse(str::from_utf8(&printed).unwrap()).unwrap();
        let prefixes = copy.declarations(copy.root().unwrap()).iter().map(|d| &*d.prefix);
        assert_eq!(prefixes.collect::<Vec<_>>().join(" "), kept, "{fragment}");
    }
}
