//! Paints a diff's edits onto the text of its files.

use std::collections::{BTreeSet, HashSet};
use std::ops::Range;

use treering_change::{FileChange, Side, Version};
use treering_dag::{Kind, Node, Place, View};
use treering_diff::{Diff, Op};

use crate::Report;
use crate::wrapping::stays_in_place;

/// One side of a file, each byte with the edit that covers it.
#[derive(Default)]
pub(crate) struct Painted {
    pub text: String,
    /// Each line's bytes, without its line end.
    pub lines: Vec<Range<usize>>,
    /// Whether it has no language, so that each of its lines is compared as it stands.
    pub is_plain: bool,
    /// One more than the index of each byte's innermost edit, or zero.
    edits: Vec<u32>,
    /// The offset and the index of each edit of a token that is only white space.
    spaces: Vec<(usize, usize)>,
    /// The offsets of tokens that share a line with an edit on the other side.
    beside: BTreeSet<usize>,
}

impl Painted {
    fn new(report: &Report, file: &FileChange, side: Side) -> Self {
        let is_plain = file.is_plain_text();
        let Some(source) = file.version(side).and_then(Version::content) else {
            return Self { is_plain, ..Self::default() };
        };
        let text = source.text(report.change.dag());
        let mut lines = Vec::new();
        let mut start = if text.starts_with('\u{FEFF}') { 3 } else { 0 };
        while start < text.len() {
            let end = text[start..].find(['\r', '\n']).map_or(text.len(), |at| start + at);
            lines.push(start..end);
            start = end + if text[end..].starts_with("\r\n") { 2 } else { 1 };
        }
        Self { edits: vec![0; text.len()], text, lines, is_plain, ..Self::default() }
    }

    /// A line in pieces, each with the index of its edit. White space at its ends has none.
    pub(crate) fn pieces(&self, line: usize) -> Vec<(&str, Option<usize>)> {
        let Range { start, end } = self.lines[line];
        let text = &self.text[start..end];
        let last = start + text.trim_ascii_end().len();
        let first = last - text.trim_ascii().len();
        let mut pieces = vec![(&self.text[start..first], None)];
        let mut from = first;
        for run in self.edits[first..last].chunk_by(|a, b| a == b) {
            let piece = self.text.get(from..from + run.len()).unwrap_or_default();
            pieces.push((piece, (run[0] as usize).checked_sub(1).filter(|_| !piece.trim_ascii().is_empty())));
            from += run.len();
        }
        pieces.push((&self.text[last..end], None));
        pieces.retain(|piece| !piece.0.is_empty());
        pieces
    }

    pub(crate) fn is_blank(&self, line: usize) -> bool {
        self.text[self.lines[line].clone()].trim_ascii().is_empty()
    }

    /// Whether a line has an edit, or has lost or gained something that the other side shows.
    pub(crate) fn is_touched(&self, line: usize) -> bool {
        self.edits_on(line).next().is_some() || self.beside.range(self.lines[line].clone()).next().is_some()
    }

    /// The indexes of the edits on a line.
    pub(crate) fn edits_on(&self, line: usize) -> impl Iterator<Item = usize> {
        let spaces = self.spaces.iter().filter(move |(at, _)| self.lines[line].contains(at)).map(|&(_, edit)| edit);
        self.pieces(line).into_iter().filter_map(|piece| piece.1).chain(spaces)
    }

    /// Removes the marks outside `range`.
    fn narrow(&mut self, range: Option<Range<u32>>) {
        let Range { start, end } = range.unwrap_or_default();
        self.beside.retain(|&at| (start..end).contains(&(at as u32)));
        self.spaces.retain(|&(at, _)| (start..end).contains(&(at as u32)));
        self.edits.iter_mut().zip(0..).filter(|(_, at)| !(start..end).contains(at)).for_each(|(edit, _)| *edit = 0);
    }

    fn fill(&mut self, range: Range<usize>, edit: usize) {
        self.edits.get_mut(range).unwrap_or_default().fill(edit as u32 + 1);
    }

    fn paint<S>(&mut self, view: &View<'_, S>, place: Place<S>, edit: usize, extent: Extent<'_>) {
        let range = view.text_range(place);
        let mut from = range.start as usize;
        let label = view.node(place).raw_label();
        if !label.is_empty() && label.trim_ascii().is_empty() && !self.is_plain {
            self.spaces.push((from, edit));
        }
        match extent {
            Extent::Subtree => self.fill(from..range.end as usize, edit),
            Extent::Node => {
                for child in view.children(place).map(|child| view.text_range(child)) {
                    self.fill(from..child.start as usize, edit);
                    from = child.end as usize;
                }
                self.fill(from..range.end as usize, edit);
            }
            Extent::Label { other } => {
                let lines = |label| <[u8]>::split(label, |&byte| byte == b'\n');
                let (own, others) = (view.node(place).raw_label(), other.raw_label());
                let same: HashSet<_> = lines(others).map(<[u8]>::trim_ascii).collect();
                // If neither side has a line of its own, the change is in their order or spacing.
                let own_set: HashSet<_> = lines(own).map(<[u8]>::trim_ascii).collect();
                for line in lines(own) {
                    if own_set == same || !same.contains(line.trim_ascii()) {
                        self.fill(from..from + line.len(), edit);
                    }
                    from += line.len() + 1;
                }
            }
        }
    }
}

