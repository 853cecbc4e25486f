//! `twiglab query`.

use std::ffi::OsString;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::slice::from_ref;

use anyhow::{Context, Result, bail};
use twiglab_joins::auto::{self, StoreError, Stored};
use twiglab_joins::navigate;
use twiglab_model::document::Locator;
use twiglab_model::query::Namespaces;
use twiglab_model::{Answer, Document, Method, Stage, Work};

use super::budget::{BudgetFlags, gave_up};
use super::input::{Checksum, ReadFlags, unreadable};
use super::notes::{hint, hint_at_missing_names};
use super::queries::{QueryFlags, Written};
use super::tuning::TuningFlag;
use super::{Outcome, output};

const EXAMPLES: &str = "\
Examples:
  twiglab query hamlet.xml '//SPEECH[SPEAKER=\"OPHELIA\"]/LINE' --output text
  twiglab query bib.xml '/Bib/paper[@reviewer]/author' --method ak:0 --raw --output paths
  twiglab query *.nxml '//article-title' --output text --null
  twiglab query orders.xml '//o:total' --ns o=urn:example:orders --output count";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, override_usage = "twiglab query [OPTIONS] <FILE>... <XPATH>")]
pub(super) struct Arguments {
    /// XML files, folders or archives, or one stored index; - is standard input. The last is XPATH,
    /// the query
    // As two arguments, clap would allow no flag between them.
    #[arg(value_name = "FILE", required = true, value_hint = clap::ValueHint::AnyPath)]
    operands: Vec<OsString>,
    /// The method that answers it [default: auto, or with --idrefs navigate]
    #[arg(long, value_name = "M")]
    method: Option<String>,
    /// Print the method's candidates: what its index alone says, before refinement
    #[arg(long)]
    raw: bool,
    /// What to print
    #[arg(long, value_enum, default_value_t)]
    output: Output,
    /// End each node with a zero byte and not a newline, as `xargs -0` expects
    #[arg(long)]
    null: bool,
    #[command(flatten)]
    tuning: TuningFlag,
    #[command(flatten)]
    budget: BudgetFlags,
    #[command(flatten)]
    reading: ReadFlags,
    #[command(flatten)]
    parsing: QueryFlags,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum Output {
    /// Each node as a well-formed fragment
    #[default]
    Xml,
    /// Each node's string value
    Text,
    /// Each node's path, such as `/site[1]/people[1]/person[3]/@id`
    Paths,
    /// The number of nodes
    Count,
}

pub(super) fn run(arguments: &Arguments) -> Result<Outcome> {
    let Arguments { operands, reading, parsing, .. } = arguments;
    let Some((xpath, files @ [_, ..])) = operands.split_last() else {
        bail!("give a file and then a query: twiglab query <FILE>... <XPATH>");
    };
    let files: &[PathBuf] = &Vec::from_iter(files.iter().map(PathBuf::from));
    let xpath = xpath.to_str().context("query:1:1: the query is not valid UTF-8")?;
    let default = if reading.idrefs { navigate::method() } else { auto::method() };
    let method = arguments.method.as_deref().map_or(Ok(default), crate::methods::find)?;
    let is_auto = method.name == auto::method().name && !reading.idrefs;
    parsing.with_stack(|| {
        let written = Written::argument(xpath);
        parsing.check(&written)?;
        let tuning = arguments.tuning.read(parsing, from_ref(&method))?;
        if is_auto
            && let [file] = files
            && let Some(stored) = reading.open_stored(file)?
        {
            return arguments.on_stored(file, &stored, &method, &written);
        }
        let document = reading.read_all(files, Checksum::Unwanted)?.document;
        let namespaces = parsing.namespaces(Namespaces::of(&document));
        let query = parsing.parse(&written, &namespaces)?;
        let index = match is_auto && !arguments.raw {
            true => auto::method_for_one_query().build(&document, &[], &mut arguments.work()),
            false => {
                let sample = tuning.sample(&method, &document, &query)?;
                method.build(&document, &sample, &mut arguments.work())
            }
        };
        let answer = index
            .and_then(|index| {
                index.evaluate(&document, &query, arguments.stage(), &mut arguments.work())
            })
            .map_err(|error| gave_up(&method, &error))?;
        if answer.is_empty() {
            hint_at_missing_names(from_ref(&query), &namespaces, &document);
        }
        output::to_stdout(|out| arguments.print(&answer, &document, out))
    })?;
    Ok(Outcome::Done)
}

impl Arguments {
    fn work(&self) -> Work {
        Work::within(self.budget.budget()).unmetered()
    }

    fn stage(&self) -> Stage {
        if self.raw { Stage::Candidates } else { Stage::Answers }
    }

    /// Answers from the index in the file, without reading the document into memory.
    fn on_stored(
        &self,
        file: &Path,
        stored: &Stored,
        method: &Method,
        written: &Written,
    ) -> Result<()> {
        let failed = |error| match error {
            StoreError::Method(cause) => gave_up(method, &cause),
            StoreError::Io(of_the_output) => of_the_output.into(),
            damage => unreadable(file, damage),
        };
        let namespaces = self.parsing.namespaces(stored.namespaces().map_err(failed)?);
        let query = self.parsing.parse(written, &namespaces)?;
        let answer = stored.evaluate(&query, self.stage(), &mut self.work()).map_err(failed)?;
        if answer.is_empty() {
            hint(&query, &namespaces, stored.names(), &stored.used_names().map_err(failed)?);
        }
        output::to_stdout(|out| self.print_stored(&answer, stored, out).map_err(failed))
    }

    fn terminator(&self) -> &'static [u8] {
        if self.null { b"\0" } else { b"\n" }
    }

    fn print(&self, answer: &Answer, document: &Document, mut out: &mut dyn Write) -> Result<()> {
        if self.output == Output::Count {
            return Ok(writeln!(out, "{}", answer.len())?);
        }
        let mut locator = Locator::new(document);
        for item in answer.items(document) {
            match self.output {
                Output::Text => out.write_all(item.string_value(document).as_bytes())?,
                Output::Paths => out.write_all(locator.path(item).as_bytes())?,
                _ => document.write_xml(item, &mut out)?,
            }
            out.write_all(self.terminator())?;
        }
        Ok(())
    }

    fn print_stored(
        &self,
        answer: &Answer,
        stored: &Stored,
        mut out: &mut dyn Write,
    ) -> Result<(), StoreError> {
        if self.output == Output::Count {
            return Ok(writeln!(out, "{}", answer.len())?);
        }
        let items = stored.items(answer)?;
        let mut paths = stored.paths(&items);
        for &item in &items {
            match self.output {
                Output::Text => out.write_all(stored.string_value(item)?.as_bytes())?,
                Output::Paths => {
                    out.write_all(paths.next().transpose()?.unwrap_or_default().as_bytes())?;
                }
                _ => stored.write_xml(item, &mut out)?,
            }
            out.write_all(self.terminator())?;
        }
        Ok(())
    }
}
