//! Imports and exports: names for what other files declare.

use treering_dag::Role;
use treering_syntax::{Construct, Form, Importing, ModuleSystem, Part};

use super::builder::Builder;
use super::data::{Reach, Relation, ScopeId, Sort, Space, Term, TermId};
use super::expressions::unquoted;
use super::jobs::{Around, Binder, Item, Job, Want};
use super::names::Spelled;
use crate::code::Code;
use crate::word::Word;

const IMPORTED: Want = Want { space: Space::Any, relation: Relation::Import, ..Want::VALUE };

/// The name by which a package goes, given its path in quotes: its last part, without a version or `go-`.
fn own_name(source: Code<'_>) -> Spelled<'_> {
    let path = unquoted(source);
    let is_version = |part: &[u8]| matches!(part, [b'v', digits @ ..] if digits.iter().all(u8::is_ascii_digit));
    let last = path
        .text
        .rsplit(|byte| b"/.-".contains(byte))
        .find(|part| !is_version(part) && *part != b"go")
        .unwrap_or_default();
    let end =
        (0..=path.text.len()).rfind(|&end| path.text[..end].ends_with(last)).unwrap_or(0) + path.span.offset as usize;
    Spelled::part(source, end - last.len()..end)
}

impl<'d> Builder<'d> {
    /// The module that a node names as a whole.
    pub(super) fn source(&mut self, source: Option<Code<'d>>) -> Term {
        let Some(source) = source else { return Term::Unknown };
        self.give(source, Job::Done);
        let text = if source.size() == 1 && !source.raw_label().is_empty() {
            unquoted(source).text.to_vec()
        } else {
            source.print()
        };
        self.out
            .sources
            .push((String::from_utf8_lossy(&text).split_whitespace().collect::<String>().into(), source.place));
        Term::Source(self.out.sources.len() as u32 - 1)
    }

    fn bring_in(&mut self, name: Spelled<'_>, value: TermId, item: Item, around: &Around) {
        let at = Binder { value, reach: Reach::Whole, ..self.binder_at(item, around) };
        if name.text != b"_" {
            self.declare(name, at);
        }
    }

    fn binder_at(&self, item: Item, around: &Around) -> Binder {
        Binder {
            scope: item.scope,
            declaration: (item.declaration, Role::Import),
            ..Binder::at(Sort::Import, item.declaration, around)
        }
    }

    /// An import, or a group or a renaming in one. Returns whether to go inside.
    pub(super) fn import(
        &mut self,
        code: Code<'d>,
        form: &Form,
        importing: Importing,
        outer: Option<Item>,
        around: &Around,
    ) -> bool {
        let parts = |part| code.parts_by(form, part);
        let is_exported = matches!(importing, Importing::Exported | Importing::AllExported);
        let starts_at_root =
            matches!(self.rules.modules.system, ModuleSystem::Packages | ModuleSystem::Dotted | ModuleSystem::Named);
        // Inside a namespace, a path may start at any around it.
        let starts_at_root =
            starts_at_root && !(self.rules.modules.sees_outer && self.out[around.scope].package != Word::NONE);
        let mut item = outer.unwrap_or_else(|| Item {
            from: if starts_at_root { self.add(Term::Root) } else { TermId::NONE },
            scope: if is_exported && around.scope == ScopeId::FILE { ScopeId::EXPORTS } else { around.scope },
            declaration: code.place,
        });
        let (sources, alias) = (parts(Part::Source), parts(Part::Name).first().copied());
        for &source in &sources {
            let first = source.operands().next().filter(|_| importing == Importing::First);
            let module = self.source(first.or(Some(source)));
            self.give(source, Job::Done);
            let module = self.add(module);
            match first {
                Some(first) => self.bring_in(Spelled::whole(first), module, item, around),
                None => item.from = module,
            }
        }
        let targets = parts(Part::Target);
        if let Some(&path) = parts(Part::Receiver).first() {
            let is_qualifier = alias.is_none();
            let space = if is_qualifier { Space::Path } else { Space::Any };
            item.from = self.ask(path, Want { of: item.from, space, is_qualifier, ..IMPORTED });
        }
        for name in parts(Part::Default) {
            let value = self.use_name(Spelled::whole(name), Want { of: item.from, ..IMPORTED }, around.scope);
            let default = Word::of(self.rules.modules.default);
            self.out.uses.iter_mut().next_back().into_iter().for_each(|used| used.name = default);
            self.bring_in(Spelled::whole(name), value, item, around);
            self.give(name, Job::Done);
        }
        match (alias, sources.first()) {
            (Some(alias), _) => {
                self.bring_in(unquoted(alias), item.from, item, around);
                self.give(alias, Job::Done);
            }
            (None, Some(&source)) if importing == Importing::Whole => {
                self.bring_in(own_name(source), item.from, item, around)
            }
            _ if matches!(importing, Importing::All | Importing::AllExported) => {
                self.out[item.scope].wildcards.push(item.from)
            }
            _ => {}
        }
        targets.into_iter().for_each(|target| self.give(target, Job::Import(item)));
        true
    }

    /// An item of an import: a name, a path, or a group of items.
    pub(super) fn import_item(&mut self, code: Code<'d>, form: Option<&Form>, item: Item, around: &mut Around) -> bool {
        match form.map(|form| (form, form.construct)) {
            Some((form, Construct::Import(importing))) => {
                return self.import(code, form, importing, Some(item), around);
            }
            _ if code.raw_label() == self.rules.modules.relatives[0].as_bytes() && code.size() == 1 => {
                // `a::{self}` brings in `a`, whose use is the last so far but for those of its siblings.
                let owner =
                    self.out.uses.iter().rfind(|used| used.term == item.from).map(|used| (used.name, used.span));
                if let Some((name, span)) = owner {
                    let id =
                        self.symbol(&Binder { value: item.from, reach: Reach::Whole, ..self.binder_at(item, around) });
                    self.name(id, item.scope, name, span);
                }
                return false;
            }
            _ => {}
        }
        let want = Want { slot: self.add(Term::Unknown), of: item.from, ..IMPORTED };
        if let Some(last) = code.last_name() {
            self.bring_in(unquoted(last), want.slot, item, around);
        }
        self.fill_in(code, form, want, around)
    }
}
