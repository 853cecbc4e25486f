//! What the reports say: the tables of one document, and how to repeat the run.

use std::collections::BTreeSet;

use twiglab_model::Counter;
use twiglab_model::query::Class;

use super::table::{Cell, Column, Table};
use super::units;
use crate::results::{Dataset, Figures, MethodResult, QueryResult, Results, Status, UpdateResult};

/// The counters that most methods keep, with their headings.
const SHARED: [(Counter, &str, &str); 9] = [
    (Counter::ENTRIES_READ, "entries", "read"),
    (Counter::ENTRIES_SKIPPED, "entries", "skipped"),
    (Counter::JOINS, "joins", "run"),
    (Counter::INTERMEDIATE_RESULTS, "intermediate", "results"),
    (Counter::CANDIDATES_CHECKED, "candidates", "checked"),
    (Counter::PAGES_READ, "tree nodes", "read"),
    (Counter::INDEX_PAGES, "pages", "index"),
    (Counter::DOCUMENT_PAGES, "pages", "document"),
    (Counter::NODES_VISITED, "nodes", "visited"),
];

/// How much a report shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Extent {
    Overview,
    Details,
}

/// The tables of one document.
pub(super) fn tables(results: &Results, dataset: &Dataset, extent: Extent) -> Vec<Table> {
    let methods: Vec<&MethodResult> = results.on(dataset).collect();
    let mut tables = vec![overview(dataset, &methods)];
    if extent == Extent::Details {
        tables.extend(update_costs(&methods));
        tables.extend([
            growth(&methods),
            counters(&methods),
            own_counters(&methods),
            own_figures(&methods),
        ]);
    }
    // A table with no rows stays if its notes say why.
    tables.retain(|t| t.columns.len() > 1 && !(t.groups.is_empty() && t.notes.is_empty()));
    tables
}

/// What is needed to repeat the run, as names and values.
pub(super) fn provenance(results: &Results) -> Vec<(String, String)> {
    let environment = &results.environment;
    let build = if environment.optimised { "" } else { " (a debug build: its times mean little)" };
    let run = format!(
        "twiglab {}{build}, seed {}, {}",
        environment.twiglab, environment.seed, environment.date
    );
    let mut lines = vec![
        ("Command".to_owned(), environment.command.clone()),
        ("Run".to_owned(), run),
        ("Hardware".to_owned(), environment.hardware()),
    ];
    let checksum = |d: &Dataset| (format!("SHA-256 of {}", d.name), d.sha256.clone());
    lines.extend(results.datasets.iter().map(checksum));
    lines
}

/// The document in one line.
pub(super) fn caption(dataset: &Dataset) -> String {
    let found = &dataset.statistics;
    let references = found.references.map(|n| format!(", {} references", units::exact(n)));
    format!(
        "{}{}: {}, {}{}, {}, depth {}",
        dataset.name,
        if dataset.shape.is_some() { " (synthetic)" } else { "" },
        units::bytes(dataset.xml_bytes as f64),
        units::counted(found.elements.saturating_add(found.attributes), "node", "nodes"),
        references.unwrap_or_default(),
        units::counted(found.paths, "path", "paths"),
        found.max_depth,
    )
}

fn titled(title: &str, columns: impl IntoIterator<Item = Column>) -> Table {
    let columns = [Column::text("method")].into_iter().chain(columns).collect();
    Table { title: title.to_owned(), columns, ..Table::default() }
}

fn add_row(table: &mut Table, method: &MethodResult, cells: impl IntoIterator<Item = Cell>) {
    let flag = if method.status == Status::Ok { "" } else { " !" };
    let name = Cell::text(format!("{}{flag}", method.method));
    table.push(&method.family, [name].into_iter().chain(cells).collect());
}

fn starred(mut cell: Cell, is_rebuild: bool) -> Cell {
    cell.text.extend(is_rebuild.then_some('*'));
    cell
}

