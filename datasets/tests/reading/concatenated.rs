//! Whole documents one after another in one file.

use encoding_rs::{GBK, WINDOWS_1251};
use proptest::collection::vec;
use proptest::prelude::*;
use twiglab_datasets::{parse, parse_with};
use twiglab_model::testing::config;

use crate::folder::{Folder, assert_starts, labels, options, outcome_of};
use crate::samples::documents;

const DECLARATION: &str = "<?xml version='1.0'?>";

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn a_file_of_documents_is_those_documents(all in vec(documents(), 1..4), size in 1..300_usize) {
        let together = parse_with(&all.concat(), &options(|o| o.piece_bytes = size)).unwrap();
        let apart: String = all.iter().map(|xml| parse(xml).unwrap().to_xml()).collect();
        prop_assert_eq!(together.document.to_xml(), apart);
    }
}

#[test]
fn each_document_has_its_own_dtd_and_a_numbered_label() {
    let document =
        |text| format!("{DECLARATION}\n<!DOCTYPE a [<!ENTITY e '{text}'>]>\n<a>&e;</a>\n");
    let folder = Folder::with(&[("in.xml", &(document("one") + &document("two")))]);
    let loaded = folder.read("in.xml").unwrap();
    assert_eq!(loaded.document.to_xml(), "<a>one</a><a>two</a>");
    assert_eq!((labels(&loaded), &loaded.warnings), (vec!["in.xml#1", "in.xml#2"], &vec![]));
    let undeclared = document("one") + DECLARATION + "<a>&e;</a>";
    assert_starts(&outcome_of(undeclared), "in.xml:4:25: the entity `&e;` is not declared");
}

#[test]
fn each_document_has_its_own_encoding() {
    let declaring = |label, text| format!("<?xml version='1.0' encoding='{label}'?><a>{text}</a>");
    let file = [
        declaring("UTF-8", "Zürich").as_bytes(),
        &WINDOWS_1251.encode(&declaring("windows-1251", "Тула")).0,
        format!("\r\n\u{FEFF}{}", declaring("UTF-8", "é")).as_bytes(),
        &GBK.encode(&declaring("GBK", "女")).0,
    ]
    .concat();
    assert_eq!(outcome_of(file), "<a>Zürich</a><a>Тула</a><a>é</a><a>女</a>");
    let twice = format!("\u{FEFF}{}", declaring("UTF-16", "ü")).repeat(2);
    for unit in [u16::to_le_bytes, u16::to_be_bytes] {
        let bytes: Vec<u8> = twice.encode_utf16().flat_map(unit).collect();
        assert_eq!(outcome_of(bytes), "<a>ü</a><a>ü</a>");
    }
}

#[test]
fn only_a_declaration_or_a_doctype_after_the_root_starts_a_document() {
    assert_eq!(outcome_of(format!("<a/><!-- {DECLARATION}<b/> --><?xml-stylesheet?>")), "<a/>");
    assert_starts(&outcome_of(format!("<a>{DECLARATION}<b/>")), "in.xml:1:4: an XML declaration");
    assert_starts(&outcome_of(format!("<a/>{DECLARATION}")), "in.xml:1:26: there is no root");
}
