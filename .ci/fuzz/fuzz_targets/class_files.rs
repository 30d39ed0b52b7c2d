#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| fdg::internals::collect::fuzzing::class_files(bytes));
