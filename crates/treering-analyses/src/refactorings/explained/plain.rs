//! Brings one version of a member into its plain form.

use hashbrown::HashMap;
use treering_code::{Assignment, Call, Code, is_function, is_inert, is_own_object};
use treering_dag::{Place, Role, View};
use treering_syntax::{Construct, Meant, Part, Tag};

use super::super::bodies::is_member_name;
use super::super::side::Side;
use super::calls::{Calls, Expansion};
use super::names::{Names, is_name};
use super::order::{has_effect, is_certain};
use super::stand_ins::{StandIn, StandIns};
use super::units::{Form, Piece, Substitution, Unit};

/// Code that nests deeper is like no other.
const DEPTH: usize = 120;
/// So is all after this many nodes, which methods that call each other may multiply.
const NODES: usize = 200_000;

/// What one side has to undo.
pub(super) struct Undoing<'s, 'a, 'd, S, T> {
    pub side: &'s Side<'a, 'd, S, T>,
    pub other: &'a View<'d, T>,
    pub calls: Calls<'s, 'a, 'd, S, T>,
    pub stand_ins: StandIns<'d>,
}

impl<S: Ord, T: Ord> Undoing<'_, '_, '_, S, T> {
    /// Whether a statement is in the other version of its member as it is.
    fn is_untouched(&self, code: Code<'_>, counterpart: Place<T>) -> bool {
        let is_same = |to| self.other.syntax(to) == code.syntax() && self.other.contains(counterpart, to);
        self.side.partner(Place::new(code.place)).is_some_and(is_same)
    }
}

/// The member, or a method whose code stands in place of a call.
#[derive(Default)]
struct Frame<'d> {
    /// The frame of that call, and the substitution.
    caller: Option<(usize, usize)>,
    member: Option<usize>,
    arguments: Vec<(u32, Code<'d>)>,
    /// The variable that the method returns, and the one of the caller that takes it.
    alias: Option<(u32, Code<'d>)>,
}

struct Builder<'u, 's, 'a, 'd, S, T> {
    undoing: &'u Undoing<'s, 'a, 'd, S, T>,
    names: &'u Names<'s, 'a, 'd>,
    form: Form<'d>,
    frames: Vec<Frame<'d>>,
    /// For a call whose statements are listed above it, in some frame: its result and the frame of that.
    results: HashMap<(u32, usize), (Code<'d>, usize)>,
    /// The substitution for each declaration of a stand-in.
    declared: HashMap<u32, usize>,
    /// The last access that lost its qualifier.
    stripped: Option<u32>,
    /// Whether code may have gone into other methods or variables. If not, no call and no variable is looked up.
    substitutes: bool,
    /// The other version of the member.
    counterpart: Place<T>,
    depth: usize,
    work: usize,
}

fn places(code: Code<'_>) -> std::ops::RangeInclusive<u32> {
    code.first()..=code.place
}

/// The plain form of a declaration, or of the code of a file that is in none.
pub(super) fn form_of<'s, 'a, 'd, S: Ord, T: Ord>(
    undoing: &Undoing<'s, 'a, 'd, S, T>,
    names: &Names<'s, 'a, 'd>,
    (root, counterpart): (Place<S>, Place<T>),
    substitutes: bool,
) -> Form<'d> {
    let side = undoing.side;
    let member = side.outline.index_of(root);
    let frames = vec![Frame { member, ..Frame::default() }];
    let (results, declared) = Default::default();
    let mut builder = Builder {
        undoing,
        names,
        form: Form::default(),
        frames,
        results,
        declared,
        stripped: None,
        substitutes,
        counterpart,
        depth: 0,
        work: 0,
    };
    let unit = builder.open(root.0, 0);
    for above in member.into_iter().flat_map(|at| side.outline.above(at)).map(|place| side.code_at(place)) {
        if is_inert(above.node) { builder.form.inert.push(above) } else { builder.add(above, unit, 0) }
    }
    builder.add_parts(side.code_at(root), unit, 0);
    builder.form
}

