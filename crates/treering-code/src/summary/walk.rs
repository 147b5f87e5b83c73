//! Makes a summary, in one pass from the root down.

use treering_dag::{Node, Role};
use treering_syntax::{Construct, Form, Meant, Part, Tag};

use super::builder::Builder;
use super::builds::LeftOut;
use super::data::{ScopeId, ScopeSort, Sort, Summary, Term};
use super::jobs::{Around, Binder, Job, Want};
use super::names::{Spelled, path};
use super::offers::Offers;
use crate::code::Code;
use crate::word::Word;

impl Summary {
    /// That of a file's root, or of any one declaration. `None` for a tree in no language.
    pub fn of(root: Node<'_>) -> Option<Self> {
        Self::of_part(Code::root(root), |_, _| true)
    }

    /// That of the file at a path.
    pub fn of_file(path: &str, root: Node<'_>) -> Option<Self> {
        let mut own = Self::of(root)?;
        // Those of files are kept.
        own.uses.shrink_to_fit();
        own.terms.shrink_to_fit();
        own.symbols.shrink_to_fit();
        Some(Self {
            is_usual: (own.rules().modules.is_usual)(path, root),
            offers: Offers::of(Code::root(root)),
            left_out: LeftOut::of(Code::root(root)),
            ..own
        })
    }

    /// The same with the places of a larger tree, and without the subtrees that `keeps` rejects. It is told whether one is a
    /// function's body.
    pub fn of_part(root: Code<'_>, mut keeps: impl FnMut(Code<'_>, bool) -> bool) -> Option<Self> {
        let mut builder = Builder::new(root.language()?, root);
        builder.name_own_module(root);
        let (mut stack, mut inside) = (vec![(root, Around::FILE)], Vec::new());
        while let Some((code, mut around)) = stack.pop() {
            let outer = around.function;
            if !builder.visit(code, &mut around) || code.child_count() == 0 {
                continue;
            }
            let is_function = around.function != outer;
            let is_read = |child: &Code<'_>| match child.role() {
                Role::Comment => false,
                role => keeps(*child, is_function && role == Role::Block),
            };
            inside.extend(code.inside().filter(is_read));
            if code.role().is_list() {
                builder.note_annotations(&inside);
            }
            stack.extend(inside.drain(..).rev().map(|child| (child, around)));
        }
        Some(builder.out)
    }
}

impl<'d> Builder<'d> {
    fn name_own_module(&mut self, root: Code<'d>) {
        for name in self.rules.modules.own_names {
            let binder =
                Binder { value: self.add(Term::OwnModule), ..Binder::at(Sort::Import, root.place, &Around::FILE) };
            let id = self.symbol(&binder);
            self.name(id, ScopeId::FILE, Word::of(name), Default::default());
        }
    }

    /// Gives each item of a list the annotations that stand before it.
    fn note_annotations(&mut self, items: &[Code<'d>]) {
        let mut waiting = Vec::new();
        for &item in items {
            if item.role() == Role::Annotation && item.construct() == Some(Construct::Same) {
                waiting.push((item, self.ask(item, Want::VALUE)));
            } else if !waiting.is_empty() {
                self.annotations.insert(item.place, std::mem::take(&mut waiting));
            }
        }
    }

    /// Does what a node is there for, and changes `around` to what holds inside it. Returns whether to go inside.
    fn visit(&mut self, code: Code<'d>, around: &mut Around) -> bool {
        let (job, role, form) = (self.job(code), code.role(), code.form());
        if role.is_declaration() || role.is_statement() || role == Role::Import {
            around.declaration = Some((code.place, role));
        }
        if matches!(role, Role::Type | Role::Method | Role::Members) && self.rules.typing.calls_bare {
            around.is_static = role != Role::Type && (around.is_static || (self.rules.scoping.is_static)(code.node));
        }
        let has_scope = matches!(role, Role::Block | Role::Loop | Role::Clause) && self.rules.scoping.block_scopes;
        if code.size() > 1 && (has_scope || code.is(Tag::Scope)) && !code.is(Tag::Region) {
            self.enter(ScopeSort::Block, around, None);
        }
        match job {
            Job::Done => false,
            Job::Plain if role == Role::Package => self.package(code),
            Job::Plain if form.is_none() && (code.size() > 1 || code.is(Tag::MemberName)) => self.plain(code, around),
            Job::Plain => self.fill_in(code, form, if code.is_type() { Want::TYPE } else { Want::VALUE }, around),
            Job::Fill(want) => {
                around.scope = want.scope.unwrap_or(around.scope);
                self.fill_in(code, form, Want { scope: None, ..want }, around)
            }
            Job::Bind(binder) => self.pattern(code, form, binder, around),
            Job::Import(item) => self.import_item(code, form, item, around),
            Job::Entry(of, index) => self.entry(code, form, (of, index), around),
            Job::Take(binder) => self.take(code, form, binder, around),
            Job::Declare(scope) => self.member_entry(code, form, scope, around),
        }
    }

    fn package(&mut self, code: Code<'d>) -> bool {
        let names =
            code.operands().last().into_iter().flat_map(|path| path.node.walk()).filter(|name| name.size() == 1);
        let mut path = Word::NONE;
        for name in names {
            self.out.outer_packages.push(path);
            path = path.join(Word::of(name.raw_label()));
        }
        self.out[ScopeId::FILE].package = path;
        false
    }

    fn plain(&mut self, code: Code<'d>, around: &Around) -> bool {
        if code.is(Tag::Outer) {
            self.out.outers.extend(code.operands().map(|name| (around.scope, Spelled::whole(name).word())));
        }
        true
    }

    /// Reads a node that is no pattern and no entry.
    pub(super) fn fill_in(&mut self, code: Code<'d>, form: Option<&Form>, want: Want, around: &mut Around) -> bool {
        let is_path = |form: &Form| code.size() == 1 && matches!(form.construct, Construct::Member | Construct::Path);
        let Some(form) = form.filter(|form| !is_path(form)) else {
            if code.is_name() {
                self.use_path(&path(code), want, around.scope);
            }
            return true;
        };
        match form.construct {
            Construct::Opaque => return false,
            Construct::Assignment | Construct::Update => self.assignment(code, form, want, around),
            Construct::Binding | Construct::Aliases | Construct::Each(_) => {
                self.binding(code, form, None, want, around)
            }
            Construct::Switch | Construct::Arm | Construct::Label => self.choice(code, form, want, around),
            Construct::Function | Construct::Callable(_) => self.function(code, form, want, around),
            Construct::Type => self.type_declaration(code, form, want, around),
            Construct::Alias => self.alias(code, form, around),
            Construct::Namespace => self.namespace(code, form, around),
            Construct::Extension => self.extension(code, form, around),
            Construct::Embedded => self.embedded(code, form, want, around),
            Construct::TypeParameter => self.type_parameter(code, form, (None, around.scope), around),
            Construct::Bound => self.bound(code, form, around),
            Construct::Return => self.result(code.parts_by(form, Part::Value).first().copied(), around),
            Construct::Import(importing) => return self.import(code, form, importing, None, around),
            Construct::Mark | Construct::Jump => self.label(code, form, around),
            Construct::Declarator => {}
            _ => self.expression(code, form, want, around),
        }
        true
    }
}
