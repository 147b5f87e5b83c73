//! Fits each hunk at its place in a file, and then writes the result in one pass.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;

use hashbrown::HashMap;
use treering_diff::lcs;

use super::binding::{Atom, Cursor, Found, atoms, bind};
use super::entries;
use super::instruction::{Anchor, Hole, Hunk, Instruction};
use super::locate::{Locator, only};
use super::misfit::Misfit;
use super::originals::Census;
use super::spine::is_trimmed;
use crate::repeats::new_duplicate;
use crate::tree::{Spot, Tree, reindent};

/// How many items from its place a hunk's result is looked for.
const NEAR: usize = 8;

/// How many hunks of a file may be merged with it. Each takes the time of a whole merge, so further ones are refused.
const MERGED: usize = 16;

/// A hole: the index of its change, and its number there.
type Variable = (usize, u32);

enum Piece<'a> {
    Text(Cow<'a, str>),
    Hole(Variable),
    /// A subtree, with any hunks inside it applied.
    Subtree(Spot),
    /// The same, and it must be a subtree of the result too: a hole's code, or an item beside a hunk.
    Whole(Spot),
    /// The hole with this index in the result ends here.
    HoleEnd(usize),
}

/// A hunk at its place: the text that goes, and what comes.
type Placed<'a> = (Range<usize>, Vec<Piece<'a>>);

pub(super) struct Patched {
    pub text: String,
    /// Where holes were filled in and items kept, in order.
    holes: Vec<Range<usize>>,
    /// The hunks whose result seems to be there already: the index and the line of each.
    pub repeats: Vec<(usize, usize)>,
    /// Whether the file has two of its places in another order than the patch.
    pub is_reordered: bool,
}

struct Placer<'a, 'd> {
    tree: &'a Tree<'d>,
    at: Locator<'a, 'd>,
    census: Census<'a, 'd>,
    change: usize,
    bindings: HashMap<Variable, Spot>,
    /// By the place of their list.
    placed: BTreeMap<u32, Vec<Placed<'a>>>,
    /// The hunks so far.
    hunks: usize,
    repeats: Vec<(usize, usize)>,
    /// The hunks that were merged.
    merged: usize,
}

pub(super) fn apply<'a>(tree: &'a Tree<'_>, spine: &'a [Instruction]) -> Result<Patched, Misfit> {
    let (change, bindings, placed, hunks, repeats, merged) = Default::default();
    let (at, census) = (Locator::new(tree), Census::new(tree));
    let mut placer = Placer { tree, at, census, change, bindings, placed, hunks, repeats, merged };
    for (at, instruction) in spine.iter().enumerate() {
        match instruction {
            Instruction::In(step, list) => placer.at.enter(step, *list, &spine[at + 1..])?,
            Instruction::Branch(branch) => placer.at.check_branch(*branch)?,
            Instruction::Out => placer.at.leave(),
            Instruction::Change => placer.change += 1,
            Instruction::Hunk(hunk) => placer.place(hunk)?,
        }
    }
    placer.write()
}

impl<'a, 'd> Placer<'a, 'd> {
    /// Whether what a hunk inserts stands at its place already.
    fn is_repeat(&self, hunk: &Hunk, first: usize, count: usize) -> bool {
        let (items, inserted) = (self.at.items(), atoms(&hunk.contexts[1]));
        let places = match &hunk.anchor {
            Anchor::At(_) => first.saturating_sub(NEAR)..first + 1,
            Anchor::Between(_, before) => {
                let next = before.as_ref().map_or(Some(items.spots.len()), |step| items.by_label(step));
                first..next.map_or(first + 1, |next| next.min(first + NEAR))
            }
            Anchor::End => return false,
        };
        // It must cover the place, and what a hunk removes is still there if more than that fits.
        inserted.len() > 1
            && places.into_iter().any(|at| {
                self.at.reach(at, &inserted).is_some_and(|reach| at + reach >= first + count && reach >= count)
            })
    }