impl<'d, S: Ord, T: Ord> Builder<'_, '_, '_, 'd, S, T> {
    fn open(&mut self, place: u32, frame: usize) -> usize {
        let mut unit = Unit { place, is_borrowed: frame > 0, ..Unit::default() };
        let callers = std::iter::successors(self.frames[frame].caller, |own| self.frames[own.0].caller);
        unit.substitutions.extend(callers.map(|own| own.1));
        unit.cause = unit.substitutions.first().map(|&at| self.form.substitutions[at].cause);
        self.form.units.push(unit);
        self.form.units.len() - 1
    }

    fn push(&mut self, unit: usize, piece: Piece<'d>) {
        self.form.units[unit].pieces.push(piece);
    }

    fn note(&mut self, unit: usize, substitution: usize) {
        let cause = self.form.substitutions[substitution].cause;
        self.form.units[unit].substitutions.push(substitution);
        self.form.units[unit].cause = Some(cause);
    }

    /// Adds a node and all in it to a unit.
    fn add(&mut self, code: Code<'d>, unit: usize, frame: usize) {
        (self.depth, self.work) = (self.depth + 1, self.work + 1);
        if self.depth > DEPTH || self.work > NODES {
            self.push(unit, Piece::Unknown);
        } else if code.role() == Role::Comment {
            self.form.comments.push(code);
        } else if let Some(index) = self.declaration(code) {
            let side = self.undoing.side;
            let new = side.partners[index].map(|to| if side.which == treering_change::Side::New { index } else { to });
            self.push(unit, new.map_or(Piece::Unknown, Piece::Declared));
        } else if code.role() == Role::Block || code.role().is_statement() {
            let items = if code.role() == Role::Block { code.inside().collect() } else { vec![code] };
            self.form.units[unit].nodes.extend((code.role() == Role::Block).then_some(code.place));
            self.add_list(&items, unit, frame);
        } else {
            self.add_value(code, unit, frame);
        }
        self.depth -= 1;
    }

    fn declaration(&self, code: Code<'_>) -> Option<usize> {
        let may_be = code.role().is_declaration() || code.role() == Role::Block;
        may_be.then(|| self.undoing.side.outline.index_of(Place::new(code.place))).flatten()
    }

    /// Adds an expression, with the refactorings in it undone.
    fn add_value(&mut self, code: Code<'d>, unit: usize, frame: usize) {
        let (undoing, side) = (self.undoing, self.undoing.side);
        let is_wrapper =
            code.is(Tag::Parentheses) && code.child_count() == 1 && code.construct() == Some(Construct::Same);
        // In `(a?.b).c`, the brackets end what is skipped if `a` is missing.
        let ends_chain = || {
            let outer = side.view.parent(Place::new(code.place)).map(|up| side.code_at(up));
            outer.is_some_and(|own| {
                own.first() == code.first()
                    && matches!(own.construct(), Some(Construct::Member | Construct::Call | Construct::Through(_)))
            }) && code.walk().any(|part| part.is(Tag::Optional))
        };
        // And in `return (f())`, they may keep all but the first result back.
        let cuts_results =
            || code.rules().is_some_and(|rules| rules.running.spreads_results) && Call::of(code.bare()).is_some();
        if is_wrapper && !ends_chain() && !cuts_results() {
            self.form.units[unit].nodes.push(code.place);
            return code.inside().for_each(|inner| self.add(inner, unit, frame));
        }
        let known = self.results.get(&(code.place, frame)).copied();
        if let Some((result, inner)) = known.or_else(|| self.result_of(code, frame)) {
            self.frames[inner].caller.into_iter().for_each(|own| self.note(unit, own.1));
            return self.add(result, unit, inner);
        }
        if let Some((home, name)) = self.qualified(code, unit) {
            self.form.units[unit].nodes.extend([home.place, code.place]);
            self.stripped = Some(code.place);
            return self.add(name, unit, frame);
        }
        if !is_name(code.node) {
            return self.add_parts(code, unit, frame);
        }
        self.form.units[unit].nodes.push(code.place);
        if !self.substitutes && !undoing.stand_ins.constants.contains_key(code.raw_label()) {
            return self.push(unit, Piece::Leaf(code));
        }
        let declaration = side.declaration_of(Place::new(code.place));
        let Frame { caller, arguments, alias, .. } = &self.frames[frame];
        let argument = arguments.iter().copied().chain(*alias).find(|own| Some(own.0) == declaration);
        let stand_in = match declaration {
            Some(name) => undoing.stand_ins.variables.get(&name),
            None => undoing.stand_ins.constants.get(code.raw_label()).filter(|_| self.is_unqualified(code)),
        };
        // A shorthand is a key too.
        let is_key = code.construct() == Some(Construct::Entry)
            || side
                .view
                .parent(Place::new(code.place))
                .is_some_and(|up| side.view.node(up).construct() == Some(Construct::Entry) && side.view.size(up) == 2);
        match (argument.zip(*caller), stand_in, declaration) {
            (Some(((_, value), (outer, _))), ..) if !is_key || value.raw_label() == code.raw_label() => {
                self.add(value, unit, outer)
            }
            (None, Some(&own), _) if !is_key => self.add_stand_in(own, unit, frame),
            (None, None, Some(name)) if !is_key || self.is_unrenamed(name) => {
                self.push(unit, Piece::Variable(code.node, name))
            }
            (None, None, None) => self.push(unit, Piece::Leaf(code)),
            _ => self.push(unit, Piece::Unknown),
        }
    }

    /// Whether a name stands alone, or after the type or the module that has it.
    fn is_unqualified(&self, name: Code<'_>) -> bool {
        let view = self.undoing.side.view;
        let outer = view.parent(Place::new(name.place)).map(|up| up.0);
        !is_member_name(view, Place::new(name.place)) || self.stripped == outer
    }

    fn is_unrenamed(&self, name: u32) -> bool {
        self.undoing.side.which == treering_change::Side::New || self.names.variable(name).is_none()
    }

    fn add_stand_in(&mut self, StandIn { value, declaration, cause }: StandIn<'d>, unit: usize, frame: usize) {
        let (side, count) = (self.undoing.side, self.form.substitutions.len());
        let substitution = *self.declared.entry(declaration.place).or_insert(count);
        if substitution == count {
            let above =
                side.outline.index_of(Place::new(declaration.place)).into_iter().flat_map(|at| side.outline.above(at));
            let shell = above.flat_map(|place| places(side.code_at(place))).collect();
            self.form.substitutions.push(Substitution { site: places(declaration).collect(), shell, cause });
        }
        self.note(unit, substitution);
        self.add(value, unit, frame);
    }

    /// The qualifier and the name of `Home.name`, if a refactoring put the name there.
    fn qualified(&mut self, code: Code<'d>, unit: usize) -> Option<(Code<'d>, Code<'d>)> {
        if !self.names.has_any()
            || !matches!(code.construct(), Some(Construct::Member | Construct::Path))
            || code.child_count() != 2
        {
            return None;
        }
        let (home, name) = (code.part(Part::Receiver).filter(|own| own.size() == 1)?, code.part(Part::Name)?);
        if let Some(&own) = self.undoing.stand_ins.constants.get(name.raw_label()) {
            let is_at_home = is_own_object(home.raw_label()) || self.is_at_home(home, name, unit);
            if is_at_home {
                self.form.units[unit].cause = Some(own.cause);
            }
            return is_at_home.then_some((home, name));
        }
        self.is_at_home(home, name, unit).then_some((home, name))
    }

    fn is_at_home(&mut self, home: Code<'_>, name: Code<'_>, unit: usize) -> bool {
        let side = self.undoing.side;
        let cause = self.names.at_home(side.which, home.raw_label(), name.raw_label());
        let cause = cause.filter(|_| !side.is_variable(Place::new(home.place)));
        self.form.units[unit].cause = cause.or(self.form.units[unit].cause);
        cause.is_some()
    }

    /// Adds a node as it is written, and then what is in it.
    fn add_parts(&mut self, code: Code<'d>, unit: usize, frame: usize) {
        self.form.units[unit].nodes.push(code.place);
        if code.size() == 1 && !code.role().is_list() {
            return self.push(unit, Piece::Leaf(code));
        }
        let is_gathering = code.role() == Role::Modifiers;
        let has_modifiers =
            is_gathering || code.role().is_declaration() || code.construct() == Some(Construct::Binding);
        let mut home =
            code.part(Part::Receiver).filter(|own| code.construct() == Some(Construct::Call) && own.size() == 1);
        home = home.filter(|&own| code.part(Part::Callee).is_some_and(|name| self.is_at_home(own, name, unit)));
        if !is_gathering {
            self.push(unit, Piece::Open(code.node));
        }
        let mut items = Vec::new();
        for part in code.inside() {
            let is_item = code.role() == Role::Members || part.role().is_statement() || part.role().is_declaration();
            if code.role().is_list() && part.role() == Role::Block && self.declaration(part).is_none() {
                self.form.units[unit].nodes.push(part.place);
                items.extend(part.inside());
            } else if code.role().is_list() && (is_item || !items.is_empty()) {
                items.push(part);
            } else if has_modifiers && is_inert(part.node) {
                self.form.inert.push(part);
            } else if home.is_some_and(|own| own.place == part.place) {
                self.form.units[unit].nodes.push(part.place);
            } else {
                self.add(part, unit, frame);
            }
        }
        if code.role().is_list() {
            self.add_list(&items, unit, frame);
        }
        if !is_gathering {
            self.push(unit, Piece::Close);
        }
    }

    fn add_list(&mut self, items: &[Code<'d>], unit: usize, frame: usize) {
        let mut list = Vec::new();
        self.add_items(items, frame, &mut list);
        self.push(unit, Piece::List);
        self.form.units[unit].lists.push(list);
    }

    fn add_items(&mut self, items: &[Code<'d>], frame: usize, list: &mut Vec<usize>) {
        let (undoing, side) = (self.undoing, self.undoing.side);
        self.depth += 1;
        for &item in items {
            let is_of_other = || {
                item.role().is_attached() && side.outline.enclosing(Place::new(item.place)) != self.frames[frame].member
            };
            let is_stand_in = || undoing.stand_ins.variables.values().any(|own| own.declaration.place == item.place);
            if matches!(item.role(), Role::Import | Role::Package) && frame == 0 && self.frames[0].member.is_none() {
                continue;
            }
            if self.declaration(item).is_some() || is_of_other() || is_stand_in() {
                continue;
            }
            if item.role() == Role::Comment {
                self.form.comments.push(item);
            } else if self.depth > DEPTH || !self.splice(item, frame, list) {
                let unit = self.open(item.place, frame);
                list.push(unit);
                match item.role().is_statement() && self.depth <= DEPTH {
                    true if !self.substitutes && undoing.is_untouched(item, self.counterpart) => {
                        self.form.units[unit].nodes.push(item.place);
                        self.push(unit, Piece::Untouched(item.node));
                    }
                    true => self.add_parts(item, unit, frame),
                    false => self.add(item, unit, frame),
                }
            }
        }
        self.depth -= 1;
    }

    /// The frame for a method's code. `site` is the call, or the statement that only makes it.
    fn enter(&mut self, expansion: &Expansion<'d>, site: Code<'d>, frame: usize) -> Option<usize> {
        let side = self.undoing.side;
        let mut callers = std::iter::successors(Some(frame), |&at| self.frames[at].caller.map(|own| own.0));
        if callers.any(|at| self.frames[at].member == Some(expansion.callee)) || self.work > NODES {
            return None;
        }
        let above = side.outline.above(expansion.callee).flat_map(|place| places(side.code_at(place)));
        let is_code = |code: Code<'_>| {
            expansion
                .statements
                .iter()
                .chain(expansion.result.iter().map(|own| &own.1))
                .any(|own| own.place == code.place)
        };
        // A default value is no part of the code, and another caller may get it.
        let is_default = |code: Code<'_>| {
            let outer = side.view.parent(Place::new(code.place)).map(|up| side.code_at(up));
            let is_parameter = |own: &Code<'_>| {
                side.view.parent(Place::new(own.place)).is_some_and(|up| side.view.role(up) == Role::Parameters)
            };
            outer.filter(is_parameter).and_then(|own| own.part(Part::Value)).is_some_and(|own| own.place == code.place)
        };
        let head = side.code(expansion.callee).walk_in(|code| !is_code(code) && !is_default(code));
        let shell = head.map(|code| code.place).chain(above).collect();
        self.form.substitutions.push(Substitution { site: places(site).collect(), shell, cause: expansion.cause });
        let caller = Some((frame, self.form.substitutions.len() - 1));
        self.frames.push(Frame {
            caller,
            member: Some(expansion.callee),
            arguments: expansion.arguments.clone(),
            alias: None,
        });
        Some(self.frames.len() - 1)
    }

    /// The result of a call whose method does nothing but give one, with the frame of that.
    fn result_of(&mut self, code: Code<'d>, frame: usize) -> Option<(Code<'d>, usize)> {
        let calls =
            Some(&self.undoing.calls).filter(|calls| self.substitutes && !calls.is_empty() && code.holds_call())?;
        let expansion = calls.expansion(code).filter(|own| own.exits.is_empty())?;
        let (_, result) =
            expansion.result.filter(|_| expansion.statements.iter().all(|own| own.role() == Role::Comment))?;
        let inner = self.enter(&expansion, code, frame)?;
        self.form.comments.extend(&expansion.statements);
        Some((result, inner))
    }

    /// Lists the statements of the method that a statement calls first. Returns whether nothing is left of that statement.
    fn splice(&mut self, item: Code<'d>, frame: usize, list: &mut Vec<usize>) -> bool {
        let (calls, side) = (&self.undoing.calls, self.undoing.side);
        if !self.substitutes || calls.is_empty() || !item.holds_call() {
            return false;
        }
        let head = Vec::from_iter(item.walk_in(|part| !part.role().is_list() && !is_function(part.node)));
        let has_statements = |own: &Expansion<'_>| own.statements.iter().any(|item| item.role() != Role::Comment);
        let found = head.iter().find_map(|&code| Some((code, calls.expansion(code).filter(has_statements)?)));
        let Some((call, expansion)) = found else { return false };
        let Some(outer) = side.view.parent(Place::new(item.place)).map(|up| side.code_at(up)) else { return false };
        if !is_certain(outer, call.place) || head.iter().any(|&code| code.place < call.first() && has_effect(code)) {
            return false;
        }
        let only_calls = item.down_to(call.place).all(|own| {
            own.place == call.place
                || own.child_count() == 1 && !has_effect(own)
                || own.construct() == Some(Construct::Return) && own.child_count() == 1
        });
        let returns = only_calls && item.construct() == Some(Construct::Return);
        let is_last = frame == 0
            && side.view.parent(Place::new(outer.place)).is_some_and(|up| is_function(side.view.node(up)))
            && outer.operands().last().is_some_and(|last| last.place == item.place);
        let is_value = only_calls && !item.role().is_statement();
        let is_bare = |exit: &Code<'_>| exit.construct() == Some(Construct::Return) && exit.size() == 1;
        let leaves_as_caller = |exit: &Code<'_>| {
            exit.construct() == Some(Construct::Return) || exit.children().any(|part| part.raw_label() == b"?")
        };
        let ends_in_jump = expansion.statements.last().is_some_and(|last| last.role() == Role::Jump);
        let is_whole = match expansion.result {
            // The method's own `return` does for that of the call.
            result if (returns || (is_value && is_last)) && expansion.exits.iter().all(leaves_as_caller) => {
                result.map_or(is_last || ends_in_jump, |(statement, _)| statement.role().is_statement() == returns)
            }
            None if only_calls && !returns => {
                expansion.exits.is_empty() || (is_last && expansion.exits.iter().all(is_bare))
            }
            _ => false,
        };
        let result = expansion.result.filter(|_| expansion.exits.is_empty());
        let alias = result.filter(|_| !is_whole).and_then(|(_, value)| self.alias(item, call, value, &expansion));
        if !is_whole && result.is_none() {
            return false;
        }
        let site = if is_whole || alias.is_some() { item } else { call };
        let Some(inner) = self.enter(&expansion, site, frame) else { return false };
        self.frames[inner].alias = alias;
        self.add_items(&expansion.statements, inner, list);
        match expansion.result {
            Some((statement, _)) if is_whole => self.add_items(&[statement], inner, list),
            Some((_, value)) if alias.is_some() => {
                self.form.substitutions[self.frames[inner].caller.map_or(0, |own| own.1)].shell.push(value.place)
            }
            Some((_, value)) => _ = self.results.insert((call.place, frame), (value, inner)),
            None => {}
        }
        is_whole || alias.is_some()
    }

    /// Where a method returns a variable of its own, and its call is the value of a new one: the first's declaration, and the second.
    fn alias(
        &self,
        item: Code<'d>,
        call: Code<'d>,
        result: Code<'d>,
        expansion: &Expansion<'d>,
    ) -> Option<(u32, Code<'d>)> {
        let side = self.undoing.side;
        let own = side
            .declaration_of(Place::new(result.place))
            .filter(|&own| expansion.arguments.iter().all(|given| given.0 != own))?;
        let takes = |own: &Code<'_>| own.parts(Part::Value).iter().map(|value| value.place).eq([call.place]);
        let binding = item.down_to(call.place).find(takes)?;
        let [target] = binding.parts(Part::Target)[..] else { return None };
        let is_new = side.declaration_of(Place::new(target.place)) == Some(target.place);
        let is_plain = binding.construct() == Some(Construct::Binding) || Assignment::plain(binding).is_some();
        let is_all = item
            .down_to(binding.place)
            .all(|outer| outer.place == binding.place || outer.operands().filter(|part| !part.is_type()).count() == 1);
        (is_new && is_plain && is_all && !self.undoing.stand_ins.variables.contains_key(&target.place))
            .then_some((own, target))
    }
}
