//! The averages that every report shows. One over queries or workloads of which some gave no figure
//! would flatter the method, so there is then none.

use twiglab_model::Counter;
use twiglab_model::query::Class;

use crate::results::{MethodResult, QueryResult, Status, UPKEEP_BYTES};

fn mean(values: impl Iterator<Item = Option<f64>>) -> Option<f64> {
    let values: Vec<f64> = values.collect::<Option<_>>()?;
    (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
}

impl MethodResult {
    fn scored(&self, class: Class) -> impl Iterator<Item = &QueryResult> {
        self.queries.iter().filter(move |query| query.scored && query.class == class.name())
    }

    /// The mean precision over the scored queries of a class.
    pub fn precision(&self, class: Class) -> Option<f64> {
        mean(self.scored(class).map(|query| query.precision))
    }

    /// The mean recall over the scored queries of a class.
    pub fn recall(&self, class: Class) -> Option<f64> {
        mean(self.scored(class).map(|query| query.recall))
    }

    /// The geometric mean of the query times.
    pub fn query_seconds(&self) -> Option<f64> {
        self.query_seconds_of(|_| true)
    }

    /// The geometric mean of the times of some queries.
    pub(super) fn query_seconds_of(&self, wanted: impl Fn(&QueryResult) -> bool) -> Option<f64> {
        const CLOCK_TICK: f64 = 1e-9;
        let queries = self.queries.iter().filter(|query| wanted(query));
        mean(queries.map(|query| Some(query.seconds?.max(CLOCK_TICK).ln()))).map(f64::exp)
    }

    /// The mean precision and recall over the scored queries of several classes.
    pub(super) fn precision_and_recall(&self, classes: &[Class]) -> Option<(f64, f64)> {
        let queries = || classes.iter().flat_map(|&class| self.scored(class));
        mean(queries().map(|query| query.precision)).zip(mean(queries().map(|query| query.recall)))
    }

    /// The bytes of the index, if the method has one and built it.
    pub(super) fn size(&self) -> Option<f64> {
        self.bytes.filter(|&bytes| bytes > 0).map(|bytes| bytes as f64)
    }

    /// The entries that an edit touches, as a mean over the workloads.
    pub fn touched(&self) -> Option<f64> {
        mean(self.updates.iter().map(|update| update.touched))
    }

    /// The time of an edit, as a mean over the workloads.
    pub fn update_seconds(&self) -> Option<f64> {
        mean(self.updates.iter().map(|update| update.seconds))
    }

    /// A counter's mean over the queries.
    pub(crate) fn counter(&self, name: &str) -> Option<f64> {
        let count = |q: &QueryResult| q.counters.get(name).map_or(0.0, |&count| count as f64);
        mean(self.queries.iter().map(|query| query.seconds.map(|_| count(query))))
    }

    /// The pages of index and document that a mean query misses in the pool. Results from before
    /// there was a pool have none.
    pub fn pages(&self) -> Option<f64> {
        let is_counted =
            self.queries.iter().any(|q| q.counters.contains_key(Counter::INDEX_PAGES.0));
        let [index, document] =
            [Counter::INDEX_PAGES, Counter::DOCUMENT_PAGES].map(|c| self.counter(c.0));
        is_counted.then_some(index? + document?)
    }

    /// The bytes of the index without those that only updates need.
    pub(super) fn static_bytes(&self) -> Option<f64> {
        Some(self.bytes? as f64 - self.figures.get(UPKEEP_BYTES)?)
    }

    /// Whether some workload was charged as rebuilds.
    pub(crate) fn rebuilds(&self) -> bool {
        self.updates.iter().any(|update| update.status == Status::Rebuild)
    }
}
