//! The command line on files and queries as people have them.

use serde_json::{Value, json};

use crate::program::Folder;

fn with(files: &[(&str, &str)]) -> Folder {
    let folder = Folder::new();
    for (name, text) in files {
        std::fs::create_dir_all(folder.path(name).parent().unwrap()).unwrap();
        folder.write(name, text);
    }
    folder
}

/// The values that `query` prints, joined by `|`, and its standard error.
fn values(folder: &Folder, arguments: &[&str]) -> (String, String) {
    let (text, remarks) =
        folder.output_and_remarks(&[&["query", "--output", "text"], arguments].concat());
    (text.trim_end().replace('\n', "|"), remarks)
}

fn quietly(values: &str) -> (String, String) {
    (values.to_owned(), String::new())
}

#[test]
fn each_file_binds_the_prefixes_for_itself() {
    let folder = with(&[
        ("v/1.xml", "<m xmlns='u1' xmlns:x='x1'><n>one</n><x:t>a</x:t></m>"),
        ("v/2.xml", "<m xmlns='u2' xmlns:x='x2'><n>two</n><x:t>b</x:t><n xmlns='u1'>in</n></m>"),
        ("v/3.xml", "<m><n>three</n><t xmlns='x1'>c</t></m>"),
    ]);
    folder.output(&["index", "v", "--out", "v.twig"]);
    for input in ["v", "v.twig"] {
        assert_eq!(values(&folder, &[input, "//n"]), quietly("one|two|three"));
        assert_eq!(values(&folder, &[input, "//x:t"]), quietly("a|b"));
        assert_eq!(values(&folder, &[input, "//m[not(x:t)]/n"]), quietly("three"));
        assert_eq!(values(&folder, &[input, "//n", "--ns", "=u1"]), quietly("one|in"));
        assert_eq!(values(&folder, &[input, "//m[x:t='z']"]), quietly(""));
        assert!(values(&folder, &[input, "//gone"]).1.contains("no element is called `gone`"));
    }
    let report = folder.output(&["compare", "v", "--operations", "3", "--format", "json"]);
    assert!(!report.contains("\"wrong\""));
}

#[test]
fn a_prefix_below_the_root_is_bound_if_it_has_one_meaning() {
    let xml = "<r xmlns:top='t'><p:a xmlns:p='u'>1</p:a><p:a xmlns:p='u'>2</p:a><top:a>3</top:a>\
               <q:a xmlns:q='one'>4</q:a><q:a xmlns:q='two'>5</q:a><top:a xmlns:top='s'/></r>";
    let folder = with(&[("in.xml", xml)]);
    folder.output(&["index", "in.xml", "--out", "in.twig"]);
    for input in ["in.xml", "in.twig"] {
        assert_eq!(values(&folder, &[input, "//p:a | //top:a"]), quietly("1|2|3"));
        let refusal = folder.refusal(&["query", input, "//q:a"]);
        assert!(refusal.starts_with("query:1:3: ") && refusal.contains("one, two; choose one"));
        assert_eq!(values(&folder, &[input, "//q:a", "--ns", "q=two"]), quietly("5"));
    }
}

#[test]
fn several_files_are_one_collection() {
    let folder = with(&[("b.nxml", "<t>B</t>"), ("a.nxml", "<t>A</t>")]);
    let paths = "b.nxml:/t[1]\na.nxml:/t[1]\n";
    assert_eq!(folder.output(&["query", "b.nxml", "a.nxml", "/t", "--output", "paths"]), paths);
    assert_eq!(
        folder.output(&["query", "b.nxml", "--output", "paths", "a.nxml", "--raw", "/t"]),
        paths
    );
    folder.output(&["index", "b.nxml", "a.nxml", "--out", "both.twig"]);
    assert_eq!(folder.output(&["query", "both.twig", "/t", "--output", "paths"]), paths);
    assert!(folder.refusal(&["query", "a.nxml", "both.twig", "/t"]).starts_with("both.twig:1:1:"));
    assert!(folder.refusal(&["index", "a.nxml", "b.nxml", "--out", "b.nxml"]).contains("replace"));
    assert!(folder.refusal(&["query", "a.nxml"]).contains("<XPATH>"));
}

