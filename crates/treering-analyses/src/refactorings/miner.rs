//! Refactorings as RefactoringMiner groups, describes and locates them.

use hashbrown::HashMap;
use treering_change::Compared;
use treering_dag::{Place, Role, View};

use super::RefactoringType::{self, *};
use super::refactoring::{End, Refactoring, Sort, fill};
use super::wording::Gathers;

/// One of the locations of a [`MinerReport`].
pub struct MinerPlace {
    /// The code's index in its side's tree.
    pub place: u32,
    /// Such as `METHOD_DECLARATION`.
    pub element_type: String,
    /// Such as `original method declaration`.
    pub description: String,
    /// Such as `public size() : int`.
    pub element: Option<String>,
}

/// What RefactoringMiner reports as one refactoring.
pub struct MinerReport {
    /// Its type.
    pub kind: RefactoringType,
    /// Its type and what it did.
    pub description: String,
    /// The locations before, and those after.
    pub places: [Vec<MinerPlace>; 2],
}

/// The reports for the refactorings of a change.
pub fn miner_reports(change: &Compared<'_, '_>, all: &[Refactoring]) -> Vec<MinerReport> {
    let (mut groups, mut known): (Vec<Vec<&Refactoring>>, _) = (Vec::new(), HashMap::new());
    for (at, one) in all.iter().enumerate() {
        let key = match one.kind.wording().gathers {
            Gathers::Nothing => (at as u32, ""),
            Gathers::Old => (one.new.place, &*one.new.owner),
            Gathers::New => (one.old.place, &*one.old.owner),
        };
        let group = *known.entry((one.kind, key)).or_insert(groups.len());
        groups.resize_with(groups.len().max(group + 1), Vec::new);
        groups[group].push(one);
    }
    groups.iter().map(|group| report(change, group)).collect()
}

fn report(change: &Compared<'_, '_>, group: &[&Refactoring]) -> MinerReport {
    let (kind, trees) = (group[0].kind, change.diff.trees());
    let count = |side: Gathers| if kind.wording().gathers == side { group.len() } else { 1 };
    let olds = Vec::from_iter(group[..count(Gathers::Old)].iter().map(|one| &one.old));
    let news = Vec::from_iter(group[..count(Gathers::New)].iter().map(|one| &one.new));
    let [was, is] = kind.labels();
    let mut places = [locations(&trees.old, &olds, was, "original"), locations(&trees.new, &news, is, is)];
    // The method or the type that code left or came into has a location on both sides.
    match kind {
        ExtractMethod | ExtractAndMoveMethod | ExtractClass | ExtractSubclass | ExtractSuperclass
        | ExtractInterface => {
            for (end, b) in olds.iter().filter_map(|end| Some((end, change.diff.new_of(Place::new(end.place))?))) {
                let own = declaration(end, was);
                places[1].push(MinerPlace { place: b.0, description: own.description + " after extraction", ..own });
            }
            if matches!(kind, ExtractMethod | ExtractAndMoveMethod) {
                places[0][0].description += " before extraction";
            }
        }
        InlineMethod | MoveAndInlineMethod => {
            if let Some(a) = change.diff.old_of(Place::new(news[0].place)) {
                let own = declaration(news[0], is);
                places[0].push(MinerPlace { place: a.0, description: own.description + " before inline", ..own });
            }
            places[1][0].description += " after inline";
        }
        _ => {}
    }
    MinerReport {
        kind,
        description: format!("{} {}", kind.name(), fill(kind.wording().theirs, [&olds, &news])),
        places,
    }
}

/// The declaration that an end is or stands in. A label that names a part says what that declaration now has or lacks.
fn declaration(end: &End, label: &str) -> MinerPlace {
    let (element_type, noun, element) = match (&end.member, end.signature.is_empty()) {
        (Some(_), false) => ("METHOD_DECLARATION", "method", &end.head),
        (Some(_), true) => ("FIELD_DECLARATION", "attribute", &end.head),
        (None, _) => ("TYPE_DECLARATION", "type", &end.owner),
    };
    let is_adjective =
        !label.contains(' ') || ["moved and", "pulled", "pushed"].iter().any(|own| label.starts_with(own));
    let description = match label {
        _ if label.ends_with("-type") && noun == "type" => format!("{label} declaration"),
        _ if is_adjective => format!("{label} {noun} declaration"),
        _ => format!("{noun} declaration with {}", label.rsplit(" of the ").next().unwrap_or(label)),
    };
    MinerPlace {
        place: end.declaration,
        element_type: element_type.into(),
        description,
        element: Some(element.clone()),
    }
}

/// The location of each end, and of the declaration around the first if it is only a part of one.
fn locations<S>(view: &View<'_, S>, ends: &[&End], label: &str, outer_label: &str) -> Vec<MinerPlace> {
    let own = |end: &&End| {
        let node = view.node(Place::new(end.place));
        let (element_type, element) = match (end.sort, node.role()) {
            _ if end.place == end.declaration => return declaration(end, label),
            (_, Role::Annotation) => ("ANNOTATION".into(), Some(end.element.clone())),
            _ if node.size() == 1 && !end.element.is_empty() && node.role() != Role::TypeName => {
                ("MODIFIER".into(), Some(end.element.clone()))
            }
            (Sort::Parameter, _) => ("SINGLE_VARIABLE_DECLARATION".into(), Some(end.part("variable", end).into())),
            (Sort::Variable, _) => ("VARIABLE_DECLARATION_STATEMENT".into(), Some(end.part("variable", end).into())),
            (_, Role::TypeName) => ("TYPE".into(), Some(end.element.clone())),
            _ => (node.info().name.to_uppercase(), None),
        };
        let description = match label {
            _ if end.name.is_some() && !label.contains(' ') => format!("{label} variable declaration"),
            _ if end.name.is_some() && label.ends_with("variable") => format!("{label} declaration"),
            _ => label.into(),
        };
        MinerPlace { place: end.place, element_type, description, element }
    };
    let outer = Some(ends[0]).filter(|end| end.place != end.declaration).map(|end| declaration(end, outer_label));
    ends.iter().map(own).chain(outer).collect()
}
