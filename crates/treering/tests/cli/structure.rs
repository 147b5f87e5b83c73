//! Laws of the source itself.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use regex::Regex;
use treering_syntax::Language;

/// The code of each crate's files, by their paths below `crates`, without comments and tests.
fn sources() -> BTreeMap<String, String> {
    let crates = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let (mut found, mut pending) =
        (BTreeMap::new(), Vec::from_iter(crates.read_dir().unwrap().map(|own| own.unwrap().path().join("src"))));
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let text = std::fs::read_to_string(&path).unwrap();
            let code = text
                .split("#[cfg(test)]\nmod")
                .next()
                .unwrap()
                .lines()
                .filter(|line| !line.trim_start().starts_with("//"));
            found.insert(
                path.strip_prefix(crates).unwrap().to_string_lossy().replace('\\', "/"),
                Vec::from_iter(code).join("\n"),
            );
        }
    }
    found
}

#[test]
fn only_the_tables_and_javas_front_end_know_a_grammars_kinds() {
    // A kind of one word, such as `type`, is also a word of ours. So nothing may test a kind's name against any text either.
    let kinds = BTreeSet::from_iter(
        Language::all().iter().flat_map(|language| language.kind_names()).filter(|kind| kind.contains('_')),
    );
    let literal = Regex::new(r#""(\w+)""#).unwrap();
    let test = Regex::new(r#"= &\*[\w.()]*info\(\)\.name;|info\(\)\.name(\.(contains|starts_with|ends_with|split)|\)? *(==|!=|,) *"| \{)|^\s*&\*?node\.info\(\)\.name$"#).unwrap();
    let mut breaches = Vec::new();
    for (path, code) in sources() {
        if !path.starts_with("treering-syntax/src/languages/") && !path.starts_with("treering-semantic/src/java") {
            let is_breach =
                |line: &&str| test.is_match(line) || literal.captures_iter(line).any(|word| kinds.contains(&word[1]));
            breaches.extend(code.lines().filter(is_breach).map(|line| format!("{path}: {}", line.trim())));
        }
    }
    assert!(kinds.contains("method_invocation") && test.is_match(r#"node.info().name.ends_with("list")"#));
    assert!(breaches.is_empty(), "{breaches:#?}");
}

#[test]
fn no_files_of_a_crate_import_each_other_in_a_circle() {
    let module = |path: &str| path.trim_end_matches(".rs").trim_end_matches("/mod").trim_end_matches("/lib").to_owned();
    let all = BTreeMap::from_iter(sources().into_iter().map(|(path, code)| (module(&path), code)));
    let (import, word) = (Regex::new(r"(?m)^(?:pub\S* )?use ([^;]+);").unwrap(), Regex::new(r"\w+").unwrap());
    // Each import of a module as the innermost module on its path, with the names that it takes from there.
    let imports = |own: &str| {
        Vec::from_iter(import.captures_iter(&all[own]).filter_map(|found| {
            let (mut at, mut words) =
                (own.to_owned(), word.find_iter(found.get(1).unwrap().as_str()).map(|word| word.as_str()).peekable());
            while let Some(step) =
                words.next_if(|step| ["crate", "super"].contains(step) || all.contains_key(&format!("{at}/{step}")))
            {
                at = match step {
                    "crate" => format!("{}/src", own.split('/').next().unwrap()),
                    "super" => at.rsplit_once('/').unwrap().0.into(),
                    _ => format!("{at}/{step}"),
                };
            }
            (at != own && all.contains_key(&at)).then(|| (at, Vec::from_iter(words)))
        }))
    };
    let mut edges = BTreeMap::<&str, BTreeSet<String>>::new();
    for own in all.keys() {
        let mut pending = imports(own);
        while let Some((module, names)) = pending.pop() {
            // A name that a module only passes on counts for the file that it comes from.
            let passed = imports(&module).into_iter().filter(|(inner, _)| inner.starts_with(&format!("{module}/")));
            let wanted = |(inner, all): (String, Vec<_>)| {
                (inner, Vec::from_iter(all.into_iter().filter(|name| names.contains(name))))
            };
            let passed = Vec::from_iter(passed.map(wanted).filter(|own| !own.1.is_empty()));
            if !own.starts_with(&module) && names.iter().any(|name| passed.iter().all(|inner| !inner.1.contains(name)))
            {
                edges.entry(own).or_default().insert(module);
            }
            pending.extend(passed);
        }
    }
    assert!(edges.len() > 200);
    while let Some(&end) =
        edges.iter().find(|(_, next)| next.iter().all(|next| !edges.contains_key(&**next))).map(|(own, _)| own)
    {
        edges.remove(end);
    }
    while let Some(&start) = edges.keys().find(|own| edges.values().all(|next| !next.contains(**own))) {
        edges.remove(start);
    }
    assert!(edges.is_empty(), "{:#?}", edges.keys());
}
