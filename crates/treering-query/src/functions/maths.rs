//! SQLite's mathematical functions, which the bundled build lacks. What is no number gives null.

use rusqlite::functions::Context;
use treering_db::Result;

use crate::{Sandbox, Value};

type Unary = fn(f64) -> f64;
type Binary = fn(f64, f64) -> f64;

#[rustfmt::skip]
const UNARY: &[(&str, Unary)] = &[
    ("acos", f64::acos), ("acosh", f64::acosh), ("asin", f64::asin), ("asinh", f64::asinh), ("atan", f64::atan),
    ("atanh", f64::atanh), ("cos", f64::cos), ("cosh", f64::cosh), ("degrees", f64::to_degrees), ("exp", f64::exp),
    ("radians", f64::to_radians), ("sin", f64::sin), ("sinh", f64::sinh), ("sqrt", f64::sqrt), ("tan", f64::tan),
    ("tanh", f64::tanh), ("ln", |x| positive(x).ln()), ("log", |x| positive(x).log10()), ("log10", |x| positive(x).log10()),
    ("log2", |x| positive(x).log2()),
];
/// These leave an integer as it is.
const ROUNDING: &[(&str, Unary)] =
    &[("ceil", f64::ceil), ("ceiling", f64::ceil), ("floor", f64::floor), ("trunc", f64::trunc)];
#[rustfmt::skip]
const BINARY: &[(&str, Binary)] = &[
    ("atan2", f64::atan2), ("mod", |x, y| x % y), ("pow", f64::powf), ("power", f64::powf),
    ("log", |base, x| positive(x).ln() / positive(positive(base).ln())),
];

fn positive(x: f64) -> f64 {
    if x > 0.0 { x } else { f64::NAN }
}

fn number(context: &Context<'_>, at: usize) -> f64 {
    match Value::from(context.get_raw(at)) {
        Value::Integer(number) => number as f64,
        Value::Real(number) => number,
        Value::Text(text) => text.trim().parse().unwrap_or(f64::NAN),
        Value::Null | Value::Blob(_) => f64::NAN,
    }
}

fn real(x: f64) -> Value {
    if x.is_nan() { Value::Null } else { Value::Real(x) }
}

pub(super) fn add(sandbox: &Sandbox) -> Result<()> {
    for (name, call) in UNARY {
        sandbox.add_function(name, 1, |_, context| Ok(real(call(number(context, 0)))))?;
    }
    for (name, call) in ROUNDING {
        sandbox.add_function(name, 1, |_, context| match context.get_raw(0).into() {
            whole @ Value::Integer(_) => Ok(whole),
            _ => Ok(real(call(number(context, 0)))),
        })?;
    }
    for (name, call) in BINARY {
        sandbox.add_function(name, 2, |_, context| {
            let (x, y) = (number(context, 0), number(context, 1));
            Ok(real(if x.is_nan() || y.is_nan() { f64::NAN } else { call(x, y) }))
        })?;
    }
    sandbox.add_function("pi", 0, |_, _| Ok(std::f64::consts::PI))
}
