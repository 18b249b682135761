#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    gridharden::fuzz_targets::workbook(bytes);
});
