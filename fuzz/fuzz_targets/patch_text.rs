//! Any text that the patch reader accepts prints as one that it accepts, and applies or is refused.
#![no_main]

use treering_patch::Patch;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (patch, file) = text.split_once('\0').unwrap_or((text, "class A { int f(int a) { g(a + 1); return a; } }"));
    if let Ok(patch) = patch.parse::<Patch>() {
        assert!(patch.to_string().parse::<Patch>().is_ok_and(|again| again.files.len() == patch.files.len()));
        patch.files.iter().for_each(|changes| drop(changes.apply(file.as_bytes())));
    }
});
