//! Folders, and what a load reports beside the document.

use std::sync::{Arc, Mutex};

use twiglab_datasets::{Progress, ReadOptions, parse_with, read, read_all};
use twiglab_model::NodeId;

use crate::folder::{Folder, assert_starts, labels, options};
use crate::packing::{gzip, zip};

#[test]
fn a_folder_is_its_xml_files_in_path_order() {
    let folder =
        Folder::with(&[("z.xml", "<z/>"), ("A.XML", "<a/>"), ("x.txt", "?"), ("._z.xml", "?")]);
    folder.write("more/b.xml.gz", gzip("<b/>\n"));
    let loaded = folder.read("").unwrap();
    assert_eq!(labels(&loaded), ["A.XML", "more/b.xml.gz", "z.xml"]);
    assert_eq!((loaded.document.to_xml(), &loaded.notes), ("<a/><b/><z/>".to_owned(), &vec![]));
    assert_eq!((loaded.xml_bytes, loaded.files.len()), (13, 3));
}

#[test]
fn each_file_has_its_own_dtd_prefixes_and_lines() {
    let shared = "<!DOCTYPE a SYSTEM 'x.dtd'><a xmlns:p='u'>&e;</a>\n\n";
    let own = "<!DOCTYPE a SYSTEM 'x.dtd' [<!ENTITY e 'own'>]><a>&e;</a>";
    let folder = Folder::with(&[
        ("1.xml", shared),
        ("2.xml", own),
        ("3.xml", shared),
        ("x.dtd", "<!ENTITY e 'x'>"),
    ]);
    assert_eq!(folder.read("").unwrap().document.string_value(NodeId::DOCUMENT), "xownx");
    folder.write("4.xml", "<p:a/>");
    assert_starts(&folder.outcome("", &ReadOptions::default()), "4.xml:1:1: the prefix `p`");
}

#[test]
fn a_collection_warns_once_of_each_thing() {
    let folder = Folder::with(&[("1.xml", "<a>&uuml;</a>"), ("2.xml", "<a>&ouml;</a>")]);
    assert_eq!(folder.read("").unwrap().warnings.len(), 1);
}

#[test]
fn a_folder_without_xml_is_an_error() {
    let error = Folder::with(&[("notes.txt", "")]).read("").unwrap_err();
    assert!(error.to_string().contains("holds no `*.xml`"));
}

#[test]
fn the_checksum_is_of_the_bytes_as_given() {
    let summing = options(|o| o.checksum = true);
    let sum =
        |bytes: &[u8]| read(&Folder::with(&[]).write("in.xml", bytes), &summing).unwrap().sha256;
    // From `printf '<a/>\r\n' | sha256sum`.
    let known = "a3ec3006fc6d55b53ad8440291b642bf29e5f173b1f79e6f11ab3b89d45103d5";
    assert_eq!(sum(b"<a/>\r\n").as_deref(), Some(known));
    assert_ne!(sum(&gzip("<a/>\r\n")).as_deref(), Some(known));
    assert_eq!(parse_with("<a/>", &ReadOptions::default()).unwrap().sha256, None);
}

#[test]
fn progress_rises_to_the_size_on_disk() {
    let folder = Folder::with(&[("1.xml", &format!("<a>{}</a>", "<b/>".repeat(200_000)))]);
    let zipped = gzip("<a/>");
    folder.write("2.xml.gz", &zipped);
    let calls = Arc::new(Mutex::new(Vec::new()));
    let seen = Arc::clone(&calls);
    let progress = Progress::new(move |read, total| seen.lock().unwrap().push((read, total)));
    read(folder.path(), &options(|o| o.progress = Some(progress))).unwrap();
    let (calls, size) = (calls.lock().unwrap(), 800_007 + zipped.len() as u64);
    assert!(calls.len() > 3 && calls.is_sorted());
    assert_eq!(calls.last(), Some(&(size, Some(size))));
}

fn articles() -> Folder {
    let folder = Folder::with(&[
        ("index.xml", "<index/>"),
        ("a/1.nxml", "<?xml version='1.0'?><!-- licence --><!DOCTYPE one><one/>"),
        ("logo.SVG", "\u{FEFF}\n<svg/>"),
        ("page.html", "<!DOCTYPE html><html><br></html>"),
        ("x.dtd", "<?xml encoding='UTF-8'?><!ELEMENT one EMPTY>"),
        ("README", "1 < 2"),
    ]);
    folder.write("b/2.nxml.gz", gzip("<two/>"));
    folder
}

#[test]
fn a_note_names_the_files_that_look_like_xml_and_were_passed_over() {
    let notes = articles().read("").unwrap().notes;
    let [note] = &notes.iter().map(ToString::to_string).collect::<Vec<_>>()[..] else { panic!() };
    assert_starts(note, "passed over 3 files that look like XML, such as ");
    assert!(note.ends_with("--include '*.xml' --include '*.SVG' --include '*.nxml'"), "{note}");
    let error = articles().read("a").unwrap_err().to_string();
    assert!(error.contains("holds no `*.xml` file; --include '*.nxml' reads"), "{error}");
}

#[test]
fn globs_choose_other_files() {
    let folder = articles();
    for (globs, xml) in [
        (&["*.nxml"][..], "<one/><two/>"),
        (&["*.svg", "index.*"], "<index/><svg/>"),
        (&["b/*"], "<two/>"),
        (&["./**/1.*"], "<one/>"),
    ] {
        let including = options(|o| o.include = globs.iter().map(|g| g.parse().unwrap()).collect());
        let loaded = read(folder.path(), &including).unwrap();
        assert_eq!((loaded.document.to_xml(), loaded.notes), (xml.to_owned(), vec![]));
    }
}

#[test]
fn several_paths_are_one_collection_in_the_order_given() {
    let folder = Folder::with(&[("z.nxml", "<z/>"), ("more/a.xml", "<a/>")]);
    folder.write("b.zip", zip(&[("b.xml", b"<b/>")]));
    let paths = ["z.nxml", "more", "b.zip", "z.nxml"].map(|name| folder.path().join(name));
    let loaded = read_all(&paths, &ReadOptions::default()).unwrap();
    assert_eq!(loaded.document.to_xml(), "<z/><a/><b/><z/>");
    let start = folder.path().as_os_str().len() + 1;
    let labels: Vec<_> = labels(&loaded).iter().map(|label| &label[start..]).collect();
    assert_eq!(labels, ["z.nxml#1", "more/a.xml", "b.zip/b.xml", "z.nxml#2"]);
    assert!(read_all(&paths[..0], &ReadOptions::default()).is_err());
}
