//! A diff as one HTML file that needs nothing else.

use std::io::{self, Write};

use base64::Engine;
use sha2::{Digest, Sha256};

use crate::Report;

/// The modules that draw a diff, here and in the service's pages. Each needs only those before it, and imports them in single lines.
pub const DIFF_SCRIPTS: [(&str, &str); 4] = [
    ("dom.js", include_str!("../assets/dom.js")),
    ("file.js", include_str!("../assets/file.js")),
    ("summary.js", include_str!("../assets/summary.js")),
    ("diff.js", include_str!("../assets/diff.js")),
];
/// Its style.
pub const DIFF_STYLE: &str = include_str!("../assets/diff.css");

const START: &str =
    "showDiff(document.querySelector('main'), JSON.parse(document.getElementById('view').textContent));";

fn policy_hash(text: &str) -> String {
    format!("'sha256-{}'", base64::engine::general_purpose::STANDARD.encode(Sha256::digest(text)))
}

impl Report {
    /// Writes a page with the diff side by side. It loads nothing, and runs only its own script.
    pub fn write_html(&self, mut out: impl Write) -> io::Result<()> {
        if self.change.is_bare() {
            return Err(io::Error::other("bare trees have no text to put on a page; use --format text or json"));
        }
        let lines =
            DIFF_SCRIPTS.iter().flat_map(|own| own.1.split_inclusive('\n')).filter(|line| !line.starts_with("import "));
        // A browser hashes these after it has turned CRLF, as of a checkout on Windows, into LF.
        let [script, style] = [&String::from_iter(lines.chain([START])), DIFF_STYLE].map(|text| text.replace('\r', ""));
        // With no `<` in it, the data cannot end its element.
        let view = serde_json::to_string(&self.view_listing(0..usize::MAX, usize::MAX))?.replace('<', "\\u003c");
        write!(
            out,
            r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src {}; style-src {}">
<title>treering diff</title>
<style>{style}</style>
<body class="standalone">
<main><noscript>This page needs JavaScript to draw the diff.</noscript></main>
<script type="application/json" id="view">{view}</script>
<script type="module">{script}</script>
"#,
            policy_hash(&script),
            policy_hash(&style),
        )
    }
}
