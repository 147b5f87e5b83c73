//! The variables that one node declares, and the uses of each variable of a function.

use treering_dag::Role;
use treering_syntax::{Assigning, Construct, Meant, Part};

use crate::code::Code;
use crate::summary::{Reach, ScopeSort, Sort, Summary, Symbol};

/// The most declarations of one name and scope that are taken for one variable.
const NAMESAKES: usize = 64;

/// A name that a pattern binds.
#[derive(Clone, Copy, Debug)]
pub struct Bound<'d> {
    /// The leaf.
    pub name: Code<'d>,
    /// The outermost declarator around it, which may add to its type and have its value.
    pub declarator: Option<Code<'d>>,
}

/// The names that a node binds by itself, in the order of the text. `is_parameter` says that it stands in a list of those.
pub fn bound_by(code: Code<'_>, is_parameter: bool) -> Vec<Bound<'_>> {
    let Some(scoping) = code.rules().map(|rules| &rules.scoping) else { return Vec::new() };
    let binds = match code.construct() {
        Some(Construct::Binding | Construct::Each(_) | Construct::Arm | Construct::Switch) => true,
        Some(Construct::Assignment) => scoping.assigning == Assigning::Local,
        _ => false,
    };
    let mut pending = match (binds, is_parameter) {
        (true, _) => Vec::from_iter(code.parts(Part::Target).into_iter().rev().map(|target| (target, None))),
        (false, true) => vec![(code, None)],
        (false, false) => Vec::new(),
    };
    let mut found = Vec::new();
    while let Some((pattern, declarator)) = pending.pop() {
        if pattern.is_name() && !pattern.is_type() {
            let is_constant = scoping.capitals_match && pattern.raw_label()[0].is_ascii_uppercase();
            let is_variable = !is_constant && (pattern.raw_label() != b"_" || is_parameter || declarator.is_some());
            found.extend(is_variable.then_some(Bound { name: pattern, declarator }));
            continue;
        }
        let inner = match pattern.construct() {
            Some(Construct::Binding) => pattern.parts(Part::Target),
            Some(Construct::Declarator) => pattern.parts(Part::Name),
            Some(Construct::Record) => pattern.parts(Part::Entries),
            Some(Construct::Entry) if pattern.part(Part::Value).is_none() => pattern.parts(Part::Key),
            Some(Construct::Entry | Construct::Same | Construct::Either) => pattern.parts(Part::Value),
            Some(Construct::Tuple | Construct::Variant | Construct::Built(_)) => pattern.parts(Part::Value),
            _ => continue,
        };
        let declarator = declarator.or(Some(pattern).filter(|own| own.role() == Role::Declarator));
        let is_below = |part: &Code<'_>| part.place != pattern.place;
        pending.extend(inner.into_iter().rev().filter(is_below).map(|part| (part, declarator)));
    }
    found
}

/// The variables of one declaration, and the names that mean each.
#[derive(Default)]
pub struct Variables {
    /// Each name with the one that declares it first, sorted.
    declarations: Vec<(u32, u32)>,
    /// The same, the other way round.
    names: Vec<(u32, u32)>,
}

impl Variables {
    /// Those in a function, or in the value of a field.
    pub fn of(root: Code<'_>) -> Self {
        let Some(summary) = Summary::of_part(root, |_, _| true) else { return Self::default() };
        let is_local = |symbol: &Symbol| {
            matches!(symbol.sort, Sort::Variable | Sort::Parameter)
                && matches!(summary[symbol.scope].sort, ScopeSort::Block | ScopeSort::Function)
        };
        // A name that is declared twice in one scope is one variable, unless the second hides the first.
        let first = |symbol: &Symbol| {
            let namesakes = summary.named_in(symbol.scope, symbol.name).take(NAMESAKES).map(|id| &summary[id]);
            let same = namesakes.filter(|other| symbol.reach != Reach::Below && is_local(other));
            same.last().unwrap_or(symbol).span.place
        };
        let used = summary.uses.iter().filter(|used| !used.is_member && used.span.len > 0);
        let used = used.filter_map(|used| Some((used.span.place, &summary[summary.lookup(used)?.symbols[0]])));
        let all = summary.symbols.iter().map(|symbol| (symbol.span.place, symbol)).chain(used);
        let mut declarations =
            Vec::from_iter(all.filter(|one| is_local(one.1)).map(|(place, symbol)| (place, first(symbol))));
        declarations.sort_by_key(|one| one.0);
        declarations.dedup_by_key(|one| one.0);
        let mut names = Vec::from_iter(declarations.iter().map(|&(name, declaration)| (declaration, name)));
        names.sort_unstable();
        Self { declarations, names }
    }

    /// The name that declares the variable which the name at a place means.
    pub fn declaration(&self, place: u32) -> Option<u32> {
        self.declarations.binary_search_by_key(&place, |one| one.0).ok().map(|at| self.declarations[at].1)
    }

    /// The other names that mean the same variable as this one, in order.
    pub fn uses(&self, name: u32) -> impl Iterator<Item = u32> + Clone {
        let declaration = self.declaration(name);
        let later = &self.names[self.names.partition_point(|one| Some(one.0) < declaration)..];
        later.iter().take_while(move |one| Some(one.0) == declaration).map(|one| one.1).filter(move |&at| at != name)
    }
}
