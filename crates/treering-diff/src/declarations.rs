//! What a diff did to each declaration. It is read off the mapping, so it needs no matcher's help.

use hashbrown::HashMap;
use treering_dag::{New, Node, Old, Role};

use crate::parts::{Parts, same_code};
use crate::{Diff, Op};
use treering_code::{Declaration, Outline, called_names, declared_package, is_hollow, name_of, shown_name};

/// One way in which a declaration changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Change {
    /// It is new.
    Added,
    /// It is gone.
    Removed,
    /// It has another name.
    Renamed,
    /// It is in another type or file, or its type or file was moved or renamed.
    Moved,
    /// It is new, and holds code from the method named as its old side.
    Extracted,
    /// It is gone, and its code is in the method named as its new side.
    Inlined,
    /// Its parameters, type, supertypes or exceptions changed.
    Signature,
    /// Its modifiers changed.
    Modifiers,
    /// Its annotations changed.
    Annotations,
    /// Its statements, members or value changed.
    Body,
    /// The comments above it or inside it changed.
    Comments,
}

impl Change {
    /// Every change. Each one's index is its bit in a stored set.
    #[rustfmt::skip]
    pub const ALL: &[Self] = &[
        Self::Added, Self::Removed, Self::Renamed, Self::Moved, Self::Extracted, Self::Inlined, Self::Signature,
        Self::Modifiers, Self::Annotations, Self::Body, Self::Comments,
    ];

    /// Its name in JSON and SQL.
    #[rustfmt::skip]
    pub fn name(self) -> &'static str {
        [
            "added", "removed", "renamed", "moved", "extracted", "inlined", "signature", "modifiers", "annotations",
            "body", "comments",
        ][self as usize]
    }
}

/// A set of changes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Changes(pub u16);

impl Changes {
    /// Set beside [`Change::Comments`] where only the comments above a declaration changed.
    const ABOVE: u16 = 1 << 15;

    /// Whether nothing changed but the documentation above a declaration.
    pub fn is_only_documentation(self) -> bool {
        self.0 == Self::from(Change::Comments).0 | Self::ABOVE
    }

    /// Whether it has this one.
    pub fn has(self, change: Change) -> bool {
        self.0 & Self::from(change).0 != 0
    }

    /// Its members, in order.
    pub fn list(self) -> Vec<Change> {
        Change::ALL.iter().copied().filter(|&change| self.has(change)).collect()
    }

    fn add_if(&mut self, change: Change, happened: bool) {
        self.0 |= u16::from(happened) << change as u16;
    }
}

impl From<Change> for Changes {
    fn from(change: Change) -> Self {
        Self(1 << change as u16)
    }
}

/// A changed declaration, by its indexes in the two outlines.
#[derive(Clone, Copy, Debug)]
pub struct Changed {
    /// Before.
    pub old: Option<usize>,
    /// After.
    pub new: Option<usize>,
    /// What happened.
    pub changes: Changes,
}

/// The declarations of a diff's two trees, and what became of them.
pub struct Declarations<'v, 'd> {
    /// Before.
    pub old: Outline<'v, 'd, Old>,
    /// After.
    pub new: Outline<'v, 'd, New>,
    /// For each new declaration, the old one whose life it continues.
    pub origins: Vec<Option<usize>>,
    /// Those that changed: the new ones in order, then the removed ones, then extractions and inlinings.
    pub changed: Vec<Changed>,
}