#[test]
fn the_reading_flags_reach_the_reader() {
    let folder = with(&[
        ("d/a.xml", "<t>A</t>"),
        ("d/b.svg", "<t>B</t>"),
        ("city.xml", "<t>ü</t>"),
        ("cut.xml", "<r><t>A</t><t"),
        ("map.xml", "<r><n id='1' v='2'>A</n><n id='2'>B</n><e to='1'/></r>"),
    ]);
    for (arguments, flags, without, with) in [
        (&["d", "/t"][..], &["--include", "*.svg"][..], "A", "B"),
        (&["map.xml", "//v | //to", "--idrefs"], &["--ref-attributes", "@to"], "A|B", "A"),
    ] {
        let (found, note) = values(&folder, arguments);
        assert!(
            found == without && note.starts_with("note: ") && note.contains(flags[0]),
            "{note}"
        );
        assert_eq!(values(&folder, &[arguments, flags].concat()), quietly(with));
    }
    assert_eq!(values(&folder, &["city.xml", "/t", "--encoding", "latin1"]), quietly("Ã¼"));
    assert!(folder.refusal(&["stats", "city.xml", "--encoding", "own"]).contains("no known"));
    assert!(folder.refusal(&["stats", "cut.xml"]).contains("--recover"));
    let (found, warning) = values(&folder, &["cut.xml", "//t", "--recover"]);
    assert!(found == "A" && warning.starts_with("warning: cut.xml:1:12: "), "{warning}");
}

#[test]
fn every_method_takes_control_characters() {
    let folder = with(&[("in.xml", "<r><a k='&#1;'>x&#2;y</a><a k='&#31;'>x</a></r>")]);
    let query = "//a[@k='\u{1}'][.='x\u{2}y']";
    let report = folder.output(&["compare", "in.xml", "--query", query, "--format", "json"]);
    let report: Value = serde_json::from_str(&report).unwrap();
    for result in report["results"].as_array().unwrap() {
        assert_eq!(
            (&result["status"], &result["queries"][0]["answers"]),
            (&json!("ok"), &json!(1))
        );
    }
}

#[test]
fn null_ends_each_node() {
    let folder = with(&[("in.xml", "<r><a>one\ntwo</a><a/></r>")]);
    folder.output(&["index", "in.xml", "--out", "in.twig"]);
    for input in ["in.xml", "in.twig"] {
        let print = |form| folder.output(&["query", input, "//a", "--null", "--output", form]);
        assert_eq!(print("text"), "one\ntwo\0\0");
        assert_eq!(print("xml"), "<a>one\ntwo</a>\0<a/>\0");
        assert_eq!(print("paths"), "/r[1]/a[1]\0/r[1]/a[2]\0");
        assert_eq!(print("count"), "2\n");
    }
}

#[test]
fn a_note_says_that_dates_do_not_compare() {
    let folder = with(&[("in.xml", "<r xmlns:p='u'><p:e day='2021-03-04' n='3'>x</p:e></r>")]);
    for (query, answer) in [("//p:e[@day > '2020-01-01']", ""), ("/r[not('a' <= p:e)]", "x")] {
        let (found, note) = values(&folder, &["in.xml", query]);
        assert!(found == answer && note.contains("only as numbers"), "{note}");
    }
    assert_eq!(values(&folder, &["in.xml", "//p:e[@n > '2'][@day != '2020']"]), quietly("x"));
}

#[test]
fn queries_may_be_pasted_from_a_paper() {
    let pasted =
        "Q1: //a\rQ2\t//a[.=“it’s”]\r\n\r# no query\r//a[.\u{A0}= ‘it’s’]\nQ4. //a[.!='“x”']";
    let folder = with(&[("in.xml", "<r><a>it’s</a><a>“x”</a></r>"), ("q.txt", pasted)]);
    let arguments = "compare in.xml --queries q.txt --methods fb --no-updates --format json";
    let report = folder.output(&arguments.split(' ').collect::<Vec<_>>());
    let report: Value = serde_json::from_str(&report).unwrap();
    let queries = report["results"][0]["queries"].as_array().unwrap();
    let found: Vec<_> =
        queries.iter().map(|query| json!([query["label"], query["answers"]])).collect();
    assert_eq!(json!(found), json!([["Q1", 2], ["Q2", 1], [null, 1], ["Q4", 1]]));
    folder.write("saved.json", &report.to_string());
    assert!(folder.output(&["report", "saved.json", "--format", "html"]).contains("<b>Q4</b>"));
}

#[test]
fn all_the_bad_lines_of_a_file_are_reported_at_once() {
    let places = |queries| {
        let folder = with(&[("in.xml", "<a/>"), ("q.txt", queries)]);
        let refusal = folder.refusal(&["compare", "in.xml", "--queries", "q.txt"]);
        let places =
            refusal.lines().filter_map(|line| line.strip_prefix("q.txt:")?.split_once(": "));
        places.map(|(place, _)| place.to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(places("//a[\r//a\r Q3: //p:a]"), ["1:5", "3:11"]);
    assert_eq!(places("//p:a\n//a\n//q:a"), ["1:3", "3:3"]);
}
