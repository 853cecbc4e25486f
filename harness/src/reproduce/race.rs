//! Interleaved timings, and how far noise blurs their ratios.
//!
//! In a *round* every contestant runs once, so whatever slows the machine down slows both sides of
//! a ratio. The ratio is taken in each round, and its median over the rounds is the figure.

use std::collections::HashMap;
use std::time::Instant;

use twiglab_model::{Counter, Method, Query, Stage, Work, navigate};

use super::lab::{Lab, Subject, Unmeasured};
use super::verdict::Estimate;

/// The fewest rounds whose extremes hold the median with 95% confidence.
const FEWEST_ROUNDS: usize = 6;
const MOST_ROUNDS: usize = 31;
/// Rounds past the fewest are run until this much time has gone, at full scale.
const SECONDS_PER_RACE: f64 = 4.0;
/// A quick contestant is repeated for this long, at full scale, and its fastest run counts.
const SECONDS_PER_TURN: f64 = 0.004;
/// No run counts as faster than this, so that a coarse clock gives no time of zero.
const CLOCK_TICK: f64 = 1e-8;
/// Repeating cannot reveal what stays the same all through a run, such as where code and data
/// happen to lie in memory. Every interval is widened by this factor for it.
const UNSEEN_BIAS: f64 = 1.02;

pub(super) const NOISE_RULE: &str = "Counts and sizes are exact. A ratio of times is the median \
    over 6 to 31 interleaved rounds, with its 95% confidence interval widened by 2% each way. A \
    check holds if all of the interval is as claimed, and does not hold if none of it is; otherwise \
    noise cannot decide. A claim holds if all its checks do.";

/// Runs `contestants` in rounds, and returns each one's time in each round. `run` returns the
/// seconds of one verified run.
pub(super) fn interleave(
    contestants: usize,
    scale: f64,
    mut run: impl FnMut(usize) -> Result<f64, Unmeasured>,
) -> Result<Vec<Vec<f64>>, Unmeasured> {
    let (start, patience) = (Instant::now(), scale.min(1.0));
    let mut times = vec![Vec::new(); contestants];
    for round in 0..MOST_ROUNDS {
        if round >= FEWEST_ROUNDS && start.elapsed().as_secs_f64() > SECONDS_PER_RACE * patience {
            break;
        }
        for turn in 0..contestants {
            // Every other round runs backwards, so that no one always follows the same neighbour.
            let contestant = if round % 2 == 0 { turn } else { contestants - 1 - turn };
            let (mut spent, mut fastest) = (0.0, f64::INFINITY);
            while spent <= SECONDS_PER_TURN * patience {
                let seconds = run(contestant)?.max(CLOCK_TICK);
                (spent, fastest) = (spent + seconds, fastest.min(seconds));
            }
            times[contestant].push(fastest);
        }
    }
    Ok(times)
}

/// The median ratio of two contestants' times, with the sign test's confidence interval, which
/// assumes nothing of how the noise is distributed.
pub(super) fn ratio(times: &[f64], others: &[f64]) -> Estimate {
    let mut ratios: Vec<f64> = times.iter().zip(others).map(|(time, other)| time / other).collect();
    ratios.sort_by(f64::total_cmp);
    let (rounds, outliers) = (ratios.len(), outliers(ratios.len()));
    Estimate {
        value: ratios[(rounds - 1) / 2].midpoint(ratios[rounds / 2]),
        low: ratios[outliers] / UNSEEN_BIAS,
        high: ratios[rounds - 1 - outliers] * UNSEEN_BIAS,
    }
}

/// How many rounds may be left out at each end: the most for which the chance that no more than so
/// many fall below the true median is within 2.5%.
fn outliers(rounds: usize) -> usize {
    let (mut chance, mut tail) = (0.5_f64.powi(rounds as i32), 0.0);
    let is_unlikely = |&below: &usize| {
        tail += chance;
        chance *= (rounds - below) as f64 / (below + 1) as f64;
        tail <= 0.025
    };
    (0..rounds).take_while(is_unlikely).last().unwrap_or(0)
}

/// A query, by its name in its paper and its text.
pub(super) type Named = (&'static str, &'static str);

/// Some methods on some queries over one document.
pub(super) struct Race {
    laps: HashMap<(String, Named), Laps>,
}

/// One method on one query.
struct Laps {
    seconds: Vec<f64>,
    entries_read: u64,
}

