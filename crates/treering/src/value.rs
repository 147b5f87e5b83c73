//! The values in a query's result.

use rusqlite::types::ValueRef;
use treering_query as inner;

use crate::convert::Convert;

/// One cell of a result.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// SQL's `NULL`.
    Null,
    /// An integer.
    Integer(i64),
    /// A floating-point number.
    Real(f64),
    /// Text.
    Text(String),
    /// Bytes.
    Blob(Vec<u8>),
}

impl Value {
    /// Takes on a cell's value, in the memory that it has if both are text.
    #[inline]
    pub(crate) fn set(&mut self, cell: ValueRef<'_>) {
        match (self, cell) {
            (Self::Text(text), ValueRef::Text(bytes)) if let Ok(valid) = str::from_utf8(bytes) => {
                valid.clone_into(text)
            }
            (own, ValueRef::Null) => *own = Self::Null,
            (own, ValueRef::Integer(number)) => *own = Self::Integer(number),
            (own, other) => *own = other.into(),
        }
    }
}

impl Convert<Value> for inner::Value {
    fn convert(self) -> Value {
        match self {
            Self::Null => Value::Null,
            Self::Integer(number) => Value::Integer(number),
            Self::Real(number) => Value::Real(number),
            Self::Text(text) => Value::Text(text),
            Self::Blob(bytes) => Value::Blob(bytes),
        }
    }
}

impl Convert<inner::Value> for Value {
    fn convert(self) -> inner::Value {
        match self {
            Self::Null => inner::Value::Null,
            Self::Integer(number) => inner::Value::Integer(number),
            Self::Real(number) => inner::Value::Real(number),
            Self::Text(text) => inner::Value::Text(text),
            Self::Blob(bytes) => inner::Value::Blob(bytes),
        }
    }
}

impl From<ValueRef<'_>> for Value {
    fn from(value: ValueRef<'_>) -> Self {
        inner::Value::from(value).convert()
    }
}

impl std::fmt::Display for Value {
    /// Null is empty, and bytes are hexadecimal.
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let value: inner::Value = self.clone().convert();
        value.fmt(f)
    }
}

impl serde::Serialize for Value {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let value: inner::Value = self.clone().convert();
        value.serialize(serializer)
    }
}
