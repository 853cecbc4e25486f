//! A figure with its 95% confidence interval.

use serde::Serialize;

/// A figure, and the interval that chance or noise leaves it in.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct Estimate {
    pub(crate) value: f64,
    pub(crate) low: f64,
    pub(crate) high: f64,
}

/// A count or a size, which is exact.
impl From<f64> for Estimate {
    fn from(value: f64) -> Self {
        Self { value, low: value, high: value }
    }
}

impl Estimate {
    /// A figure whose interval was worked out apart from it, and is stretched to hold it.
    pub(crate) fn within(value: f64, [low, high]: [f64; 2]) -> Self {
        Self { value, low: low.min(value), high: high.max(value) }
    }

    /// The mean of some values that are all there is.
    pub(crate) fn mean_of_all(values: &[f64]) -> Option<Self> {
        (!values.is_empty()).then(|| (values.iter().sum::<f64>() / values.len() as f64).into())
    }

    /// The mean of a sample, with Efron's percentile bootstrap. That suits shares near 1 and costs
    /// with a long tail, as a normal interval does not. Its seed is fixed, so it repeats.
    pub(crate) fn mean_of_sample(values: &[f64]) -> Option<Self> {
        const RESAMPLES: usize = 1000;
        let (mean, count) = (Self::mean_of_all(values)?, values.len());
        if values.iter().all(|&value| value == values[0]) {
            return Some(mean);
        }
        let mut random = fastrand::Rng::with_seed(1979);
        let mut resample =
            || (0..count).map(|_| values[random.u32(..count as u32) as usize]).sum::<f64>();
        let mut means = Vec::from_iter((0..RESAMPLES).map(|_| resample() / count as f64));
        means.sort_by(f64::total_cmp);
        Some(Self::within(
            mean.value,
            [means[RESAMPLES / 40], means[RESAMPLES - 1 - RESAMPLES / 40]],
        ))
    }

    /// The mean of independent estimates. Their margins on each side add as squares.
    pub(crate) fn mean_of_parts(parts: &[Self]) -> Option<Self> {
        let value = Self::mean_of_all(&Vec::from_iter(parts.iter().map(|part| part.value)))?.value;
        let margin = |end: fn(&Self) -> f64| {
            let squares = parts.iter().map(|part| (end(part) - part.value).powi(2));
            squares.sum::<f64>().sqrt() / parts.len() as f64
        };
        Some(Self {
            value,
            low: value - margin(|part| part.low),
            high: value + margin(|part| part.high),
        })
    }

    /// The median of at least one value, with the sign test's interval, which assumes nothing of
    /// how they are distributed. It takes six values to reach 95%.
    pub(crate) fn median(values: impl IntoIterator<Item = f64>) -> Self {
        let mut values = Vec::from_iter(values);
        values.sort_by(f64::total_cmp);
        let (count, outliers) = (values.len(), outliers(values.len()));
        let value = values[(count - 1) / 2].midpoint(values[count / 2]);
        Self { value, low: values[outliers], high: values[count - 1 - outliers] }
    }

    /// The same positive figure, with its interval wider by a factor each way.
    pub(crate) fn widened(self, factor: f64) -> Self {
        Self { low: self.low / factor, high: self.high * factor, ..self }
    }

    /// The ratio of two positive figures, with the widest interval that theirs allow.
    pub(crate) fn over(self, other: Self) -> Self {
        Self {
            value: self.value / other.value,
            low: self.low / other.high,
            high: self.high / other.low,
        }
    }

    /// Whether the whole interval lies below the other's. If neither does, the two tie.
    pub(crate) fn is_below(self, other: Self) -> bool {
        self.high < other.low
    }
}

/// How many values may be left out at each end: the most for which the chance that no more than so
/// many fall below the true median is within 2.5%.
fn outliers(count: usize) -> usize {
    let (mut chance, mut tail) = (0.5_f64.powi(count as i32), 0.0);
    let is_unlikely = |&below: &usize| {
        tail += chance;
        chance *= (count - below) as f64 / (below + 1) as f64;
        tail <= 0.025
    };
    (0..count).take_while(is_unlikely).last().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_medians_interval_follows_the_tables_of_the_sign_test() {
        assert_eq!([6, 8, 9, 12, 15, 20, 31].map(outliers), [0, 0, 1, 2, 3, 5, 9]);
    }

    #[test]
    fn a_means_interval_holds_the_true_mean_about_19_times_in_20() {
        let mut random = fastrand::Rng::with_seed(7);
        let holds = |_: &u32| {
            // The square of a uniform number is skewed, and has the mean 1/3.
            let sample = Vec::from_iter((0..100).map(|_| random.f64().powi(2)));
            let Estimate { low, high, .. } = Estimate::mean_of_sample(&sample).unwrap();
            (low..=high).contains(&(1.0 / 3.0))
        };
        assert!((270..=294).contains(&(0..300).filter(holds).count()));
    }

    #[test]
    fn margins_add_as_squares_and_dividing_widens_them() {
        let parts = [Estimate::within(10.0, [7.0, 10.0]), Estimate::within(20.0, [16.0, 22.0])];
        assert_eq!(Estimate::mean_of_parts(&parts), Some(Estimate::within(15.0, [12.5, 16.0])));
        let ratio = Estimate::within(6.0, [4.0, 8.0]).over(Estimate::within(1.5, [1.0, 2.0]));
        assert_eq!(ratio, Estimate::within(4.0, [2.0, 8.0]));
    }
}
