//! The modules that a `package.json` offers.

use serde_json::Value;

use crate::rules::EntryPoint;

/// The usual folders of sources.
const SOURCES: [&str; 2] = ["src", "source"];

/// The sources that a file may be built from.
fn sources_of(file: &str) -> [String; 2] {
    let file = file.trim_start_matches("./");
    let is_built =
        |part: &&str| ["dist", "distribution", "build", "lib", "out", "cjs", "esm", "es", "types"].contains(part);
    let below = Vec::from_iter(file.split('/').skip_while(is_built)).join("/");
    let (folder, name) = below.rsplit_once('/').unwrap_or(("", &below));
    SOURCES.map(|top| format!("{top}/{folder}/{}", name.split('.').next().unwrap_or_default()))
}

/// All files that a value of `exports` names, under any condition.
fn files_in(value: &Value) -> Vec<&str> {
    let (mut found, mut pending) = (Vec::new(), vec![value]);
    while let Some(value) = pending.pop() {
        match value {
            Value::String(file) => found.push(&**file),
            Value::Array(all) => pending.extend(all),
            Value::Object(all) => pending.extend(all.values()),
            _ => {}
        }
    }
    found
}

pub(super) fn entry_points(manifest: &str) -> Option<Vec<EntryPoint>> {
    let manifest: Value = serde_json::from_str(manifest.trim_start_matches('\u{FEFF}')).unwrap_or_default();
    if manifest["private"] == true {
        return None;
    }
    let entry = |name: &str, files: Vec<&str>| {
        let (built, own) = (
            files.iter().flat_map(|file| sources_of(file)),
            files.iter().map(|file| file.trim_start_matches("./").into()),
        );
        let usual = SOURCES.into_iter().flat_map(|top| [format!("{top}{name}/index"), format!("{top}{name}")]);
        let paths = built.chain(usual).chain(own).chain([format!(".{name}/index")]);
        EntryPoint { name: name.into(), paths: paths.collect() }
    };
    let exports = &manifest["exports"];
    let listed = Vec::from_iter(exports.as_object().into_iter().flatten().filter(|(key, _)| key.starts_with('.')));
    let mut main = files_in(if listed.is_empty() { exports } else { &exports["."] });
    main.extend(["source", "module", "main", "types"].iter().filter_map(|key| manifest[key].as_str()));
    let others = listed.iter().filter(|(key, _)| key.starts_with("./") && !key.contains('*'));
    Some([entry("", main)].into_iter().chain(others.map(|(key, value)| entry(&key[1..], files_in(value)))).collect())
}
