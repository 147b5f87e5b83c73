//! One side of a change, with the way to the other. Rules that hold in both directions are written once over it.

use std::cell::OnceCell;

use hashbrown::HashMap;
use treering_change::{Compared, Location};
use treering_code::{Code, Outline, Variables, module_of, receiver, shown_name, supertypes, written_type};
use treering_dag::{Kind, Node, Place, Role, View};
use treering_syntax::{Construct, Meant, ModuleSystem, Part, Tag, Visibility};

use super::heads::{first_words, head, is_function, visibility};
use super::refactoring::{End, Sort};

/// The most levels of supertypes that are followed.
const LEVELS: usize = 16;

pub(super) struct Side<'a, 'd, S, T> {
    pub change: &'a Compared<'a, 'd>,
    pub which: treering_change::Side,
    pub outline: &'a Outline<'a, 'd, S>,
    pub view: &'a View<'d, S>,
    /// For each declaration, what it is on the other side.
    pub partners: Vec<Option<usize>>,
    /// Those that have none and are no copy either.
    pub lone: Vec<usize>,
    /// For each declaration, whether its code is another there.
    pub has_changed: Vec<bool>,
    pub mapped: fn(&Compared<'_, '_>, Place<S>) -> Option<Place<T>>,
    pub locate: fn(&Compared<'_, '_>, Place<S>) -> Location,
    /// The pairs that the script does not use, sorted.
    pub extra: Vec<(Place<S>, Place<T>)>,
    pub types: OnceCell<HashMap<&'d [u8], Vec<usize>>>,
    /// The variables of each declaration, once they were needed.
    pub variables: Vec<OnceCell<Box<Variables>>>,
}

