//! Scoring updates. Each workload starts from the original document and a fresh index.

use twiglab_datasets::UpdateWorkload;
use twiglab_model::{Answer, Change, Document, Edit, Method, Query, Upkeep};

use super::{Failure, Settings, Trial, figures, timing, true_answers};
use crate::results::{MethodResult, Status, UpdateResult};

/// One workload's edits, and the true answers once they are made.
pub(super) struct Updates {
    workload: UpdateWorkload,
    edits: Vec<Edit>,
    truths: Vec<Answer>,
}

impl Updates {
    /// Every workload that the document has room for.
    pub(super) fn all(document: &Document, queries: &[Query], settings: Settings) -> Vec<Self> {
        let prepare = |workload: UpdateWorkload| {
            let applies = workload != UpdateWorkload::Reference || document.is_graph();
            let edits = (applies && settings.operations > 0)
                .then(|| workload.edits(document, settings.operations, settings.seed))
                .filter(|edits| !edits.is_empty())?;
            let mut edited = document.clone();
            for edit in &edits {
                apply(edit, &mut edited);
            }
            Some(Self { workload, edits, truths: true_answers(&edited, queries) })
        };
        UpdateWorkload::ALL.into_iter().filter_map(prepare).collect()
    }
}

fn apply(edit: &Edit, document: &mut Document) -> Change {
    document.apply(edit).expect("a workload's edits fit the document that they were drawn from")
}

impl Trial<'_> {
    pub(super) fn score_updates(&self, method: &Method, result: &mut MethodResult) {
        // A query that has failed already would only fail again, and perhaps slowly.
        let recheck: Vec<bool> = result.queries.iter().map(|q| q.status == Status::Ok).collect();
        for updates in &self.updates {
            let mut scores = UpdateResult {
                workload: updates.workload.name().to_owned(),
                operations: updates.edits.len(),
                ..UpdateResult::default()
            };
            if let Err(failure) = self.score_workload(method, updates, &recheck, &mut scores) {
                scores.status = result.note(&format!("updates ({})", scores.workload), failure);
            }
            result.updates.push(scores);
        }
    }

    fn score_workload(
        &self,
        method: &Method,
        updates: &Updates,
        recheck: &[bool],
        scores: &mut UpdateResult,
    ) -> Result<(), Failure> {
        let mut document = self.document.clone();
        let mut index = self.build(method, &document)?.value;
        let mut work = self.work();
        let (mut touched, mut seconds, mut rebuilds) = (0.0, 0.0, 0.0);
        for edit in &updates.edits {
            let change = apply(edit, &mut document);
            if rebuilds > 0.0 {
                rebuilds += 1.0;
                continue;
            }
            let update = timing::time(|| index.update(&document, &change, &mut work))?;
            work.check_time()?;
            seconds += update.seconds;
            match update.value {
                Upkeep::Touched(entries) => touched += entries as f64,
                Upkeep::Rebuild => rebuilds = 1.0,
            }
        }
        // Each edit from the first rebuild on is charged one, but only the last is carried out.
        if rebuilds > 0.0 {
            drop(index);
            let rebuilt = self.build(method, &document)?;
            index = rebuilt.value;
            touched += rebuilds * index.build_writes() as f64;
            seconds += rebuilds * rebuilt.seconds;
            scores.status = Status::Rebuild;
        } else if document.is_graph() {
            let fresh = self.build(method, &document).ok();
            scores.index_nodes_fresh = fresh.map(|fresh| fresh.value.size().index_nodes);
        }
        scores.touched = Some(touched / scores.operations as f64);
        scores.seconds = Some(seconds / scores.operations as f64);
        scores.bytes_after = Some(index.size().bytes);
        scores.index_nodes_after = Some(index.size().index_nodes);
        scores.figures = figures(&*index, &document);

        let checks = self.queries.iter().zip(&updates.truths).zip(recheck);
        for ((query, truth), _) in checks.filter(|&(_, &wanted)| wanted) {
            self.check(&*index, &document, query, truth, self.work()).map_err(|failure| {
                Failure { reason: format!("{query}: {}", failure.reason), ..failure }
            })?;
        }
        Ok(())
    }
}
