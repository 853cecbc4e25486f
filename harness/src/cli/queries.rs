//! The flags that queries are read under, and errors that point into a query.

use std::path::Path;

use anyhow::{Result, anyhow};
use twiglab_model::Query;
use twiglab_model::query::{Limits, Namespaces, QueryError, QueryErrorKind};

use super::label::split_label;
use super::say;
use crate::hints::futile_comparison;

#[derive(clap::Args)]
#[command(next_help_heading = "Reading queries")]
pub(super) struct QueryFlags {
    /// Bind a prefix, or with =URI the namespace of unprefixed element names
    #[arg(long, value_name = "PREFIX=URI", value_parser = binding)]
    ns: Vec<(String, String)>,
    /// The most steps in a query
    #[arg(long, value_name = "N", default_value_t = Limits::default().steps)]
    max_query_steps: usize,
    /// The deepest nesting of brackets in a query
    #[arg(long, value_name = "N", default_value_t = Limits::default().nesting)]
    max_query_nesting: usize,
}

fn binding(text: &str) -> Result<(String, String), &'static str> {
    let (prefix, uri) = text.split_once('=').ok_or("write it as PREFIX=URI, or as =URI")?;
    Ok((prefix.to_owned(), uri.to_owned()))
}

/// A query's text, and the place that an error in it is reported at.
#[derive(Clone)]
pub(super) struct Written {
    text: String,
    label: Option<String>,
    /// The file and the line, as `file:line`.
    place: String,
    /// The characters that come before the query in its line.
    indent: usize,
}

impl Written {
    pub(super) fn argument(text: &str) -> Self {
        Self { text: text.to_owned(), label: None, place: "query:1".to_owned(), indent: 0 }
    }

    /// The queries of a file that has one a line, among blank lines and comments.
    pub(super) fn in_file(path: &Path) -> Result<Vec<Self>> {
        let text = super::input::read_text(path)?.replace("\r\n", "\n");
        let lines = (1..)
            .zip(text.split(['\n', '\r']))
            .filter(|(_, line)| !line.trim().is_empty() && !line.trim_start().starts_with('#'));
        let written = |(number, line): (usize, &str)| {
            let (label, query) = split_label(line.trim());
            Self {
                text: query.to_owned(),
                label: label.map(str::to_owned),
                place: format!("{}:{number}", path.display()),
                indent: line.trim_end().chars().count() - query.chars().count(),
            }
        };
        let queries: Vec<Self> = lines.map(written).collect();
        anyhow::ensure!(!queries.is_empty(), "{}:1:1: the file holds no query", path.display());
        Ok(queries)
    }

    fn refusal(&self, error: &QueryError) -> anyhow::Error {
        let remedy = match &error.kind {
            QueryErrorKind::TooManySteps(_) => "; raise it with --max-query-steps".to_owned(),
            QueryErrorKind::TooDeep(_) => "; raise it with --max-query-nesting".to_owned(),
            QueryErrorKind::UnboundPrefix(prefix) => format!("; bind it with --ns {prefix}=URI"),
            QueryErrorKind::AmbiguousPrefix { prefix, .. } => {
                format!("; choose one with --ns {prefix}=URI")
            }
            _ => String::new(),
        };
        let (place, pointer) = (&self.place, error.pointer(&self.text));
        anyhow!("{place}:{}: {}{remedy}\n{pointer}", self.indent + error.column, error.kind)
    }
}

impl QueryFlags {
    /// A document's prefixes, with those of `--ns` on top.
    pub(super) fn namespaces(&self, mut declared: Namespaces) -> Namespaces {
        for (prefix, uri) in &self.ns {
            declared.bind(prefix, uri);
        }
        declared
    }

    pub(super) fn parse(&self, written: &Written, namespaces: &Namespaces) -> Result<Query> {
        let parsed = Query::parse_with(&written.text, namespaces, self.limits());
        Ok(parsed.map_err(|error| written.refusal(&error))?.labelled(written.label.clone()))
    }

    /// Parses each query, or reports all that are refused.
    pub(super) fn parse_all(&self, all: &[Written], namespaces: &Namespaces) -> Result<Vec<Query>> {
        gather(all.iter().map(|written| self.parse(written, namespaces)))
    }

    /// Reports a mistake without waiting for a large file to load. Only prefixes need the file.
    pub(super) fn check(&self, written: &Written) -> Result<()> {
        let mut namespaces = Namespaces::default();
        let query = loop {
            match Query::parse_with(&written.text, &namespaces, self.limits()) {
                Err(QueryError { kind: QueryErrorKind::UnboundPrefix(prefix), .. }) => {
                    namespaces.bind(&prefix, "");
                }
                parsed => break parsed.map_err(|error| written.refusal(&error))?,
            }
        };
        if let Some(line) = futile_comparison(&query) {
            say(&format!("note: {}: {line}", written.place));
        }
        Ok(())
    }

    /// Checks each query, and reports all the mistakes at once.
    pub(super) fn check_all(&self, all: &[Written]) -> Result<()> {
        gather(all.iter().map(|written| self.check(written))).map(drop)
    }

    /// Runs `job` with as much stack as the limits could call for, since evaluators recurse over a
    /// query. Stack that is never touched costs no memory.
    pub(super) fn with_stack<T: Send>(&self, job: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        const PER_LEVEL: usize = 16 << 10;
        let levels = self.max_query_steps.saturating_add(self.max_query_nesting);
        let bytes = levels.saturating_mul(PER_LEVEL).clamp(16 << 20, usize::MAX / 4);
        std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().stack_size(bytes).spawn_scoped(scope, job);
            let thread = thread.map_err(|_| {
                anyhow!("--max-query-steps and --max-query-nesting need more stack than there is")
            })?;
            thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }

    fn limits(&self) -> Limits {
        Limits { steps: self.max_query_steps, nesting: self.max_query_nesting }
    }
}

/// All the results, or all the errors as one.
fn gather<T>(results: impl Iterator<Item = Result<T>>) -> Result<Vec<T>> {
    let mut errors = Vec::new();
    let values = results.filter_map(|result| result.map_err(|e| errors.push(e.to_string())).ok());
    let values = values.collect();
    if errors.is_empty() { Ok(values) } else { Err(anyhow!(errors.join("\n"))) }
}