impl<'d, S: Ord, T: Ord> Side<'_, 'd, S, T> {
    pub(super) fn node(&self, index: usize) -> Node<'d> {
        self.outline.node(index)
    }

    pub(super) fn place(&self, index: usize) -> Place<S> {
        self.outline.all[index].place
    }

    pub(super) fn code(&self, index: usize) -> Code<'d> {
        Code::at(self.view, self.place(index))
    }

    pub(super) fn code_at(&self, place: Place<S>) -> Code<'d> {
        Code::at(self.view, place)
    }

    /// The root of the file that a node is in.
    pub(super) fn file_of(&self, place: Place<S>) -> Option<Code<'d>> {
        let file = self.view.ancestors(place).find(|&above| self.view.kind(above) == Kind::FILE)?;
        Some(self.code_at(Place::new(file.0 - 1)))
    }

    pub(super) fn variables(&self, index: usize) -> &Variables {
        self.variables[index].get_or_init(|| Variables::of(self.code(index)).into())
    }

    /// The name that declares the variable which a name means, if a function around it has one.
    pub(super) fn declaration_of(&self, name: Place<S>) -> Option<u32> {
        let around = self.outline.enclosing(name).into_iter().flat_map(|at| [at].into_iter().chain(self.around(at)));
        around.filter(|&at| self.role(at) != Role::Type).find_map(|at| self.variables(at).declaration(name.0))
    }

    pub(super) fn is_variable(&self, name: Place<S>) -> bool {
        self.declaration_of(name).is_some()
    }

    /// Whether a function uses a variable of one around it.
    pub(super) fn has_free_variables(&self, index: usize) -> bool {
        let code = self.code(index);
        let mut leaves = code.walk_in(|_| true).filter(|leaf| leaf.size() == 1);
        leaves.any(|leaf| self.declaration_of(Place::new(leaf.place)).is_some_and(|name| !code.holds(name)))
    }

    /// The declarations that stand beside one, and itself.
    pub(super) fn siblings(&self, index: usize) -> impl Iterator<Item = usize> {
        let own = &self.outline.all[index];
        let all =
            own.parent.map_or_else(|| self.outline.in_file(Place::new(own.root.0 + 1)), |at| self.outline.inside(at));
        all.filter(move |&at| self.outline.all[at].parent == own.parent)
    }

    /// Whether it is a method of an anonymous class.
    pub(super) fn is_in_anonymous_class(&self, index: usize) -> bool {
        self.outline.all[index].is_local
            && self.outline.all[index].parent.is_some_and(|around| self.role(around) != Role::Type)
            && self.view.parent(self.place(index)).is_some_and(|list| self.view.role(list) == Role::Members)
    }

    pub(super) fn role(&self, index: usize) -> Role {
        self.outline.all[index].role
    }

    /// What a node is on the other side, by the script.
    pub(super) fn partner(&self, place: Place<S>) -> Option<Place<T>> {
        (self.mapped)(self.change, place)
    }

    /// That, and its copies there.
    pub(super) fn all_partners(&self, place: Place<S>) -> impl Iterator<Item = Place<T>> {
        let first = self.extra.partition_point(|pair| pair.0 < place);
        let copies = self.extra[first..].iter().take_while(move |pair| pair.0 == place);
        self.partner(place).into_iter().chain(copies.map(|pair| pair.1))
    }

    /// The declarations around one, the innermost first.
    pub(super) fn around(&self, index: usize) -> impl Iterator<Item = usize> {
        self.outline.around(index)
    }

    /// The declarations directly inside one.
    pub(super) fn members(&self, owner: usize) -> impl Iterator<Item = usize> {
        let inside = (owner + 1..self.outline.all.len()).take_while(move |&at| self.place(at) < self.place(owner));
        inside.filter(move |&at| self.outline.all[at].parent == Some(owner))
    }

    /// Whether a declaration has a name in the program, and not a title as a test may.
    pub(super) fn is_named(&self, index: usize) -> bool {
        let is_word = |name: Node<'_>| {
            name.is(Tag::Identifier) || name.raw_label().first().is_some_and(|first| !b"\"'`(".contains(first))
        };
        self.outline.name_leaf(index).is_some_and(is_word) && self.node(index).construct() != Some(Construct::Call)
    }

    /// Whether it declares a type, and does not only gather members as an `impl` or a namespace does.
    pub(super) fn is_class(&self, index: usize) -> bool {
        let is_gathering =
            (self.node(index).is(Tag::Repeatable) && !self.is_interface(index)) || self.is_namespace(index);
        self.role(index) == Role::Type && self.is_named(index) && !is_gathering
    }

    pub(super) fn is_namespace(&self, index: usize) -> bool {
        self.node(index).construct() == Some(Construct::Namespace)
    }

    pub(super) fn is_interface(&self, index: usize) -> bool {
        let node = self.node(index);
        node.is(Tag::Interface) || node.children().any(|part| part.role() == Role::Members && part.is(Tag::Interface))
    }

    /// The innermost named type around a declaration.
    pub(super) fn owner(&self, index: usize) -> Option<usize> {
        self.around(index).find(|&at| self.role(at) == Role::Type && self.is_named(at))
    }

    /// A declaration's own name, and any type's that is written before it, as in `List::add`.
    fn written_name(&self, index: usize) -> (Option<String>, String) {
        let node = self.node(index);
        let name = self.outline.name_leaf(index).map(shown_name).unwrap_or_default();
        match name.rsplit_once('.').filter(|_| self.is_named(index)) {
            Some((path, own)) => (path.rsplit('.').next().map(Into::into), own.into()),
            // An extension is at home where it is written.
            None if Code::root(node).part(Part::Extended).is_some() => (None, name.into()),
            None => (receiver(node).map(|owner| shown_name(owner).into()), name.into()),
        }
    }

    pub(super) fn name(&self, index: usize) -> String {
        self.written_name(index).1
    }

    /// The simple name of a member's type.
    pub(super) fn class_name(&self, index: usize) -> Option<String> {
        self.written_name(index).0.or_else(|| self.owner(index).map(|owner| self.name(owner)))
    }

    pub(super) fn path(&self, index: usize) -> &str {
        let file = (self.locate)(self.change, self.outline.all[index].root).file;
        self.change.files[file as usize].version(self.which).map_or("", |version| &version.path)
    }

    /// The package or module of a declaration's file.
    pub(super) fn module(&self, index: usize) -> Option<String> {
        let root = self.view.node(self.outline.all[index].root);
        module_of(root.language()?, self.path(index), root)
    }

    /// Whether its file's path, and no declaration in that file, gives its module.
    pub(super) fn is_placed_by_path(&self, index: usize) -> bool {
        self.node(index).rules().is_some_and(|rules| rules.modules.go_by_path())
    }

    /// The types and `impl` blocks of this simple name in the changed files.
    pub(super) fn types_named(&self, name: &[u8]) -> &[usize] {
        let index = || {
            let mut types: HashMap<_, Vec<_>> = HashMap::new();
            for at in (0..self.partners.len()).filter(|&at| self.role(at) == Role::Type) {
                types.entry(self.outline.simple_name(at)).or_default().push(at);
            }
            types
        };
        self.types.get_or_init(index).get(name).map_or(&[], Vec::as_slice)
    }

    /// Whether a type has a supertype of this name, as far as the changed files show.
    pub(super) fn extends(&self, class: usize, name: &[u8]) -> bool {
        let is_part = |&at: &usize| at == class || !self.is_class(at);
        let mut known =
            Vec::from_iter(self.types_named(self.outline.simple_name(class)).iter().copied().filter(is_part));
        for at in 0..LEVELS * LEVELS {
            let Some(&own) = known.get(at) else { break };
            for above in supertypes(self.node(own)) {
                if above == name {
                    return true;
                }
                let more = Vec::from_iter(self.types_named(above).iter().filter(|more| !known.contains(more)));
                known.extend(more);
            }
        }
        false
    }

    /// Whether a name stands anywhere in a declaration.
    pub(super) fn mentions(&self, index: usize, name: &[u8]) -> bool {
        self.node(index).walk().any(|leaf| leaf.raw_label() == name)
    }

    /// A declaration as an end of a refactoring.
    pub(super) fn end(&self, index: usize) -> End {
        let (node, is_type) = (self.node(index), self.role(index) == Role::Type);
        let (name, class) = (self.name(index), if is_type { Some(self.name(index)) } else { self.class_name(index) });
        let mut path = Vec::from_iter(class.clone());
        let outer = self.around(index).filter(|&at| self.role(at) == Role::Type && self.is_named(at));
        path.extend(outer.skip(usize::from(!is_type && self.written_name(index).0.is_none())).map(|at| self.name(at)));
        path.extend(self.module(index).or_else(|| path.is_empty().then(|| self.path(index).into())));
        path.reverse();
        let sort = match self.role(index) {
            Role::Type => Sort::Type,
            role if is_function(role) => Sort::Method,
            _ => Sort::Attribute,
        };
        let reach = || self.outline.own_visibility(index).name();
        End {
            class,
            name: None,
            location: (self.locate)(self.change, self.place(index)),
            place: self.place(index).0,
            declaration: self.place(index).0,
            leaf: None,
            sort,
            owner: path.join("."),
            signature: self.outline.signature(index),
            head: if is_type { String::new() } else { head(node, &name, reach()) },
            declared_type: if is_type { String::new() } else { written_type(node, None) },
            member: Some(name).filter(|name| !is_type && !name.is_empty()),
            element: String::new(),
        }
    }

    /// Some code as an end, if it is in a declaration.
    pub(super) fn code_end(&self, place: Place<S>) -> Option<End> {
        Some(self.placed(self.end(self.outline.enclosing(place)?), place).about(first_words(self.view.node(place))))
    }

    /// An end with the place of some code in it.
    pub(super) fn placed(&self, end: End, place: Place<S>) -> End {
        End { location: (self.locate)(self.change, place), place: place.0, ..end }
    }

    /// Who may use a declaration, with a word for where nothing is written.
    pub(super) fn visibility(&self, index: usize) -> String {
        let (node, owner) = (self.node(index), self.outline.all[index].parent.map(|owner| self.node(owner)));
        match (visibility(node), node.rules()) {
            (written, _) if !written.is_empty() => written,
            // Where packages hide what has no modifier, RefactoringMiner has a word for that.
            (_, Some(rules)) if rules.modules.system == ModuleSystem::Packages => {
                (rules.conventions.unwritten)(node, "", owner).max(Visibility::Package).name().into()
            }
            _ => "default".into(),
        }
    }
}