impl<'v, 'd> Declarations<'v, 'd> {
    /// Reads them off a diff.
    pub fn of(diff: &'v Diff<'d>) -> Self {
        let (old, new) = (&diff.trees().old, &diff.trees().new);
        let (old, new) = match diff.declarations.take() {
            Some(listed) => (Outline::resume(old, listed.0), Outline::resume(new, listed.1)),
            None => (Outline::new(old), Outline::new(new)),
        };
        // Most stand in the order that they had.
        let mut next = 0;
        let origin = |found: &Declaration<New>| {
            let a = diff.old_of(found.place)?;
            let is_next = old.all.get(next).is_some_and(|own| own.place == a);
            is_next.then_some(next).or_else(|| old.index_of(a)).inspect(|&i| next = i + 1)
        };
        let mut origins: Vec<_> = new.all.iter().map(origin).collect();
        let mut survives = vec![false; old.all.len()];
        origins.iter().flatten().for_each(|&i| survives[i] = true);
        // A class that became an interface lives on. A copy starts a life of its own.
        let mut copies = Vec::new();
        for (i, j) in diff.extra_pairs().iter().filter_map(|&(a, b)| old.index_of(a).zip(new.index_of(b))) {
            if !std::mem::replace(&mut survives[i], true) && origins[j].is_none() {
                origins[j] = Some(i);
                continue;
            }
            // The life stays with the code, so a stub that is left behind is the copy.
            let stub = diff.new_of(old.all[i].place).and_then(|b| new.index_of(b)).filter(|&to| origins[to] == Some(i));
            if let Some(stub) =
                stub.filter(|&to| origins[j].is_none() && is_hollow(new.node(to)) && !is_hollow(new.node(j)))
            {
                origins.swap(stub, j);
                copies.push((stub, i));
            } else {
                copies.push((j, i));
            }
        }
        copies.sort_unstable();

        let mut this = Self { old, new, origins, changed: Vec::new() };
        this.follow_unchanged(diff, &mut survives);
        let (mut relocated, mut repackaged) = (vec![false; this.new.all.len()], HashMap::new());
        for j in 0..this.new.all.len() {
            let copied = copies[copies.partition_point(|copy| copy.0 < j)..].iter().take_while(|copy| copy.0 == j);
            let mut sources = this.origins[j].into_iter().chain(copied.map(|copy| copy.1)).peekable();
            if sources.peek().is_none() {
                this.changed.push(Changed { old: None, new: Some(j), changes: Change::Added.into() });
            }
            for i in sources {
                let mut changes = if this.is_carried(i, j) { Changes::default() } else { this.compare(i, j) };
                changes.add_if(Change::Moved, this.has_moved(diff, (i, j), &relocated, &mut repackaged));
                relocated[j] |= changes.has(Change::Moved) || changes.has(Change::Renamed);
                this.changed.extend((changes.0 != 0).then_some(Changed { old: Some(i), new: Some(j), changes }));
            }
        }
        let removed = (0..survives.len()).filter(|&i| !survives[i]);
        this.changed.extend(removed.map(|i| Changed { old: Some(i), new: None, changes: Change::Removed.into() }));
        this.find_extractions(diff, &survives);
        this
    }

    /// A function that is still in its file, token for token, lives on, although what held it does not.
    fn follow_unchanged(&mut self, diff: &Diff<'_>, survives: &mut [bool]) {
        /// Smaller ones are equal by chance.
        const LEAST: u32 = 12;
        let mut gone: HashMap<_, Vec<usize>> = HashMap::new();
        for (i, found) in self.old.all.iter().enumerate().rev().filter(|&(i, _)| !survives[i]) {
            if found.role == Role::Method && self.old.view.size(found.place) >= LEAST {
                gone.entry((diff.new_of(found.root), self.old.node(i).syntax())).or_default().push(i);
            }
        }
        if gone.is_empty() {
            return;
        }
        for j in 0..self.origins.len() {
            let key = (Some(self.new.all[j].root), self.new.node(j).syntax());
            if self.origins[j].is_none()
                && let Some(i) = gone.get_mut(&key).and_then(Vec::pop)
            {
                (self.origins[j], survives[i]) = (Some(i), true);
            }
        }
    }

    /// `repackaged` keeps, by its old root, whether a file declares another package now.
    fn has_moved(
        &self,
        diff: &Diff<'_>,
        (i, j): (usize, usize),
        relocated: &[bool],
        repackaged: &mut HashMap<u32, bool>,
    ) -> bool {
        let (a, b) = (&self.old.all[i], &self.new.all[j]);
        let is_elsewhere = match b.parent {
            Some(owner) => relocated[owner] || a.parent.is_none() || self.origins[owner] != a.parent,
            None => {
                let files = self.old.view.parent(a.root).zip(self.new.view.parent(b.root));
                let renamed = files.is_some_and(|(a, b)| !self.old.view.node(a).same_label(self.new.view.node(b)));
                a.parent.is_some()
                    || diff.new_of(a.root) != Some(b.root)
                    || renamed
                    || *repackaged.entry(a.root.0).or_insert_with(|| {
                        declared_package(self.old.view.node(a.root)) != declared_package(self.new.view.node(b.root))
                    })
            }
        };
        // What is around it may have become a declaration, or ceased to be one, while it stayed.
        let is_recast = || {
            a.parent.is_some_and(|owner| {
                diff.new_of(self.old.all[owner].place).is_some_and(|to| self.new.index_of(to).is_none())
            }) || b.parent.is_some_and(|owner| {
                diff.old_of(self.new.all[owner].place).is_some_and(|from| self.old.index_of(from).is_none())
            })
        };
        let keeps_list =
            || self.old.view.parent(a.place).and_then(|list| diff.new_of(list)) == self.new.view.parent(b.place);
        is_elsewhere && !(is_recast() && keeps_list())
    }

    /// Whether two declarations are the same text, in one place of two owners that are too.
    fn is_carried(&self, i: usize, j: usize) -> bool {
        let (a, b) = (&self.old.all[i], &self.new.all[j]);
        a.parent.zip(b.parent).is_some_and(|(x, y)| {
            self.old.node(x).id() == self.new.node(y).id()
                && self.old.all[x].place.0 - a.place.0 == self.new.all[y].place.0 - b.place.0
        })
    }

