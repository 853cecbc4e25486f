//! Times the queries in each engine: from a parsed query on a loaded document to its nodes in order.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use twiglab_datasets::ReadOptions;
use twiglab_model::{Query, Stage, Work};

/// What one engine did with one document.
pub(crate) struct Run {
    pub(crate) engine: String,
    pub(crate) load_seconds: f64,
    /// Each query's count and median time.
    pub(crate) queries: Vec<(usize, f64)>,
}

/// The peers' drivers, built in a scratch folder.
pub(crate) struct Peers {
    scratch: PathBuf,
}

pub(crate) fn output_of(command: &mut Command) -> Result<String> {
    let output = command.output().with_context(|| format!("cannot run {command:?}"))?;
    ensure!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8(output.stdout)?)
}

pub(crate) fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

impl Peers {
    pub(crate) fn build(scratch: &Path) -> Result<Self> {
        std::fs::write(scratch.join("native.cpp"), include_str!("native.cpp"))?;
        std::fs::write(scratch.join("BaseXPeer.java"), include_str!("BaseXPeer.java"))?;
        let flags = "-O2 native.cpp -o native -I/usr/include/libxml2 -lpugixml -lxml2";
        output_of(Command::new("c++").current_dir(scratch).args(flags.split(' ')))
            .context("the benchmark needs g++, libpugixml-dev and libxml2-dev")?;
        Ok(Self { scratch: scratch.to_owned() })
    }

    pub(crate) fn native(&self, engine: &str, file: &Path) -> Command {
        let mut command = Command::new(self.scratch.join("native"));
        command.arg(engine).arg(file);
        command
    }

    pub(crate) fn basex(&self, file: &Path) -> Command {
        let mut command = Command::new("java");
        command.arg(format!("-Dorg.basex.DBPATH={}", self.scratch.display()));
        command.arg(format!("-Dorg.basex.path={}", self.scratch.display()));
        command.args(["-cp", "/usr/share/java/basex.jar"]);
        command.arg(self.scratch.join("BaseXPeer.java")).arg(file);
        command
    }

    /// The size of the database that BaseX last made.
    pub(crate) fn basex_bytes(&self) -> Result<u64> {
        std::fs::read_dir(self.scratch.join("peer"))?.map(|file| Ok(file?.metadata()?.len())).sum()
    }
}

/// Runs a peer's driver.
pub(crate) fn peer(name: &str, mut driver: Command, queries: &[String]) -> Result<Run> {
    let output = output_of(driver.args(queries))?;
    let mut words = output.split_whitespace();
    let mut word = || words.next().context("a driver printed too little");
    let (engine, load_seconds) = (format!("{name} {}", word()?), word()?.parse()?);
    let queries = queries.iter().map(|_| Ok((word()?.parse()?, word()?.parse()?)));
    Ok(Run { engine, load_seconds, queries: queries.collect::<Result<_>>()? })
}

/// Runs `auto` in this process, under the drivers' rule for repeats.
pub(crate) fn auto(file: &Path, queries: &[String]) -> Result<Run> {
    let start = Instant::now();
    let document = twiglab_datasets::read(file, &ReadOptions::default())?.document;
    let index =
        twiglab_joins::auto::method().build(&document, &[], &mut Work::unlimited().unmetered())?;
    let load_seconds = start.elapsed().as_secs_f64();
    let measure = |text: &String| {
        let (query, mut times, mut total, mut count) = (Query::parse(text)?, Vec::new(), 0.0, 0);
        while total < 3.0 && (times.len() < 5 || total < 0.2) {
            let start = Instant::now();
            count = index
                .evaluate(&document, &query, Stage::Answers, &mut Work::unlimited().unmetered())?
                .len();
            times.push(start.elapsed().as_secs_f64());
            total += times[times.len() - 1];
        }
        Ok((count, median(times)))
    };
    let queries = queries.iter().map(measure).collect::<Result<_>>()?;
    Ok(Run { engine: "auto".to_owned(), load_seconds, queries })
}
