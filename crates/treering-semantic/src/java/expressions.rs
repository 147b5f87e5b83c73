//! Expressions, each evaluated in Java's order.

use treering_dag::Role;

use super::builder::{Builder, GaveUp, Result, unsupported};
use super::code::{Code, Declared};
use super::types::{INT, LONG, Sort, Type, Value, typed};
use crate::graph::{FALSE, PURE, TRUE, Vertex};

/// The value of an integer literal.
fn integer(code: Code<'_>) -> Option<u64> {
    let digits = code.label().trim_end_matches(['l', 'L']).replace('_', "");
    let (prefix, radix) = match code.kind() {
        "hex_integer_literal" => (2, 16),
        "binary_integer_literal" => (2, 2),
        _ => (0, if digits.starts_with('0') { 8 } else { 10 }),
    };
    u64::from_str_radix(digits.get(prefix..)?, radix).ok()
}

impl<'d> Builder<'_, 'd> {
    pub(super) fn literal(&mut self, ty: &str, text: &str) -> Value {
        let (ty, text) = (self.type_named(ty), self.flow.graph.text(text));
        ty.of(self.flow.graph.add("literal", PURE, &[ty.name, text])).constant_if(true)
    }

    pub(super) fn expression(&mut self, code: Code<'d>) -> Result<Value> {
        self.check_budget()?;
        let ends = |letters: [char; 2]| code.label().ends_with(letters);
        Ok(match (code.kind(), &code.parts()[..]) {
            ("parenthesized_expression", &[inner]) => self.expression(inner)?,
            ("true", _) => self.type_named("boolean").of(TRUE).constant_if(true),
            ("false", _) => self.type_named("boolean").of(FALSE).constant_if(true),
            ("null_literal", _) => self.literal("null", "null"),
            ("this" | "super", _) => {
                self.typing.own_names.push("this");
                self.literal(code.label(), code.label())
            }
            ("string_literal", _) => self.literal("String", &String::from_utf8_lossy(&code.node.label())),
            ("character_literal", _) => self.literal("char", code.label()),
            (kind, _) if kind.ends_with("_integer_literal") => {
                let Some(number) = integer(code) else { return unsupported(code) };
                self.literal(if ends(['l', 'L']) { "long" } else { "int" }, &number.to_string())
            }
            (kind, _) if kind.ends_with("_point_literal") => {
                self.literal(if ends(['f', 'F']) { "float" } else { "double" }, code.label())
            }
            ("field_access", [.., last]) if last.kind() == "this" => self.literal(&code.text(), "this"),
            ("identifier" | "field_access" | "array_access", _) => {
                self.location(code).map(|location| self.load(&location))?
            }
            ("assignment_expression", &[target, operator, source]) => {
                self.assignment(target, operator.label(), source)?
            }
            ("update_expression", &[first, second]) => {
                let is_prefix = first.kind() == "operator";
                let (operator, target) = if is_prefix { (first, second) } else { (second, first) };
                let location = self.location(target)?;
                let (old, one) = (self.load(&location), self.literal("int", "1"));
                let new = self.binary(&operator.label()[1..], old, one);
                let new = self.store(&location, new, true);
                if is_prefix { new } else { old }
            }
            ("binary_expression", &[left, operator, right]) => self.operation(left, operator.label(), right)?,
            ("unary_expression", &[operator, operand]) => {
                self.expression(operand).map(|operand| self.unary(operator.label(), operand))?
            }
            ("ternary_expression", &[condition, then, otherwise]) => self.conditional(condition, [then, otherwise])?,
            ("cast_expression", [types @ .., operand]) => {
                let ty = self.type_named(&Vec::from_iter(types.iter().map(|part| part.text())).join("&"));
                if !ty.is_primitive()
                    && operand
                        .node
                        .walk()
                        .find(|leaf| leaf.size() == 1)
                        .is_some_and(|leaf| matches!(leaf.raw_label(), b"+" | b"-"))
                {
                    return Err(GaveUp("the grammar reads a sum as a cast".into()));
                }
                self.expression(*operand).map(|value| self.cast(value, ty))?
            }
            ("instanceof_expression", [operand, rest @ ..]) => self.instance_test(code, *operand, rest)?,
            ("array_creation_expression", [element, rest @ ..]) => self.new_array(code, *element, rest)?,
            ("switch_expression", &[selector, cases]) => self.switch_value(code, selector, cases)?,
            ("method_invocation" | "explicit_constructor_invocation", parts) => self.call(code, parts)?,
            ("object_creation_expression", parts) => self.new_object(code, parts)?,
            ("lambda_expression", &[parameters, body]) => self.lambda(parameters, body)?,
            ("method_reference", [owner, rest @ ..]) => self.method_reference(*owner, rest)?,
            ("class_literal", &[class]) => {
                let name = self.flow.graph.text(&class.text());
                self.type_named(&format!("Class<{}>", class.text())).of(self.flow.effect("class", &[name]))
            }
            _ => return unsupported(code),
        })
    }

    pub(super) fn test(&mut self, code: Code<'d>) -> Result<Value> {
        let (value, boolean) = (self.expression(code)?, self.type_named("boolean"));
        Ok(self.convert(value, boolean))
    }

    fn assignment(&mut self, target: Code<'d>, operator: &str, source: Code<'d>) -> Result<Value> {
        let location = self.location(target)?;
        let value = match operator.strip_suffix('=').filter(|operator| !operator.is_empty()) {
            None => self.expression(source)?,
            Some(operator) => {
                let old = self.load(&location);
                self.continue_operation(old.constant_if(false), operator, source)?
            }
        };
        Ok(self.store(&location, value, operator != "="))
    }

    fn conditional(&mut self, condition: Code<'d>, arms: [Code<'d>; 2]) -> Result<Value> {
        let test = self.test(condition)?;
        let fork = self.flow.fork(test.vertex);
        let mut then = self.given(condition, true, |this| this.expression(arms[0]))?;
        let fork = self.flow.otherwise(fork);
        let mut otherwise = self.given(condition, false, |this| this.expression(arms[1]))?;
        self.flow.join(fork);
        let ty = match (then.ty.sort, otherwise.ty.sort) {
            (Sort::Number(a @ INT..), Sort::Number(b @ INT..)) => {
                let ty = self.number(a.max(b));
                (then, otherwise) = (self.convert(then, ty), self.convert(otherwise, ty));
                Some(ty)
            }
            (Sort::Null, _) if otherwise.ty.is_reference() => Some(otherwise.ty),
            (_, Sort::Null) if then.ty.is_reference() => Some(then.ty),
            (sort, _) => Some(then.ty).filter(|&ty| ty == otherwise.ty && sort != Sort::Unknown),
        };
        let value = match ty {
            Some(ty) => ty.of(self.choose([test, then, otherwise])),
            // The two types together decide about promotion and unboxing.
            None => {
                let operands = [test.vertex, self.in_context(then), self.in_context(otherwise)];
                let vertex = self.flow.effect("conditional", &operands);
                self.unknown(vertex)
            }
        };
        Ok(value.constant_if(test.is_constant && then.is_constant && otherwise.is_constant))
    }

    /// One of two values. Whether the whole is a constant hangs on all three, even on one that is never taken.
    pub(super) fn choose(&mut self, values: [Value; 3]) -> Vertex {
        let [test, then, otherwise] = values.map(|value| value.vertex);
        if values.iter().all(|value| value.is_constant) && (test == TRUE || test == FALSE || then == otherwise) {
            return self.flow.graph.add("constant choice", PURE, &[test, then, otherwise]);
        }
        self.flow.graph.select(test, then, otherwise)
    }

    /// A value with all that the compiler knows of it, for a place whose rules are not modelled.
    pub(super) fn in_context(&mut self, value: Value) -> Vertex {
        self.flow.graph.add("typed", PURE, &[value.ty.name, if value.is_constant { TRUE } else { FALSE }, value.vertex])
    }

    fn instance_test(&mut self, code: Code<'d>, operand: Code<'d>, rest: &[Code<'d>]) -> Result<Value> {
        let rest = Vec::from_iter(rest.iter().copied().filter(|part| part.kind() != "keyword"));
        let Some((&written, name)) = rest.split_first().filter(|parts| parts.0.kind() != "record_pattern") else {
            return unsupported(code);
        };
        let (value, ty) = (self.expression(operand)?, self.type_named(&written.text()));
        if let Some(declared) = Declared::new(written, name) {
            self.declare(declared.name, ty.of(value.vertex));
            self.variables
                .last_mut()
                .into_iter()
                .for_each(|last| (last.pattern, last.is_visible) = (Some(code.place), false));
        }
        Ok(self.type_named("boolean").of(self.flow.graph.add("instanceof", PURE, &[ty.name, value.vertex])))
    }

    /// The value that a variable of type `ty` starts with, which may be a list of elements.
    pub(super) fn initializer(&mut self, code: Code<'d>, ty: Type) -> Result<Value> {
        if code.kind() != "array_initializer" {
            return self.expression(code);
        }
        let Some(element) = self.element(ty) else { return unsupported(code) };
        let mut operands = vec![self.flow.step("allocate", &[ty.name])];
        for part in code.parts() {
            let value = self.initializer(part, element)?;
            operands.push(self.convert(value, element).vertex);
        }
        Ok(ty.of(self.flow.effect("array of", &operands)))
    }

    fn new_array(&mut self, code: Code<'d>, element: Code<'d>, rest: &[Code<'d>]) -> Result<Value> {
        let brackets = |part: &Code<'d>| match part.kind() {
            "dimensions_expr" => "[]".into(),
            "dimensions" => part.text(),
            _ => String::new(),
        };
        let ty = self.type_named(&(element.text() + &rest.iter().map(brackets).collect::<String>()));
        let mut operands = vec![ty.name];
        for &part in rest {
            match (part.kind(), &part.parts()[..]) {
                _ if element.node.role() == Role::Annotation => return unsupported(code),
                ("array_initializer", _) => return self.initializer(part, ty),
                ("dimensions_expr", &[length]) => {
                    let (length, int) = (self.expression(length)?, self.type_named("int"));
                    operands.extend(typed(&[self.convert(length, int)]));
                }
                ("dimensions", _) => {}
                _ => return unsupported(code),
            }
        }
        Ok(ty.of(self.flow.effect("new array", &operands)))
    }

    /// Whether a divisor is a literal other than zero.
    pub(super) fn cannot_be_zero(&self, value: Value) -> bool {
        let graph = &self.flow.graph;
        let is_literal = &*graph.name(value.vertex) == "literal" && matches!(value.ty.sort, Sort::Number(INT | LONG));
        is_literal && graph.operands(value.vertex).last().is_some_and(|&text| &*graph.name(text) != "0")
    }
}
