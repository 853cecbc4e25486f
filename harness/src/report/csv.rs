//! One row for each document and method, with every figure unrounded.

use std::io::{self, Write};

use twiglab_datasets::UpdateWorkload;
use twiglab_model::Counter;
use twiglab_model::query::Class;

use super::averages::{Kind, METERED};
use super::pareto::Pareto;
use super::terminal::printable;
use crate::results::{Dataset, Environment, MethodResult, Results, UPKEEP_BYTES, UpdateResult};

pub(super) fn write(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    // In memory first, since the CSV writer would hide a closed pipe inside its own error.
    let mut writer = csv::Writer::from_writer(Vec::new());
    let blank = fields(&results.environment, &Dataset::default(), &MethodResult::default(), false);
    writer.write_record(blank.iter().map(|(heading, _)| heading))?;
    for dataset in &results.datasets {
        let unbeaten = Pareto::of(&Vec::from_iter(results.on(dataset))).unbeaten;
        for method in results.on(dataset) {
            let is_unbeaten = unbeaten.iter().any(|other| other.method == method.method);
            let fields = fields(&results.environment, dataset, method, is_unbeaten);
            writer.write_record(fields.iter().map(|(_, value)| value))?;
        }
    }
    out.write_all(&writer.into_inner().map_err(|error| error.into_error())?)
}

/// Each column's heading and value. New columns go at the end, where they break no one's script.
fn fields(
    run: &Environment,
    dataset: &Dataset,
    method: &MethodResult,
    is_unbeaten: bool,
) -> Vec<(String, String)> {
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
        let update = method.workload(name);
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
    add("pareto", is_unbeaten.to_string());
    add("equality_precision", figure(method.mean_precision(Kind::Equality).map(|mean| mean.value)));
    add("equality_recall", figure(method.mean_recall(Kind::Equality).map(|mean| mean.value)));
    let mut means = vec![("pages".to_owned(), method.pages())];
    means.extend(METERED.map(|Counter(name)| (name.to_owned(), method.counter(name))));
    means.iter().for_each(|(name, mean)| add(name, figure(mean.map(|mean| mean.value))));
    for kind in Kind::ALL {
        add(&format!("{}_queries", kind.name()), method.scored(kind).count().to_string());
        add(
            &format!("{}_empty_candidates", kind.name()),
            method.empty_candidates(kind).to_string(),
        );
        means.push((format!("{}_precision", kind.name()), method.mean_precision(kind)));
        means.push((format!("{}_recall", kind.name()), method.mean_recall(kind)));
    }
    means.push(("query_seconds".to_owned(), method.query_time()));
    for name in UpdateWorkload::ALL.map(UpdateWorkload::name) {
        means.push((
            format!("{name}_touched"),
            method.workload(name).and_then(UpdateResult::mean_touched),
        ));
    }
    for (name, mean) in means {
        add(&format!("{name}_low"), figure(mean.map(|mean| mean.low)));
        add(&format!("{name}_high"), figure(mean.map(|mean| mean.high)));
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
