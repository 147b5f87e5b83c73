//! A diff as one HTML file that needs nothing else.

use std::io::{self, Write};

use base64::Engine;
use sha2::{Digest, Sha256};

use crate::Report;

/// The module that draws a diff, here and in the service's pages.
pub const DIFF_SCRIPT: &str = include_str!("../assets/diff.js");
/// Its style.
pub const DIFF_STYLE: &str = include_str!("../assets/diff.css");

const START: &str = "showDiff(document.body, JSON.parse(document.getElementById('view').textContent));";

fn policy_hash(text: &str) -> String {
    format!("'sha256-{}'", base64::engine::general_purpose::STANDARD.encode(Sha256::digest(text)))
}

impl Report {
    /// Writes a page with the diff side by side. It loads nothing, and runs only its own script.
    pub fn write_html(&self, mut out: impl Write) -> io::Result<()> {
        if self.change.is_bare() {
            return Err(io::Error::other("bare trees have no text to put on a page; use --format text or json"));
        }
        // A browser hashes these after it has turned CRLF, as of a checkout on Windows, into LF.
        let [script, style] = [&format!("{DIFF_SCRIPT}{START}"), DIFF_STYLE].map(|text| text.replace('\r', ""));
        // With no `<` in it, the data cannot end its element.
        let view = serde_json::to_string(&self.view(0..usize::MAX))?.replace('<', "\\u003c");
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
<noscript>This page needs JavaScript to draw the diff.</noscript>
<script type="application/json" id="view">{view}</script>
<script type="module">{script}</script>
"#,
            policy_hash(&script),
            policy_hash(&style),
        )
    }
}
