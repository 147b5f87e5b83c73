//! A diff by declaration.

use std::ops::Range;

use serde::Serialize;
use treering_change::DeclarationName;
use treering_code::Outline;
use treering_dag::Place;
use treering_diff::{Change, Changed, Declarations};

use crate::Report;
use crate::marks::Focus;
use crate::span::Locator;
use crate::style::fitted;

/// What happened to one declaration.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, utoipa::ToSchema)]
pub struct DeclarationChange {
    /// `type`, `method`, `constructor`, `field` or `initializer`.
    pub kind: &'static str,
    /// What happened.
    #[schema(value_type = Vec<String>)]
    pub changes: Vec<Change>,
    /// Before. For an extracted method, the one that it came from.
    pub old: Option<DeclarationName>,
    /// After. For an inlined method, the one that it went into.
    pub new: Option<DeclarationName>,
}

impl DeclarationChange {
    /// The declaration that it happened to: as it is now, unless it is gone.
    pub fn subject(&self) -> Option<&DeclarationName> {
        self.new.as_ref().filter(|_| self.changes != [Change::Inlined]).or(self.old.as_ref())
    }

    /// Whether its two sides are two declarations, between which code was extracted or inlined.
    pub fn is_event(&self) -> bool {
        matches!(self.changes[..], [Change::Extracted | Change::Inlined])
    }

    /// Its old side, if nothing answers to that name any more.
    pub fn lost_name(&self) -> Option<&DeclarationName> {
        let is_lost =
            self.changes.iter().any(|change| matches!(change, Change::Removed | Change::Renamed | Change::Inlined));
        self.old.as_ref().filter(|_| is_lost)
    }

    /// What happened, in words.
    pub(crate) fn words(&self) -> String {
        self.changes.iter().map(|change| change.name()).collect::<Vec<_>>().join(", ")
    }

    /// Its name in at most so many columns, and what happened.
    pub(crate) fn brief(&self, columns: usize) -> String {
        format!("{} ({})", fitted(self.subject().map_or("", |own| &own.name), columns), self.words())
    }

    /// One line: its kind, its name and what happened.
    pub(crate) fn describe(&self) -> String {
        let words = self.words();
        match (&self.old, &self.new) {
            (Some(old), Some(new)) if self.changes == [Change::Extracted] => {
                format!("{} {new}: extracted from {old}", self.kind)
            }
            (Some(old), Some(new)) if self.changes == [Change::Inlined] => {
                format!("{} {old}: inlined into {new}", self.kind)
            }
            (Some(old), Some(new)) if old.to_string() != new.to_string() => {
                format!("{} {old} → {new}: {words}", self.kind)
            }
            (old, new) => {
                new.as_ref().or(old.as_ref()).map_or(words.clone(), |name| format!("{} {name}: {words}", self.kind))
            }
        }
    }
}

