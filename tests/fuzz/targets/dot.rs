#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| musaic_fuzz::model("dot", bytes));
