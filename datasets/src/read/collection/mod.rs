//! From the paths that the user gave to one stream of XML after another.

mod archive;
mod choice;
mod folder;
mod queue;
mod tar;
mod zip;

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek};
use std::path::{Path, PathBuf};
use std::rc::Rc;

pub use choice::Glob;

use super::error::Cause;
use super::flaws::Flaw;
use super::load::Load;
use super::meter::Meter;
use super::source::{Companions, Source, slashed};
use super::unpack::{Allowance, Origin, Unpacked, unpack};
use super::{Loaded, Position, ReadError, ReadOptions};
use archive::{Archive, Sorter};
use choice::Choice;
use queue::Queue;
use zip::Zip;

/// Reads files, folders, archives and standard input into one document.
pub(super) fn read(paths: &[&Path], options: &ReadOptions) -> Result<Loaded, ReadError> {
    let (mut load, allowance) = (Load::new(options), Allowance::new(&options.limits));
    let mut intake = Intake {
        options,
        allowance: &allowance,
        choice: Choice::new(&options.include),
        queue: Queue { load: &mut load, allowance: &allowance, waiting: Vec::new() },
        is_collection: paths.len() > 1,
    };
    let mut inputs = Vec::new();
    for path in paths {
        inputs.extend(intake.list(path, paths.len() == 1)?);
    }
    let mut meter = Meter::new(options, inputs.iter().map(|input| input.size).sum());
    for input in inputs {
        let bytes: Box<dyn Read + Send> = match &input.path {
            Some(path) => Box::new(File::open(path).map_err(|error| ReadError::io(path, error))?),
            None => Box::new(io::stdin()),
        };
        intake.queue.load.log.files.extend(input.path.clone());
        intake.add(input, meter.watch(bytes))?;
    }
    intake.queue.flush()?;
    let Intake { choice, is_collection, .. } = intake;
    load.log.notes.extend(choice.into_note());
    load.is_collection = is_collection;
    load.finish(meter.checksum())
}

/// A file that was given or found in a folder, or standard input.
struct Input {
    source: Source,
    path: Option<PathBuf>,
    /// Its size, unless it is a pipe or the like.
    size: Option<u64>,
    /// What the labels of its members start with, if it proves to be an archive.
    prefix: String,
}

impl Input {
    fn file(path: PathBuf, size: Option<u64>, label: String, prefix: String) -> Self {
        Self { source: Source::file(&path, label), path: Some(path), size, prefix }
    }

    fn fail(&self, cause: impl Into<Cause>) -> ReadError {
        ReadError::at_start(&self.source.name, cause.into())
    }

    fn member(&self, path: &Path, companions: &Rc<Companions>) -> Source {
        self.source.member(path, self.prefix.clone() + &slashed(path), companions)
    }
}

struct Intake<'i, 'o> {
    options: &'o ReadOptions,
    allowance: &'i Allowance,
    choice: Choice<'o>,
    queue: Queue<'i, 'o>,
    is_collection: bool,
}

impl<'i, 'o> Intake<'i, 'o> {
    /// What a path stands for. Labels start with the path itself unless it is given alone.
    fn list(&mut self, path: &Path, is_alone: bool) -> Result<Vec<Input>, ReadError> {
        let given = path.to_string_lossy();
        let prefix = match is_alone {
            true => String::new(),
            false => format!("{}/", given.trim_end_matches(std::path::is_separator)),
        };
        if path == Path::new("-") {
            let source = Source::standard_input();
            return Ok(vec![Input { source, path: None, size: None, prefix }]);
        }
        if !path.is_dir() {
            let name = path.file_name().filter(|_| is_alone).map(|name| name.to_string_lossy());
            let size = path.metadata().ok().filter(|file| file.is_file()).map(|file| file.len());
            return Ok(vec![Input::file(path.into(), size, name.unwrap_or(given).into(), prefix)]);
        }
        self.is_collection = true;
        let files = folder::list(path, &mut self.choice)?;
        if files.is_empty() {
            return Err(ReadError::new(path, None, self.choice.nothing_taken()));
        }
        let input = |(file, size): &(PathBuf, Option<u64>)| {
            let label = prefix.clone() + &slashed(file);
            Input::file(path.join(file), *size, label.clone(), label + "/")
        };
        Ok(files.iter().map(input).collect())
    }

