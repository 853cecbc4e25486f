//! Reading a document as a graph.

use twiglab_datasets::{Loaded, parse, parse_with, read};
use twiglab_model::query::{Limits, Namespaces};
use twiglab_model::{Query, Work, navigate};

use crate::folder::{Folder, options};

fn graph(xml: &str) -> Loaded {
    parse_with(xml, &options(|o| o.idrefs = true)).unwrap()
}

/// Each reference as `from-label-to`, by names.
fn edges(loaded: &Loaded) -> Vec<String> {
    let document = &loaded.document;
    let spell = |name| document.names().spell(name);
    let references = document.references().into_iter();
    references
        .map(|r| [document.name(r.from), r.label, document.name(r.to)].map(spell).join("-"))
        .collect()
}

#[test]
fn declared_references_are_the_only_ones() {
    let loaded = graph(
        "<!DOCTYPE r [<!ATTLIST a key ID #REQUIRED><!ATTLIST c to IDREFS #IMPLIED>]>\
         <r><c to=' y\nx x' other='x'/><a key='x' to='y'/><b xml:id='y' id='x'/></r>",
    );
    assert_eq!(edges(&loaded), ["c-to-b", "c-to-a"]);
    assert_eq!(loaded.warnings, []);
}

#[test]
fn with_none_declared_an_attribute_whose_tokens_are_all_ids_is_a_reference() {
    let loaded = graph(
        "<!DOCTYPE r [<!ATTLIST a id CDATA #IMPLIED>]>\
         <r><a id='x' self='x'/><b xml:id='y'/><c all='x y' some='x z' none=''/></r>",
    );
    assert_eq!(edges(&loaded), ["a-self-a", "c-all-a", "c-all-b"]);
    assert_eq!(loaded.warnings, []);
}

#[test]
fn duplicates_and_dangling_references_get_one_warning() {
    let loaded = graph(
        "<!DOCTYPE r [<!ATTLIST c to IDREFS #IMPLIED>]>\
         <r><a xml:id='x'/><b xml:id='x'/><c to='y x z'/></r>",
    );
    assert_eq!(edges(&loaded), ["c-to-a"]);
    let warnings: Vec<_> = loaded.warnings.iter().map(ToString::to_string).collect();
    assert_eq!(
        warnings,
        ["ignored 1 duplicate ID and 2 dangling references, starting with `x` in <text>"]
    );
}

#[test]
fn a_step_follows_a_reference_in_a_default_namespace() {
    let document = graph("<r xmlns='u'><a id='x'>found</a><b to='x'/></r>").document;
    let query = Query::parse_with("//b/to", &Namespaces::of(&document), Limits::default()).unwrap();
    let answer = navigate::evaluate(&document, &query, &mut Work::unlimited()).unwrap();
    assert_eq!(document.string_value(answer.nodes[0]), "found");
}

#[test]
fn each_file_of_a_collection_has_its_own_ids() {
    let files = [("1.xml", "<a id='x'><b to='x'/></a>"), ("2.xml", "<c id='x'><d to='x'/></c>")];
    let loaded = read(Folder::with(&files).path(), &options(|o| o.idrefs = true)).unwrap();
    assert_eq!(edges(&loaded), ["b-to-a", "d-to-c"]);
}

#[test]
fn a_document_is_a_graph_only_on_request() {
    assert!(graph("<a/>").document.is_graph());
    assert!(!parse("<a id='x' to='x'/>").unwrap().is_graph());
}

const MAP: &str = "<map><a id='1' version='2'/><b id='2' name='x'/><nd ref='2'/></map>";

#[test]
fn a_note_names_the_guessed_attributes() {
    let notes: Vec<_> = graph(MAP).notes.iter().map(ToString::to_string).collect();
    assert!(matches!(&notes[..], [note] if note.contains("of `ref`, `version`; --ref-attributes")));
    assert_eq!(graph("<!DOCTYPE a [<!ATTLIST a b IDREF 'x'>]><a xml:id='x'/>").notes, []);
}

#[test]
fn named_attributes_replace_the_guess() {
    let names = ["ref", "name", "rf"].map(String::from).to_vec();
    let loaded =
        parse_with(MAP, &options(|o| (o.idrefs, o.ref_attributes) = (true, names))).unwrap();
    assert_eq!((edges(&loaded), &loaded.notes), (vec!["nd-ref-b".to_owned()], &vec![]));
    assert_eq!(
        loaded.warnings.iter().map(ToString::to_string).collect::<Vec<_>>(),
        [
            "ignored 1 dangling reference, starting with `x` in <text>",
            "--ref-attributes: no element has `rf`"
        ]
    );
}
