//! What a use of a name means.

use treering_dag::Role;
use treering_syntax::{Rules, is_kind};

use super::names::{Binder, Names, Reach, Sort};
use super::uses::Use;
use crate::tree::rules_of;

/// Uses in code that nests deeper mean nothing that is known.
const SCOPES: usize = 200;

pub(super) struct Binding {
    pub sort: Sort,
    pub binder: Option<Binder>,
    /// All that the scope has of that name.
    pub overloads: Vec<Binder>,
    /// Whether it needs the declaration before that is made.
    pub is_early: bool,
}

const OUTSIDE: Binding = Binding { sort: Sort::Outside, binder: None, overloads: Vec::new(), is_early: false };

impl Names<'_, '_> {
    pub(super) fn around(&self, scope: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(scope), |&scope| self.scopes[scope].parent).take(SCOPES)
    }

    fn role(&self, binder: &Binder) -> Role {
        self.tree.view.role(binder.owner)
    }

    /// Where calls never mean variables, the declarations of the right sort.
    fn fitting(&self, rules: &Rules, used: &Use, all: Option<&Vec<Binder>>) -> Vec<Binder> {
        let is_reference = || {
            let parent = self.tree.view.parent(used.spot);
            used.is_member && parent.is_some_and(|parent| is_kind(self.node(parent), &["method_reference"]))
        };
        let fits = |binder: &&Binder| match self.role(binder) {
            _ if !rules.calls_apart || binder.reach == Reach::Whole => true,
            Role::Import | Role::Type => true,
            role => (role == Role::Method) == (used.arguments.is_some() || is_reference()),
        };
        all.into_iter().flatten().filter(fits).copied().collect()
    }

    fn resolve_member(&self, rules: &Rules, used: &Use) -> Binding {
        let overloads = self.of_receiver(used, self.fitting(rules, used, self.members.get(&used.name)));
        let Some(&binder) = overloads.first() else { return OUTSIDE };
        let is_early = binder.spot > used.spot
            && self.role(&binder) == Role::Field
            && !rules.hoisted.contains(&Role::Field)
            && self.around(used.scope).all(|scope| !self.scopes[scope].is_function);
        Binding { sort: Sort::Member, binder: Some(binder), overloads, is_early }
    }

    pub(super) fn resolve(&self, used: &Use) -> Binding {
        let Some(rules) = rules_of(self.node(used.spot)) else { return OUTSIDE };
        if used.is_member {
            return self.resolve_member(rules, used);
        }
        let mut is_later = false;
        for scope in self.around(used.scope) {
            let sort = self.scopes[scope].sort;
            let is_seen = sort != Sort::Member || !is_later || rules.sees_members;
            let mut overloads = self.fitting(rules, used, self.binders.get(&(scope, used.name.clone())));
            overloads.retain(|binder| is_seen || binder.reach == Reach::Whole);
            let above = overloads.iter().rfind(|binder| binder.from <= used.spot);
            let is_hoisted = |binder: &Binder| {
                binder.reach == Reach::Whole
                    || self.role(binder) == Role::Import
                    || rules.hoisted.contains(&self.role(binder))
            };
            // In a block, a name that is declared further down still means the outer one.
            let below = overloads.first().filter(|binder| {
                binder.reach != Reach::Below && (sort != Sort::Local || !rules.block_scopes || is_hoisted(binder))
            });
            if let Some(&binder) = above.or(below) {
                let is_macro = self.tree.view.role(used.spot) == Role::Value;
                let is_early = above.is_none()
                    && !is_hoisted(&binder)
                    && !is_macro
                    && (!is_later || (rules.reads_down && sort == Sort::File));
                let sort = if self.role(&binder) == Role::Import { Sort::Import } else { sort };
                if binder.reach == Reach::Below {
                    overloads = vec![binder];
                }
                return Binding { sort, binder: Some(binder), overloads, is_early };
            }
            is_later |= self.scopes[scope].is_function;
        }
        OUTSIDE
    }

    /// How many local variables of its name are in force at a use. The innermost hides the others.
    pub(super) fn depth(&self, used: &Use) -> usize {
        let in_scope = |scope: usize| {
            let binders = self.binders.get(&(scope, used.name.clone())).into_iter().flatten();
            let seen = binders.filter(|binder| binder.from <= used.spot || binder.reach == Reach::Whole);
            seen.enumerate().filter(|(at, binder)| *at == 0 || binder.reach == Reach::Below).count()
        };
        self.around(used.scope).filter(|&scope| self.scopes[scope].sort == Sort::Local).map(in_scope).sum()
    }
}
