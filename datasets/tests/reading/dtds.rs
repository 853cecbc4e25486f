//! Entities, attribute defaults, and the search for external files.

use twiglab_datasets::{ReadErrorKind, ReadOptions, parse_with, read};

use crate::folder::{Folder, assert_starts, options, outcome_of};

const SHELF: &str = "<!ENTITY % common \"lang CDATA 'en'\">\n<!ATTLIST book %common;>\n\
                     <!ENTITY press 'North &amp; South'>";
const READ_WITH_SHELF: &str = "<book lang=\"en\">North &amp; South</book>";

fn book(system: &str) -> String {
    format!("<!DOCTYPE book SYSTEM '{system}'><book>&press;</book>")
}

fn with_subset(subset: &str, root: &str) -> String {
    outcome_of(format!("<!DOCTYPE a [{subset}]>\n{root}"))
}

/// The outcome for `in.xml` among these files.
fn among(files: &[(&str, &str)]) -> String {
    Folder::with(files).outcome("in.xml", &ReadOptions::default())
}

#[test]
fn the_internal_subset_is_applied() {
    for (subset, root, expected) in [
        ("<!ENTITY e '<b>&f;</b>'><!ENTITY f 'x'>", "<a>&e;&e;</a>", "<a><b>x</b><b>x</b></a>"),
        ("<!ENTITY e '1'><!ENTITY e '2'>", "<a>&e;</a>", "<a>1</a>"),
        ("<!ENTITY e '&#38;#60;'>", "<a b='&e;'>&e;</a>", "<a b=\"&lt;\">&lt;</a>"),
        ("<!ENTITY e '&#9;\"'>", "<a b=\"&e;\">&e;</a>", "<a b=\" &quot;\">\t\"</a>"),
        ("<!ENTITY e '&#xFEFF;<b/>'>", "<a>&e;</a>", "<a>\u{FEFF}<b/></a>"),
        ("<!ENTITY % p '<!ENTITY e \"x\">'>%p;", "<a>&e;</a>", "<a>x</a>"),
        ("<!-- ]> ' --><?p ]> \" ?><!ENTITY e ']>'>", "<a>&e;</a>", "<a>]&gt;</a>"),
        ("<!ELEMENT a (#PCDATA|b)*><!NOTATION n PUBLIC 'x>'>", "<a/>", "<a/>"),
        ("<!ATTLIST a b (x|y) 'x' c CDATA #FIXED 'z'>", "<a b='y'/>", "<a b=\"y\" c=\"z\"/>"),
        ("<!ATTLIST a b CDATA '1'><!ATTLIST a b CDATA '2'>", "<a/>", "<a b=\"1\"/>"),
        ("<!ATTLIST a b NMTOKENS #IMPLIED>", "<a b=' 1  2 ' c=' 3'/>", "<a b=\"1 2\" c=\" 3\"/>"),
        ("<!ATTLIST a xmlns:p CDATA 'u'>", "<a><p:b/></a>", "<a xmlns:p=\"u\"><p:b/></a>"),
        ("<!ENTITY unused SYSTEM 'gone.txt'>", "<a/>", "<a/>"),
    ] {
        assert_eq!(with_subset(subset, root), expected, "{subset}");
    }
}

#[test]
fn a_fault_in_an_entity_is_placed_at_the_reference() {
    for (subset, message) in [
        ("<!ENTITY e '<b>'>", "in the entity `e`: its start and end tags do not pair up"),
        ("<!ENTITY e '</a><a>'>", "in the entity `e`: its start and end tags do not pair up"),
        ("<!ENTITY e '&f;'><!ENTITY f '&e;'>", "in the entity `f`: the entity `e` contains itself"),
        ("<!ENTITY e '<b c/>'>", "in the entity `e`: expected `=`"),
        ("<!ENTITY e '<p:b/>'>", "the prefix `p` is not declared"),
        ("<!ENTITY e SYSTEM 'x.gif' NDATA gif>", "the entity `e` is binary data"),
    ] {
        assert_starts(&with_subset(subset, "<a>x&e;</a>"), &format!("in.xml:2:5: {message}"));
    }
    let after = with_subset("<!ENTITY e 'long&#10;text'>", "<a>&e;</b>");
    assert_starts(&after, "in.xml:2:7: expected `</a>`");
}

/// Fuzzing found that these fared differently depending on where a piece ended.
#[test]
fn a_doctype_that_seems_to_end_early_is_refused_however_the_file_is_cut() {
    for (start, message) in [
        ("<![IGNORE[<![x[]]>]]>", "<text>:1:17: expected a declaration, as only an external DTD"),
        ("<!ELEMENT u '>]>", "<text>:1:30: expected `<!--` or `<![CDATA[`"),
    ] {
        let xml = format!("<!DOCTYPE a [{start}{}'>]><a/>", "<!ELEMENT a ANY>".repeat(20));
        for piece_bytes in [1, 48, usize::MAX] {
            let mut options = ReadOptions::default();
            options.piece_bytes = piece_bytes;
            assert_starts(&parse_with(&xml, &options).unwrap_err().to_string(), message);
        }
    }
}