    fn add(&mut self, input: Input, bytes: impl Read + Send) -> Result<(), ReadError> {
        let Unpacked { mut stream, origin } =
            unpack(bytes, Origin::Given, self.allowance).map_err(|error| input.fail(error))?;
        let Some(archive) = Archive::of(stream.held()) else {
            return self.queue.push(input.source, stream);
        };
        self.is_collection = true;
        let allowance = self.allowance;
        match (archive, origin, input.size) {
            (Archive::Tar, Origin::Unpacked, _) => self.add_tar(&input, stream),
            (Archive::Tar, Origin::Given, _) => {
                self.add_tar(&input, allowance.charge(allowance.credit(stream, u64::MAX)))
            }
            (Archive::Zip, Origin::Given, Some(size)) => {
                // The checksum needs the bytes in their order.
                let file = io::copy(&mut stream, &mut io::sink())
                    .and_then(|_| File::open(&input.source.name))
                    .map_err(|error| input.fail(error))?;
                self.add_zip(&input, allowance.credit(BufReader::new(file), size))
            }
            (Archive::Zip, ..) => {
                let mut bytes = Vec::new();
                stream.read_to_end(&mut bytes).map_err(|error| input.fail(error))?;
                let credit = if origin == Origin::Given { bytes.len() as u64 } else { 0 };
                self.add_zip(&input, allowance.credit(Cursor::new(bytes), credit))
            }
        }
    }

    fn sorter<'s>(&'s mut self, archive: &'s Source) -> Sorter<'s, 'o> {
        let (allowance, keeps_all) = (self.allowance, self.options.external_entities);
        Sorter { archive, choice: &mut self.choice, allowance, keeps_all, kept: Vec::new() }
    }

    fn add_tar(&mut self, input: &Input, bytes: impl Read) -> Result<(), ReadError> {
        let (mut members, mut sorter) = (tar::Members::default(), self.sorter(&input.source));
        let gathered = members.gather(bytes, &mut sorter).map_err(Cause::from);
        let companions = sorter.finish();
        let is_cut = match gathered {
            Ok(()) => false,
            Err(cause) if cause.is_cut_short() && self.options.recover => true,
            Err(cause) => return Err(input.fail(cause)),
        };
        members.follow_links(self.allowance).map_err(|error| input.fail(error))?;
        if members.files.is_empty() {
            return Err(input.fail(self.choice.nothing_taken()));
        }
        for (path, bytes) in members.files {
            self.add_member(input.member(&path, &companions), bytes.as_slice())?;
        }
        // This comes last, as a member that was cut has a better place to show.
        if is_cut {
            self.queue.flush()?;
            self.queue.load.log.forgive(Flaw::CutShort, &input.source.name, Position::START);
        }
        Ok(())
    }

    fn add_zip(&mut self, input: &Input, bytes: impl Read + Seek + Send) -> Result<(), ReadError> {
        let mut zip = Zip::open(bytes).map_err(|error| input.fail(error))?;
        let mut sorter = self.sorter(&input.source);
        let members = zip.list(&mut sorter).map_err(|error| input.fail(error))?;
        let companions = sorter.finish();
        if members.is_empty() {
            return Err(input.fail(self.choice.nothing_taken()));
        }
        for (path, number) in members {
            let source = input.member(&path, &companions);
            let bytes =
                zip.member(number).map_err(|e| ReadError::at_start(&source.name, e.into()))?;
            self.add_member(source, self.allowance.charge(bytes))?;
        }
        Ok(())
    }

    fn add_member(&mut self, source: Source, bytes: impl Read + Send) -> Result<(), ReadError> {
        let fail = |cause| ReadError::at_start(&source.name, cause);
        let unpacked = unpack(bytes, Origin::Unpacked, self.allowance);
        let stream = unpacked.map_err(|error| fail(error.into()))?.stream;
        match Archive::of(stream.held()) {
            Some(_) => Err(fail(Cause::Foreign("an archive inside an archive"))),
            None => self.queue.push(source, stream),
        }
    }
}
