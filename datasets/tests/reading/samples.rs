//! Random documents that use every part of the syntax, and damage to do to them.

use proptest::collection::{btree_map, vec};
use proptest::prelude::*;
use proptest::sample::{Index, select};

const NAMES: &[&str] = &["a", "b", "ab", "p:a", "q:a", "ü.1", "山"];
const ATTRIBUTES: &[&str] = &["x", "y", "p:z", "xml:lang", "xmlns", "xmlns:p", "xmlns:q"];
const VALUES: &[&str] =
    &["'u'", "\"v\"", "' a\tb\r\n'", "'>\"/>'", "'&lt;&#10;&#xFC;'", "'&word;'"];
const LEAVES: &[&str] = &[
    "x",
    " ",
    "\n",
    "\r\n",
    "ü😀\u{FEFF}",
    "> ]] '\"",
    "&amp;",
    "&#x3C;",
    "&word;",
    "&tree;",
    "<!-- <a> ]]> ?> <!DOCTYPE a> -->",
    "<![CDATA[<b></a> & <!-- --> ]] ]]>",
    "<![CDATA[]]>",
    "<![CDATA[<?xml version='1.0'?>]]>",
    "<?go <a b='> -->?>",
];
const PROLOGS: &[&str] = &["", "<?xml version='1.0'?>\n", "<!-- <a> -->\n<?go?>"];
const ENTITIES: &str =
    "<!ENTITY word 'w &#252;'><!-- <' --><!ENTITY tree \"<b x='1'>&word;</b>t\">";

/// A DTD with every kind of declaration.
pub(crate) const DTD: &str = "<?xml version='1.0' encoding='UTF-8'?>\n<!-- all kinds -->\n\
    <!ENTITY % yes 'INCLUDE'><!ENTITY % common \"id ID #IMPLIED lang (en|de) 'en'\">\n\
    <!ENTITY % lost SYSTEM 'lost.ent'>%lost;<!ENTITY word 'w%yes;&#252;'>\n\
    <![%yes;[<!ATTLIST a %common; to IDREFS #FIXED ' x &word; '>]]><![IGNORE[<![x[]]>]]>\n\
    <!ELEMENT a (#PCDATA|b)*><!NOTATION n PUBLIC 'n'><!ENTITY i SYSTEM 'i' NDATA n><?go?>";

fn element(content: impl Strategy<Value = String>) -> impl Strategy<Value = String> {
    let attributes = btree_map(select(ATTRIBUTES), select(VALUES), 0..3);
    (select(NAMES), attributes, vec(content, 0..5), select(&["", "", " ", "\n"][..])).prop_map(
        |(name, attributes, content, space)| {
            let attributes: String =
                attributes.iter().map(|(key, value)| format!(" {key}{space}={value}")).collect();
            match content.concat().as_str() {
                "" => format!("<{name}{attributes}{space}/>"),
                content => format!("<{name}{attributes}>{content}</{name}{space}>"),
            }
        },
    )
}

/// Well-formed root elements with no references to declared entities.
pub(crate) fn roots() -> impl Strategy<Value = String> {
    roots_with_entities().prop_map(|xml| xml.replace("&word;", "w").replace("&tree;", "<b/>"))
}

fn roots_with_entities() -> impl Strategy<Value = String> {
    let content = select(LEAVES).prop_map(str::to_owned).prop_recursive(4, 40, 5, element);
    vec(content, 0..6).prop_map(|all| format!("<r xmlns:p='u' xmlns:q='v'>{}</r>", all.concat()))
}

/// Well-formed documents.
pub(crate) fn documents() -> impl Strategy<Value = String> {
    (select(PROLOGS), roots_with_entities())
        .prop_map(|(prolog, root)| format!("{prolog}<!DOCTYPE r [{ENTITIES}]>{root}\n<!--<-->"))
}

/// One document, or two in a row.
pub(crate) fn files() -> impl Strategy<Value = String> {
    vec(documents(), 1..3).prop_map(|documents| documents.concat())
}

const SPLINTERS: &[&str] = &[
    "", "", "<", ">", "/", "&", ";", "%", "'", "\"", "=", " ", "-", "!", "?", "[", "]", "(", ")",
    "#", "@", "|", "*", ".", "1", "é", "\u{1}", "\u{FEFF}", "]]>", "<!--", "<a>", "</a>", " x=''",
];

/// `texts` with a few stretches replaced by bits of syntax, or cut short.
pub(crate) fn damaged(texts: impl Strategy<Value = String>) -> impl Strategy<Value = String> {
    let length = prop_oneof![20 => 0..3_usize, 1 => Just(10_000)];
    (texts, vec((any::<Index>(), length, select(SPLINTERS)), 1..3)).prop_map(|(mut text, cuts)| {
        for (place, length, splinter) in cuts {
            let start = text.floor_char_boundary(place.index(text.len() + 1));
            text.replace_range(start..text.floor_char_boundary(start + length), splinter);
        }
        text
    })
}
