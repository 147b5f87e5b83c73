//! Whether arguments fit parameters, and so which overload a call picks.

use super::resolver::Resolver;
use super::types::{Def, FileId, Given, Hit, Ty, Types};
use crate::summary::{Flag, Sort, Symbol, Term, TermId};
use crate::word::Word;

pub(super) struct Argument {
    /// The parameter that it names, if any.
    pub name: Word,
    pub ty: Ty,
    pub is_spread: bool,
    /// Whether it goes to the last parameter, whatever stands between.
    pub is_trailing: bool,
}

/// How a value meets a type, the worst first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    No,
    /// Only if two types from outside are related, or the like.
    Hardly,
    /// Too little is known of the value.
    Maybe,
    /// By boxing or unboxing.
    Boxed,
    Yes,
}

/// An overload that takes a call's arguments.
struct Candidate<'h> {
    hit: &'h Hit,
    /// The worst fit of any argument.
    fit: Fit,
    /// Whether some argument is boxed, and whether a parameter gathers any: overloads that need neither go first.
    phase: (bool, bool),
    parameters: Vec<Ty>,
}

impl Resolver<'_> {
    /// How many of a function's parameters its receiver fills.
    pub(super) fn receivers(&self, hit: &Hit) -> usize {
        let first = self.symbol(hit.def).parameters().first().map(|&id| &self.of(hit.def.file)[id]);
        let is_of_type = matches!(self.of(hit.def.file)[self.symbol(hit.def).value], Term::OwnType(_));
        let is_extended = hit.is_extension && self.symbol(hit.def).has(Flag::TakesExtended) && first.is_some();
        usize::from(is_extended || (first.is_some_and(Symbol::is_receiver) && (!hit.is_unbound || is_of_type)))
    }

    fn open_parameters(&self, hit: &Hit) -> impl ExactSizeIterator<Item = &Symbol> + Clone {
        let summary = self.of(hit.def.file);
        self.symbol(hit.def).parameters()[self.receivers(hit)..].iter().map(|&id| &summary[id])
    }

    fn parameter_at(&self, hit: &Hit, index: usize, argument: &Argument) -> Option<&Symbol> {
        let mut all = self.open_parameters(hit);
        let rest = all.clone().take(index + 1).find(|parameter| parameter.has(Flag::Rest));
        match argument.name {
            Word::NONE if argument.is_trailing && (index < all.len() || rest.is_some()) => all.last(),
            Word::NONE => rest.or(all.nth(index)),
            name => all
                .clone()
                .find(|parameter| parameter.name == name)
                .or(all.filter(|parameter| parameter.has(Flag::Rest)).last()),
        }
    }

    /// The type of the parameter that an argument goes to.
    pub(super) fn parameter_for(&self, hit: &Hit, index: usize, argument: &Argument) -> Option<Ty> {
        let (parameter, file) = (self.parameter_at(hit, index, argument)?, hit.def.file);
        let ty = hit.given.apply(&self.type_of(file, parameter.ty));
        let is_list = parameter.has(Flag::Rest)
            && self.rules(file).typing.gathered.is_empty()
            && !self.rules(file).typing.is_flat;
        Some(if is_list { self.through(file, &ty, "__item__").unwrap_or_default() } else { ty })
    }

    fn candidate<'h>(&self, file: FileId, hit: &'h Hit, arguments: &[Argument]) -> Option<Candidate<'h>> {
        let parameters = self.open_parameters(hit);
        let is_needed = |parameter: &&Symbol| !parameter.has(Flag::Optional) && !parameter.has(Flag::Rest);
        if arguments.len() < parameters.clone().filter(is_needed).count()
            && !arguments.iter().any(|argument| argument.is_spread)
        {
            return None;
        }
        let gathers = parameters.clone().any(|parameter| parameter.has(Flag::Rest));
        let mut found = Candidate { hit, fit: Fit::Yes, phase: (gathers, false), parameters: Vec::new() };
        for (index, argument) in arguments.iter().enumerate() {
            let mut parameter = self.parameter_for(hit, index, argument)?;
            let mut fit = self.fit(file, &argument.ty, &parameter);
            // An array may stand for all that the last parameter gathers.
            if gathers && index + 1 == parameters.len() && arguments.len() == parameters.len() {
                let array = self.built_in(
                    file,
                    Word::of(self.rules(file).typing.gathered),
                    [parameter.clone()].into_iter().collect(),
                );
                if matches!(argument.ty, Ty::Value(..)) && self.fit(file, &argument.ty, &array) == Fit::Yes {
                    (fit, found.phase.0, parameter) = (Fit::Yes, false, array);
                }
            }
            found.phase.1 |= fit == Fit::Boxed;
            found.fit = found.fit.min(if fit == Fit::Boxed { Fit::Yes } else { fit });
            found.parameters.push(parameter);
        }
        Some(found)
    }

    /// Whether any of some functions can take the arguments of a call. With no call, any can.
    pub(super) fn any_takes(&self, file: FileId, hits: &[Hit], call: TermId) -> bool {
        let arguments = self.arguments(file, call);
        hits.iter()
            .any(|hit| !call.is_some() || self.candidate(file, hit, &arguments).is_some_and(|one| one.fit > Fit::No))
    }

    /// The overload that these arguments pick, and whether that is sure. `None` if several are as likely.
    pub(super) fn choose(&self, file: FileId, hits: &[Hit], arguments: &[Argument]) -> Option<(Hit, bool)> {
        let rules = self.rules(file);
        if let [only] = hits {
            return Some((only.clone(), true));
        }
        let mut all = Vec::from_iter(hits.iter().filter_map(|hit| self.candidate(file, hit, arguments)));
        if !self.of(file).language.overloads {
            // They are tried in order, and the implementation only stands in for them.
            let fitting = all.iter().find(|one| one.fit > Fit::No && self.symbol(one.hit.def).has(Flag::Stub));
            return Some((fitting.or(all.first()).map_or(&hits[0], |one| one.hit).clone(), true));
        }
        let best = all.iter().map(|one| one.fit.min(Fit::Maybe)).max()?;
        all.retain(|one| one.fit >= best);
        let phase = all.iter().map(|one| one.phase).min();
        let is_sure = all.len() == 1 || all.iter().all(|one| one.fit == Fit::Yes);
        all.retain(|one| Some(one.phase) == phase);
        let is_as_narrow = |a: &Candidate<'_>, b: &Candidate<'_>| {
            a.parameters.iter().zip(&b.parameters).all(|(a, b)| a == b || self.fit(file, a, b) == Fit::Yes)
        };
        let narrowest = |among: &[&Candidate<'_>]| among.iter().position(|a| among.iter().all(|b| is_as_narrow(a, b)));
        // What is known to fit goes before what may.
        let sure = Vec::from_iter(all.iter().filter(|one| one.fit == Fit::Yes));
        let mut among = if sure.is_empty() { Vec::from_iter(&all) } else { sure };
        // Of two that take the same, the one that leaves out fewer parameters goes first.
        among.sort_by_key(|one| if self.is_named(file) { self.open_parameters(one.hit).len() } else { 0 });
        let chosen = narrowest(&among).or(Some(0).filter(|_| rules.typing.is_structural || among[0].fit == Fit::Yes))?;
        Some((among[chosen].hit.clone(), is_sure))
    }

    /// The primitive that a type is or boxes.
    pub(super) fn unboxed(&self, file: FileId, ty: &Ty) -> Option<Word> {
        let typing = &self.rules(file).typing;
        match ty {
            Ty::Outside(name) => self.is_primitive(file, *name).then_some(*name),
            Ty::Value(def, _) if self.is_prelude(def.file) => {
                typing.boxes.iter().find(|pair| Word::of(pair.1) == self.symbol(*def).name).map(|pair| Word::of(pair.0))
            }
            _ => None,
        }
    }

    fn is_primitive(&self, file: FileId, name: Word) -> bool {
        let typing = &self.rules(file).typing;
        name == Word::of(typing.boolean) || typing.widenings.iter().any(|numbers| name.is_among(numbers))
    }

    fn widens(&self, file: FileId, from: Word, to: Word) -> bool {
        let position = |numbers: &[&str], name: Word| numbers.iter().position(|number| Word::of(number) == name);
        let is_before =
            |numbers: &&[&str]| position(numbers, from).zip(position(numbers, to)).is_some_and(|(from, to)| from < to);
        from == to || self.rules(file).typing.widenings.iter().any(is_before)
    }

    pub(super) fn fit(&self, file: FileId, value: &Ty, wanted: &Ty) -> Fit {
        let typing = &self.rules(file).typing;
        let fit = self.step(|| self.fit_by_name(file, value, wanted)).unwrap_or(Fit::Maybe);
        let is_plain = |ty: &Ty| {
            matches!(ty, Ty::Outside(_) | Ty::Function(_))
                || matches!(ty, Ty::Value(def, _) if self.is_prelude(def.file))
        };
        if fit == Fit::No && typing.is_structural && !is_plain(value) && !is_plain(wanted) { Fit::Hardly } else { fit }
    }

    fn fit_by_name(&self, file: FileId, value: &Ty, wanted: &Ty) -> Fit {
        let typing = &self.rules(file).typing;
        let primitive =
            |ty: &Ty| if let Ty::Outside(name) = ty { self.is_primitive(file, *name).then_some(*name) } else { None };
        let is_top = matches!(wanted, Ty::Value(def, _) if self.is_prelude(def.file) && self.symbol(*def).name == Word::of(typing.top));
        match (value, wanted) {
            (_, Ty::Unknown | Ty::Outside(Word::NONE))
            | (Ty::Unknown | Ty::Outside(Word::NONE) | Ty::Package(_), _) => Fit::Maybe,
            (_, Ty::Either(all)) => all.iter().map(|one| self.fit(file, value, one)).max().unwrap_or(Fit::Maybe),
            (Ty::Either(all), _) => all.iter().map(|one| self.fit(file, one, wanted)).min().unwrap_or(Fit::Maybe),
            (_, Ty::Outside(to)) if primitive(wanted).is_some() => match self.unboxed(file, value) {
                Some(from) if self.widens(file, from, *to) => {
                    if primitive(value).is_some() {
                        Fit::Yes
                    } else {
                        Fit::Boxed
                    }
                }
                None if matches!(value, Ty::Variable(_)) && typing.is_structural => Fit::Maybe,
                _ => Fit::No,
            },
            (Ty::Outside(from), _) if primitive(value).is_some() => {
                let class = typing.boxes.iter().find(|pair| Word::of(pair.0) == *from);
                match class.map(|pair| self.built_in(file, Word::of(pair.1), Types::default())) {
                    Some(boxed @ Ty::Value(..)) if self.fit(file, &boxed, wanted) == Fit::Yes => Fit::Boxed,
                    None if matches!(wanted, Ty::Variable(_)) => Fit::Boxed,
                    _ => Fit::No,
                }
            }
            (Ty::Null, _) => Fit::Yes,
            (Ty::Function(own), _) => {
                let count = |hit: &Hit| self.open_parameters(hit).len();
                let is_unlisted = self.open_parameters(&own[0]).all(|parameter| parameter.has(Flag::Optional));
                match self.signature(wanted) {
                    Some(other)
                        if count(&own[0]) == count(&other[0])
                            || (is_unlisted && count(&other[0]) == 0)
                            || typing.types_are_values =>
                    {
                        Fit::Yes
                    }
                    None if matches!(wanted, Ty::Outside(_) | Ty::Variable(_)) || typing.is_dynamic => Fit::Maybe,
                    _ => Fit::No,
                }
            }
            _ if is_top => Fit::Yes,
            (_, Ty::Variable(def)) if self.symbol(*def).sort != Sort::Type => {
                let bounds = self.supertypes(wanted).into_iter().filter(|_| value != wanted);
                bounds.map(|bound| self.fit(file, value, &self.erased(bound))).min().unwrap_or(Fit::Yes)
            }
            (Ty::Outside(from), Ty::Outside(to)) => {
                if from == to {
                    Fit::Yes
                } else {
                    Fit::Hardly
                }
            }
            (Ty::Outside(_), Ty::Value(def, _)) if self.is_prelude(def.file) && !self.symbol(*def).has(Flag::Final) => {
                Fit::Hardly
            }
            (Ty::Outside(_), _) => {
                if self.files.is_whole() {
                    Fit::No
                } else {
                    Fit::Hardly
                }
            }
            (Ty::Value(..) | Ty::Variable(_), Ty::Value(..) | Ty::Outside(_) | Ty::Variable(_)) => {
                self.fit_as_subtype(file, value, wanted)
            }
            (Ty::Type(..), Ty::Value(def, _)) if self.symbol(*def).name == Word::of("type") => Fit::Yes,
            (Ty::Value(..), Ty::Function(_)) => {
                if self.signature(value).is_some() {
                    Fit::Yes
                } else {
                    Fit::No
                }
            }
            _ => Fit::Maybe,
        }
    }

    fn erased(&self, ty: Ty) -> Ty {
        if let Ty::Value(def, _) = ty { Ty::Value(def, Types::default()) } else { ty }
    }

    fn fit_as_subtype(&self, file: FileId, value: &Ty, wanted: &Ty) -> Fit {
        let mut best = Fit::No;
        self.ascend(value, |def, ancestor| {
            match (ancestor, wanted) {
                // Only an array's element is sure to matter.
                (Ty::Value(_, own), Ty::Value(other, others)) if def == *other && self.symbol(def).name == Word::of(self.rules(file).typing.gathered) => {
                    let elements = own.first().zip(others.first());
                    let is_primitive = |ty: &Ty| matches!(ty, Ty::Outside(name) if self.is_primitive(file, *name));
                    best = match elements {
                        Some((own, other)) if own.is_known() && (is_primitive(own) || is_primitive(other)) => if own == other { Fit::Yes } else { Fit::No },
                        Some((own, other)) => self.fit(file, own, other),
                        None => Fit::Maybe,
                    };
                    return true;
                }
                (_, Ty::Value(other, _) | Ty::Variable(other)) if self.is_one_type(def, *other) => best = Fit::Yes,
                _ => {
                    let is_open = self.is_prelude(def.file) && !self.symbol(def).has(Flag::Final) && matches!(wanted, Ty::Outside(_));
                    let is_foreign = !matches!(wanted, Ty::Value(other, _) if !self.is_prelude(other.file) || self.symbol(*other).has(Flag::Final));
                    for above in self.supertypes(ancestor) {
                        best = best.max(match above {
                            Ty::Outside(_) if above == *wanted => Fit::Yes,
                            Ty::Outside(_) | Ty::Unknown if is_foreign || !self.files.is_whole() => Fit::Hardly,
                            _ => Fit::No,
                        });
                    }
                    best = best.max(if is_open { Fit::Hardly } else { Fit::No });
                }
            }
            best == Fit::Yes
        });
        best
    }

    /// Learns what the type parameters in `written` stand for, from the type of a value that stands there.
    pub(super) fn infer(&self, written: &Ty, value: &Ty, given: &mut Given) {
        if !value.is_known() || written == value {
            return;
        }
        self.step(|| match (written, value) {
            (Ty::Variable(def), _) if self.symbol(*def).sort != Sort::Type => {
                let is_first_class = self.rules(def.file).typing.types_are_values;
                given.set(
                    *def,
                    if is_first_class { value.clone() } else { self.boxed(def.file, self.instance(value.clone())) },
                );
            }
            (Ty::Either(all), _) => all.iter().rev().for_each(|one| self.infer(one, value, given)),
            (Ty::Tuple(all), Ty::Tuple(values)) => {
                all.iter().zip(values.iter()).for_each(|(one, value)| self.infer(one, value, given))
            }
            (Ty::Value(def, arguments), Ty::Type(..)) if self.symbol(*def).name == Word::of("type") => {
                arguments.iter().for_each(|one| self.infer(one, &self.instance(value.clone()), given));
            }
            (Ty::Value(def, arguments), _) if !arguments.is_empty() => self.ascend(value, |own: Def, ancestor| {
                if let (Ty::Value(_, values), true) = (ancestor, self.is_one_type(own, *def)) {
                    arguments.iter().zip(values.iter()).for_each(|(one, value)| self.infer(one, value, given));
                }
                own == *def
            }),
            _ => {}
        });
    }

    fn boxed(&self, file: FileId, ty: Ty) -> Ty {
        let class = self.rules(file).typing.boxes.iter().find(|pair| Ty::Outside(Word::of(pair.0)) == ty);
        class.map_or(ty, |pair| self.built_in(file, Word::of(pair.1), Types::default()))
    }
}
