//! Any bytes as a file give the same document however the load is split, and it reads back as it
//! prints.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| drop(twiglab_fuzz::read_both_ways(bytes, false)));
