//! Finds the lists and the items that a patch names, by the evidence that a file gives.

use hashbrown::HashMap;

use super::binding::{Atom, atoms, bind};
use super::branch::Branch;
use super::instruction::{Anchor, Hunk, Instruction};
use super::items::{Items, Step, lists_in};
use super::misfit::Misfit;
use crate::tree::{Spot, Tree, is_word};

/// Whether the instructions up to the end of their list add no item, so that each names the code that it changes.
fn only_edits(rest: &[Instruction]) -> bool {
    let mut depth = 0usize;
    for instruction in rest {
        match instruction {
            Instruction::In(..) => depth += 1,
            Instruction::Out if depth == 0 => break,
            Instruction::Out => depth -= 1,
            Instruction::Hunk(Hunk { anchor: Anchor::Between(..), .. }) => return false,
            _ => {}
        }
    }
    true
}

pub(super) fn only(mut found: impl Iterator<Item = usize>) -> Option<usize> {
    found.next().filter(|_| found.next().is_none())
}

/// Where in a file a patch is, as it is read.
pub(super) struct Locator<'a, 'd> {
    tree: &'a Tree<'d>,
    /// The lists that were entered, each with the label that led there.
    pub open: Vec<(Items<'a, 'd>, &'a str)>,
    /// The list, the step and the item at which the last hunk started.
    pub fitted: Option<(Spot, &'a Step, usize)>,
    /// The items whose lists are open.
    pub entered: Vec<Spot>,
    /// For each list, the last item that was entered or replaced.
    last: HashMap<Spot, usize>,
    pub is_reordered: bool,
}

impl<'a, 'd> Locator<'a, 'd> {
    pub(super) fn new(tree: &'a Tree<'d>) -> Self {
        let open = vec![(Items::new(tree, tree.root()), "")];
        Self { tree, open, fitted: None, entered: Vec::new(), last: HashMap::new(), is_reordered: false }
    }

    pub(super) fn leave(&mut self) {
        self.open.pop();
        self.entered.pop();
    }

    pub(super) fn items(&self) -> &Items<'a, 'd> {
        &self.open.last().expect("a patch leaves only the lists that it entered").0
    }

    pub(super) fn misfit(&self, offset: usize, reason: String) -> Misfit {
        let path = Vec::from_iter(self.open[1..].iter().map(|open| format!("`{}`", open.1)));
        let path = if path.is_empty() { String::new() } else { format!("in {}: ", path.join(" > ")) };
        Misfit { line: Some(self.tree.line(offset)), reason: path + &reason }
    }

    fn lost(&self, step: &Step) -> Misfit {
        let reason = format!("cannot find the {} `{}`, or cannot tell it from others", step.kind, step.label);
        self.misfit(self.tree.range(self.items().list).start, reason)
    }

    /// An item by its label, or as a hunk of its head has just found it. Its rank alone shows nothing.
    pub(super) fn find(&self, step: &Step) -> Option<usize> {
        let fitted =
            || self.fitted.filter(|&(list, own, _)| list == self.items().list && own == step).map(|(.., at)| at);
        self.items().by_label(step).or_else(|| self.items().by_name(step)).or_else(fitted)
    }

    /// Of declarations that have come to share a label, the only one that has the items which the patch names next.
    fn twin_with(&self, step: &Step, index: usize, rest: &[Instruction]) -> Option<usize> {
        let steps = match rest.iter().find(|next| !matches!(next, Instruction::Change | Instruction::Branch(_)))? {
            Instruction::In(step, _) | Instruction::Hunk(Hunk { anchor: Anchor::At(step), .. }) => vec![step],
            Instruction::Hunk(Hunk { anchor: Anchor::Between(after, before), .. }) => {
                after.iter().chain(before).collect()
            }
            _ => return None,
        };
        let has_them = |&at: &usize| {
            let list = lists_in(self.tree, self.items().spots[at]).get(index).map(|&list| Items::new(self.tree, list));
            list.is_some_and(|items| steps.iter().any(|step| items.by_label(step).is_some()))
        };
        only(self.items().twins(step).iter().copied().filter(has_them))
    }

    pub(super) fn note_order(&mut self, at: usize) {
        self.is_reordered |= self.last.insert(self.items().list, at).is_some_and(|before| before > at);
    }

    pub(super) fn check_branch(&self, branch: Branch) -> Result<(), Misfit> {
        let list = self.items().list;
        let reason = self.entered.last().and_then(|&item| branch.mismatch(self.tree, item, list));
        reason.map_or(Ok(()), |reason| Err(self.misfit(self.tree.range(list).start, reason.into())))
    }

    pub(super) fn enter(
        &mut self,
        step: &'a Step,
        (index, count): (usize, usize),
        rest: &[Instruction],
    ) -> Result<(), Misfit> {
        let at =
            self.find(step).or_else(|| self.twin_with(step, index, rest)).or_else(|| self.items().by_longer_head(step));
        let at = at
            .or_else(|| self.items().by_like_head(step).filter(|_| only_edits(rest)))
            .ok_or_else(|| self.lost(step))?;
        self.note_order(at);
        let item = self.items().spots[at];
        self.entered.push(item);
        let lists = lists_in(self.tree, item);
        let reason = || format!("`{}` has {} blocks, and the patch expects {count}", step.label, lists.len());
        let list = lists.get(index).filter(|_| lists.len() == count);
        let list = *list.ok_or_else(|| self.misfit(self.tree.range(item).start, reason()))?;
        self.open.push((Items::new(self.tree, list), &step.label));
        Ok(())
    }

    /// The index at which a hunk starts, and the indentation of the item that showed it, then and now.
    pub(super) fn locate(&mut self, hunk: &'a Hunk) -> Result<(usize, (&'a str, &'a str)), Misfit> {
        let items = self.items();
        let (after, before) = match &hunk.anchor {
            Anchor::At(step) => {
                let deleted = atoms(&hunk.contexts[0]);
                let tells = deleted.iter().any(|atom| atom.token.starts_with(is_word));
                let fits = |at: usize| self.reach(at, &deleted).is_some();
                let twin = || only(items.twins(step).iter().copied().filter(|&at| tells && fits(at)));
                let at = self.find(step).or_else(twin).or_else(|| {
                    items.by_fit(step, tells, fits).filter(|&at| !fits(at) || !self.is_made_elsewhere(hunk, step, at))
                });
                let at = at.ok_or_else(|| self.lost(step))?;
                let indents = (&*step.indent, items.indent(at));
                self.fitted = Some((items.list, step, at));
                return Ok((at, indents));
            }
            Anchor::End => return Ok((items.spots.len(), ("", ""))),
            Anchor::Between(after, before) => (after.as_ref(), before.as_ref()),
        };
        // Beside declarations of one label, new code goes after all of them or before all.
        let found = |step: Option<&'a Step>, outermost: fn(&[usize]) -> Option<&usize>| {
            let step = step?;
            let at = self.find(step).or_else(|| outermost(items.twins(step)).copied())?;
            Some((at, (&*step.indent, items.indent(at))))
        };
        match (found(after, <[_]>::last), found(before, <[_]>::first), after.or(before)) {
            (Some(after), Some(before), Some(step))
                if before.0 <= after.0 && !self.tree.view.role(items.spots[after.0]).is_declaration() =>
            {
                let reason = format!(
                    "`{}` and its neighbour have changed places, and the patch adds code between them",
                    step.label
                );
                Err(self.misfit(self.tree.range(items.spots[after.0]).start, reason))
            }
            (Some((at, indents)), ..) => Ok((at + 1, indents)),
            (None, Some((at, indents)), _) => Ok((if after.is_none() { 0 } else { items.with_leads(at) }, indents)),
            (None, None, Some(step)) => Err(self.lost(step)),
            (None, None, None) => Ok((0, ("", ""))),
        }
    }

    /// The number of whole items that a context covers from this one on, if it fits there.
    pub(super) fn reach(&self, first: usize, context: &[Atom<'_>]) -> Option<usize> {
        let (tree, items) = (self.tree, self.items());
        let (rest, start) = (items.spots.get(first..)?, items.text_range(first..first).start);
        let found = bind(tree, rest, start, context, |hole, fitting| fitting.nth(hole.skip as usize)).ok()?;
        let end = found.last()?.space.start;
        rest.binary_search_by_key(&end, |&item| tree.range(item).end).ok().map(|last| last + 1)
    }

    /// Whether another item is what a hunk makes, and may have had its label. One that only resembles that is then no evidence.
    pub(super) fn is_made_elsewhere(&self, hunk: &Hunk, step: &Step, at: usize) -> bool {
        let (items, inserted) = (self.items(), atoms(&hunk.contexts[1]));
        let is_rival = |other: usize| other != at && items.likeness(step, other) + 1 >= items.likeness(step, at);
        inserted.iter().any(|atom| !atom.token.is_empty())
            && (0..items.spots.len()).any(|other| is_rival(other) && self.reach(other, &inserted).is_some())
    }
}