#[test]
fn a_fault_in_a_dtd_is_placed_in_its_file() {
    assert_starts(&with_subset("\n<!ENTITY e text>", "<a/>"), "in.xml:2:12: expected a value");
    let recursive = with_subset("<!ENTITY % p '&#37;p;'>\n%p;", "<a/>");
    assert_starts(&recursive, "in.xml:2:4: in the entity `%p`: the entity `%p` contains itself");
    let broken = among(&[("in.xml", &book("x.dtd")), ("x.dtd", "\n<!ENTITY press>")]);
    assert_eq!(broken, "x.dtd:2:15: expected a space");
}

#[test]
fn an_external_dtd_is_found_by_its_path_and_then_by_its_name() {
    let by_path = [("in.xml", &*book("dtd/x.dtd")), ("dtd/x.dtd", SHELF), ("x.dtd", "wrong")];
    assert_eq!(among(&by_path), READ_WITH_SHELF);
    for system in [
        "../DTD/a b.dtd",
        "C:\\DTD\\a b.dtd",
        "file:///gone/a%20b.dtd",
        "http://example.invalid/a%20b.dtd",
    ] {
        assert_eq!(among(&[("in.xml", &book(system)), ("a b.dtd", SHELF)]), READ_WITH_SHELF);
    }
}

#[test]
fn a_given_dtd_overrides_the_named_one() {
    let folder = Folder::with(&[
        ("named.xml", &book("x.dtd")),
        ("bare.xml", "<book>&press;</book>"),
        ("x.dtd", "wrong"),
        ("given.dtd", SHELF),
    ]);
    let given = |name| options(|o| o.dtd = Some(folder.path().join(name)));
    assert_eq!(folder.outcome("named.xml", &given("given.dtd")), READ_WITH_SHELF);
    assert_eq!(folder.outcome("bare.xml", &given("given.dtd")), READ_WITH_SHELF);
    assert_starts(&folder.outcome("bare.xml", &given("gone.dtd")), "gone.dtd: ");
}

#[test]
fn a_modular_dtd_is_read_and_its_files_are_listed() {
    let main = "<!ENTITY % draft 'INCLUDE'>\
                <![%draft;[<!ENTITY press 'draft'>]]>\
                <![ IGNORE [ <![INCLUDE[ nonsense ]]> ]]>\
                <!ENTITY % part SYSTEM 'part.mod'>%part;";
    let xml = "<!DOCTYPE a SYSTEM 'dtd/main.dtd' [<!ENTITY % draft 'IGNORE'>]><a>&press;</a>";
    let folder = Folder::with(&[("in.xml", xml), ("dtd/main.dtd", main)]);
    folder.write("dtd/part.mod", b"<?xml encoding='ISO-8859-1'?><!ENTITY press 'S\xFCd'>");
    let loaded = folder.read("in.xml").unwrap();
    assert_eq!((loaded.document.to_xml(), loaded.warnings), ("<a>Süd</a>".to_owned(), vec![]));
    assert_eq!(
        loaded.files,
        ["in.xml", "dtd/main.dtd", "dtd/part.mod"].map(|f| folder.path().join(f))
    );
}

#[test]
fn a_missing_remote_or_partial_dtd_gets_one_warning() {
    let partial = "<!ENTITY % lost SYSTEM 'lost.ent'>%lost;%unknown;\
                   <!ATTLIST a b %type; #IMPLIED><!ATTLIST a c CDATA 'kept'>";
    for (system, xml, missing) in [
        ("gone.dtd", "<a/>", "`gone.dtd`, which was not found"),
        ("http://example.invalid/y.dtd", "<a/>", "`http://example.invalid/y.dtd`, which is never"),
        ("x.dtd", "<a c=\"kept\"/>", "`lost.ent`, which was not found"),
    ] {
        let document = format!("<!DOCTYPE a PUBLIC '-//Example//EN' '{system}'><a/>");
        let outcome = among(&[("in.xml", &document), ("x.dtd", partial)]);
        assert_starts(
            &outcome,
            &format!("{xml}\nwarning: in.xml: the DTD is incomplete without {missing}"),
        );
        assert_eq!(outcome.lines().count(), 2);
    }
}

#[test]
fn an_entity_of_a_missing_dtd_is_an_error_that_names_the_dtd() {
    assert!(outcome_of(book("gone.dtd")).contains("`&press;` is not declared, and `gone.dtd`"));
}

