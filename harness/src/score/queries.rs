//! Scoring queries: precision and recall of the candidates, and the time and work of the answers.

use std::hash::Hash;

use rustc_hash::FxHashSet;
use twiglab_model::{Answer, Document, Index, Query, Stage, Work};

use super::timing::{self, Timed};
use super::{Failure, Trial};
use crate::results::{MethodResult, QueryResult, Status};

impl Trial<'_> {
    pub(super) fn score_queries(&self, index: &dyn Index, result: &mut MethodResult) {
        for (query, truth) in self.queries.iter().zip(&self.truths) {
            let mut scores = QueryResult {
                query: query.text().to_owned(),
                class: query.class().name().to_owned(),
                scored: query.is_scored(),
                answers: truth.len(),
                ..QueryResult::default()
            };
            if let Err(failure) = self.score_query(index, query, truth, &mut scores) {
                scores.status = result.note(query.text(), failure);
            }
            result.queries.push(scores);
        }
    }

    fn score_query(
        &self,
        index: &dyn Index,
        query: &Query,
        truth: &Answer,
        scores: &mut QueryResult,
    ) -> Result<(), Failure> {
        let raw = index.evaluate(self.document, query, Stage::Candidates, &mut self.work())?;
        let hits = common(&raw.nodes, &truth.nodes) + common(&raw.texts, &truth.texts);
        let share = |all: usize| Some(if all == 0 { 1.0 } else { hits as f64 / all as f64 });
        scores.candidates = Some(raw.len());
        (scores.precision, scores.recall) = (share(raw.len()), share(truth.len()));

        let run = |work| self.check(index, self.document, query, truth, work);
        let (_, seconds) = timing::median(|| run(self.work()))?;
        let work = run(self.work().with_pool(self.settings.pool))?.value;
        scores.seconds = Some(seconds);
        scores.counters = work.counters().iter().map(|&(c, n)| (c.0.to_owned(), n)).collect();
        Ok(())
    }

    /// Runs a query to its answer, which must be the true one.
    pub(super) fn check(
        &self,
        index: &dyn Index,
        document: &Document,
        query: &Query,
        truth: &Answer,
        mut work: Work,
    ) -> Result<Timed<Work>, Failure> {
        let Timed { value: answer, seconds } =
            timing::time(|| index.evaluate(document, query, Stage::Answers, &mut work))?;
        if answer != *truth {
            let (given, wanted) = (answer.len(), truth.len());
            let reason = format!("its {given} answers are not the reference evaluator's {wanted}");
            return Err(Failure { status: Status::Wrong, reason });
        }
        work.check_time()?;
        Ok(Timed { value: work, seconds })
    }
}

/// How many of the true answers are among the candidates.
fn common<T: Eq + Hash>(candidates: &[T], truth: &[T]) -> usize {
    if candidates == truth {
        return truth.len();
    }
    let candidates: FxHashSet<&T> = candidates.iter().collect();
    truth.iter().filter(|item| candidates.contains(item)).count()
}
