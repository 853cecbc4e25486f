//! The flags that bound a method, and what to say when it runs into them.

use std::num::NonZeroUsize;
use std::time::Duration;

use anyhow::anyhow;
use bytesize::ByteSize;
use twiglab_model::{Budget, Method, MethodError, meter};

/// The flags that bound a method.
#[derive(clap::Args)]
pub(super) struct BudgetFlags {
    /// The time for each build, query and update workload of a method, such as 500ms or 2min
    #[arg(long, value_name = "TIME", default_value = "30s", value_parser = time)]
    budget: Duration,
    /// The memory for an index, or for a query's intermediate results
    #[arg(long, value_name = "SIZE", default_value = "4GB")]
    memory_budget: ByteSize,
}

impl BudgetFlags {
    pub(super) fn budget(&self) -> Budget {
        let memory = usize::try_from(self.memory_budget.as_u64()).unwrap_or(usize::MAX);
        Budget { time: self.budget, memory }
    }
}

/// The flag `--pool`.
#[derive(clap::Args)]
pub(super) struct PoolFlag {
    /// The pages of 4,096 bytes in the buffer pool, whose misses are counted
    #[arg(long, value_name = "N", default_value_t = meter::DEFAULT_POOL, value_parser = pages)]
    pub(super) pool: NonZeroUsize,
}

fn pages(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse().map_err(|_| "it must be a whole number of pages, and at least 1")
}

fn time(text: &str) -> Result<Duration, humantime::DurationError> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.map_or_else(|| humantime::parse_duration(text), Ok)
}

/// Why a method gave no result, and what the user can do about it.
pub(super) fn gave_up(method: &Method, error: &MethodError) -> anyhow::Error {
    let remedy = match error {
        MethodError::OutOfTime => "; raise it with --budget",
        MethodError::OutOfMemory => "; raise it with --memory-budget",
        _ => "",
    };
    anyhow!("{} gave no result: {error}{remedy}", method.name)
}
