//! Reads the items of one file. They depend on that file alone, so all revisions that have it can share them.

use std::collections::BTreeSet;
use std::sync::Arc;

use hashbrown::HashMap;
use treering_code::{
    Code, Outline, ScopeSort, Sort, Span, Summary, Symbol, SymbolId, Word, compact, last_part, positions, qualities,
    shown_type, thrown, written_type,
};
use treering_dag::{Dag, Node, NodeId, Old, Place, Role, View};
use treering_syntax::{Construct, Meant, Part, Tag, Visibility, has_word};

use crate::item::{Item, Kind, Parameter, Value};
use crate::types::{Surroundings, Type};

/// The most characters of a head or a value that are shown.
const SHOWN: usize = 300;

/// The items of one file.
#[derive(Default)]
pub struct Described {
    pub(crate) items: HashMap<SymbolId, Arc<Item>>,
    /// Each type that it gives a supertype, with that one's simple name.
    pub(crate) supertypes: Vec<(Word, Word)>,
}

fn spaced(text: &[u8]) -> String {
    Vec::from_iter(String::from_utf8_lossy(text).split_whitespace()).join(" ")
}

/// Some of a node's text, with single spaces, and without that node's comments.
fn without_comments(text: String, node: Node<'_>) -> String {
    if !text.contains('/') {
        return text;
    }
    let comments = node.walk().filter(|part| part.role() == Role::Comment);
    spaced(comments.fold(text, |text, comment| text.replacen(&spaced(&comment.print()), "", 1)).as_bytes())
}

fn one_line(text: &[u8]) -> String {
    let line = spaced(text).replace("( ", "(").replace(", )", ")").replace(" )", ")");
    line.char_indices().nth(SHOWN).map_or(line.clone(), |(end, _)| format!("{}…", &line[..end]))
}

struct Reader<'a, 'v, 'd> {
    path: &'a str,
    summary: &'a Summary,
    outline: &'a Outline<'v, 'd, Old>,
    root: Node<'d>,
    text: Vec<u8>,
}