#[test]
fn undeclared_html_names_are_resolved_with_one_warning() {
    assert_eq!(
        outcome_of("<a b='&eacute;'>&uuml;<c/>&hellip;&alpha;&Scaron;&Aopf;&fjlig;</a>"),
        "<a b=\"é\">ü<c/>…αŠ𝔸fj</a>\n\
         warning: in.xml: undeclared entities such as `&eacute;` were read as in HTML"
    );
    assert_eq!(with_subset("<!ENTITY uuml 'ue'>", "<a>&uuml;</a>"), "<a>ue</a>");
}

#[test]
fn no_text_comes_from_another_file_unless_that_is_allowed() {
    for (dtd, root, allowed) in [
        ("<!ENTITY e SYSTEM 'other.txt'>", "<a>&e;</a>", "<a>'private'</a>"),
        ("<!ENTITY e SYSTEM 'other.txt'>", "<a b='&e;'/>", "<a b=\"'private'\"/>"),
        ("<!ENTITY % p SYSTEM 'other.txt'><!ENTITY e '%p;'>", "<a>&e;</a>", "<a>'private'</a>"),
        ("<!ENTITY % p SYSTEM 'other.txt'><!ATTLIST a b CDATA %p;>", "<a/>", "<a b=\"private\"/>"),
    ] {
        let xml = format!("<!DOCTYPE a SYSTEM 'x.dtd'>{root}");
        let folder = Folder::with(&[("in.xml", &xml), ("x.dtd", dtd), ("other.txt", "'private'")]);
        let error = folder.read("in.xml").unwrap_err();
        assert_eq!(error.kind(), ReadErrorKind::ExternalEntity);
        let message = error.to_string();
        assert!(message.contains("`other.txt`") && message.contains("--allow-external-entities"));
        assert_eq!(folder.outcome("in.xml", &options(|o| o.external_entities = true)), allowed);
    }
}

#[test]
fn a_file_that_is_no_dtd_is_not_quoted_in_the_error() {
    let outcome = among(&[("in.xml", &book("other.txt")), ("other.txt", "private")]);
    assert_eq!(outcome, "other.txt:1:1: expected a DTD declaration, such as `<!ELEMENT`");
}

#[test]
fn an_allowed_entity_is_still_never_fetched() {
    let xml = "<!DOCTYPE a [<!ENTITY e SYSTEM 'http://example.invalid/e'>]><a>&e;</a>";
    let path = Folder::with(&[("in.xml", xml)]);
    let error = read(&path.path().join("in.xml"), &options(|o| o.external_entities = true));
    assert!(error.unwrap_err().to_string().contains("not a local file"));
}

#[test]
fn a_slip_in_an_element_or_attribute_declaration_costs_only_that_declaration() {
    let sound = "<!ENTITY % p '<!ATTLIST a kept CDATA \"1\">'><!ENTITY % bad 'x TEXT'>";
    for (slip, message) in [
        ("<!ATTLIST a b CDATA 'lost'\n", "3:1: expected `>`"),
        ("<!ATTLIST a b CDATA 'lost' c TEXT #IMPLIED>", "2:30: expected an attribute type"),
        ("<!ATTLIST a b CDATA>", "2:20: expected a space"),
        ("<!ATTLIST a b CDATA \"x>", "2:22: this quoted value is never closed"),
        ("<!ATTLIST a b CDATA 'x<y'>", "2:26: `<` inside a tag"),
        ("<!ATTLIST a %bad;>", "2:18: expected an attribute type"),
        ("<!ATTLIST a b CDATA #IMPLIED>\n c CDATA #IMPLIED\n", "3:2: expected a declaration"),
        ("<!ELEMENT a EMPTY>\n>", "3:1: expected a declaration"),
        ("<!ELEMENT a (b & c)>", "2:16: expected `>`"),
        ("<!element a ANY>", "2:3: expected `ELEMENT`"),
    ] {
        let outcome = with_subset(&format!("{sound}\n{slip}<!ENTITY e 'x'>%p;"), "<a>&e;</a>");
        assert_starts(&outcome, &format!("<a kept=\"1\">x</a>\nwarning: in.xml:{message}"));
        assert_eq!(outcome.lines().count(), 2);
        // The last declaration must not take the end of the DOCTYPE with it.
        assert_starts(&with_subset(&format!("{sound}{slip}"), "<a b=\"\"/>"), "<a b=\"\"/>\nwarn");
    }
    let external = format!("<!ELEMENT book (a>b)>\n{SHELF}");
    let outcome = among(&[("in.xml", &book("x.dtd")), ("x.dtd", &external)]);
    assert_starts(&outcome, &format!("{READ_WITH_SHELF}\nwarning: x.dtd:1:19: "));
}
