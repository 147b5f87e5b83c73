//! What goes with moved and renamed code: imports, the line that names a package, and files that come, go or have another path.

use std::cell::{OnceCell, RefCell};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use hashbrown::{HashMap, HashSet};
use treering_code::{Code, Import, attached, last_part};
use treering_dag::{Node, NodeId, Place, Role};
use treering_syntax::{Meant, ModuleSystem};

use super::super::RefactoringType::*;
use super::super::findings::Findings;
use super::super::refactoring::{End, Refactoring, Sort};
use super::super::side::Side;
use super::marks::{Cause, Marks};
use super::names::{own_name, words};

/// An import, as the words of its text.
struct Listed<'d> {
    /// The names that it brings in.
    names: Vec<&'d [u8]>,
    /// Its other words, which say from where.
    source: Vec<Vec<u8>>,
}

/// A file's imports and its package line, with the lists that gather them.
fn top(root: Code<'_>) -> impl Iterator<Item = Code<'_>> {
    root.walk_in(|part| matches!(part.role(), Role::Members | Role::Import | Role::Package)).skip(1)
}

fn is_word(part: &&[u8]) -> bool {
    part[0].is_ascii_alphanumeric() || part[0] == b'_'
}

impl<'d> Listed<'d> {
    fn of(code: Code<'d>) -> Option<Self> {
        let (names, text) = (Import::of(code.node)?.names(), code.print());
        // With another name, a name says nothing of what is imported under it.
        let is_aliased = words(&text).any(|word| word == b"as");
        // Nor does it where a name outside the braces stands for a module's default.
        let has_defaults = code.rules().is_some_and(|rules| rules.modules.system == ModuleSystem::Paths);
        let (plain, listed) = text.split_at(text.iter().position(|&byte| byte == b'{').unwrap_or(text.len()));
        let plain = words(plain).filter(|word| is_aliased || has_defaults || !names.contains(word));
        let source = plain.chain(words(listed).filter(|word| is_aliased || !names.contains(word))).filter(is_word);
        Some(Self { source: source.map(<[u8]>::to_vec).collect(), names })
    }
}

fn imports(root: Option<Code<'_>>) -> impl Iterator<Item = Code<'_>> {
    root.into_iter().flat_map(top).filter(|code| code.role() == Role::Import)
}

/// The words in the leaves of some code.
fn leaf_words(code: Code<'_>) -> impl Iterator<Item = &[u8]> {
    code.node.walk().flat_map(|leaf| words(leaf.raw_label())).filter(is_word)
}

/// A word of an import, and that import.
type ImportedWord<'d> = (&'d [u8], Code<'d>);

/// One side of a change, with what its refactorings say of its files.
struct Files<'s, 'a, 'd, S, T> {
    side: &'s Side<'a, 'd, S, T>,
    /// For each name that has a new home or is new: the last name of its module or type, and the refactoring.
    homes: BTreeMap<(&'s [u8], &'s [u8]), Cause>,
    /// For each file, those of the other side that it shares code with, or whose module it has no longer.
    ties: BTreeMap<usize, BTreeMap<usize, Cause>>,
    /// The imports that were read. Many files have the same.
    listed: RefCell<HashMap<NodeId, Option<Rc<Listed<'d>>>>>,
    /// The words of each file's imports.
    words: Vec<OnceCell<Vec<ImportedWord<'d>>>>,
}

impl<'s, 'a, 'd, S: Ord, T: Ord> Files<'s, 'a, 'd, S, T> {
    fn new(side: &'s Side<'a, 'd, S, T>, list: &'s [Refactoring]) -> Self {
        let words = side.change.files.iter().map(|_| OnceCell::new()).collect();
        let mut this = Self { side, homes: BTreeMap::new(), ties: BTreeMap::new(), listed: RefCell::default(), words };
        for (at, one) in list.iter().enumerate() {
            let is_old = side.which == treering_change::Side::Old;
            let (own, other): (&End, &End) = if is_old { (&one.old, &one.new) } else { (&one.new, &one.old) };
            let is_placed =
                matches!(one.kind, MoveSourceFolder | RenamePackage | MovePackage | RenameModule | RenameClass);
            let is_shared = one.kind.moves()
                || one.kind.extracts()
                || one.kind.inlines()
                || matches!(one.kind, ExtractSuperclass | ExtractInterface);
            let cause = Cause::Refactoring(at);
            if is_shared || is_placed {
                this.ties
                    .entry(own.location.file as usize)
                    .or_default()
                    .entry(other.location.file as usize)
                    .or_insert(cause);
            }
            if is_shared || is_placed || matches!(one.kind, RenameMethod | RenameAttribute) {
                let member = Some(own_name(own)).filter(|_| own.sort != Sort::Type);
                let path = Vec::from_iter(own.owner.split('.').map(str::as_bytes).chain(member));
                this.homes.extend(path.windows(2).rev().take(2).map(|pair| ((pair[1], pair[0]), cause)));
                this.homes.extend(path.first().filter(|_| path.len() <= 2).map(|&only| ((only, only), cause)));
            }
        }
        this
    }

    fn root(&self, file: usize) -> Option<Code<'d>> {
        let trees = self.side.change.diff.trees();
        let place = if self.side.which == treering_change::Side::Old {
            trees.old_file(file)?.0
        } else {
            trees.new_file(file)?.0
        };
        Some(self.side.code_at(Place::new(place - 1)))
    }

    fn listed(&self, import: Code<'d>) -> Option<Rc<Listed<'d>>> {
        self.listed.borrow_mut().entry(import.id()).or_insert_with(|| Listed::of(import).map(Rc::new)).clone()
    }

    fn words(&self, file: usize) -> &[(&'d [u8], Code<'d>)] {
        let all = || imports(self.root(file)).flat_map(|code| leaf_words(code).map(move |word| (word, code))).collect();
        self.words[file].get_or_init(all)
    }

    /// The imports of a file that bring in a name.
    fn bringing(&self, file: usize, name: &[u8]) -> impl Iterator<Item = Rc<Listed<'d>>> {
        let likely = self.words(file).iter().filter(move |own| own.0 == name);
        likely.filter_map(|own| self.listed(own.1)).filter(move |own| own.names.contains(&name))
    }

    /// The refactoring that put a name where an import has it from.
    fn at_home(&self, import: &Listed<'_>, name: &[u8]) -> Option<Cause> {
        let homes = import.source.iter().map(Vec::as_slice).chain([name]);
        homes.into_iter().find_map(|home| self.homes.get(&(name, home)).copied())
    }

    /// Whether a file declares a name.
    fn declares(&self, file: usize, name: &[u8]) -> bool {
        let all = self.root(file).map(|root| self.side.outline.in_file(Place::new(root.place + 1))).unwrap_or_default();
        all.into_iter().any(|at| self.side.outline.simple_name(at) == name)
    }

    fn module(&self, file: usize) -> Option<String> {
        let first = self.side.outline.in_file(Place::new(self.root(file)?.place + 1)).next()?;
        self.side.module(first)
    }

    /// Whether an import's path starts with a host and an owner that no file of this side imports from. Only a manifest could tell
    /// that it leads to a folder of the project.
    fn is_stranger(&self, import: Code<'d>) -> bool {
        let origin = |code: Code<'d>| {
            let path = code.node.walk().map(Node::raw_label).find(|label| label.contains(&b'/'))?;
            Some(Vec::from_iter(path.split(|&byte| byte == b'/').take(2))).filter(|parts| parts[0].contains(&b'.'))
        };
        let is_by_folder = import.rules().is_some_and(|rules| rules.modules.system == ModuleSystem::Folders);
        let Some(own) = origin(import).filter(|_| is_by_folder) else { return false };
        let mut all = (0..self.side.change.files.len()).flat_map(|file| imports(self.root(file)));
        all.all(|known| origin(known).as_ref() != Some(&own))
    }

    /// What explains that a file has a name by an import, where its other version has none or another.
    fn cause_of(
        &self,
        other: &Files<'_, '_, 'd, T, S>,
        file: usize,
        (import, name): (&Listed<'d>, &[u8]),
    ) -> Option<Cause> {
        match &other.bringing(file, name).next() {
            Some(rival) if rival.source == import.source => return Some(Cause::Formatting),
            Some(rival) => {
                return self.at_home(import, name).or_else(|| self.renamed_source(import, other, rival)).filter(|_| {
                    other.at_home(rival, name).is_some() || self.renamed_source(import, other, rival).is_some()
                });
            }
            None => {}
        }
        let through = |(&to, &cause): (&usize, &Cause)| {
            let is_from_there = other
                .module(to)
                .is_some_and(|module| import.source.iter().any(|word| word == last_part(module.as_bytes())));
            let has_same = || other.bringing(to, name).any(|own| own.source == import.source);
            let is_neighbour = other
                .root(to)
                .is_some_and(|root| root.rules().is_some_and(|rules| rules.modules.system == ModuleSystem::Packages));
            ((is_from_there && (is_neighbour || other.declares(to, name))) || (to != file && has_same()))
                .then_some(cause)
        };
        self.at_home(import, name).or_else(|| self.ties.get(&file)?.iter().find_map(through))
    }

    /// The refactoring by which the sources of two imports are one module.
    fn renamed_source(
        &self,
        import: &Listed<'_>,
        other: &Files<'_, '_, 'd, T, S>,
        rival: &Listed<'_>,
    ) -> Option<Cause> {
        let causes = |homes: &BTreeMap<(&[u8], &[u8]), Cause>, own: &Listed<'_>, other: &Listed<'_>| {
            let differing = Vec::from_iter(own.source.iter().filter(|word| !other.source.contains(word)));
            let named = homes.iter().filter(|((name, home), _)| {
                differing.iter().all(|word| [*name, *home].contains(&word.as_slice()))
                    && own.source.iter().any(|word| word == name)
            });
            BTreeSet::from_iter(named.map(|own| *own.1))
        };
        causes(&self.homes, import, rival).intersection(&causes(&other.homes, rival, import)).next().copied()
    }

    fn clear(&self, other: &Files<'_, '_, 'd, T, S>, file: usize, marks: &mut Marks) {
        let Some(root) = self.root(file) else { return };
        let tie = self
            .ties
            .get(&file)
            .and_then(|ties| ties.get(&file).or(ties.values().next().filter(|_| other.root(file).is_none())))
            .copied();
        let has_moved = other.root(file).is_none()
            || self.side.change.files[file].old.as_ref().map(|own| &own.path)
                != self.side.change.files[file].new.as_ref().map(|own| &own.path);
        if let Some(cause) = tie.filter(|_| has_moved || self.module(file) != other.module(file)) {
            marks.clear([root.place, root.place + 1], cause);
            top(root).filter(|code| code.role() == Role::Package).for_each(|code| marks.clear_all(code, cause));
            // A new file opens with the comments that the one with its code had.
            let known = self.ties[&file].keys().filter_map(|&to| other.root(to)).flat_map(|root| root.children());
            let known = BTreeSet::from_iter(known.filter(|own| own.role() == Role::Comment).map(|own| own.syntax()));
            root.inside().filter(|own| known.contains(&own.syntax())).for_each(|code| marks.clear_all(code, cause));
        }
        let mut edited = Vec::from_iter(imports(Some(root)).filter(|&code| marks.has_edit_in(code)));
        // Where nothing moved, only another order or grouping explains an import.
        if !edited.is_empty() && self.homes.is_empty() && !self.ties.contains_key(&file) {
            let known = HashSet::<_>::from_iter(other.words(file).iter().map(|own| own.0));
            edited.retain(|&code| leaf_words(code).all(|word| known.contains(word)));
        }
        // Where importing runs no code, the order of imports means nothing.
        let has_no_order = root.rules().is_some_and(|rules| {
            !matches!(rules.modules.system, ModuleSystem::Dotted | ModuleSystem::Paths) && !rules.scoping.reads_down
        });
        let mut last = None;
        for code in edited.into_iter().filter(|&code| !other.is_stranger(code)) {
            let Some(import) = self.listed(code) else { continue };
            let causes: Option<Vec<_>> =
                import.names.iter().map(|name| self.cause_of(other, file, (&import, name))).collect();
            let cause = causes.and_then(|all| all.into_iter().max());
            let is_in_place = || self.side.partner(Place::new(code.place)).is_some() && !marks.is_edited(code.place);
            let view = self.side.view;
            let is_free = has_no_order
                && attached(view, Place::new(code.place)).all(|above| view.role(above) != Role::Annotation);
            if let Some(cause) = cause.filter(|&cause| cause != Cause::Formatting || is_free || is_in_place()) {
                marks.clear_all(code, cause);
                last = last.max(Some(cause));
            }
        }
        if let Some(cause) = last {
            let gathers = |code: &Code<'_>| {
                code.role() == Role::Members && code.children().any(|part| part.role() == Role::Import)
            };
            marks.clear(top(root).filter(gathers).map(|code| code.place), cause);
        }
    }
}

pub(super) fn clear(found: &Findings<'_, '_>, list: &[Refactoring], old_marks: &mut Marks, new_marks: &mut Marks) {
    let (old, new) = (Files::new(&found.old, list), Files::new(&found.new, list));
    for file in 0..found.old.change.files.len() {
        old.clear(&new, file, old_marks);
        new.clear(&old, file, new_marks);
    }
}