fn overview(dataset: &Dataset, methods: &[&MethodResult]) -> Table {
    let classes = |span| Class::ALL.map(|class| Column::figure(span, class.name()));
    let has_updates = methods.iter().any(|method| !method.updates.is_empty());
    let mut columns = [classes("precision"), classes("recall")].concat();
    columns.extend(["size", "static", "nodes"].map(|name| Column::figure("index", name)));
    if has_updates {
        columns.push(Column::figure("update", "touched"));
    }
    columns.extend(["pages", "time"].map(|name| Column::figure("query", name)));

    let mut table = titled(&caption(dataset), columns);
    for method in methods.iter().filter(|method| method.bytes.is_some()) {
        let shares =
            [Class::ALL.map(|c| method.precision(c)), Class::ALL.map(|c| method.recall(c))];
        let mut cells =
            Vec::from_iter(shares.concat().iter().map(|&s| Cell::figure(s, units::share)));
        cells.extend([
            Cell::figure(method.bytes.map(|bytes| bytes as f64), units::bytes),
            Cell::figure(method.static_bytes(), units::bytes),
            Cell::figure(method.index_nodes.map(|nodes| nodes as f64), units::count),
        ]);
        if has_updates {
            cells.push(starred(Cell::figure(method.touched(), units::count), method.rebuilds()));
        }
        cells.push(Cell::figure(method.pages(), units::count));
        cells.push(Cell::figure(method.query_seconds(), units::seconds));
        add_row(&mut table, method, cells);
    }
    let queries = methods.iter().map(|method| &method.queries[..]).max_by_key(|all| all.len());
    let Some(queries) = queries.filter(|_| !table.groups.is_empty()) else {
        return Table { notes: failures(methods), ..table };
    };
    let mut legend = format!(
        "Precision and recall are those of the index alone; its refined answers are checked. \
         Query time is the geometric mean of {}",
        units::counted(queries.len(), "query", "queries")
    );
    legend += &match queries.iter().filter(|query| query.answers == 0).count() {
        0 => ".".to_owned(),
        empty => format!(" ({empty} with no answer)."),
    };
    legend += " Static: the size without what only updates need. Pages: misses in the pool.";
    if let Some(overlap) = dataset.tuned_on_scored.filter(|&overlap| overlap > 0) {
        legend +=
            &format!(" The workload-driven methods were tuned on {overlap} of these queries.");
    }
    if has_updates {
        legend += " Touched: entries an edit changes (* a rebuild).";
    }
    table.notes = [legend].into_iter().chain(failures(methods)).collect();
    table
}

/// A note for each way in which methods failed.
pub(super) fn failures(methods: &[&MethodResult]) -> Vec<String> {
    let mut kinds: Vec<((Status, &str), Vec<&str>)> = Vec::new();
    for method in methods.iter().filter(|method| method.status != Status::Ok) {
        let kind = (method.status, method.reason.as_deref().unwrap_or_default());
        match kinds.iter_mut().find(|(known, _)| *known == kind) {
            Some((_, names)) => names.push(&method.method),
            None => kinds.push((kind, vec![&method.method])),
        }
    }
    let note = |((status, reason), names): ((Status, &str), Vec<&str>)| {
        format!("! {}: {} ({reason})", status.name(), names.join(", "))
    };
    kinds.into_iter().map(note).collect()
}

fn workload_columns(methods: &[&MethodResult]) -> Vec<Column> {
    let updates = methods.iter().map(|method| &method.updates).max_by_key(|updates| updates.len());
    updates.into_iter().flatten().map(|update| Column::figure("", &update.workload)).collect()
}

/// What an edit touches, and its time, under each workload.
pub(super) fn update_costs(methods: &[&MethodResult]) -> [Table; 2] {
    [
        by_workload("Entries touched by an edit", methods, |u| u.touched, units::count),
        by_workload("Time of an edit", methods, |u| u.seconds, units::seconds),
    ]
}

