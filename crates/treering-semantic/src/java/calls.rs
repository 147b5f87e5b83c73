//! Calls, new objects and lambdas. A call's operands include their static types, which choose among overloads.

use std::fmt::Write;

use treering_dag::Role;

use super::builder::{Builder, Result, Typing, unsupported};
use super::code::Code;
use super::types::{INT, Sort, Value, typed};
use super::variables::Location;
use crate::flow::Target;
use crate::graph::{PURE, Vertex};

/// Classes of the JDK whose constructor without arguments does not see their type arguments.
#[rustfmt::skip]
const COLLECTIONS: &[&str] = &[
    "ArrayList", "LinkedList", "ArrayDeque", "HashSet", "LinkedHashSet", "TreeSet", "HashMap", "LinkedHashMap", "TreeMap", "IdentityHashMap",
    "WeakHashMap", "ConcurrentHashMap", "ConcurrentLinkedQueue", "CopyOnWriteArrayList", "LinkedBlockingQueue", "AtomicReference", "ThreadLocal",
];

/// What well-known methods of the JDK return.
fn known_result(owner: &str, name: &str, arguments: usize) -> Option<&'static str> {
    let is_collection = || {
        ["List<", "ArrayList<", "Set<", "Map<", "Collection<"].iter().any(|start| owner.starts_with(start))
            && owner.ends_with('>')
    };
    Some(match (owner, name, arguments) {
        (_, "toString", 0)
        | ("String", "trim" | "substring" | "toLowerCase" | "toUpperCase" | "replace" | "concat", _) => "String",
        (_, "hashCode", 0) | ("String", "length" | "indexOf" | "lastIndexOf" | "compareTo", _) => "int",
        ("String", "isEmpty" | "equals" | "startsWith" | "endsWith" | "contains", _) => "boolean",
        ("String", "charAt", _) => "char",
        (_, "size", 0) if is_collection() => "int",
        (_, "isEmpty", 0) if is_collection() => "boolean",
        _ => return None,
    })
}

