//! The results as JSON, with the means and findings that follow from them.
//!
//! Those are worked out anew at each writing, and ignored on opening, so they cannot go stale.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use serde::Serialize;

use super::averages::Kind;
use super::findings::sentences;
use super::pareto::Pareto;
use crate::estimate::Estimate;
use crate::results::{Dataset, Environment, MethodResult, Results};

#[derive(Serialize)]
struct Saved<'r> {
    version: u32,
    environment: &'r Environment,
    datasets: &'r [Dataset],
    findings: Vec<Findings<'r>>,
    results: Vec<Summarised<'r>>,
}

#[derive(Serialize)]
struct Findings<'r> {
    dataset: &'r str,
    pareto: Vec<&'r str>,
    sentences: Vec<String>,
}

#[derive(Serialize)]
struct Summarised<'r> {
    #[serde(flatten)]
    result: &'r MethodResult,
    scores: BTreeMap<&'static str, Score>,
    /// Of a mean query: each counter, and `pages`.
    work: BTreeMap<&'r str, Mean>,
}

#[derive(Serialize)]
struct Score {
    queries: usize,
    empty_candidates: usize,
    empty_answers: usize,
    precision: Option<Mean>,
    recall: Option<Mean>,
}

#[derive(Serialize)]
struct Mean {
    mean: f64,
    low: f64,
    high: f64,
}

impl From<Estimate> for Mean {
    fn from(Estimate { value, low, high }: Estimate) -> Self {
        Self { mean: value, low, high }
    }
}

pub(super) fn write(all: &Results, out: &mut dyn Write) -> io::Result<()> {
    let Results { version, environment, datasets, results } = all;
    let findings = datasets.iter().map(|dataset| {
        let methods = Vec::from_iter(all.on(dataset));
        let pareto = Pareto::of(&methods).unbeaten.iter().map(|method| &*method.method).collect();
        Findings { dataset: &dataset.name, pareto, sentences: sentences(&methods) }
    });
    let (findings, results) = (findings.collect(), results.iter().map(summarised).collect());
    super::write_json(&Saved { version: *version, environment, datasets, findings, results }, out)
}

fn summarised(result: &MethodResult) -> Summarised<'_> {
    let score = |kind| Score {
        queries: result.scored(kind).count(),
        empty_candidates: result.empty_candidates(kind),
        empty_answers: result.scored(kind).filter(|query| query.answers == 0).count(),
        precision: result.mean_precision(kind).map(Mean::from),
        recall: result.mean_recall(kind).map(Mean::from),
    };
    let names = BTreeSet::from_iter(result.queries.iter().flat_map(|query| query.counters.keys()));
    let means = names
        .into_iter()
        .map(|name| (&**name, result.counter(name)))
        .chain([("pages", result.pages())]);
    Summarised {
        result,
        scores: Kind::ALL.into_iter().map(|kind| (kind.name(), score(kind))).collect(),
        work: means.filter_map(|(name, mean)| Some((name, mean?.into()))).collect(),
    }
}
