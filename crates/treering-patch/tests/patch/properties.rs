//! Laws of patches and merges, on randomly edited code.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use treering_patch::{ConflictStyle, FilePatch, MergeOptions, Patch, PatchOptions, merge};
use treering_syntax::Language;

const BASE: &str = "package p;

import a.List;
import a.Map;

/** A shop. */
class Shop {
    int count = 0;
    enum Size { S, M }

    // Adds one.
    void add(Item item, int n) {
        check(item.name(), n + 1);
        if (items.size() == 0) {
            log(\"first  $1\");
            count = count + n;
        }
        for (Item other : items) {
            other.touch(() -> {
                total += other.price * n;
            });
        }
        switch (n) {
            case 1:
                one();
                break;
            default:
                many(n, item);
        }
    }

    int total() {
        return total;
    }
}
";

#[rustfmt::skip]
const LINES: &[&str] = &[
    "        extra(count);", "        // note", "    int more;", "    void added() { }", "import a.Set;", "", "        {}",
    "        if (a) { b(); }", "\t;", "    /* é */", "}", "        one();\r",
];
const WORDS: &[(&str, &str)] = &[
    ("n", "k"),
    ("0", "(1 + 2)"),
    ("    ", "\t"),
    ("(", "( "),
    ("void", "final int"),
    (", ", ", x, "),
    ("{", "{ y();"),
];

type Edit = (u8, usize, usize);

fn edited(edits: &[Edit]) -> String {
    let mut lines: Vec<String> = BASE.split('\n').map(String::from).collect();
    for &(how, at, other) in edits {
        let (at, to) = (at % lines.len(), other % (lines.len() - 1));
        match how {
            0 => lines.insert(at, LINES[other % LINES.len()].into()),
            1 => drop(lines.remove(at)),
            2 => lines.insert(to, lines[at].clone()),
            3 => lines.swap(at, to),
            4 => lines[at] = format!("if (wrap) {{\n{}\n}}", lines[at]),
            _ => lines[at] = lines[at].replacen(WORDS[other % WORDS.len()].0, WORDS[other % WORDS.len()].1, 1),
        }
    }
    lines.join("\n")
}

fn edits(most: usize) -> impl Strategy<Value = Vec<Edit>> {
    prop::collection::vec((0..9u8, 0..1000usize, 0..1000usize), 0..most)
}

fn as_text(path: &str, old: &[u8], new: &[u8], min_height: u32) -> String {
    let (mut options, mut patch) = (PatchOptions::default(), Patch::default());
    options.min_height = min_height;
    patch.files.push(FilePatch::make(Some((path, old)), Some((path, new)), &options));
    patch.to_string()
}

fn java(fine: bool) -> MergeOptions {
    MergeOptions { language: Language::named("java"), fine, ..MergeOptions::default() }
}

/// The text with each conflict settled for the side that a bit of `choices` names.
fn settled(marked: &str, mut choices: u32) -> String {
    let (mut text, mut is_kept) = (String::new(), true);
    for line in marked.split_inclusive('\n') {
        match line.get(..7) {
            Some("<<<<<<<") => is_kept = choices & 1 == 0,
            Some("=======") => is_kept = !is_kept,
            Some(">>>>>>>") => (is_kept, choices) = (true, choices.rotate_right(1)),
            _ => text += if is_kept { line } else { "" },
        }
    }
    text
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 600, rng_seed: RngSeed::Fixed(8), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_patch_turns_its_source_into_its_target(a in edits(4), b in edits(6), crlf in any::<[bool; 2]>(), height in 0..3u32, path in prop::sample::select(&["A.java", "A.java", "a.txt"])) {
        let [a, b] = [(a, crlf[0]), (b, crlf[1])].map(|(edits, crlf)| edited(&edits).replace('\n', if crlf { "\r\n" } else { "\n" }));
        let text = as_text(path, a.as_bytes(), b.as_bytes(), height);
        let result = text.parse::<Patch>().unwrap().files[0].apply(a.as_bytes());
        prop_assert_eq!(result.map(|bytes| String::from_utf8(bytes).unwrap()), Ok(b), "{}", text);
    }

    #[test]
    fn any_bytes_make_the_round_trip(a in prop::collection::vec(any::<u8>(), 0..40), b in "[ -~\n\r\t\u{FEFF}é]{0,40}") {
        for (a, b) in [(&*a, b.as_bytes()), (b.as_bytes(), &*a)] {
            let patch: Patch = as_text("A.java", a, b, 0).parse().unwrap();
            prop_assert_eq!(patch.files[0].apply(a), Ok(b.to_vec()));
        }
    }

    #[test]
    fn a_damaged_patch_on_another_file_is_refused_or_keeps_it_text(b in edits(6), c in edits(4), cuts in prop::collection::vec(any::<usize>(), 0..3)) {
        let text = as_text("A.java", BASE.as_bytes(), edited(&b).as_bytes(), 1);
        let mut lines: Vec<_> = text.lines().collect();
        cuts.iter().for_each(|cut| _ = lines.remove(cut % lines.len()));
        if let Ok(patch) = lines.join("\n").parse::<Patch>() {
            prop_assert_eq!(patch.to_string().parse(), Ok(patch.clone()));
            for file in patch.files {
                prop_assert!(file.apply(edited(&c).as_bytes()).map_or_else(|misfit| !misfit.reason.is_empty(), |bytes| str::from_utf8(&bytes).is_ok()));
            }
        }
    }

    #[test]
    fn merging_with_an_unchanged_side_gives_the_other(a in edits(6)) {
        let (base, side) = (BASE.as_bytes(), edited(&a).into_bytes());
        prop_assert_eq!(&merge(base, base, &side, &java(false)).unwrap().bytes, &side);
        prop_assert_eq!(&merge(base, &side, base, &java(false)).unwrap().bytes, &side);
    }

    #[test]
    fn swapping_the_sides_keeps_a_merge_clean_and_a_clean_one_keeps_new_words(a in edits(5), b in edits(5), fine in any::<bool>()) {
        let (a, b) = (edited(&a), edited(&b));
        let [one, other] = [(&a, &b), (&b, &a)].map(|(a, b)| merge(BASE.as_bytes(), a.as_bytes(), b.as_bytes(), &java(fine)).unwrap());
        prop_assert_eq!(one.conflicts == 0, other.conflicts == 0);
        let merged = String::from_utf8(one.bytes).unwrap();
        prop_assert_eq!(merged.matches("<<<<<<< ours").count(), one.conflicts);
        for word in [&a, &b].into_iter().flat_map(|side| side.split(|c: char| !c.is_alphanumeric())).filter(|word| !BASE.contains(word)) {
            prop_assert!(merged.contains(word), "{} is lost in\n{}", word, merged);
        }
    }

    #[test]
    fn any_choice_of_sides_has_what_both_sides_kept(a in edits(5), b in edits(5), fine in any::<bool>(), choices in any::<u32>()) {
        let (a, b) = (edited(&a), edited(&b));
        let run = |options: &MergeOptions| String::from_utf8(merge(BASE.as_bytes(), a.as_bytes(), b.as_bytes(), options).unwrap().bytes).unwrap();
        let marked = run(&java(fine));
        // git's own conflicts may lose a line that a side moved.
        let is_gits = marked == run(&MergeOptions::default());
        let result = settled(&marked, choices);
        let is_kept = |word: &&str| !word.is_empty() && [BASE, &a, &b].iter().all(|text| text.matches(word).count() == 1);
        for word in BASE.split(|c: char| !c.is_alphanumeric()).filter(is_kept).filter(|_| !is_gits) {
            prop_assert!(result.contains(word), "{} is lost in\n{}", word, marked);
        }
        // The base's section changes neither side.
        let with_base = run(&MergeOptions { style: ConflictStyle::Zdiff3, ..java(fine) });
        let theirs = settled(&with_base, u32::MAX);
        prop_assert_eq!(theirs.trim_end(), settled(&marked, u32::MAX).trim_end().to_owned());
    }
}
