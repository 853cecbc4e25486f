//! Zip and tar archives as collections.

use twiglab_datasets::read;

use crate::folder::{Folder, assert_starts, labels, options, outcome_of, outcome_with};
use crate::packing::{COMPRESSORS, gzip, tar, zip};

/// The members in each kind of archive.
fn archives(members: &[(&str, &[u8])]) -> Vec<Vec<u8>> {
    let compressed = COMPRESSORS.map(|(_, compress)| compress(&tar(members)));
    [zip(members), gzip(zip(members)), tar(members)].into_iter().chain(compressed).collect()
}

#[test]
fn an_archive_is_read_as_the_folder_that_it_unpacks_to() {
    let long = format!("{}/c.xml", "long".repeat(40));
    let members: [(&str, &[u8]); 8] = [
        ("z.xml", b"<!DOCTYPE z SYSTEM '../gone/x.dtd'><z>&e;</z>"),
        ("a-b.xml.gz", &gzip("<b/>")),
        ("a/a.XML", b"<!DOCTYPE a SYSTEM '../x.dtd'><a>&e;</a>"),
        (&long, b"<c/>"),
        ("__MACOSX/._z.xml", b"\0\x05"),
        ("logo.svg", b"<svg/>"),
        ("x.dtd", b"<!ENTITY % part SYSTEM 'a/part.ent'>%part;"),
        ("a/part.ent", b"<!-- more --><!ENTITY e 'found'>"),
    ];
    let folder = Folder::with(&[]);
    members.iter().for_each(|(name, bytes)| _ = folder.write(&format!("unpacked/{name}"), bytes));
    let unpacked = folder.read("unpacked").unwrap();
    assert_eq!(unpacked.document.to_xml(), "<a>found</a><b/><c/><z>found</z>");
    for archive in archives(&members) {
        let path = folder.write("packed", archive);
        let loaded = folder.read("packed").unwrap();
        assert_eq!(loaded.document.to_xml(), unpacked.document.to_xml());
        assert_eq!((labels(&loaded), loaded.xml_bytes), (labels(&unpacked), unpacked.xml_bytes));
        assert!(loaded.notes[0].to_string().ends_with("--include '*.svg'"));
        assert_eq!((loaded.warnings, loaded.files), (vec![], vec![path]));
        let drawings = options(|o| o.include = vec!["*.svg".parse().unwrap()]);
        assert_eq!(folder.outcome("packed", &drawings), "<svg/>");
    }
}

#[test]
fn a_dtd_may_lie_beside_the_archive() {
    let folder = Folder::with(&[("x.dtd", "<!ENTITY e 'beside'>")]);
    folder.write("in.zip", zip(&[("a/a.xml", b"<!DOCTYPE a SYSTEM 'x.dtd'><a>&e;</a>")]));
    assert_eq!(folder.read("in.zip").unwrap().document.to_xml(), "<a>beside</a>");
}

#[test]
fn an_error_names_the_archive_and_the_member() {
    for (members, message) in [
        (("a.xml", &b"<a>\n</b>"[..]), "a.xml:2:1: expected `</a>`"),
        (("a.xml", &zip(&[])), "a.xml:1:1: this is an archive inside an archive"),
        (("a.txt", b"text"), "1:1: it holds no `*.xml` file"),
    ] {
        for archive in archives(&[members]) {
            assert_starts(&outcome_of(archive)["in.xml/".len()..], message);
        }
    }
}

#[test]
fn a_cut_archive_is_refused_and_a_cut_tar_can_be_recovered() {
    let members: [(&str, &[u8]); 2] = [("b.xml", b"<b/>"), ("a.xml", b"<a><one/><two/></a>")];
    let zipped = zip(&members);
    assert_starts(&outcome_of(&zipped[..zipped.len() - 9]), "in.xml:1:1: the zip data is damaged");
    for (length, kept) in [(1024 + 100, "<b/>"), (1536 + 11, "<a><one/></a><b/>")] {
        let cut = &tar(&members)[..length];
        assert_starts(&outcome_of(cut), "in.xml:1:1: the tar data is damaged or cut short; --rec");
        let recovered = outcome_with(cut, &options(|o| o.recover = true));
        assert_starts(&recovered, &format!("{kept}\nwarning: in.xml"));
    }
}

#[test]
fn a_tar_may_repeat_a_path_and_hold_links() {
    let link = |kind, target: &str| {
        let (mut archive, mut header) = (::tar::Builder::new(Vec::new()), ::tar::Header::new_gnu());
        header.set_entry_type(kind);
        header.set_size(0);
        archive.append_link(&mut header, "d/link.xml", target).unwrap();
        let files = [tar(&[("a.xml", b"<old/>")]), tar(&[("./a.xml", b"<new/>")])];
        outcome_of([files.concat(), archive.into_inner().unwrap()].concat())
    };
    assert_eq!(link(::tar::EntryType::Link, "a.xml"), "<new/><new/>");
    assert_eq!(link(::tar::EntryType::Symlink, "../a.xml"), "<new/><new/>");
    assert_starts(
        &link(::tar::EntryType::Symlink, "gone.xml"),
        "in.xml:1:1: `d/link.xml` is a link",
    );
}

#[test]
fn the_checksum_covers_the_whole_archive() {
    let (folder, summing) = (Folder::with(&[]), options(|o| o.checksum = true));
    let sum = |bytes: &[u8]| read(&folder.write("in", bytes), &summing).unwrap().sha256;
    let padded = |last| [vec![b' '; 100_000], vec![last]].concat();
    let members = |last| archives(&[("a.xml", b"<a/>"), ("z.bin", &padded(last))]);
    for (one, other) in members(1).iter().zip(members(2)) {
        assert_ne!(sum(one), sum(&other));
    }
}