impl Locator<'_> {
    pub(crate) fn declaration_change(&self, all: &Declarations<'_, '_>, changed: &Changed) -> DeclarationChange {
        let kinds = (changed.old.map(|i| all.old.kind(i)), changed.new.map(|j| all.new.kind(j)));
        DeclarationChange {
            kind: if changed.changes.has(Change::Inlined) { kinds.0 } else { kinds.1.or(kinds.0) }.unwrap_or_default(),
            changes: changed.changes.list(),
            old: changed.old.map(|i| DeclarationName::of(&all.old, i, self.old_path(all.old.all[i].place))),
            new: changed.new.map(|j| DeclarationName::of(&all.new, j, self.new_path(all.new.all[j].place))),
        }
    }

    pub(crate) fn declaration_changes(&self, all: &Declarations<'_, '_>) -> Vec<DeclarationChange> {
        self.shown(all).map(|changed| self.declaration_change(all, changed)).collect()
    }

    fn shown<'c>(&self, all: &'c Declarations<'_, '_>) -> impl Iterator<Item = &'c Changed> {
        let hidden = &self.report.hidden.declarations;
        all.changed.iter().enumerate().filter(|&(at, _)| hidden.get(at) != Some(&true)).map(|(_, changed)| changed)
    }

    /// The changes that a reader needs: none that follows from its type's, or from an extraction.
    pub(crate) fn headlines(&self, all: &Declarations<'_, '_>) -> Vec<DeclarationChange> {
        let (mut inlined, mut extracted) = (vec![false; all.old.all.len()], vec![false; all.new.all.len()]);
        let mut removed = inlined.clone();
        for Changed { old, new, changes } in &all.changed {
            if let Some(i) = *old {
                inlined[i] |= changes.has(Change::Inlined);
                removed[i] |= changes.has(Change::Removed);
            }
            if let Some(j) = *new {
                extracted[j] |= changes.has(Change::Extracted);
            }
        }
        let mut has_changed_member = vec![false; all.new.all.len()];
        let heirs: std::collections::HashMap<_, _> =
            all.origins.iter().enumerate().filter_map(|(j, i)| Some(((*i)?, j))).collect();
        for changed in &all.changed {
            let owners = [
                changed.new.and_then(|j| all.new.all[j].parent),
                changed.old.and_then(|i| heirs.get(&all.old.all[i].parent?).copied()),
            ];
            for owner in owners.into_iter().flatten() {
                has_changed_member[owner] = true;
            }
        }
        let follows = |changed: &Changed| {
            let (old_owner, new_owner) =
                (changed.old.and_then(|i| all.old.all[i].parent), changed.new.and_then(|j| all.new.all[j].parent));
            let with_owner = old_owner.is_some() && new_owner.is_some_and(|owner| all.origins[owner] == old_owner);
            match (&changed.changes.list()[..], changed.old, changed.new) {
                ([Change::Added], _, Some(j)) => {
                    extracted[j] || new_owner.is_some_and(|owner| all.origins[owner].is_none())
                }
                ([Change::Removed], Some(i), _) => inlined[i] || old_owner.is_some_and(|owner| removed[owner]),
                ([Change::Moved], ..) => with_owner,
                ([Change::Body], _, Some(j)) => all.new.kind(j) == "type" && has_changed_member[j],
                _ => false,
            }
        };
        self.shown(all)
            .filter(|changed| !follows(changed))
            .map(|changed| self.declaration_change(all, changed))
            .collect()
    }

    /// Where the declaration stands that the report is narrowed to.
    pub(crate) fn focus(&self, report: &Report, all: &Declarations<'_, '_>) -> Option<Focus> {
        fn find<S>(
            outline: &Outline<'_, '_, S>,
            wanted: &DeclarationName,
            file: impl Fn(Place<S>) -> (usize, String),
        ) -> Option<(usize, Range<u32>)> {
            let place = |index: usize| outline.all[index].place;
            let index = (0..outline.all.len())
                .find(|&index| wanted.is_at(outline, index) && file(place(index)).1 == wanted.path)?;
            Some((file(place(index)).0, outline.text_range(index)))
        }
        let ((old, new), trees) = (report.focus.as_ref()?, self.diff.trees());
        Some([
            old.as_ref().and_then(|old| find(&all.old, old, |a| (trees.locate_old(a).0, self.old_path(a)))),
            new.as_ref().and_then(|new| find(&all.new, new, |b| (trees.locate_new(b).0, self.new_path(b)))),
        ])
    }
}

impl Report {
    /// Those changes to declarations that a reader needs: none that follows from its type's, or from an extraction.
    pub fn headlines(&self) -> Vec<DeclarationChange> {
        let locator = Locator::new(self);
        locator.headlines(&Declarations::of(&locator.diff))
    }

    /// What happened to each type, method, constructor and field.
    pub fn declarations(&self) -> Vec<DeclarationChange> {
        let locator = Locator::new(self);
        locator.declaration_changes(&Declarations::of(&locator.diff))
    }
}
