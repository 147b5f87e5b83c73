//! Pairs the entries of two interfaces by name, and tells each change once.

use std::sync::Arc;

use hashbrown::HashMap;
use treering_code::Word;

use crate::change::{ApiChange, Change, Difference, End};
use crate::differences::differences;
use crate::interface::{Entries, Entry, Interface, Shape};
use crate::item::{Item, Kind};

/// The most types that one name goes through.
const DEPTH: usize = 8;

/// The members of one type, or the top level, on both sides.
struct Level<'a> {
    qualifier: String,
    entries: [&'a Entries; 2],
    /// The type, with its shape.
    owner: Option<[(&'a Item, &'a Shape); 2]>,
    depth: usize,
    /// Whether the qualifier leads through a re-export.
    is_passed_on: bool,
}

/// A change under one name. The lower its rank, the nearer that name is to its declaration.
struct Sighting {
    rank: (bool, bool, usize),
    name: String,
    ends: [Option<End>; 2],
}

/// Where an item is declared.
type Home = Option<(String, u32, &'static str)>;

struct Comparison<'a> {
    sides: [&'a Interface; 2],
    levels: Vec<Level<'a>>,
    found: HashMap<([Home; 2], Difference), Vec<Sighting>>,
}

/// Moves the entries that pass a test together to `pairs`.
fn take<'a>(
    olds: &mut Vec<&'a Entry>,
    news: &mut Vec<&'a Entry>,
    pairs: &mut Vec<[Option<&'a Entry>; 2]>,
    test: &dyn Fn(&Item, &Item) -> bool,
) {
    olds.retain(|&old| {
        let partner = news.iter().position(|new| test(&old.item, &new.item));
        pairs.extend(partner.map(|at| [Some(old), Some(news.remove(at))]));
        partner.is_none()
    });
}

/// Pairs the entries of one name: those that a call cannot tell apart, and then what is left if that leaves no choice.
fn paired<'a>(olds: &'a [Entry], news: &'a [Entry]) -> Vec<[Option<&'a Entry>; 2]> {
    let (mut olds, mut news, mut pairs) = (Vec::from_iter(olds), Vec::from_iter(news), Vec::new());
    let is_extended = |a: &Item, b: &Item| {
        let (common, more) = b.parameters.split_at(a.parameters.len().min(b.parameters.len()));
        a.kind == b.kind
            && a.parameters.len() == common.len()
            && a.parameters.iter().zip(common).all(|(a, b)| a.ty == b.ty)
            && more.iter().all(|own| own.is_optional && !own.is_rest)
    };
    type Test<'t> = &'t dyn Fn(&Item, &Item) -> bool;
    let tests: [Test<'_>; 3] = [&|a, b| a.takes_same(b) && a.marks == b.marks, &|a, b| a.takes_same(b), &is_extended];
    tests.into_iter().for_each(|test| take(&mut olds, &mut news, &mut pairs, test));
    let [hidden_olds, hidden_news] =
        [&mut olds, &mut news].map(|all| Vec::from_iter(all.extract_if(.., |own| !own.is_reached())));
    // An overload that keeps the names of its parameters only changed their types.
    let has_same_names = |a: &Item, b: &Item| {
        a.kind == b.kind && a.parameters.iter().map(|own| &own.name).eq(b.parameters.iter().map(|own| &own.name))
    };
    take(&mut olds, &mut news, &mut pairs, &has_same_names);
    match (&olds[..], &news[..], &hidden_olds[..], &hidden_news[..]) {
        ([old], [new], ..) => pairs.push([Some(*old), Some(*new)]),
        ([old], [], _, [new]) | ([], [new], [old], _) if !old.item.has_overloads() => {
            pairs.push([Some(*old), Some(*new)])
        }
        // A private field is news to clients that list all fields.
        ([], [], [], [new]) if pairs.is_empty() => pairs.push([None, Some(*new)]),
        _ => pairs
            .extend(olds.into_iter().map(|old| [Some(old), None]).chain(news.into_iter().map(|new| [None, Some(new)]))),
    }
    pairs
}

impl<'a> Comparison<'a> {
    fn note(&mut self, level: &Level<'_>, name: &str, pair: [Option<&Entry>; 2], difference: Difference) {
        let any = |test: fn(&Entry) -> bool| pair.iter().flatten().any(|own| test(own));
        let is_inherited = pair[0].or(pair[1]).is_some_and(|own| own.is_inherited);
        let rank = (is_inherited, level.is_passed_on || any(|own| own.by.is_some()), name.len());
        let homes = pair.map(|own| own.map(|Entry { item, .. }| (item.path.clone(), item.offset, item.kind.name())));
        let ends = pair.map(|own| own.map(|own| End::new(&own.item, own.by.clone())));
        self.found.entry((homes, difference)).or_default().push(Sighting { rank, name: name.into(), ends });
    }

    /// Whether a member that only one side declares is still there on the other, from a supertype outside.
    fn comes_from_outside(level: &Level<'_>, entry: &Entry, other_side: usize) -> bool {
        let Some(owner) = level.owner else { return false };
        let (item, shape) = (&entry.item, owner[other_side].1);
        let is_plain = item.kind == Kind::Constructor && !item.language.overloads && item.parameters.is_empty();
        let is_built_in = item.kind == Kind::Method && shape.built_in.contains(&Word::of(&item.name));
        let is_kept = owner[0].1.supertypes.is_subset(&owner[1].1.supertypes);
        is_plain || is_built_in || (entry.is_from_outside && is_kept)
    }

    fn addition(level: &Level<'_>, new: &Entry) -> Difference {
        let added = |breaking, detail: &str| Difference { change: Change::Added, breaking, detail: detail.into() };
        let Some([(before, old_shape), (after, shape)]) = level.owner else { return added(false, "was added") };
        let may_lack = !new.is_inherited || after.is_abstract || after.rules().typing.is_dynamic;
        let is_listed = |own: &Entry| own.item.kind != Kind::Field || own.is_reached();
        if new.item.is_abstract && new.item.kind != Kind::Type && old_shape.is_open && shape.is_open && may_lack {
            added(
                true,
                if new.item.kind == Kind::Field {
                    "was added, and is required"
                } else {
                    "was added, and subtypes must implement it"
                },
            )
        } else if new.item.kind == Kind::Field
            && before.is_exhaustive
            && old_shape.members.values().flatten().all(is_listed)
            && new.item.value.is_none()
        {
            added(true, "was added to a type whose parts clients may list in full")
        } else {
            added(false, "was added")
        }
    }

    fn both(&mut self, level: &Level<'a>, name: &str, old: &'a Entry, new: &'a Entry) {
        let (pair, [before, after]) = ([Some(old), Some(new)], self.sides);
        let shapes = old.shape.zip(new.shape).map(|(old, new)| [&before.shapes[old], &after.shapes[new]]);
        if old.visibility != new.visibility {
            let detail = match new.item.is_withdrawn {
                true => "is now marked as internal".into(),
                false => format!("has the visibility `{}`, and had `{}`", new.visibility.name(), old.visibility.name()),
            };
            self.note(
                level,
                name,
                pair,
                Difference { change: Change::Visibility, breaking: new.visibility < old.visibility, detail },
            );
        }
        if !new.is_reached() {
            return;
        }
        let is_open =
            if old.item.kind == Kind::Type { shapes.map(|own| own[0]) } else { level.owner.map(|own| own[0].1) };
        if !Arc::ptr_eq(&old.item, &new.item) {
            for difference in differences(&old.item, &new.item, is_open.is_some_and(|shape| shape.is_open), after) {
                self.note(level, name, pair, difference);
            }
        }
        let Some([before, after]) =
            shapes.filter(|_| !old.is_inherited && level.depth < DEPTH && old.item.kind == new.item.kind)
        else {
            return;
        };
        let has_hidden_duty = || after.members.values().flatten().any(|own| own.item.is_abstract && !own.is_reached());
        if before.is_open && !after.is_open && has_hidden_duty() {
            let detail = "can no longer be implemented by clients".into();
            self.note(level, name, pair, Difference { change: Change::Modifiers, breaking: true, detail });
        }
        // Where a value fits a type by its members, those tell of all that is lost.
        let is_structural = old.item.rules().typing.is_structural
            && !old.item.language.overloads
            && old.item.rules().publishing.derives.is_empty()
            && old.item.rules().publishing.checks_types;
        for supertype in before.supertypes.symmetric_difference(&after.supertypes) {
            let is_lost = before.supertypes.contains(supertype);
            let detail = format!("{} the supertype `{supertype}`", if is_lost { "lost" } else { "gained" });
            self.note(
                level,
                name,
                pair,
                Difference { change: Change::Supertypes, breaking: is_lost && !is_structural, detail },
            );
        }
        self.levels.push(Level {
            qualifier: format!("{name}."),
            entries: [&before.members, &after.members],
            owner: Some([(&old.item, before), (&new.item, after)]),
            depth: level.depth + 1,
            is_passed_on: level.is_passed_on || old.by.is_some(),
        });
    }

    fn compare(&mut self, level: &Level<'a>) {
        let [olds, news] = level.entries;
        for own in olds.keys().chain(news.keys().filter(|name| !olds.contains_key(*name))) {
            let [olds, news] = level.entries.map(|all| all.get(own).map_or(&[][..], Vec::as_slice));
            let name = format!("{}{own}", level.qualifier);
            for [old, new] in paired(olds, news) {
                match (old.filter(|old| old.is_reached() && !old.is_unpromised), new) {
                    (None, Some(new)) if new.is_unpromised => {}
                    (Some(old), Some(new)) => self.both(level, &name, old, new),
                    (Some(old), None) if !Self::comes_from_outside(level, old, 1) => {
                        let difference =
                            Difference { change: Change::Removed, breaking: true, detail: "was removed".into() };
                        self.note(level, &name, [Some(old), None], difference);
                    }
                    (None, Some(new))
                        if new.is_reached() && (old.is_some() || !Self::comes_from_outside(level, new, 0)) =>
                    {
                        self.note(level, &name, [None, Some(new)], Self::addition(level, new));
                    }
                    (None, Some(new))
                        if old.is_none() && new.item.kind == Kind::Field && Self::addition(level, new).breaking =>
                    {
                        self.note(level, &name, [None, Some(new)], Self::addition(level, new));
                    }
                    _ => {}
                }
            }
        }
    }
}

/// The changes from one interface to another: the breaking ones first, and each sort by name.
pub fn compare(old: &Interface, new: &Interface) -> Vec<ApiChange> {
    let top =
        Level { qualifier: String::new(), entries: [&old.top, &new.top], owner: None, depth: 0, is_passed_on: false };
    let mut comparison = Comparison { sides: [old, new], levels: vec![top], found: HashMap::new() };
    while let Some(level) = comparison.levels.pop() {
        comparison.compare(&level);
    }
    let mut all = Vec::new();
    for ((_, Difference { change, breaking, detail }), mut sightings) in comparison.found {
        sightings.sort_by(|a, b| (a.rank, &a.name).cmp(&(b.rank, &b.name)));
        let Sighting { name, ends: [old, new], .. } = sightings.remove(0);
        let Some(item) = old.as_ref().or(new.as_ref()).map(|end| &end.item) else { continue };
        let (kind, language, also) =
            (item.kind.name(), item.language.name(), sightings.into_iter().map(|own| own.name).collect());
        all.push(ApiChange {
            name,
            change,
            breaking,
            detail,
            kind,
            language,
            old,
            new,
            also,
            sha: None,
            refactoring: None,
        });
    }
    all.sort_by_cached_key(|own| {
        let places = [&own.old, &own.new].map(|end| end.as_ref().map(|end| (end.path.clone(), end.item.offset)));
        (!own.breaking, own.name.clone(), own.change, places, own.detail.clone())
    });
    all
}
