//! With `recover` too the split does not matter, and a file that needs no repair reads the same.

#![no_main]

use twiglab_fuzz::read_both_ways;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let recovered = read_both_ways(bytes, true);
    if let Some(strict) = read_both_ways(bytes, false) {
        assert_eq!(recovered, Some(strict));
    }
});
