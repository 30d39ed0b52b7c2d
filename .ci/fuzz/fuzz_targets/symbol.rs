#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| drop(fdg::internals::case::fuzzing::symbol(bytes)));
