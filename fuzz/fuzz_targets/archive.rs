//! A damaged archive or compressed file is read or refused, and within the limit on its size.

#![no_main]

/// The fuzzer would seldom guess the sum that each header of a tar archive has.
fn mend_tar_sums(bytes: &mut [u8]) {
    for header in bytes.chunks_exact_mut(512).filter(|block| block[257..].starts_with(b"ustar")) {
        header[148..156].fill(b' ');
        let sum: u32 = header.iter().copied().map(u32::from).sum();
        header[148..155].copy_from_slice(format!("{sum:06o}\0").as_bytes());
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut bytes = bytes.to_vec();
    mend_tar_sums(&mut bytes);
    twiglab_fuzz::read_both_ways(&bytes, bytes.len().is_multiple_of(2));
});
