//! Any configuration file either compiles or gives errors.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| prescheme::fuzz::configuration(bytes));
