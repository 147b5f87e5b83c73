//! A case is one text in which `«base¦ours¦theirs»` gives each version's part.

use treering_patch::{FilePatch, MergeOptions, Patch, PatchOptions, merge};
use treering_syntax::Language;

pub fn versions(case: &str) -> [String; 3] {
    let version = |side: usize| {
        let parts = case.split(['«', '»']).enumerate();
        parts.map(|(at, part)| if at % 2 == 0 { part } else { part.split('¦').nth(side).unwrap() }).collect()
    };
    [0, 1, 2].map(version)
}

pub fn options(path: &str, fine: bool) -> MergeOptions {
    MergeOptions { language: Language::of_path(path), fine, ..MergeOptions::default() }
}

pub fn is_clean(path: &str, case: &str, fine: bool) -> bool {
    let [base, ours, theirs] = versions(case);
    let run = |a: &str, b: &str| {
        let merged = merge(base.as_bytes(), a.as_bytes(), b.as_bytes(), &options(path, fine)).unwrap();
        assert!(!merged.note.unwrap_or_default().contains("does not parse"), "{case}");
        merged.conflicts == 0
    };
    assert_eq!(run(&ours, &theirs), run(&theirs, &ours), "{case}");
    run(&ours, &theirs)
}

/// What the fine merge refuses, the careful one must refuse too.
#[track_caller]
pub fn assert_merges(clean: bool, cases: &[(&str, &str)]) {
    let wrong = Vec::from_iter(
        cases
            .iter()
            .filter(|(path, case)| is_clean(path, case, true) != clean || (!clean && is_clean(path, case, false))),
    );
    assert!(wrong.is_empty(), "{wrong:#?}");
}

/// What the patch from the base to our side makes of their side.
pub fn patched(path: &str, case: &str) -> Option<String> {
    let [old, new, target] = versions(case);
    let made = FilePatch::make(Some((path, old.as_bytes())), Some((path, new.as_bytes())), &PatchOptions::default());
    let patch = Patch { files: vec![made] }.to_string().parse::<Patch>().unwrap().files.remove(0);
    assert_eq!(patch.apply(old.as_bytes()).unwrap(), new.as_bytes());
    assert!(patch.apply(new.as_bytes()).is_err(), "{case} applies twice");
    let result = patch.apply(target.as_bytes()).ok()?;
    assert!(patch.apply(&result).is_err(), "{case} applies twice to the other file");
    String::from_utf8(result).ok()
}