fn by_workload(
    title: &str,
    methods: &[&MethodResult],
    figure: fn(&UpdateResult) -> Option<f64>,
    unit: fn(f64) -> String,
) -> Table {
    let mut table = titled(title, workload_columns(methods));
    let cell =
        |u: &UpdateResult| starred(Cell::figure(figure(u), unit), u.status == Status::Rebuild);
    for method in methods.iter().filter(|method| !method.updates.is_empty()) {
        add_row(&mut table, method, method.updates.iter().map(cell));
    }
    table
}

fn growth(methods: &[&MethodResult]) -> Table {
    let mut table = titled("Index nodes beyond those of a fresh build", workload_columns(methods));
    let extra = |u: &UpdateResult| Some(u.index_nodes_after? as f64 - u.index_nodes_fresh? as f64);
    for method in methods.iter().filter(|method| method.updates.iter().any(|u| extra(u).is_some()))
    {
        let cells = method.updates.iter().map(|update| Cell::figure(extra(update), units::count));
        add_row(&mut table, method, cells);
    }
    table
}

fn counters(methods: &[&MethodResult]) -> Table {
    let columns = SHARED.map(|(_, span, name)| Column::figure(span, name));
    let mut table = titled("Work of a mean query", columns);
    for method in methods.iter().filter(|method| !method.queries.is_empty()) {
        let cell =
            |(counter, ..): (Counter, _, _)| Cell::figure(method.counter(counter.0), units::count);
        add_row(&mut table, method, SHARED.map(cell));
    }
    table
}

fn own_counters(methods: &[&MethodResult]) -> Table {
    let columns = [Column::text("counter"), Column::figure("", "mean query")];
    let mut table = titled("The methods' own counters", columns);
    for method in methods {
        let names: BTreeSet<_> = method.queries.iter().flat_map(|q| q.counters.keys()).collect();
        for name in names.into_iter().filter(|name| SHARED.iter().all(|(c, ..)| c.0 != *name)) {
            add_row(
                &mut table,
                method,
                [Cell::text(name), Cell::figure(method.counter(name), units::count)],
            );
        }
    }
    table
}

/// How each method fared on one query.
pub(super) fn one_query(query: &str, runs: &[(&MethodResult, &QueryResult)]) -> Table {
    let is_kept =
        |counter: Counter| runs.iter().any(|(_, run)| run.counters.contains_key(counter.0));
    let kept = Vec::from_iter(SHARED.into_iter().filter(|&(counter, ..)| is_kept(counter)));
    let mut columns = vec![Column::text("status")];
    columns.extend(["candidates", "precision", "recall"].map(|n| Column::figure("index alone", n)));
    columns.push(Column::figure("query", "time"));
    columns.extend(kept.iter().map(|(_, span, name)| Column::figure(span, name)));
    let mut table = titled(query, columns);
    for (method, run) in runs {
        let mut cells = vec![
            Cell::text(run.status.name()),
            Cell::figure(run.candidates.map(|count| count as f64), units::count),
            Cell::figure(run.precision, units::share),
            Cell::figure(run.recall, units::share),
            Cell::figure(run.seconds, units::seconds),
        ];
        let count = |counter: Counter| run.counters.get(counter.0).map(|&count| count as f64);
        cells.extend(kept.iter().map(|&(counter, ..)| Cell::figure(count(counter), units::count)));
        add_row(&mut table, method, cells);
    }
    table
}

fn own_figures(methods: &[&MethodResult]) -> Table {
    let first = [Column::text("figure"), Column::figure("", "built")];
    let title = "The methods' own figures, as built and after each workload";
    let mut table = titled(title, first.into_iter().chain(workload_columns(methods)));
    for method in methods {
        for name in method.figures.keys() {
            let unit = if name.ends_with("_seconds") { units::seconds } else { units::count };
            let cell = |figures: &Figures| Cell::figure(figures.get(name).copied(), unit);
            let after = method.updates.iter().map(|update| cell(&update.figures));
            let built = [Cell::text(name), cell(&method.figures)];
            add_row(&mut table, method, built.into_iter().chain(after));
        }
    }
    table
}
