//! Any way of splitting a load gives the same result, and no damage causes a panic.

use proptest::prelude::*;
use proptest::sample::Index;
use twiglab_datasets::{ReadOptions, parse_with};
use twiglab_model::testing::{config, queries};
use twiglab_model::{Document, Query, Work, navigate};

use crate::folder::{Folder, options, outcome};
use crate::packing::{COMPRESSORS, tar, zip};
use crate::samples::{DTD, damaged, documents, files};

/// Every column of the document and every warning, or the error with its place.
fn result(xml: &str, piece_bytes: usize, recover: bool) -> String {
    let options = options(|o| (o.piece_bytes, o.idrefs, o.recover) = (piece_bytes, true, recover));
    match parse_with(xml, &options) {
        Ok(loaded) => format!("{loaded:?}"),
        Err(error) => error.to_string(),
    }
}

/// Whether an outcome is a document, or an error of the form `file:line:column: cause`.
fn is_document_or_placed(outcome: &str) -> bool {
    let numbers = outcome.split(':').skip(1).take(2).filter(|part| part.parse::<u64>().is_ok());
    numbers.count() == 2 || (outcome.starts_with('<') && !outcome.starts_with("<text>"))
}

proptest! {
    #![proptest_config(config(1000))]

    #[test]
    fn any_split_gives_the_same_document(xml in files(), size in 1..80_usize) {
        let whole = result(&xml, usize::MAX, false);
        prop_assert!(whole.starts_with("Loaded"));
        prop_assert_eq!(result(&xml, size, true), whole);
    }

    #[test]
    fn any_split_gives_the_same_error(xml in damaged(files()), size in 1..80_usize, recover: bool) {
        prop_assert_eq!(result(&xml, size, recover), result(&xml, usize::MAX, recover));
    }

    #[test]
    fn a_damaged_dtd_is_read_or_refused(dtd in damaged(Just(DTD.to_owned()))) {
        let root = "<a id='x'>&word;</a>";
        let external = format!("<!DOCTYPE a SYSTEM 'x.dtd'>{root}");
        let folder = Folder::with(&[("in.xml", &external), ("x.dtd", &dtd)]);
        prop_assert!(is_document_or_placed(&folder.outcome("in.xml", &options(|o| o.idrefs = true))));
        let internal = format!("<!DOCTYPE a [{}]>{root}", dtd.split_once('\n').unwrap_or_default().1);
        prop_assert!(is_document_or_placed(&outcome(parse_with(&internal, &ReadOptions::default()))));
    }

    #[test]
    fn damaged_bytes_are_read_or_refused(xml in documents(), form in 0..8_usize, place: Index, byte: u8) {
        let mut bytes = match form {
            0 => xml.into_bytes(),
            1 => xml.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            2 => zip(&[("a.xml", xml.as_bytes())]),
            3 => tar(&[("a.xml", xml.as_bytes())]),
            _ => COMPRESSORS[form - 4].1(xml.as_bytes()),
        };
        *place.get_mut(&mut bytes) = byte;
        let folder = Folder::with(&[]);
        folder.write("in.xml", bytes);
        prop_assert!(is_document_or_placed(&folder.outcome("in.xml", &ReadOptions::default())));
    }

    #[test]
    fn a_damaged_query_is_answered_or_refused(text in damaged(queries())) {
        let document = Document::from_outline("a(b(c='1'), d)").unwrap();
        match Query::parse(&text) {
            Ok(query) => prop_assert!(navigate::evaluate(&document, &query, &mut Work::unlimited()).is_ok()),
            Err(error) => prop_assert!(error.column <= text.chars().count() + 1 && error.pointer(&text).ends_with('^')),
        }
    }
}
