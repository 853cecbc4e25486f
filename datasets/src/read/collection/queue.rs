//! Handing documents to the load, unless they may be part of a bomb.

use crate::read::ReadError;
use crate::read::load::Load;
use crate::read::source::Source;
use crate::read::unpack::{Allowance, Held, Stream, is_refusal};

/// Documents on their way to the load. While [`Allowance::is_suspect`] they wait, unparsed.
pub(super) struct Queue<'q, 'o> {
    pub(super) load: &'q mut Load<'o>,
    pub(super) allowance: &'q Allowance,
    pub(super) waiting: Vec<(Source, Held)>,
}

impl Queue<'_, '_> {
    pub(super) fn push(&mut self, source: Source, mut stream: Stream) -> Result<(), ReadError> {
        self.allowance.probe(&mut stream);
        if !self.allowance.is_suspect() {
            self.flush()?;
            return self.load.add(source, self.allowance.screen(stream));
        }
        let mut held = stream.into_held();
        if let Some(refusal) = held.take_error_if(is_refusal) {
            return Err(ReadError::at_start(&source.name, refusal.into()));
        }
        self.waiting.push((source, held));
        Ok(())
    }

    pub(super) fn flush(&mut self) -> Result<(), ReadError> {
        self.waiting.drain(..).try_for_each(|(source, held)| self.load.add(source, held))
    }
}