    fn compare(&self, i: usize, j: usize) -> Changes {
        let (old, new) = (self.old.view, self.new.view);
        let (old_above, new_above) = (self.old.above(i), self.new.above(j));
        let mut changes = Changes::default();
        let (a, b) = (self.old.node(i), self.new.node(j));
        // In a file with errors, what stands far away can decide how the same text is read.
        if (a.syntax() == b.syntax()
            || (a.text_len() == b.text_len() && a.line_breaks() == b.line_breaks() && a.prints_as(&b.print())))
            && old_above.clone().map(|a| old.syntax(a)).eq(new_above.clone().map(|b| new.syntax(b)))
        {
            return changes;
        }
        let (old_above, new_above) = (old_above.map(|a| old.node(a)), new_above.map(|b| new.node(b)));
        let (old_parts, new_parts) = (Parts::of(a, old_above), Parts::of(b, new_above));
        // One name has several spellings: in other quotes, or with its type before it.
        let shown = |node| name_of(node).map(shown_name);
        let is_renamed = self.old.simple_name(i) != self.new.simple_name(j)
            && shown(a) != shown(b)
            && self.old.name(i) != self.new.name(j);
        changes.add_if(Change::Renamed, is_renamed);
        changes.add_if(
            Change::Signature,
            a.info().name != b.info().name || !same_code(old_parts.signature, new_parts.signature),
        );
        changes.add_if(Change::Modifiers, !same_code(old_parts.modifiers, new_parts.modifiers));
        changes.add_if(Change::Annotations, !same_code(old_parts.annotations, new_parts.annotations));
        changes.add_if(Change::Body, !same_code(old_parts.body, new_parts.body));
        let differ = |old: &[Node<'_>], new: &[Node<'_>]| {
            !old.iter().map(|node| node.syntax()).eq(new.iter().map(|node| node.syntax()))
        };
        let (inside, above) = (
            differ(&old_parts.comments, &new_parts.comments),
            differ(&old_parts.documentation, &new_parts.documentation),
        );
        changes.add_if(Change::Comments, inside || above);
        changes.0 |= if above && !inside { Changes::ABOVE } else { 0 };
        changes
    }

    /// Code that went between a method that stays and one that is added or removed, and is called.
    fn find_extractions(&mut self, diff: &Diff<'_>, survives: &[bool]) {
        let moves = diff.edits().iter().filter(|edit| edit.op == Op::Move).filter_map(|edit| edit.old.zip(edit.new));
        let code = moves.chain(diff.extra_pairs().iter().copied()).filter(|&(a, _)| self.old.view.size(a) > 1);
        let mut crossings: Vec<_> =
            code.filter_map(|(a, b)| self.old.enclosing(a).zip(self.new.enclosing(b))).collect();
        crossings.retain(|&(i, j)| {
            survives[i] != self.origins[j].is_some()
                && self.old.all[i].role != Role::Type
                && self.new.all[j].role != Role::Type
                && !(if survives[i] { self.new.all[j].is_local } else { self.old.all[i].is_local })
        });
        crossings.retain(|&(i, j)| !diff.extra_pairs().contains(&(self.old.all[i].place, self.new.all[j].place)));
        crossings.sort_unstable();
        crossings.dedup();
        for group in [true, false].map(|extracted| crossings.iter().filter(move |&&(i, _)| survives[i] == extracted)) {
            for &(i, j) in group.clone() {
                // The call may be made by another of the methods that the same code went to or came from.
                let is_called = if survives[i] {
                    let stayed = diff.new_of(self.old.all[i].place).map(|b| self.new.view.node(b));
                    let others =
                        group.clone().filter(|other| other.0 == i && other.1 != j).map(|other| self.new.node(other.1));
                    calls(stayed.into_iter().chain(others), self.new.node(j))
                } else {
                    let others = group.clone().filter(|other| other.1 == j && other.0 != i).map(|other| other.0);
                    calls(
                        self.origins[j].into_iter().chain(others).map(|caller| self.old.node(caller)),
                        self.old.node(i),
                    )
                };
                let changes = if survives[i] { Change::Extracted } else { Change::Inlined }.into();
                self.changed.extend(is_called.then_some(Changed { old: Some(i), new: Some(j), changes }));
            }
        }
    }
}

fn calls<'d>(mut callers: impl Iterator<Item = Node<'d>>, callee: Node<'_>) -> bool {
    let name = name_of(callee).map(Node::raw_label);
    callers.any(|caller| {
        (caller.role(), callee.role()) == (Role::Constructor, Role::Constructor)
            || called_names(caller).any(|called| Some(called) == name)
    })
}
