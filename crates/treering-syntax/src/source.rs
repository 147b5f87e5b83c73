//! A parsed file, or the reason that there is none.

use treering_dag::{Dag, Layout, NodeId, Traits};

use crate::{Encoding, Offsets, ParseSettings, Skip};

/// One version of a file, in a DAG.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Source {
    /// Its syntax tree, which prints as its text in UTF-8.
    pub root: NodeId,
    /// The encoding of its bytes.
    pub encoding: Encoding,
    /// The line of its first syntax error, if it has any.
    pub error_line: Option<u32>,
}

impl Source {
    /// Text of no known language, as the list of its lines. Only their ends are layout.
    pub fn of_lines(dag: &Dag, bytes: &[u8], settings: &ParseSettings) -> Result<Self, Skip> {
        settings.check_size(bytes.len() as u64)?;
        let (encoding, text) = Encoding::detect(bytes, settings.encoding).ok_or(Skip::Binary)?;
        let kind = |name| dag.kind("text", name, Traits::default()).expect("a DAG has room for two more kinds");
        let (line_kind, mut layout, mut lines) = (kind("line"), Layout::default(), Vec::new());
        layout.gap(b"");
        for line in text.split_inclusive('\n') {
            let content = line.trim_end_matches('\n').trim_end_matches('\r');
            lines.push(dag.intern(line_kind, content.as_bytes(), &[]));
            layout.gap(&line.as_bytes()[content.len()..]);
        }
        Ok(Self { root: dag.intern(kind("lines"), layout.bytes(), &lines), encoding, error_line: None })
    }

    /// Text of no known language, in blocks that its other versions mostly share. It is kept, and never matched.
    pub fn of_blocks(dag: &Dag, bytes: &[u8], settings: &ParseSettings) -> Result<Self, Skip> {
        settings.check_size(bytes.len() as u64)?;
        let (encoding, text) = Encoding::detect(bytes, settings.encoding).ok_or(Skip::Binary)?;
        Ok(Self { root: crate::blocks::intern(dag, text.as_bytes()), encoding, error_line: None })
    }

    /// Its text.
    pub fn text(&self, dag: &Dag) -> String {
        String::from_utf8(dag.node(self.root).print())
            .unwrap_or_else(|bad| String::from_utf8_lossy(bad.as_bytes()).into())
    }

    /// The bytes that it was parsed from.
    pub fn bytes(&self, dag: &Dag) -> Vec<u8> {
        if self.encoding == Encoding::UTF_8 {
            return dag.node(self.root).print();
        }
        self.encoding.encode(&self.text(dag)).into_owned()
    }

    /// The way from offsets in its text to offsets in its bytes.
    pub fn offsets(&self, dag: &Dag) -> Offsets {
        if self.encoding == Encoding::UTF_8 { Offsets::default() } else { Offsets::new(self.encoding, &self.text(dag)) }
    }

    /// What a user should know about how it was read. `legacy` is the encoding that they named.
    pub fn problems(&self, legacy: Option<Encoding>) -> impl Iterator<Item = String> + use<> {
        let guessed = self.encoding != Encoding::UTF_8 && !self.encoding.is_utf16() && legacy != Some(self.encoding);
        let encoding = if self.encoding == Encoding::NEARLY_UTF_8 {
            Some("encoding: UTF-8, but for some stray bytes".to_owned())
        } else {
            guessed.then(|| {
                format!("encoding: not Unicode, so read as {} (--encoding names another)", self.encoding.name())
            })
        };
        encoding.into_iter().chain(self.error_line.map(|line| format!("syntax error: first at line {line}")))
    }
}