impl<'d> Builder<'_, 'd> {
    /// Code that is compared by its syntax alone, with any local variable that a name in it may mean.
    pub(super) fn opaque(&mut self, parts: &[Code<'d>]) -> Vertex {
        let (mut text, mut operands) = (String::new(), Vec::new());
        for node in parts.iter().flat_map(|part| part.node.walk()).filter(|node| node.role() != Role::Comment) {
            let (code, count) =
                (Code::root(node), node.children().filter(|child| child.role() != Role::Comment).count());
            let local = Some(code.label())
                .filter(|_| matches!(node.role(), Role::Name | Role::TypeName))
                .and_then(|name| self.local(name));
            let _ = write!(
                text,
                "{} {count} {} {:?} ",
                code.kind(),
                local.is_some(),
                String::from_utf8_lossy(&node.label())
            );
            if let Some(index) = local {
                let value = self.load(&Location::Local(index));
                operands.push(self.in_context(value));
            }
        }
        operands.push(self.flow.graph.text(&text));
        self.flow.graph.add("syntax", PURE, &operands)
    }

    /// What stands before a member's name: an expression, or a type and `super`.
    pub(super) fn receiver(&mut self, parts: &[Code<'d>]) -> Result<Value> {
        match parts {
            [] => Ok(self.literal("this", "this")),
            [expression] => self.expression(*expression),
            [owner, ..] => Ok(self.literal(&format!("{}.super", owner.text()), "super")),
        }
    }

    /// An argument may be unboxed before the next is evaluated.
    fn arguments(&mut self, list: Code<'d>) -> Result<Vec<Value>> {
        let mut values: Vec<Value> = Vec::new();
        for argument in list.parts() {
            if let Some(&last) = values.last().filter(|last| matches!(last.ty.sort, Sort::Box | Sort::Unknown)) {
                self.flow.effect("operand", &typed(&[last]));
            }
            values.push(self.expression(argument)?);
        }
        Ok(values)
    }

    /// `Math.abs`, `min` and `max`, which are pure, if that is what the call is.
    fn mathematics(&mut self, name: &str, arguments: &[Value]) -> Option<Value> {
        let rank = |value: &Value| if let Sort::Number(rank) = value.ty.sort { Some(rank) } else { None };
        let ty = self.number(arguments.iter().try_fold(INT, |widest, value| Some(widest.max(rank(value)?)))?);
        let mut operands = vec![self.flow.graph.text(name), ty.name];
        operands.extend(arguments.iter().map(|&value| self.convert(value, ty).vertex));
        Some(ty.of(self.flow.graph.add("arithmetic", PURE, &operands)))
    }

    pub(super) fn call(&mut self, code: Code<'d>, parts: &[Code<'d>]) -> Result<Value> {
        let [ref before @ .., name, list] = parts[..] else { return unsupported(code) };
        let (types, owner): (Vec<Code<'d>>, Vec<Code<'d>>) =
            before.iter().partition(|part| part.kind() == "type_arguments");
        let is_mathematics = matches!((&owner[..], name.label()), ([owner], "abs" | "min" | "max") if owner.label() == "Math" && self.local("Math").is_none());
        self.typing.own_names.extend(owner.is_empty().then(|| name.label()));
        let receiver = if is_mathematics { self.literal("Math", "Math") } else { self.receiver(&owner)? };
        // The outer object is checked for null before the arguments are evaluated.
        if code.kind() == "explicit_constructor_invocation" && !owner.is_empty() {
            self.flow.effect("operand", &typed(&[receiver]));
        }
        let arguments = self.arguments(list)?;
        if let Some(value) = is_mathematics.then(|| self.mathematics(name.label(), &arguments)).flatten() {
            return Ok(value);
        }
        let callee =
            self.flow.graph.text(&types.iter().fold(name.label().to_owned(), |text, part| text + &part.text()));
        let vertex = self.flow.effect("call", &[&[callee], &*typed(&[receiver]), &*typed(&arguments)].concat());

        let names = Vec::from_iter(arguments.iter().map(|value| self.flow.graph.name(value.ty.name)));
        let owner = self.flow.graph.name(receiver.ty.name);
        let own = (&*owner == "this").then(|| self.context.returns(name.label(), &names)).flatten();
        let returns = own.or(known_result(&owner, name.label(), names.len())).unwrap_or("var");
        Ok(self.type_named(returns).of(vertex))
    }

    pub(super) fn new_object(&mut self, code: Code<'d>, mut parts: &[Code<'d>]) -> Result<Value> {
        let is_inner = code.node.gaps().next().is_some_and(|gap| gap.trim_ascii().is_empty());
        let outer =
            if is_inner { parts.split_off_first().map(|&outer| self.expression(outer)).transpose()? } else { None };
        let Some(at) = parts.iter().position(|part| part.kind() == "argument_list") else { return unsupported(code) };
        let written = Vec::from_iter(parts[..at].iter().map(|part| part.text())).join(" ");
        let is_usual = !is_inner && at == 1 && parts.len() == 2;
        // Type arguments choose a constructor, and the type of the array that a `T...` makes.
        let erased = written
            .split('<')
            .next()
            .filter(|class| is_usual && parts[at].parts().is_empty() && COLLECTIONS.contains(class));
        let is_inferred = erased.is_none() && written.ends_with("<>");
        // The class is initialized before the arguments are evaluated.
        let class = self.flow.graph.text(erased.unwrap_or(&written));
        let mut operands = vec![self.flow.effect("allocate", &[&[class], &*typed(outer.as_slice())].concat())];
        operands.extend(typed(&self.arguments(parts[at])?));
        operands.extend((parts.len() > at + 1).then(|| self.opaque(&parts[at + 1..])));
        let vertex = self.flow.effect("construct", &operands);
        Ok(self.type_named(if is_usual && !is_inferred { &written } else { "var" }).of(vertex))
    }

    pub(super) fn method_reference(&mut self, owner: Code<'d>, rest: &[Code<'d>]) -> Result<Value> {
        let is_constructor = rest.last().is_some_and(|last| last.label() == "new");
        let owner = match self.local(owner.label()).filter(|_| !is_constructor) {
            Some(index) => self.load(&Location::Local(index)),
            None if owner.kind().ends_with("_type")
                || owner.node.role() == Role::TypeName
                || owner.kind() == "scoped_type_identifier"
                || is_constructor =>
            {
                let written = self.opaque(&[owner]);
                self.unknown(written)
            }
            None => self.expression(owner)?,
        };
        let name = self.flow.graph.text(&Vec::from_iter(rest.iter().map(|part| part.text())).join(" "));
        let site = self.site();
        let vertex = self.flow.effect("method reference", &[name, owner.ty.name, owner.vertex, site]);
        Ok(self.unknown(vertex))
    }

    fn site(&mut self) -> Vertex {
        self.typing.sites += 1;
        self.flow.graph.number(self.typing.sites)
    }

    /// What a lambda's body showed the compiler, given what was met before it. `outer` variables are around it.
    fn end_typing(&mut self, before: Typing<'d>, outer: usize) -> Vec<Vertex> {
        let Typing { constant_loops, mut results, locals, mut own_names, sites } =
            std::mem::replace(&mut self.typing, before);
        let captured = Vec::from_iter(locals.into_iter().filter(|&index| index < outer));
        // A captured variable makes a new object each time, unless it is a constant.
        let captures = usize::from(captured.iter().any(|&index| !self.variables[index].first.is_constant));
        let captures = self.flow.graph.number(captures);
        own_names.sort_unstable();
        own_names.dedup();
        results.sort_unstable_by_key(|vertex| vertex.0);
        results.dedup();
        let names = self.flow.graph.text(&own_names.join(" "));
        self.typing.locals.extend(captured);
        self.typing.own_names.extend(own_names);
        self.typing.sites = sites;
        [vec![captures, names, self.site()], constant_loops, results].concat()
    }

    /// The body is a function of its own, of its parameters and of the world in which it is called.
    pub(super) fn lambda(&mut self, parameters: Code<'d>, body: Code<'d>) -> Result<Value> {
        self.lambdas += 1;
        let fresh = Typing { sites: self.typing.sites, ..Typing::default() };
        let (before, outer) = (std::mem::replace(&mut self.typing, fresh), self.variables.len());
        let level = self.flow.graph.number(self.lambdas);
        let entry = self.flow.graph.add("entry", PURE, &[level]);
        let (function, returns, frames) =
            (self.flow.begin_function(entry), self.returns.take(), std::mem::take(&mut self.frames));
        let mut operands = self.scoped(|this| {
            let types = this.parameters(
                entry,
                &if parameters.kind() == "identifier" { vec![parameters] } else { parameters.parts() },
            )?;
            if body.kind() == "block" {
                this.statement(body)?;
            } else {
                let value = this.expression(body)?;
                let result = this.in_context(value);
                this.typing.results.push(if value.ty.sort == Sort::Unknown || value.is_constant {
                    result
                } else {
                    value.ty.name
                });
                this.leave(Target::Return, result);
            }
            Ok(types)
        })?;
        // Whether the body fits a function with a result, or one without, chooses among overloads.
        let is_statement = matches!(
            body.kind(),
            "method_invocation" | "object_creation_expression" | "assignment_expression" | "update_expression"
        );
        let returns_in = |with_value: bool| {
            let mut pending = vec![body];
            std::iter::from_fn(|| {
                pending.pop().inspect(|code| {
                    pending.extend(
                        code.parts()
                            .into_iter()
                            .filter(|part| !matches!(part.kind(), "lambda_expression" | "class_body")),
                    )
                })
            })
            .any(|code| code.kind() == "return_statement" && code.parts().is_empty() != with_value)
        };
        let fits = match () {
            () if is_statement => "either",
            () if body.kind() != "block" || returns_in(true) => "result",
            () if self.flow.state.is_some() || returns_in(false) => "none",
            () => "either",
        };
        operands.push(self.flow.graph.text(fits));
        operands.extend(self.end_typing(before, outer));
        operands.extend(self.flow.end_function(function));
        (self.returns, self.frames, self.lambdas) = (returns, frames, self.lambdas - 1);
        let vertex = self.flow.effect("lambda", &operands);
        Ok(self.unknown(vertex))
    }
}