impl Race {
    /// Every answer is compared with the reference evaluator's, outside the timed part.
    pub(super) fn run(
        lab: &Lab,
        subject: &Subject,
        methods: &[Method],
        named: &[Named],
    ) -> Result<Self, Unmeasured> {
        let document = &subject.document;
        let solve = |&(_, text): &Named| {
            let query = Query::parse(text).expect("the papers' queries parse");
            let truth = navigate::evaluate(document, &query, &mut Work::unlimited().unmetered());
            (query, truth.expect("only a budget stops it"))
        };
        let queries: Vec<_> = named.iter().map(solve).collect();
        let build = |method: &Method| {
            let built = method.build(document, &[], &mut lab.work());
            built.map_err(|error| Unmeasured::from(error).of(&method.name, subject))
        };
        let indexes = methods.iter().map(build).collect::<Result<Vec<_>, _>>()?;

        // The methods on one query are neighbours, so that they run close together in time.
        let lane = |contestant: usize| (contestant % methods.len(), contestant / methods.len());
        let mut entries_read = vec![0; methods.len() * queries.len()];
        let times = interleave(entries_read.len(), lab.scale, |contestant| {
            let (method, query) = lane(contestant);
            let ((query, truth), mut work) = (&queries[query], lab.work());
            let start = Instant::now();
            let answer = indexes[method].evaluate(document, query, Stage::Answers, &mut work);
            let seconds = start.elapsed().as_secs_f64();
            entries_read[contestant] = work.total(Counter::ENTRIES_READ);
            match answer {
                Ok(answer) if answer == *truth => Ok(seconds),
                Ok(_) => Err(Unmeasured::wrong(query.text())),
                Err(error) => Err(error.into()),
            }
            .map_err(|why| why.of(&methods[method].name, subject))
        })?;
        let laps = times.into_iter().enumerate().map(|(contestant, seconds)| {
            let (method, query) = lane(contestant);
            let laps = Laps { seconds, entries_read: entries_read[contestant] };
            ((methods[method].name.clone(), named[query]), laps)
        });
        Ok(Self { laps: laps.collect() })
    }

    fn laps(&self, method: &str, query: Named) -> &Laps {
        &self.laps[&(method.to_owned(), query)]
    }

    /// A method's time in each round: the geometric mean over some queries.
    fn seconds(&self, method: &str, queries: &[Named]) -> Vec<f64> {
        let laps: Vec<&Laps> = queries.iter().map(|&query| self.laps(method, query)).collect();
        let mean = |round: usize| {
            let logarithms = laps.iter().map(|laps| laps.seconds[round].ln());
            (logarithms.sum::<f64>() / laps.len() as f64).exp()
        };
        (0..laps[0].seconds.len()).map(mean).collect()
    }

    /// The time of `method` over that of `other`, on some of the queries.
    pub(super) fn ratio(&self, method: &str, other: &str, queries: &[Named]) -> Estimate {
        ratio(&self.seconds(method, queries), &self.seconds(other, queries))
    }

    pub(super) fn entries_read(&self, method: &str, query: Named) -> f64 {
        self.laps(method, query).entries_read as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn intervals_follow_the_tables_of_the_sign_test() {
        assert_eq!([6, 8, 9, 12, 15, 20, 31].map(outliers), [0, 0, 1, 2, 3, 5, 9]);
    }

    #[test]
    fn a_slow_spell_that_hits_both_sides_and_one_outlier_leave_a_ratio_alone() {
        let mut times = [2.0, 2.0, 8.0, 8.0, 8.0, 2.0, 2.0, 2.0, 2.0];
        let others = times.map(|time| time / 2.0);
        times[0] = 50.0;
        let expected = Estimate { value: 2.0, low: 2.0 / UNSEEN_BIAS, high: 2.0 * UNSEEN_BIAS };
        assert_eq!(ratio(&times, &others), expected);
    }

    #[test]
    fn contestants_take_turns_in_both_directions() {
        let mut order = Vec::new();
        let times = interleave(3, 1.0, |contestant| {
            order.push(contestant);
            Ok(1.0 + contestant as f64)
        });
        assert_eq!(order[..7], [0, 1, 2, 2, 1, 0, 0]);
        assert!(times.unwrap()[2].starts_with(&[3.0; FEWEST_ROUNDS]));
    }
}
