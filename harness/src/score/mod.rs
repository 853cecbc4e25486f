//! Scoring: one method, on one document, under one workload. No time is taken of an answer that is
//! not also checked against the reference evaluator.

mod queries;
mod timing;
mod updates;

use std::borrow::Cow;
use std::num::NonZeroUsize;
use std::time::Duration;

use twiglab_datasets::draw_queries;
use twiglab_model::{
    Answer, Budget, Document, Index, Method, MethodError, Query, Work, meter, navigate,
};

use crate::results::{Figures, MethodResult, Status, UPKEEP_BYTES};
use updates::Updates;

/// How a [`Trial`] is run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// The seed of the update workloads and of the tuning sample.
    pub seed: u64,
    /// What each build, each query and each update workload may spend.
    pub budget: Budget,
    /// The edits in each update workload. With none, updates are not scored.
    pub operations: usize,
    /// The pages in the pool whose misses are counted.
    pub pool: NonZeroUsize,
}

impl Default for Settings {
    fn default() -> Self {
        let budget = Budget { time: Duration::from_secs(30), memory: 4_000_000_000 };
        Self { seed: 1, budget, operations: 100, pool: meter::DEFAULT_POOL }
    }
}

/// A document and its workloads, with the true answers worked out once for all methods.
pub struct Trial<'a> {
    name: &'a str,
    document: &'a Document,
    queries: &'a [Query],
    truths: Vec<Answer>,
    /// What the workload-driven methods are tuned on.
    tuning: Cow<'a, [Query]>,
    updates: Vec<Updates>,
    settings: Settings,
}

/// Why a step gave no figures, or wrong ones.
struct Failure {
    status: Status,
    reason: String,
}

impl From<MethodError> for Failure {
    fn from(error: MethodError) -> Self {
        Self { status: Status::after(&error), reason: error.to_string() }
    }
}

impl MethodResult {
    /// Notes a failure in `step`, and returns its status.
    fn note(&mut self, step: &str, Failure { status, reason }: Failure) -> Status {
        if status > self.status {
            (self.status, self.reason) = (status, Some(format!("{step}: {reason}")));
        }
        status
    }
}

impl<'a> Trial<'a> {
    /// Prepares to score methods on `queries`. Results carry `name` as their dataset.
    pub fn new(
        name: &'a str,
        document: &'a Document,
        queries: &'a [Query],
        settings: Settings,
    ) -> Self {
        Self {
            name,
            document,
            queries,
            truths: true_answers(document, queries),
            tuning: tuning_sample(document, queries, settings.seed).into(),
            updates: Updates::all(document, queries, settings),
            settings,
        }
    }

    /// The same trial, with the workload-driven methods tuned on `sample` and not on drawn queries.
    #[must_use]
    pub fn tuned_on(self, sample: &'a [Query]) -> Self {
        Self { tuning: sample.into(), ..self }
    }

    /// Builds a method's index, and runs every query and update workload on it.
    pub fn score(&self, method: &Method) -> MethodResult {
        let mut result = MethodResult {
            dataset: self.name.to_owned(),
            method: method.name.clone(),
            family: method.family.name().to_owned(),
            ..MethodResult::default()
        };
        match timing::median(|| self.build(method, self.document)) {
            Err(error) => {
                result.note("build", error.into());
                return result;
            }
            Ok((index, seconds)) => {
                result.build_seconds = Some(seconds);
                result.bytes = Some(index.size().bytes);
                result.index_nodes = Some(index.size().index_nodes);
                result.figures = figures(&*index, self.document);
                self.score_queries(&*index, &mut result);
            }
        }
        self.score_updates(method, &mut result);
        result
    }

    fn work(&self) -> Work {
        Work::within(self.settings.budget).unmetered()
    }

    fn build(
        &self,
        method: &Method,
        document: &Document,
    ) -> Result<timing::Timed<Box<dyn Index>>, MethodError> {
        let mut work = self.work();
        let built = timing::time(|| method.build(document, &self.tuning, &mut work))?;
        work.check_time()?;
        work.hold(built.value.size().bytes)?;
        Ok(built)
    }
}

/// The queries that a workload-driven method is tuned on: drawn as the default workload is, under
/// another seed, and with none of those that it is scored on.
pub(crate) fn tuning_sample(document: &Document, scored: &[Query], seed: u64) -> Vec<Query> {
    const PER_CLASS: usize = 30;
    let mut sample = draw_queries(document, PER_CLASS, !seed);
    sample.retain(|query| scored.iter().all(|other| other.paths() != query.paths()));
    sample
}

/// The sample for a method that is to answer one query. Drawing it reads the whole document, so a
/// method that would not look at it gets none.
pub(crate) fn tuning_for(method: &Method, document: &Document, query: &Query) -> Vec<Query> {
    match method.is_workload_driven {
        true => tuning_sample(document, std::slice::from_ref(query), Settings::default().seed),
        false => Vec::new(),
    }
}

fn true_answers(document: &Document, queries: &[Query]) -> Vec<Answer> {
    let answer = |query| navigate::evaluate(document, query, &mut Work::unlimited().unmetered());
    queries.iter().map(|query| answer(query).expect("only a budget stops it")).collect()
}

/// JSON has no NaN, so a figure that is none is left out.
fn figures(index: &dyn Index, document: &Document) -> Figures {
    let finite = index.figures(document).into_iter().filter(|(_, value)| value.is_finite());
    let upkeep = (UPKEEP_BYTES, index.upkeep_bytes() as f64);
    finite.chain([upkeep]).map(|(name, value)| (name.to_owned(), value)).collect()
}
