//! One row for each document and method, with every figure unrounded.

use std::io::{self, Write};

use twiglab_datasets::UpdateWorkload;
use twiglab_model::Counter;
use twiglab_model::query::Class;

use super::terminal::printable;
use crate::results::{Dataset, Environment, MethodResult, Results, UPKEEP_BYTES};

pub(super) fn write(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    // In memory first, since the CSV writer would hide a closed pipe inside its own error.
    let mut writer = csv::Writer::from_writer(Vec::new());
    let blank = fields(&results.environment, &Dataset::default(), &MethodResult::default());
    writer.write_record(blank.iter().map(|(heading, _)| heading))?;
    for dataset in &results.datasets {
        for method in results.on(dataset) {
            let fields = fields(&results.environment, dataset, method);
            writer.write_record(fields.iter().map(|(_, value)| value))?;
        }
    }
    out.write_all(&writer.into_inner().map_err(|error| error.into_error())?)
}

/// Each column's heading and value.
fn fields(run: &Environment, dataset: &Dataset, method: &MethodResult) -> Vec<(String, String)> {
    let mut fields = Vec::new();
    let mut add = |heading: &str, value: String| fields.push((heading.to_owned(), value));
    add("dataset", text(&dataset.name));
    add("method", text(&method.method));
    add("family", text(&method.family));
    add("status", text(method.status.name()));
    for class in Class::ALL {
        add(&format!("{}_precision", class.name()), figure(method.precision(class)));
        add(&format!("{}_recall", class.name()), figure(method.recall(class)));
    }
    add("bytes", figure(method.bytes));
    add("index_nodes", figure(method.index_nodes));
    add("build_seconds", figure(method.build_seconds));
    add("query_seconds", figure(method.query_seconds()));
    for name in UpdateWorkload::ALL.map(UpdateWorkload::name) {
        let update = method.updates.iter().find(|update| update.workload == name);
        add(&format!("{name}_status"), figure(update.map(|update| update.status.name())));
        add(&format!("{name}_touched"), figure(update.and_then(|update| update.touched)));
        add(&format!("{name}_seconds"), figure(update.and_then(|update| update.seconds)));
    }
    add("version", text(&run.twiglab));
    add("command", text(&run.command));
    add("seed", run.seed.to_string());
    add("sha256", text(&dataset.sha256));
    add("hardware", text(&run.hardware()));
    add("optimised", run.optimised.to_string());
    add("date", text(&run.date));
    add("upkeep_bytes", figure(method.figures.get(UPKEEP_BYTES)));
    add("pool_pages", figure(run.pool_pages));
    for Counter(name) in [
        Counter::ENTRIES_READ,
        Counter::NODES_VISITED,
        Counter::INDEX_PAGES,
        Counter::DOCUMENT_PAGES,
    ] {
        add(name, figure(method.pages().and(method.counter(name))));
    }
    fields
}

fn figure(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

/// Text that no spreadsheet takes for a formula.
fn text(value: &str) -> String {
    let value = printable(value);
    match value.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) {
        true => format!("'{value}"),
        false => value,
    }
}
