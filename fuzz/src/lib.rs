//! What the targets that read files have in common.

use twiglab_datasets::{ReadErrorKind, ReadOptions, parse_with, read};

const MOST_BYTES: u64 = 100_000;

/// Reads the bytes as a file, whole and in small pieces, and checks that the two agree and that
/// the document reads back as it prints. Returns that XML, unless the file is refused.
pub fn read_both_ways(bytes: &[u8], recover: bool) -> Option<String> {
    // A DOCTYPE could name any file on this machine; the `dtd` target covers it without files.
    let unpadded: Vec<u8> = bytes.iter().copied().filter(|&byte| byte != 0).collect();
    if unpadded.windows(6).any(|word| word == b"SYSTEM" || word == b"PUBLIC") {
        return None;
    }
    let path = std::env::temp_dir().join(format!("twiglab-fuzz-{}.xml", std::process::id()));
    std::fs::write(&path, bytes).unwrap();
    let outcome = |piece_bytes| {
        let mut options = ReadOptions::default();
        (options.idrefs, options.recover, options.piece_bytes) = (true, recover, piece_bytes);
        (options.limits.expansion, options.limits.decompressed) = (Some(20_000), Some(MOST_BYTES));
        let loaded = read(&path, &options).map_err(|error| (error.kind(), error.to_string()))?;
        assert!(loaded.xml_bytes <= MOST_BYTES.max(bytes.len() as u64));
        Ok((loaded.document.to_xml(), loaded.warnings))
    };
    let outcomes = (outcome(usize::MAX), outcome(bytes.len() % 32));
    std::fs::remove_file(&path).unwrap();
    match outcomes {
        (Ok(whole), Ok(split)) => {
            assert_eq!(whole, split);
            // A collection prints as several roots.
            let mut options = ReadOptions::default();
            options.recover = true;
            assert_eq!(parse_with(&whole.0, &options).unwrap().document.to_xml(), whole.0);
            return Some(whole.0);
        }
        // A larger piece may meet undecodable bytes before an earlier fault is seen.
        (Err((kind, _)), Err(_)) if kind != ReadErrorKind::Malformed => {}
        (whole, split) => assert_eq!(whole, split),
    }
    None
}
