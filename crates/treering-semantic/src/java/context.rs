//! What a method's own class declares of the names that it uses.

use hashbrown::HashSet;
use treering_code::name_of;
use treering_dag::{Node, Role};

use super::code::{Code, Declared};
use super::types::{is_box, is_plain};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Field {
    name: String,
    pub written_type: String,
    pub is_volatile: bool,
    pub may_be_constant: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Method {
    name: String,
    parameters: Vec<String>,
    returns: String,
}

/// With the method's own syntax, it decides the method's graph.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Context {
    fields: Vec<Field>,
    methods: Vec<Method>,
    /// Whether a type variable may stand for a box, as in `T extends Integer`.
    pub(super) has_boxed_variables: bool,
    /// Whether one has several bounds, as in `T extends A & B`.
    pub(super) has_several_bounds: bool,
}

fn type_parameters(node: Node<'_>) -> Option<Node<'_>> {
    node.children().find(|child| &*child.info().name == "type_parameters")
}

impl Context {
    /// `around` starts with the method's parent, and goes outward.
    pub(crate) fn new<'d>(method: Node<'d>, around: impl Iterator<Item = Node<'d>> + Clone) -> Self {
        let names: HashSet<_> = method.walk().filter(|leaf| leaf.role() == Role::Name).map(Node::raw_label).collect();
        let is_used = |node: Node<'_>| name_of(node).is_some_and(|name| names.contains(name.raw_label()));
        let owners = around.clone().filter(|node| node.role() == Role::Type).chain([method]);
        let bounds = || owners.clone().filter_map(type_parameters).flat_map(Node::walk);
        let has_several_bounds = bounds().any(|bound| &*bound.info().name == "type_bound" && bound.child_count() > 1);
        let mut context = Self {
            has_boxed_variables: bounds().any(|leaf| is_box(Code::root(leaf).label())),
            has_several_bounds,
            ..Self::default()
        };
        for member in around.take(1).flat_map(Node::children).map(Code::root) {
            match member.node.role() {
                Role::Field if member.node.children().any(is_used) => context.add_fields(member),
                Role::Method if is_used(member.node) => context.methods.extend(signature(member)),
                _ => {}
            }
        }
        // The method's own type variables may hide those in its class's declarations.
        if type_parameters(method).is_some() {
            context.fields.retain(|field| is_plain(&field.written_type));
            context
                .methods
                .retain(|method| method.parameters.iter().chain([&method.returns]).all(|name| is_plain(name)));
        }
        context
    }

    fn add_fields(&mut self, member: Code<'_>) {
        let parts = member.unmodified();
        let is_final = member.has_modifier("final") || member.kind() == "constant_declaration";
        let declarators = parts.iter().filter(|part| part.node.role() == Role::Declarator);
        self.fields.extend(declarators.filter_map(|part| Declared::new(parts[0], &part.parts())).map(|field| Field {
            name: field.name.into(),
            is_volatile: member.has_modifier("volatile"),
            may_be_constant: is_final && !field.rest.is_empty() && is_plain(&field.written_type),
            written_type: field.written_type,
        }));
    }

    pub(super) fn field(&self, name: &str) -> Option<&Field> {
        self.fields.iter().find(|field| field.name == name)
    }

    /// The type that a call returns. Only parameters of just the arguments' types beat any inherited overload.
    pub(super) fn returns(&self, name: &str, arguments: &[std::rc::Rc<str>]) -> Option<&str> {
        let fits = |method: &&Method| {
            method.name == name && method.parameters.iter().map(|name| &**name).eq(arguments.iter().map(|name| &**name))
        };
        self.methods.iter().find(fits).map(|method| &*method.returns)
    }
}

/// That of a method that is neither generic nor variadic.
fn signature(method: Code<'_>) -> Option<Method> {
    let [returns, name, parameters, ref rest @ ..] = method.unmodified()[..] else { return None };
    let is_usual = parameters.kind() == "formal_parameters" && rest.iter().all(|part| part.kind() != "dimensions");
    let parameter =
        |code: Code<'_>| Some(Declared::of(code).filter(|_| code.kind() == "formal_parameter")?.written_type);
    let parameters = parameters.parts().into_iter().map(parameter).collect::<Option<_>>().filter(|_| is_usual)?;
    Some(Method { name: name.label().into(), parameters, returns: returns.text() })
}