    fn place(&mut self, hunk: &'a Hunk) -> Result<(), Misfit> {
        self.place_by_context(hunk).or_else(|misfit| self.place_by_merge(hunk).ok_or(misfit))?;
        self.hunks += 1;
        Ok(())
    }

    /// Places a hunk at the one item that is what it deletes, with more entries.
    fn place_by_merge(&mut self, hunk: &Hunk) -> Option<()> {
        let (tree, items) = (self.tree, self.at.items());
        let Anchor::At(step) = &hunk.anchor else { return None };
        let candidates = self.at.find(step).map_or_else(|| items.of_kind(step).to_vec(), |at| vec![at]);
        (self.merged < MERGED && step.twin.1 == 1 && items.of_kind(step).len() >= step.rank.1).then_some(())?;
        let at = only(candidates.into_iter().filter(|&at| entries::has_grown(tree, items.spots[at], hunk)))?;
        (!self.at.is_made_elsewhere(hunk, step, at)).then_some(())?;
        let (list, range) = (items.list.0, items.text_range(at..at + 1));
        let text = entries::merged(tree, items.spots[at], range.clone(), hunk)?;
        self.merged += 1;
        self.placed.entry(list).or_default().push((range, vec![Piece::Text(text.into())]));
        Some(())
    }

    fn place_by_context(&mut self, hunk: &'a Hunk) -> Result<(), Misfit> {
        let (first, indents) = self.at.locate(hunk)?;
        if matches!(hunk.anchor, Anchor::At(_)) {
            self.at.note_order(first);
        }
        let (tree, items) = (self.tree, self.at.items());
        let (deleted, start) = (atoms(&hunk.contexts[0]), items.text_range(first..first).start);
        let differs = |(offset, index): (usize, usize)| {
            let show = |atom: &Atom<'_>| {
                let space = if atom.space.is_empty() { "" } else { " " };
                atom.hole.map_or(format!("{space}{}", atom.token), |hole| format!("{space}${}", hole.number))
            };
            let expected: String = deleted[index..].iter().take(12).map(show).collect();
            let found: String =
                tree.text[offset..].trim_ascii_start().chars().take_while(|&c| c != '\n').take(50).collect();
            let expected = if expected.trim().is_empty() { "no more".into() } else { format!("`{}`", expected.trim()) };
            self.at.misfit(offset, format!("the patch expects {expected}, and the file has `{found}`"))
        };
        let choose = |hole: Hole, fitting: &mut dyn Iterator<Item = Spot>| fitting.nth(hole.skip as usize);
        let mut found = bind(tree, &items.spots[first..], start, &deleted, choose).map_err(differs)?;

        let last = found.len() - 1;
        let reached = found[last].space.start;
        let count = match hunk.anchor {
            Anchor::At(_) => items.spots[first..].partition_point(|&item| tree.range(item).end < reached) + 1,
            Anchor::Between(..) => 0,
            Anchor::End => 1,
        };
        let end = items.text_range(first..first + count).end;
        if tree.text.get(reached..end).is_none_or(|rest| !rest.trim_ascii().is_empty()) {
            return Err(differs((reached, last)));
        }
        found[last].space.end = end;
        let list = items.list.0;
        self.check_place(hunk, first, &found)?;
        if self.is_repeat(hunk, first, count) {
            self.repeats.push((self.hunks, tree.line(found[0].space.end)));
        }

