use proptest::prelude::*;
use twiglab_datasets::{Shape, UpdateWorkload, parse};
use twiglab_model::{Change, Document, Edit, NodeId, testing};

use crate::{extremes, graph};

/// The document after a workload, and what each edit did.
fn run(workload: UpdateWorkload, document: &Document, count: usize) -> (Document, Vec<Change>) {
    let mut edited = document.clone();
    let edits = workload.edits(document, count, 1);
    let changes = edits.iter().map(|edit| edited.apply(edit).unwrap()).collect();
    (edited, changes)
}

/// The root's children: the number of the edit that made each, or none for an old one.
fn children_after(workload: UpdateWorkload, count: usize) -> Vec<Option<usize>> {
    let document = Document::from_outline("r(@id='1', a)").unwrap();
    let (edited, _) = run(workload, &document, count);
    let number = |node: NodeId| node.index().checked_sub(document.id_bound());
    edited.child_elements(edited.root().unwrap()).map(number).collect()
}

#[test]
fn leaves_go_where_their_workload_says() {
    assert_eq!(children_after(UpdateWorkload::Append, 2), [None, Some(0), Some(1)]);
    assert_eq!(children_after(UpdateWorkload::Prepend, 2), [Some(1), Some(0), None]);
    let zigzag: Vec<_> = children_after(UpdateWorkload::Hotspot, 6).into_iter().flatten().collect();
    assert_eq!(zigzag, [0, 2, 4, 5, 3, 1]);
}

#[test]
fn a_real_shape_gets_every_edit_and_a_short_series_starts_a_long_one() {
    let document = graph(&Shape::Auction.xml(300_000, 1));
    for workload in UpdateWorkload::ALL {
        let (_, changes) = run(workload, &document, 100);
        assert_eq!(changes.len(), 100, "{}", workload.name());
        assert_eq!(run(workload, &document, 10).1, changes[..10]);
    }
}

#[test]
fn a_subtree_is_a_whole_record() {
    let document = parse(&Shape::Orders.xml(50_000, 1)).unwrap();
    let (edited, _) = run(UpdateWorkload::Subtree, &document, 5);
    let rows = |document: &Document| document.children(document.root().unwrap()).count();
    assert_eq!(rows(&edited), rows(&document) + 5);
    assert_eq!(edited.node_count(), document.node_count() + 50);
}

#[test]
fn deleting_stops_at_a_quarter_of_the_document() {
    let document = parse(&Shape::Treebank.xml(20_000, 1)).unwrap();
    let (edited, _) = run(UpdateWorkload::Delete, &document, 10_000);
    assert_eq!(edited.node_count(), document.node_count() - document.node_count() / 4);
}

#[test]
fn a_new_leaf_keeps_its_namespace() {
    let document = parse(r#"<r xmlns="urn:d"><p:a xmlns:p="urn:p"/><b/></r>"#).unwrap();
    let (edited, _) = run(UpdateWorkload::Random, &document, 20);
    assert_eq!(edited.names().id_bound(), document.names().id_bound());
}

#[test]
fn extreme_documents_take_every_workload() {
    for document in extremes() {
        let made = UpdateWorkload::ALL.map(|workload| run(workload, &document, 20).1.len());
        assert_eq!((&made[..5], made[6]), (&[20; 5][..], 0));
    }
}

proptest! {
    #![proptest_config(testing::config(100))]

    #[test]
    fn edits_are_valid_on_any_graph_even_after_other_edits(sample in testing::graphs()) {
        let mut document = sample.document();
        for workload in UpdateWorkload::ALL.into_iter().rev() {
            let before = document.node_count();
            document = run(workload, &document, 8).0;
            prop_assert!(4 * document.node_count() >= 3 * before);
        }
    }
}

#[test]
fn the_hotspot_is_the_middle_child_of_the_widest_element_whatever_the_seed() {
    let document = Document::from_outline("r(a(x, x), b(y, y, z, y, y), a(x))").unwrap();
    for seed in 0..5 {
        let edits = UpdateWorkload::Hotspot.edits(&document, 1, seed);
        let [Edit::Insert { before: Some(before), .. }] = edits[..] else { panic!("no insertion") };
        assert_eq!(document.written_name(before), "z");
    }
}

#[test]
fn random_edits_cover_the_document_evenly() {
    let document = parse(&Shape::Orders.xml(300_000, 1)).unwrap();
    for workload in [UpdateWorkload::Random, UpdateWorkload::Subtree, UpdateWorkload::Delete] {
        let mut tenths = [0; 10];
        for edit in workload.edits(&document, 100, 3) {
            let (Edit::Insert { before: Some(node), .. }
            | Edit::Insert { parent: node, .. }
            | Edit::Delete(node)) = edit
            else {
                panic!("a reference")
            };
            tenths[node.index() * 10 / document.id_bound()] += 1;
        }
        assert!(
            tenths.iter().all(|count| (8..=12).contains(count)),
            "{}: {tenths:?}",
            workload.name()
        );
    }
}
