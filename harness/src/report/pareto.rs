//! The Pareto set: the indexes that no other beats. It uses no clock, so it repeats.

use super::averages::Kind;
use super::criteria::{Criterion, competes};
use crate::results::MethodResult;

pub(super) const RULE: &str = "No other index is better than one of these on precision, recall, \
    size, pages or, within a family, entries touched, without being worse on another. A difference \
    inside the intervals is a tie.";

/// The indexes on one document.
pub(super) struct Pareto<'r> {
    pub(super) unbeaten: Vec<&'r MethodResult>,
    /// Each of the others, with one that beats it.
    pub(super) beaten: Vec<(&'r MethodResult, &'r MethodResult)>,
}

impl<'r> Pareto<'r> {
    pub(super) fn of(methods: &[&'r MethodResult]) -> Self {
        let indexes = Vec::from_iter(methods.iter().copied().filter(|method| competes(method)));
        let beats = beats(&indexes);
        // Ties are not transitive, so methods can beat each other in a circle. That decides nothing.
        let mut leads_to = beats.clone();
        for via in 0..indexes.len() {
            let onward = leads_to[via].clone();
            for row in leads_to.iter_mut().filter(|row| row[via]) {
                row.iter_mut().zip(&onward).for_each(|(leads, onward)| *leads |= onward);
            }
        }
        let victors = |loser: usize| {
            Vec::from_iter(
                (0..indexes.len()).filter(|&at| beats[at][loser] && !leads_to[loser][at]),
            )
        };
        let (mut unbeaten, mut beaten) = (Vec::new(), Vec::new());
        for (at, &method) in indexes.iter().enumerate() {
            match victors(at).into_iter().min_by_key(|&victor| victors(victor).len()) {
                Some(victor) => beaten.push((method, indexes[victor])),
                None => unbeaten.push(method),
            }
        }
        Self { unbeaten, beaten }
    }
}

/// For each index and each other, whether it is better by some criterion and worse by none.
fn beats(indexes: &[&MethodResult]) -> Vec<Vec<bool>> {
    let mut criteria = vec![Criterion::touched(), Criterion::size(), Criterion::pages()];
    criteria.extend(
        Kind::ALL
            .into_iter()
            .flat_map(|kind| [Criterion::precision(kind), Criterion::recall(kind)]),
    );
    let figures =
        Vec::from_iter(indexes.iter().map(|m| Vec::from_iter(criteria.iter().map(|c| c.of(m)))));
    let is_ever_better = |one: usize, other: usize| {
        // Each family counts what it touches in a unit of its own.
        let first = usize::from(indexes[one].family != indexes[other].family);
        (first..criteria.len()).any(|at| match (figures[one][at], figures[other][at]) {
            (Some(figure), Some(rival)) => criteria[at].prefers(figure, rival),
            // Having no figure is worst.
            (figure, _) => figure.is_some(),
        })
    };
    let all = || 0..indexes.len();
    let row = |one| {
        all().map(|other| is_ever_better(one, other) && !is_ever_better(other, one)).collect()
    };
    all().map(row).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::results::{Status, UpdateResult};

    fn built(name: &str, bytes: usize, [low, high]: [f64; 2]) -> MethodResult {
        let (touched, touched_interval) = (Some(low.midpoint(high)), Some([low, high]));
        MethodResult {
            method: name.to_owned(),
            bytes: Some(bytes),
            updates: vec![UpdateResult { touched, touched_interval, ..UpdateResult::default() }],
            ..MethodResult::default()
        }
    }

    fn unbeaten(methods: &[MethodResult]) -> Vec<&str> {
        Pareto::of(&Vec::from_iter(methods)).unbeaten.iter().map(|method| &*method.method).collect()
    }

    #[test]
    fn only_sound_indexes_compete_and_a_difference_inside_the_intervals_is_a_tie() {
        let methods = [
            built("no index", 0, [0.0, 0.0]),
            MethodResult { status: Status::Wrong, ..built("wrong", 1, [0.0, 0.0]) },
            built("small", 10, [8.0, 12.0]),
            built("larger, and perhaps cheaper", 20, [6.0, 9.0]),
            built("larger, and surely cheaper", 30, [1.0, 2.0]),
        ];
        assert_eq!(unbeaten(&methods), ["small", "larger, and surely cheaper"]);
    }

    #[test]
    fn neither_a_time_nor_another_familys_unit_decides() {
        let quick = MethodResult { build_seconds: Some(1e-9), ..built("quick", 20, [5.0, 5.0]) };
        let foreign =
            MethodResult { family: "other".to_owned(), ..built("foreign", 20, [1.0, 1.0]) };
        assert_eq!(unbeaten(&[built("small", 10, [5.0, 5.0]), quick, foreign]), ["small"]);
    }
}
