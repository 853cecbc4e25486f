//! Each way to be ill-formed has a message with its place.

use twiglab_datasets::{Position, ReadErrorKind, parse};

use crate::folder::{Folder, assert_starts, outcome_of};

#[test]
fn ill_formed_documents_are_refused_at_the_fault() {
    for (xml, message) in [
        ("", "1:1: the file is empty"),
        ("<!-- only -->\n", "2:1: there is no root element"),
        ("{\"json\": 1}", "1:1: text before the root element"),
        ("<a/>\n x", "2:2: text after the end of the root element"),
        ("<a/>&#32;", "1:5: text after"),
        ("<a/><![CDATA[]]>", "1:5: text after"),
        ("<a/>\n<a/>", "2:1: `<a>` is a second root element"),
        ("<a/></a>", "1:5: `</a>` closes no element"),
        ("<a>\n<b>\n</a>", "3:1: expected `</b>` for the element opened on line 2, but found"),
        ("<a>\n<b>x\ny", "3:2: the file ends inside `<b>`, opened on line 2"),
        ("<a><b c='1'", "1:4: the file ends inside this tag"),
        ("<a><!-- <b> </a>", "1:4: the file ends inside this comment"),
        ("<a><![CDATA[ <b> </a>", "1:4: the file ends inside this CDATA section"),
        ("<a><?p <b> </a>", "1:4: the file ends inside this processing instruction"),
        ("<a><!x></a>", "1:4: expected `<!--` or `<![CDATA[`"),
        ("<a><!-- x -- y --></a>", "1:11: `--` is not allowed"),
        ("<a><!-- x ---></a>", "1:11: `--` is not allowed"),
        ("<a><? x?></a>", "1:4: expected a name after `<?`"),
        ("<a><?xml version='1.0'?></a>", "1:4: an XML declaration is allowed only once"),
        ("<a><!DOCTYPE a></a>", "1:4: a DOCTYPE is allowed only once"),
        ("<a>1 < 2</a>", "1:6: this `<` starts no tag"),
        ("<a>R&D</a>", "1:5: this `&` starts no reference"),
        ("<a>this & that;</a>", "1:9: this `&` starts no reference"),
        ("<a b='?x=1&y=2'/>", "1:11: this `&` starts no reference"),
        ("<a>x]]></a>", "1:5: `]]>` is not allowed"),
        ("<a>x\u{B}</a>", "1:5: the character U+000B is not allowed"),
        ("<a b='\u{FFFF}'/>", "1:7: the character U+FFFF is not allowed"),
        ("<a>&#0;</a>", "1:4: `&#0;` is not a character"),
        ("<a>&#xD800;</a>", "1:4: `&#xD800;` is not a character"),
        ("<a>&nowhere;</a>", "1:4: the entity `&nowhere;` is not declared"),
        ("<a><2b/></a>", "1:5: `2b` is not a valid XML name"),
        ("<a b:c:d='1'/>", "1:4: `b:c:d` is not a valid XML name"),
        ("<a b='1<2'/>", "1:8: `<` inside a tag"),
        ("<a b='1><c/></a>", "1:9: `<` inside a tag"),
        ("<a b=1/>", "1:6: expected a value in quotes"),
        ("<a b c='1'/>", "1:6: expected `=`"),
        ("<a b='1'c='2'/>", "1:9: expected a space"),
        ("<a b='1' b='2'/>", "1:10: the attribute `b` is given twice"),
        ("<a xmlns:p='u' xmlns:q='u' p:b='' q:b=''/>", "1:35: the attribute `q:b` is given twice"),
        ("<a><b xmlns:p='u'/><p:c/></a>", "1:20: the prefix `p` is not declared"),
        ("<a xmlns:xml='u'/>", "1:4: `xmlns:xml` may not be bound to `u`"),
    ] {
        assert_starts(&outcome_of(xml), &format!("in.xml:{message}"));
    }
}

#[test]
fn an_error_gives_its_parts() {
    let error = parse("<a>\n</b>").unwrap_err();
    assert_eq!(error.file(), "<text>");
    assert_eq!(error.position(), Some(Position { line: 2, column: 1 }));
    assert_eq!(error.kind(), ReadErrorKind::Malformed);
}

#[test]
fn a_missing_file_is_named() {
    let error = Folder::with(&[]).read("gone.xml").unwrap_err();
    assert_eq!((error.kind(), error.position()), (ReadErrorKind::Io, None));
    assert!(error.to_string().contains("gone.xml: "));
}

#[test]
fn an_error_far_into_a_file_has_its_place() {
    let xml = format!("<a>\n{}  <b></a>", "<b>ü</b>\n".repeat(100_000));
    assert_starts(&parse(&xml).unwrap_err().to_string(), "<text>:100002:6: expected `</b>`");
}
