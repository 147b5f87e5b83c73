//! Operators. One is pure only if its operands' types show that it cannot throw, unbox or call.

use super::builder::{Builder, Result};
use super::code::Code;
use super::types::{INT, LONG, Sort, Value, typed};
use crate::graph::{FALSE, PURE, TRUE};

impl<'d> Builder<'_, 'd> {
    pub(super) fn operation(&mut self, left: Code<'d>, operator: &str, right: Code<'d>) -> Result<Value> {
        if !matches!(operator, "&&" | "||") {
            let left = self.expression(left)?;
            return self.continue_operation(left, operator, right);
        }
        let (is_and, first) = (operator == "&&", self.test(left)?);
        let goes_on = if is_and { first.vertex } else { self.flow.graph.not(first.vertex) };
        let fork = self.flow.fork(goes_on);
        let second = self.given(left, is_and, |this| this.test(right))?;
        self.flow.join(fork);
        let cut_short = first.ty.of(if is_and { FALSE } else { TRUE }).constant_if(true);
        let vertex = self.choose([Value { vertex: goes_on, ..first }, second, cut_short]);
        Ok(first.ty.of(vertex).constant_if(first.is_constant && second.is_constant))
    }

    /// The left operand may be unboxed or made a string before the right one is evaluated.
    pub(super) fn continue_operation(&mut self, left: Value, operator: &str, right: Code<'d>) -> Result<Value> {
        let is_compared = matches!(operator, "==" | "!=")
            && (right.without_parentheses().kind() == "null_literal"
                || matches!(left.ty.sort, Sort::Reference | Sort::Null));
        if !left.ty.is_plain() && !is_compared {
            self.flow.effect("operand", &typed(&[left]));
        }
        let right = self.expression(right)?;
        Ok(self.binary(operator, left, right))
    }

    pub(super) fn binary(&mut self, operator: &str, left: Value, right: Value) -> Value {
        if operator == "!=" {
            let equal = self.binary("==", left, right);
            return Value { vertex: self.flow.graph.not(equal.vertex), ..equal };
        }
        let is_constant = left.is_constant && right.is_constant;
        let compares = matches!(operator, "==" | "<" | "<=" | ">" | ">=");
        let (name, boolean) = (self.flow.graph.text(operator), self.type_named("boolean"));
        let value = match (left.ty.sort, right.ty.sort) {
            (Sort::Number(a), Sort::Number(b)) => {
                let shifts = matches!(operator, "<<" | ">>" | ">>>");
                let rank = if shifts { a } else { a.max(b) }.max(INT);
                let (ty, is_safe) =
                    (self.number(rank), !matches!(operator, "/" | "%") || rank > LONG || self.cannot_be_zero(right));
                let (left, right) = (self.convert(left, ty), if shifts { right } else { self.convert(right, ty) });
                let operands = [name, ty.name, left.vertex, right.vertex];
                let vertex = if is_safe {
                    self.flow.graph.add("arithmetic", PURE, &operands)
                } else {
                    self.flow.effect("divide", &operands)
                };
                if compares { boolean } else { ty }.of(vertex)
            }
            (Sort::String, _) | (_, Sort::String) if operator == "+" => self.concatenate([left, right]),
            (Sort::Boolean, Sort::Boolean) => {
                boolean.of(self.flow.graph.add("logic", PURE, &[name, left.vertex, right.vertex]))
            }
            (a, b)
                if operator == "=="
                    && ((left.ty.is_reference() && right.ty.is_reference()) || [a, b].contains(&Sort::Null)) =>
            {
                boolean.of(self.flow.graph.add("same object", PURE, &[left.vertex, right.vertex]))
            }
            _ => {
                let [a, b] = [left, right].map(|value| if value.is_open_sum { TRUE } else { FALSE });
                let interns = if is_constant && operator == "+" { TRUE } else { FALSE };
                let vertex = self.flow.effect("operate", &[&[name, a, b, interns], &*typed(&[left, right])].concat());
                if compares {
                    boolean.of(vertex)
                } else {
                    Value { is_open_sum: operator == "+", ..self.unknown(vertex) }
                }
            }
        };
        value.constant_if(is_constant)
    }

    fn concatenate(&mut self, values: [Value; 2]) -> Value {
        let flags = [values[0].is_constant && values[1].is_constant, values[0].is_open_sum, values[1].is_open_sum];
        let mut operands = [&flags.map(|flag| if flag { TRUE } else { FALSE }), &*typed(&values)].concat();
        let is_open_sum =
            values.iter().any(|value| value.is_open_sum || !(value.ty.is_plain() || value.ty.sort == Sort::Null));
        let vertex = if is_open_sum || self.is_strict {
            self.flow.effect("concatenate", &operands)
        } else {
            // Each evaluation makes another object, and `==` can tell.
            operands.push(self.flow.epoch);
            self.strings.push(self.flow.graph.distinct("new string", PURE, &operands));
            self.strings[self.strings.len() - 1]
        };
        Value { is_open_sum, ..self.type_named("String").of(vertex) }
    }

    pub(super) fn unary(&mut self, operator: &str, operand: Value) -> Value {
        let name = self.flow.graph.text(operator);
        let value = match operand.ty.sort {
            _ if operator == "!" => {
                let boolean = self.type_named("boolean");
                let test = self.convert(operand, boolean);
                boolean.of(self.flow.graph.not(test.vertex))
            }
            Sort::Number(rank) => {
                let ty = self.number(rank.max(INT));
                let promoted = self.convert(operand, ty);
                ty.of(self.flow.graph.add("arithmetic", PURE, &[name, ty.name, promoted.vertex]))
            }
            _ => {
                let vertex = self.flow.effect("operate", &[name, operand.ty.name, operand.vertex]);
                self.unknown(vertex)
            }
        };
        value.constant_if(operand.is_constant)
    }
}