impl<'d> Reader<'_, '_, 'd> {
    fn code(&self, place: u32) -> Code<'d> {
        Code::at(self.outline.view, Place::new(place))
    }

    fn text_of(&self, code: Code<'_>) -> &[u8] {
        let range = self.outline.view.text_range(Place::new(code.place));
        &self.text[range.start as usize..range.end as usize]
    }

    /// The node at a place and those around it.
    fn around(&self, place: u32) -> impl Iterator<Item = Code<'d>> {
        let above = self.outline.view.ancestors(Place::new(place)).map(|own| own.0);
        [place].into_iter().chain(above).map(|own| self.code(own))
    }

    /// The value that a binding inside `holder` gives the name at a place.
    fn value(&self, name: u32, holder: u32) -> Option<Value> {
        let binds = |code: &Code<'_>| matches!(code.construct(), Some(Construct::Binding | Construct::Assignment));
        let mut bindings = self.around(name).take_while(|code| code.place <= holder).filter(binds);
        let value = bindings.find_map(|code| code.part(Part::Value))?.bare();
        Some(Value { text: one_line(self.text_of(value)), hash: value.hash() })
    }

    /// A declaration up to its body, without annotations and comments.
    fn head(&self, declaration: Code<'d>) -> String {
        let range = |code: Code<'_>| self.outline.view.text_range(Place::new(code.place));
        let (mut text, mut rest, mut pending) = (Vec::new(), range(declaration), vec![declaration]);
        while let Some(code) = pending.pop() {
            if matches!(code.role(), Role::Block | Role::Members) {
                rest.end = range(code).start;
                break;
            } else if code.role().is_attached() {
                text.extend(&self.text[rest.start as usize..range(code).start as usize]);
                rest.start = range(code).end;
            } else if code.role() != Role::Parameters {
                pending.extend(Vec::from_iter(code.inside()).into_iter().rev());
            }
        }
        text.extend(&self.text[rest.start as usize..rest.end.max(rest.start) as usize]);
        one_line(&text).trim_end_matches([':', ';', ',', '=', ' ']).into()
    }

    /// The names of the type parameters that a symbol sees.
    fn variables(&self, symbol: &Symbol) -> Vec<String> {
        let owners = self.summary.around(symbol.scope).filter_map(|scope| self.summary[scope].owner);
        let mut all = Vec::from_iter([symbol].into_iter().chain(owners.map(|id| &self.summary[id])));
        all.reverse();
        all.into_iter().flat_map(Symbol::type_parameters).map(|&id| self.summary[id].spelling(self.root)).collect()
    }

    fn parameter(&self, symbol: &Symbol, surroundings: &Surroundings<'_>) -> Parameter {
        let publishing = &surroundings.rules.publishing;
        let path = Vec::from_iter(self.around(symbol.span.place).take(12));
        let listed = path.windows(2).find(|pair| pair[1].role() == Role::Parameters);
        let (own, list) = listed.map_or((self.code(symbol.holder), None), |pair| (pair[0], Some(pair[1])));
        let others = || list.into_iter().flat_map(Code::inside);
        let gathers_names = |code: Code<'_>| self.text_of(code).starts_with(b"**");
        let ends_positions = |code: Code<'_>| publishing.names_arguments && self.text_of(code).starts_with(b"*");
        let is_keyword = (publishing.is_keyword)(own.node)
            || gathers_names(own)
            || others().any(|other| other.place < own.place && ends_positions(other));
        let is_unnamed =
            others().any(|other| other.place > own.place && other.is(Tag::Separator) && self.text_of(other) == b"/");
        let written = match own.part(Part::Type) {
            Some(ty) if !surroundings.rules.scoping.reads_down => one_line(self.text_of(ty)),
            None if own.is_type() => one_line(self.text_of(own)),
            _ => match (written_type(own.node, None), has_word(own.node, &["const"])) {
                // To a caller, a constant reference is as good as a value.
                (text, true) if text.ends_with('&') => text.trim_end_matches('&').into(),
                (text, true) if text.contains('*') => format!("const {text}"),
                (text, _) => text,
            },
        };
        let is_rest = symbol.is_rest() || self.text_of(own) == b"...";
        let is_gathered = symbol.is_rest() && !written.contains("...") && surroundings.rules.merging.erases;
        Parameter {
            name: if self.text_of(own) == b"..." {
                "...".into()
            } else {
                symbol.spelling(self.root).trim_start_matches(surroundings.rules.scoping.sigil).into()
            },
            ty: Type::new(&if is_gathered { written + "..." } else { written }, surroundings),
            default: self.value(symbol.span.place, own.place),
            is_optional: symbol.is_optional() || is_rest,
            is_rest,
            by_position: !is_keyword,
            by_name: is_keyword || (publishing.names_arguments && !is_unnamed && !symbol.is_rest()),
        }
    }

    /// The index of the declaration that a symbol is, if the outline has that.
    fn index(&self, symbol: &Symbol, name: &str) -> Option<usize> {
        let index = self.outline.enclosing(Place::new(symbol.span.place))?;
        let declaration = &self.outline.all[index];
        let is_own = declaration.place.0 == symbol.declaration
            || last_part(self.outline.simple_name(index)).trim_ascii() == name.as_bytes();
        (is_own && symbol.sort != Sort::Import).then_some(index)
    }

    fn item(&self, symbol: &Symbol, line: u32, offset: u32) -> Item {
        let (summary, rules, name) = (self.summary, &self.summary.language.rules, symbol.spelling(self.root));
        let mut owners = summary.around(symbol.scope).filter_map(|scope| summary[scope].owner).map(|id| &summary[id]);
        let owner = owners.find(|owner| matches!(owner.sort, Sort::Type | Sort::Extension));
        let index = self.index(symbol, &name);
        let around =
            index.map_or(self.outline.enclosing(Place::new(symbol.span.place)), |index| self.outline.owner(index));
        let owner_name =
            around.map(|index| String::from_utf8_lossy(last_part(self.outline.simple_name(index)))).unwrap_or_default();
        let surroundings = Surroundings { rules, owner: &owner_name, variables: &self.variables(symbol) };
        let function = summary.held_function(symbol);
        let kind = match symbol.sort {
            Sort::Import => Kind::Import,
            Sort::Type | Sort::Alias if !self.code(symbol.holder).is(Tag::Constant) => Kind::Type,
            _ if symbol.name == Word::CONSTRUCTOR => Kind::Constructor,
            _ if function.is_some() && !symbol.is_getter() => Kind::Method,
            _ => Kind::Field,
        };
        let listed = function.unwrap_or(symbol).parameters().iter().map(|&id| &summary[id]);
        let listed = listed
            .filter(|own| !self.around(own.span.place).take(2).any(|code| (rules.publishing.is_block)(code.node)));
        let (receivers, listed): (Vec<_>, Vec<_>) = listed.partition(|own| own.is_receiver());
        let receiver =
            receivers.first().filter(|_| rules.publishing.checks_types && rules.scoping.capitals_match).map(|own| {
                let listed = Vec::from_iter(self.around(own.span.place).take(4));
                let own = listed
                    .windows(2)
                    .find(|pair| pair[1].role() == Role::Parameters)
                    .map(|pair| one_line(self.text_of(pair[0])));
                Type::new(own.as_deref().unwrap_or_default().trim_start_matches("mut "), &surroundings)
            });
        let mut item = Item {
            kind,
            language: summary.language,
            path: self.path.into(),
            line,
            offset,
            is_declared: index.is_some(),
            signature: name.clone(),
            visibility: match rules.modules.go_by_path() || owner.is_none() {
                true => (rules.conventions.unwritten)(self.root, &name, owner.map(|own| self.code(own.holder).node)),
                false if rules.scoping.assigning == treering_syntax::Assigning::Nothing => Visibility::Public,
                false => Visibility::Private,
            },
            is_withdrawn: false,
            is_deprecated: false,
            is_abstract: false,
            is_override: false,
            is_getter: symbol.is_getter(),
            is_stub: symbol.is_stub(),
            is_constant: self.code(symbol.holder).is(Tag::Constant),
            is_exhaustive: false,
            is_class: false,
            parameters: listed.into_iter().map(|own| self.parameter(own, &surroundings)).collect(),
            receiver: receiver.unwrap_or_default(),
            ty: Type::default(),
            value: None,
            marks: BTreeSet::from_iter(symbol.is_static().then(|| "static".into())),
            thrown: BTreeSet::new(),
            derived: Vec::new(),
            type_parameters: Vec::new(),
            name,
            owner: owner_name.to_string(),
        };
        if let Some(index) = index {
            self.read_declaration(index, symbol, &surroundings, &mut item);
        }
        item
    }

    fn read_declaration(&self, index: usize, symbol: &Symbol, surroundings: &Surroundings<'_>, item: &mut Item) {
        let (outline, rules) = (self.outline, surroundings.rules);
        let (code, publishing) = (self.code(outline.all[index].place.0), &rules.publishing);
        let (annotations, doc) = (outline.annotation_texts(index), outline.doc(index).unwrap_or_default());
        let is_annotated = |mark: &str| !mark.is_empty() && annotations.iter().any(|text| text.contains(mark));
        let owner = outline.owner(index).map(|owner| outline.node(owner));
        item.signature = self.head(code);
        if item.owner.is_empty() {
            item.owner = outline.name(index).rsplit('.').nth(1).unwrap_or_default().into();
        }
        item.type_parameters =
            code.parts(Part::TypeParameters).into_iter().map(|own| one_line(self.text_of(own))).collect();
        if item.name.is_empty() {
            let head = item.signature.split(['(', '[']).next().unwrap_or_default();
            item.name = head.split_whitespace().next_back().unwrap_or_default().into();
        }
        if !outline.is_nested(index) {
            item.visibility = outline.own_visibility(index);
        }
        item.is_withdrawn = outline.is_marked_as_test(index)
            || (rules.conventions.stays_in)(self.path, code.node)
            || publishing
                .withdrawals
                .iter()
                .any(|mark| is_annotated(mark) || doc.lines().any(|line| line.trim_start().starts_with(mark)));
        item.is_deprecated = outline.is_deprecated(index);
        let word = |word: Code<'_>| String::from_utf8_lossy(word.raw_label()).into_owned();
        item.marks.extend(qualities(code).into_iter().map(word));
        item.marks.extend(
            publishing
                .limits
                .iter()
                .chain(publishing.permits)
                .filter(|mark| has_word(code.node, &[mark]))
                .map(|mark| (*mark).into()),
        );
        item.marks.extend(
            annotations.iter().map(|text| text.split(['(', '=', ']']).next().unwrap_or_default().trim().into()),
        );
        item.marks.extend(is_annotated(publishing.extensible).then(|| publishing.extensible.into()));
        // A project's own decorators for properties are named after the standard ones.
        if rules.typing.decorates
            && item.marks.iter().any(|mark| rules.typing.getters.iter().any(|word| mark.ends_with(word)))
        {
            (item.kind, item.is_getter) = (Kind::Field, true);
        }
        item.is_override = publishing.overrides.iter().any(|mark| item.marks.contains(*mark));
        item.thrown = thrown(code)
            .into_iter()
            .map(|ty| compact([ty.node].into_iter()).rsplit('.').next().unwrap_or_default().into())
            .collect();
        item.is_exhaustive = (publishing.is_exhaustive)(code.node) && !is_annotated(publishing.extensible);
        if item.kind == Kind::Type {
            // A name may be given to an interface that has none of its own.
            let is_interface = code.is(Tag::Interface)
                || code.inside().last().is_some_and(|own| own.is(Tag::Interface) && !own.role().is_declaration());
            item.is_abstract = is_interface || item.marks.contains("abstract") || symbol.sort == Sort::Alias;
            item.is_class = symbol.sort == Sort::Type && !is_interface && !code.is(Tag::Enum);
            // A client can construct a type by position only if it sees all the fields.
            let is_public = |own: &SymbolId| {
                let start = outline.view.text_range(Place::new(self.summary[*own].holder)).start as usize;
                self.text[start..].starts_with(b"pub ") || self.text[..start].ends_with(b"pub ")
            };
            if (publishing.is_exhaustive)(code.node) && !symbol.parameters().iter().all(is_public) {
                item.parameters.clear();
                item.is_exhaustive = false;
            }
            let lists = annotations
                .iter()
                .filter_map(|text| text.strip_prefix(publishing.derives).filter(|_| !publishing.derives.is_empty()));
            let names = lists.flat_map(|list| list.split([',', ')', ']', ' '])).filter(|name| !name.is_empty());
            item.derived = names.map(|name| name.rsplit(':').next().unwrap_or(name).into()).collect();
        } else {
            item.is_abstract = owner.is_some_and(|owner| (publishing.is_abstract)(code.node, owner))
                || publishing.abstracts.iter().any(|mark| is_annotated(mark));
        }
        // The members of an alias of an object type are compared one by one.
        let has_members = symbol.sort == Sort::Alias && !outline.inside(index).is_empty() && {
            let text = shown_type(code.node);
            text.split_once('{')
                .is_some_and(|(head, _)| head.chars().all(|own| own.is_alphanumeric() || " _".contains(own)))
                && text.ends_with('}')
        };
        if (item.kind != Kind::Type || symbol.sort == Sort::Alias) && !has_members && !item.is_constant {
            item.ty = Type::new(&without_comments(shown_type(code.node), code.node), surroundings);
        } else if let Some(ty) = (publishing.underlying)(code.node) {
            item.ty = Type::new(&without_comments(spaced(&ty.print()), ty), surroundings);
        }
        if item.kind == Kind::Field && !code.holds_block() {
            item.value = self.value(symbol.span.place, code.place);
        }
    }
}

