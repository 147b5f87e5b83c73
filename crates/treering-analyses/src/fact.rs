//! What an analysis finds.

use std::borrow::Cow;

use treering_change::{Location, Named, Slot};

/// One record.
#[derive(Clone, Debug)]
pub struct Fact {
    /// The changed declaration that it is about, by its index in the change. A merge keeps only the
    /// facts about declarations that it changed itself, since the rest are counted on its branches.
    pub about: Option<usize>,
    /// One for each of its analysis's fields.
    pub values: Vec<Value>,
    /// Its parts, each with one value for each of their fields.
    pub parts: Vec<Vec<Value>>,
}

/// One field of a record.
#[derive(Clone, Debug)]
pub enum Value {
    /// Nothing.
    Null,
    /// A number.
    Integer(i64),
    /// Text.
    Text(Cow<'static, str>),
    /// The changed file with this index.
    File(u32),
    /// A declaration's identity through renames and moves.
    Identity(Slot),
    /// A declaration's path, name and signature.
    Name(Box<Named>),
}

impl Value {
    /// The file, start, end and line of some code.
    pub(crate) fn of_location(at: &Location) -> [Self; 4] {
        [Self::File(at.file), at.start.into(), at.end.into(), at.line.into()]
    }
}

impl From<u32> for Value {
    fn from(number: u32) -> Self {
        Self::Integer(number.into())
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::Text(text.into())
    }
}

impl<T: Into<Self>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}
