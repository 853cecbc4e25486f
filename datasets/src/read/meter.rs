//! Progress and the checksum.

use std::io::{self, Read};

use sha2::{Digest, Sha256};

use super::{Progress, ReadOptions};

/// Sees the bytes as given, for progress and the checksum.
pub(super) struct Meter<'o> {
    read: u64,
    total: Option<u64>,
    progress: Option<&'o Progress>,
    hasher: Option<Sha256>,
}

impl<'o> Meter<'o> {
    pub(super) fn new(options: &'o ReadOptions, total: Option<u64>) -> Self {
        let hasher = options.checksum.then(Sha256::new);
        Self { read: 0, total, progress: options.progress.as_ref(), hasher }
    }

    pub(super) fn watch<R: Read + Send>(&mut self, input: R) -> impl Read + Send {
        Metered { input, meter: self }
    }

    pub(super) fn checksum(self) -> Option<String> {
        Some(self.hasher?.finalize().iter().map(|byte| format!("{byte:02x}")).collect())
    }
}

struct Metered<'m, 'o, R> {
    input: R,
    meter: &'m mut Meter<'o>,
}

impl<R: Read> Read for Metered<'_, '_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        let Meter { read, total, progress, hasher } = self.meter;
        *read += count as u64;
        if let Some(hasher) = hasher {
            hasher.update(&buffer[..count]);
        }
        if let Some(Progress(report)) = progress {
            report(*read, *total);
        }
        Ok(count)
    }
}