        for (hole, spot) in deleted.iter().zip(&found).filter_map(|(atom, found)| atom.hole.zip(found.hole)) {
            let bound = *self.bindings.entry((self.change, hole.number)).or_insert(spot);
            if tree.view.syntax(bound) != tree.view.syntax(spot) {
                let reason = format!("the patch expects the same code in each ${}, and the file has not", hole.number);
                return Err(self.at.misfit(tree.range(spot).start, reason));
            }
        }
        let pieces = self.pieces(deleted, &found, atoms(&hunk.contexts[1]), indents);
        self.placed.entry(list).or_default().push((start..end, pieces));
        Ok(())
    }

    /// Refuses a hunk that fits only by chance, or a second time.
    fn check_place(&self, hunk: &Hunk, first: usize, found: &[Found]) -> Result<(), Misfit> {
        let (tree, items) = (self.tree, self.at.items());
        let mut holes = found.iter().filter_map(|found| found.hole).zip(&hunk.originals);
        if let Some((hole, _)) = holes.find(|&(hole, &original)| self.census.has_slipped(hole, items.list, original)) {
            let code = tree.text_of(hole).lines().next().unwrap_or_default();
            let reason = format!("`{code}` has taken the place of code that the patch is about");
            return Err(self.at.misfit(tree.range(hole).start, reason));
        }
        let mut holes = found.iter().filter_map(|found| found.hole).zip(&hunk.originals);
        if let Some((hole, _)) = holes.find(|&(hole, &original)| !self.census.meets_demand(hole, original)) {
            let code = tree.text_of(hole).lines().next().unwrap_or_default();
            let reason = format!("`{code}` was edited here, and the patch edits the same expression");
            return Err(self.at.misfit(tree.range(hole).start, reason));
        }
        if let Anchor::Between(_, before) = &hunk.anchor
            && before.as_ref().and_then(|step| items.by_label(step)) != Some(first)
        {
            let (start, inserted) = (items.text_range(first..first).start, atoms(&hunk.contexts[1]));
            let again = bind(tree, &items.spots[first..], start, &inserted, |_, _| None).ok();
            let end = again.and_then(|found| Some(found.last()?.space.start));
            if end.is_some_and(|end| {
                items.spots[first..].binary_search_by_key(&end, |&item| tree.range(item).end).is_ok()
            }) {
                return Err(self
                    .at
                    .misfit(tree.range(items.spots[first]).start, "the file already has what the patch adds".into()));
            }
        }
        Ok(())
    }

    /// What is inserted. Between two tokens that stay, the white space is the file's.
    fn pieces(
        &self,
        mut old: Vec<Atom<'a>>,
        found: &[Found],
        new: Vec<Atom<'a>>,
        indents: (&str, &str),
    ) -> Vec<Piece<'a>> {
        old.iter_mut().filter_map(|atom| atom.hole.as_mut()).for_each(|hole| hole.skip = 0);
        let mut origins = vec![None; new.len()];
        lcs(&old, &new).into_iter().for_each(|(i, j)| origins[j] = Some(i));
        let mut pieces = Vec::with_capacity(2 * new.len());
        for (j, atom) in new.iter().enumerate() {
            let stays = |&i: &usize| j.checked_sub(1).map_or(i == 0, |before| i > 0 && origins[before] == Some(i - 1));
            pieces.push(Piece::Text(match origins[j].filter(stays) {
                Some(i) => self.tree.text[found[i].space.clone()].into(),
                None if j == 0 && old.len() > 1 && old[0].space == atom.space => {
                    self.tree.text[found[0].space.clone()].into()
                }
                None if indents.0 == indents.1 => atom.space.into(),
                None => reindent(atom.space, indents.0, indents.1).into(),
            }));
            pieces
                .push(atom.hole.map_or(Piece::Text(atom.token.into()), |hole| Piece::Hole((self.change, hole.number))));
        }
        pieces
    }

    fn clash(&self, offset: usize) -> Misfit {
        Misfit { line: Some(self.tree.line(offset)), reason: "two changes of the patch meet in the same code".into() }
    }

    /// A node's text, as its gaps, its children and the hunks that replace some of them.
    fn open_node(&self, spot: Spot, mut hunks: Vec<Placed<'a>>) -> Result<Vec<Piece<'a>>, Misfit> {
        let (tree, whole) = (self.tree, self.tree.range(spot));
        let has_hunks = !hunks.is_empty();
        hunks.sort_by_key(|(range, _)| (range.start, range.end));
        let (mut pieces, mut from, mut children) = (Vec::new(), whole.start, tree.view.children(spot).peekable());
        for (range, inserted) in hunks.into_iter().chain([(whole.end..whole.end, Vec::new())]) {
            while let Some(child) = children.next_if(|&child| tree.range(child).end <= range.start) {
                if tree.range(child).start >= from {
                    let piece = if has_hunks && is_trimmed(tree, child) { Piece::Whole } else { Piece::Subtree };
                    pieces.extend([Piece::Text(tree.text[from..tree.range(child).start].into()), piece(child)]);
                    from = tree.range(child).end;
                }
            }
            pieces.push(Piece::Text(tree.text.get(from..range.start).ok_or_else(|| self.clash(range.start))?.into()));
            pieces.extend(inserted);
            from = range.end;
        }
        Ok(pieces)
    }

    fn write(mut self) -> Result<Patched, Misfit> {
        let (tree, mut waiting) = (self.tree, std::mem::take(&mut self.placed));
        let lists = Vec::from_iter(waiting.keys().copied());
        let mut patched = Patched {
            text: String::with_capacity(tree.text.len()),
            holes: Vec::new(),
            repeats: std::mem::take(&mut self.repeats),
            is_reordered: self.at.is_reordered,
        };
        let mut stack = vec![Piece::Subtree(tree.root())];
        while let Some(piece) = stack.pop() {
            match piece {
                Piece::Text(text) => patched.text += &text,
                Piece::Hole(variable) => {
                    // A hunk that was merged binds nothing for the others of its change.
                    let unbound = || Misfit::whole("the patch moves code out of an item that has changed");
                    stack.push(Piece::Whole(*self.bindings.get(&variable).ok_or_else(unbound)?));
                }
                Piece::Whole(spot) => {
                    stack.extend([Piece::HoleEnd(patched.holes.len()), Piece::Subtree(spot)]);
                    patched.holes.push(patched.text.len()..0);
                }
                Piece::HoleEnd(index) => patched.holes[index].end = patched.text.len(),
                Piece::Subtree(spot) => {
                    let span = tree.view.span(spot);
                    if lists.get(lists.partition_point(|&list| list < span.start)).is_none_or(|&list| list > spot.0) {
                        patched.text += tree.text_of(spot);
                        continue;
                    }
                    let hunks = lists.binary_search(&spot.0).map_or(Some(Vec::new()), |_| waiting.remove(&spot.0));
                    let hunks = hunks.ok_or_else(|| self.clash(tree.range(spot).start))?;
                    stack.extend(self.open_node(spot, hunks)?.into_iter().rev());
                }
            }
        }
        waiting.values().next().map_or(Ok(patched), |lost| Err(self.clash(lost[0].0.start)))
    }
}

impl Patched {
    /// Refuses a result that is broken, or in which a hole's code has run together with its new neighbours.
    pub(super) fn check(&self, input: &Tree<'_>, result: &Tree<'_>) -> Result<(), Misfit> {
        if let Some(line) = result.source.and_then(|source| source.error_line) {
            return Err(Misfit::whole(format!("the result would have a syntax error on its line {line}")));
        }
        if let Some(name) = new_duplicate(result.node(result.root()), &[input.node(input.root())]) {
            return Err(Misfit::whole(format!("the result would declare `{name}` twice")));
        }
        let root = [result.root()];
        let mut cursor = Cursor::new(result, &root);
        let mut is_subtree =
            |hole: &Range<usize>| cursor.starting_at(hole.start).any(|spot| result.range(spot) == *hole);
        self.holes.iter().find(|hole| !is_subtree(hole)).map_or(Ok(()), |hole| {
            let (code, line) = (self.text[hole.clone()].lines().next().unwrap_or_default(), result.line(hole.start));
            Err(Misfit::whole(format!("`{code}` would be parsed in another way on line {line} of the result")))
        })
    }
}