impl Described {
    /// Those of the file at a path, given its summary and the tree that this was made from.
    pub fn of(path: &str, summary: &Summary, dag: &Dag, root: NodeId) -> Self {
        let (view, root) = (View::<Old>::new(dag, root), dag.node(root));
        let reader = Reader { path, summary, outline: &Outline::new(&view), root, text: root.print() };
        let may_be_offered = |symbol: &Symbol| {
            !matches!(summary[symbol.scope].sort, ScopeSort::Function | ScopeSort::Block)
                && matches!(symbol.sort, Sort::Variable | Sort::Function | Sort::Type | Sort::Alias | Sort::Import)
        };
        let symbols = Vec::from_iter((0..).map(SymbolId).zip(&summary.symbols).filter(|(_, own)| may_be_offered(own)));
        let places = positions(root, &reader.text, symbols.iter().map(|(_, own)| own.span));
        let items =
            symbols.into_iter().zip(places).map(|((id, own), at)| (id, Arc::new(reader.item(own, at.line, at.offset))));
        let above = |own: &Symbol| {
            let name = |span: Span| Word::of(last_part(span.text_in(view.node(Place::new(span.place)))));
            Vec::from_iter(summary.supertype_names(own).map(|span| (own.name, name(span))))
        };
        Self { items: items.collect(), supertypes: summary.symbols.iter().flat_map(above).collect() }
    }

    /// About how many bytes it takes.
    pub fn bytes(&self) -> usize {
        self.items.len() * 4 * size_of::<Item>()
    }
}
