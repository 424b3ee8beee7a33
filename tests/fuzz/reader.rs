//! Any bytes either read, and then read the same when written out, or give an error.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| prescheme::fuzz::reader(bytes));
