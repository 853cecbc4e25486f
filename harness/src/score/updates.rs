//! Scoring updates. Each workload starts from the original document and a fresh index.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{PoisonError, RwLock};

use rustc_hash::FxHashMap;
use twiglab_datasets::UpdateWorkload;
use twiglab_model::{Answer, Change, Document, Edit, Index, Method, Upkeep};

use super::{Crew, Failure, Progress, Settings, Trial, Workload, check, figures, true_answer};
use crate::estimate::Estimate;
use crate::results::{MethodResult, Status, UpdateResult};
use crate::rounds::timed;

/// One workload's edits, and the true answers once they are made, by the places of their queries.
pub(super) struct Updates {
    workload: UpdateWorkload,
    edits: Vec<Edit>,
    truths: FxHashMap<usize, Answer>,
}

impl Updates {
    /// Every workload that the document has room for.
    pub(super) fn all(
        document: &Document,
        queries: &Workload<'_>,
        settings: Settings,
        crew: Crew,
    ) -> Vec<Self> {
        let prepare = |&workload: &UpdateWorkload| {
            let applies = workload != UpdateWorkload::Reference || document.is_graph();
            let edits = (applies && settings.operations > 0)
                .then(|| workload.edits(document, settings.operations, settings.seed))
                .filter(|edits| !edits.is_empty())?;
            let mut edited = document.clone();
            for edit in &edits {
                apply(edit, &mut edited);
            }
            let truth = |&place: &usize| (place, true_answer(&edited, &queries.queries[place]));
            Some(Self { workload, edits, truths: queries.timed.iter().map(truth).collect() })
        };
        crew.map(&UpdateWorkload::ALL, prepare).into_iter().flatten().collect()
    }
}

fn apply(edit: &Edit, document: &mut Document) -> Change {
    document.apply(edit).expect("a workload's edits fit the document that they were drawn from")
}

/// Lets jobs build and check side by side, and time their edits alone.
#[derive(Default)]
struct Machine(RwLock<()>);

impl Machine {
    fn shared<T>(&self, step: impl FnOnce() -> T) -> T {
        let _turn = self.0.read().unwrap_or_else(PoisonError::into_inner);
        step()
    }

    fn alone<T>(&self, step: impl FnOnce() -> T) -> T {
        let _turn = self.0.write().unwrap_or_else(PoisonError::into_inner);
        step()
    }
}

impl Trial<'_> {
    /// The methods take turns at one workload before the next begins.
    pub(super) fn score_updates(
        &self,
        methods: &[Method],
        results: &mut [MethodResult],
        progress: Progress<'_>,
    ) {
        let built = Vec::from_iter((0..methods.len()).filter(|&at| results[at].bytes.is_some()));
        let jobs =
            Vec::from_iter(self.updates.iter().flat_map(|u| built.iter().map(move |&at| (u, at))));
        let (machine, done) = (Machine::default(), AtomicUsize::new(0));
        let outcomes = self.crew.map(&jobs, |&(updates, at)| {
            let (workload, operations) = (updates.workload.name().to_owned(), updates.edits.len());
            let what = format!("{workload} on {}", methods[at].name);
            progress(&what, done.fetch_add(1, Ordering::Relaxed), jobs.len());
            let mut scores = UpdateResult { workload, operations, ..UpdateResult::default() };
            let recheck = self.timed_queries(&results[at]);
            let outcome =
                self.score_workload(&methods[at], updates, &recheck, &machine, &mut scores);
            (scores, outcome)
        });
        for ((_, at), (mut scores, outcome)) in jobs.into_iter().zip(outcomes) {
            if let Err(failure) = outcome {
                scores.status =
                    results[at].note(&format!("updates ({})", scores.workload), failure);
            }
            results[at].updates.push(scores);
        }
    }

    fn score_workload(
        &self,
        method: &Method,
        updates: &Updates,
        recheck: &[usize],
        machine: &Machine,
        scores: &mut UpdateResult,
    ) -> Result<(), Failure> {
        let mut document = machine.shared(|| self.document.clone());
        let (index, _) = machine.shared(|| self.build(method, &document))?;
        let index =
            machine.alone(|| self.make_edits(method, index, &mut document, updates, scores))?;
        if document.is_graph() && scores.status == Status::Ok {
            let fresh = machine.shared(|| self.build(method, &document)).ok();
            scores.index_nodes_fresh = fresh.map(|(fresh, _)| fresh.size().index_nodes);
        }
        for place in recheck {
            let case @ (query, _) = (&self.workload.queries[*place], &updates.truths[place]);
            let outcome = machine.shared(|| check(&*index, &document, case, &mut self.work()));
            outcome.map_err(|why| Failure { reason: format!("{query}: {}", why.reason), ..why })?;
        }
        Ok(())
    }

    /// Measures each edit, and returns the index as they leave it.
    fn make_edits(
        &self,
        method: &Method,
        mut index: Box<dyn Index>,
        document: &mut Document,
        Updates { workload, edits, .. }: &Updates,
        scores: &mut UpdateResult,
    ) -> Result<Box<dyn Index>, Failure> {
        let (mut work, mut touched, mut seconds) = (self.work(), Vec::new(), Vec::new());
        let (mut changes, first_writes) = (edits.iter(), index.build_writes() as f64);
        for edit in changes.by_ref() {
            let change = apply(edit, document);
            let (upkeep, time) = timed(|| index.update(document, &change, &mut work));
            work.check_time()?;
            let Upkeep::Touched(entries) = upkeep? else { break };
            touched.push(entries as f64);
            seconds.push(time);
        }
        // Each edit from the first rebuild on is charged one, but only the last is carried out.
        // The others lie on the line from the first build to that.
        if touched.len() < edits.len() {
            changes.for_each(|edit| _ = apply(edit, document));
            drop(index);
            let time;
            (index, time) = self.build(method, document)?;
            let growth = (index.build_writes() as f64 - first_writes) / edits.len() as f64;
            let rebuilt = touched.len() + 1..=edits.len();
            touched.extend(rebuilt.map(|made| first_writes + growth * made as f64));
            seconds.resize(edits.len(), time);
            scores.status = Status::Rebuild;
        }
        let touched = match workload.is_drawn() {
            true => Estimate::mean_of_sample(&touched),
            false => Estimate::mean_of_all(&touched),
        };
        let parts = |mean: Option<Estimate>| mean.map(|e| (e.value, [e.low, e.high])).unzip();
        (scores.touched, scores.touched_interval) = parts(touched);
        (scores.seconds, scores.interval_seconds) = parts(Estimate::mean_of_sample(&seconds));
        scores.bytes_after = Some(index.size().bytes);
        scores.index_nodes_after = Some(index.size().index_nodes);
        scores.figures = figures(&*index, document);
        Ok(index)
    }
}
