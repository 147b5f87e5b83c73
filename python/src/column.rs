//! One column of SQLite's values, which may differ in type, as an Arrow array, which has one.

use std::sync::Arc;

use arrow_array::{ArrayRef, Float64Array, Int64Array, LargeBinaryArray, LargeStringArray, NullArray};
use arrow_buffer::{Buffer, NullBuffer, OffsetBuffer};
use treering::Value;

/// Each can hold the values of those before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    #[default]
    Null,
    Integer,
    Real,
    Text,
    Blob,
}

impl Kind {
    fn of(value: &Value) -> Self {
        match value {
            Value::Null => Self::Null,
            Value::Integer(_) => Self::Integer,
            Value::Real(_) => Self::Real,
            Value::Text(_) => Self::Text,
            Value::Blob(_) => Self::Blob,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        ["NULL", "INTEGER", "REAL", "TEXT", "BLOB"][self as usize]
    }

    pub(crate) fn declared(name: Option<&str>) -> Self {
        let is_named = |kind: &Self| name.is_some_and(|name| name.eq_ignore_ascii_case(kind.name()));
        [Self::Integer, Self::Real, Self::Text, Self::Blob].into_iter().find(is_named).unwrap_or_default()
    }
}

/// It takes the narrowest kind that holds all its values. Only the vectors of that kind are used.
#[derive(Default)]
pub(crate) struct Column {
    kind: Kind,
    is_given: Vec<bool>,
    integers: Vec<i64>,
    reals: Vec<f64>,
    bytes: Vec<u8>,
    /// Where each value starts in `bytes`.
    starts: Vec<i64>,
}

impl Column {
    /// An empty column of the same kind, with room for a little more than this one holds. Growing costs a copy.
    pub(crate) fn successor(&self) -> Self {
        Self {
            kind: self.kind,
            is_given: Vec::with_capacity(self.is_given.len()),
            integers: Vec::with_capacity(self.integers.len()),
            reals: Vec::with_capacity(self.reals.len()),
            bytes: Vec::with_capacity(self.bytes.len() + self.bytes.len() / 4),
            starts: Vec::with_capacity(self.starts.len() + 1),
        }
    }

    pub(crate) fn kind(&self) -> Kind {
        self.kind
    }

    pub(crate) fn text_bytes(&self) -> usize {
        self.bytes.len()
    }

    #[inline]
    pub(crate) fn push(&mut self, value: &Value) {
        self.widen(Kind::of(value));
        self.is_given.push(!matches!(value, Value::Null));
        match (self.kind, value) {
            (Kind::Null, _) => {}
            (Kind::Integer, Value::Integer(number)) => self.integers.push(*number),
            (Kind::Integer, _) => self.integers.push(0),
            (Kind::Real, Value::Real(number)) => self.reals.push(*number),
            (Kind::Real, Value::Integer(number)) => self.reals.push(*number as f64),
            (Kind::Real, _) => self.reals.push(0.0),
            (Kind::Text | Kind::Blob, _) => {
                self.starts.push(self.bytes.len() as i64);
                match value {
                    Value::Null => {}
                    Value::Text(text) => self.bytes.extend_from_slice(text.as_bytes()),
                    Value::Blob(bytes) => self.bytes.extend_from_slice(bytes),
                    number => self.bytes.extend_from_slice(number.to_string().as_bytes()),
                }
            }
        }
    }

    #[inline]
    pub(crate) fn widen(&mut self, kind: Kind) {
        if kind > self.kind {
            self.convert(kind);
        }
    }

    #[cold]
    fn convert(&mut self, kind: Kind) {
        if self.kind == Kind::Text {
            self.kind = kind;
            return;
        }
        let old = std::mem::replace(self, Self { kind, ..Self::default() });
        for (at, is_given) in old.is_given.into_iter().enumerate() {
            self.push(&match old.kind {
                Kind::Integer if is_given => Value::Integer(old.integers[at]),
                Kind::Real if is_given => Value::Real(old.reals[at]),
                _ => Value::Null,
            });
        }
    }

    /// Text has 64-bit offsets, which pandas uses too, so it need not copy them.
    pub(crate) fn finish(mut self) -> ArrayRef {
        let nulls = self.is_given.contains(&false).then(|| NullBuffer::from(&self.is_given[..]));
        self.starts.push(self.bytes.len() as i64);
        let (offsets, bytes) = (OffsetBuffer::new(self.starts.into()), Buffer::from_vec(self.bytes));
        match self.kind {
            Kind::Null => Arc::new(NullArray::new(self.is_given.len())),
            Kind::Integer => Arc::new(Int64Array::new(self.integers.into(), nulls)),
            Kind::Real => Arc::new(Float64Array::new(self.reals.into(), nulls)),
            Kind::Text => Arc::new(LargeStringArray::new(offsets, bytes, nulls)),
            Kind::Blob => Arc::new(LargeBinaryArray::new(offsets, bytes, nulls)),
        }
    }
}