/// How much of a node an edit covers.
#[derive(Clone, Copy)]
enum Extent<'d> {
    Subtree,
    /// The text around its children.
    Node,
    /// The lines of its label that the other version lacks.
    Label {
        other: Node<'d>,
    },
}

/// The nearest tokens before and after a subtree, if they are on its first and its last line.
fn neighbours<S>(view: &View<'_, S>, place: Place<S>) -> impl Iterator<Item = Place<S>> {
    /// The most nodes that are passed over on the way to one.
    const REACH: usize = 64;
    let token = |places: &mut dyn Iterator<Item = u32>, line: u32| {
        places.take(REACH).map(Place::new).find(|&own| view.size(own) == 1).filter(|&own| view.line(own) == line)
    };
    let (Range { start, end }, line) = (view.span(place), view.line(place));
    let after = token(&mut (end..view.len()), line + view.node(place).line_breaks());
    token(&mut (0..start).rev(), line).into_iter().chain(after)
}

/// For the old side and the new, a file's index and the text to which marks are confined.
pub(crate) type Focus = [Option<(usize, Range<u32>)>; 2];

/// Both sides of each file that is `wanted` and has an edit.
pub(crate) fn paint(
    report: &Report,
    diff: &Diff<'_>,
    focus: Option<&Focus>,
    wanted: Range<usize>,
) -> Vec<Option<[Painted; 2]>> {
    let trees = diff.trees();
    let mut files: Vec<Option<[Painted; 2]>> = report.change.files().iter().map(|_| None).collect();
    // Moves go first, outer ones before inner ones, so that what changed inside them shows.
    let (moves, others): (Vec<_>, Vec<_>) =
        diff.edits().iter().enumerate().filter(|&(at, _)| !report.hides(at)).partition(|(_, edit)| edit.op == Op::Move);
    let (mut moves, stays) = (moves, stays_in_place(diff));
    moves.retain(|&(index, _)| !stays[index]);
    moves.sort_by_key(|(_, edit)| std::cmp::Reverse(edit.size));
    for (index, edit) in moves.into_iter().chain(others) {
        let (old, new) = (edit.old.map(|a| trees.old.node(a)), edit.new.map(|b| trees.new.node(b)));
        let files_of = [edit.old.map(|a| trees.locate_old(a).0), edit.new.map(|b| trees.locate_new(b).0)];
        if focus.is_some_and(|focus| focus.iter().flatten().all(|side| !files_of.contains(&Some(side.0)))) {
            continue;
        }
        if edit.op == Op::Update && new.is_some_and(|node| node.kind() == Kind::FILE) {
            continue;
        }
        let extent = |other| match (edit.op, other) {
            (Op::Update, Some(other)) => Extent::Label { other },
            (Op::Insert | Op::Delete, _) if edit.size == 1 => Extent::Node,
            _ => Extent::Subtree,
        };
        let open =
            |file: usize| [Side::Old, Side::New].map(|side| Painted::new(report, &report.change.files()[file], side));
        if let Some((a, file)) = edit.old.zip(files_of[0].filter(|file| wanted.contains(file))) {
            let [own, other] = files[file].get_or_insert_with(|| open(file));
            own.paint(&trees.old, a, index, extent(new));
            let beside =
                neighbours(&trees.old, a).filter_map(|a| diff.new_of(a)).filter(|&b| trees.locate_new(b).0 == file);
            other.beside.extend(beside.map(|b| trees.new.text_range(b).start as usize));
        }
        if let Some((b, file)) = edit.new.zip(files_of[1].filter(|file| wanted.contains(file))) {
            let [other, own] = files[file].get_or_insert_with(|| open(file));
            own.paint(&trees.new, b, index, extent(old));
            let beside =
                neighbours(&trees.new, b).filter_map(|b| diff.old_of(b)).filter(|&a| trees.locate_old(a).0 == file);
            other.beside.extend(beside.map(|a| trees.old.text_range(a).start as usize));
        }
    }
    // Text that is only kept has no edits, and its lines are compared as they stand.
    let all = report.change.files().iter().zip(&mut files).take(wanted.end).skip(wanted.start);
    for (file, painted) in all.filter(|(file, _)| focus.is_none() && file.is_plain_text() && !file.is_parsed()) {
        let sides = [Side::Old, Side::New].map(|side| Painted::new(report, file, side));
        let lines = |side: usize| sides[side].lines.iter().cloned();
        let differ = !lines(0).map(|line| &sides[0].text[line]).eq(lines(1).map(|line| &sides[1].text[line]));
        *painted = differ.then_some(sides);
    }
    if let Some(focus) = focus {
        for (file, painted) in files.iter_mut().enumerate() {
            let ranges = focus.clone().map(|side| side.filter(|side| side.0 == file).map(|side| side.1));
            painted.iter_mut().flatten().zip(ranges).for_each(|(side, range)| side.narrow(range));
            painted.take_if(|sides| sides.iter().all(|side| side.edits.iter().all(|&edit| edit == 0)));
        }
    }
    files
}
