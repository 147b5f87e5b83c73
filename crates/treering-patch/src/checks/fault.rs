//! Why changes that do not overlap still do not go together.

/// Each but the first names the code at fault.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fault {
    Garbled,
    Duplicate(String),
    Modifier(String),
    Removed(String),
    Rebound(String),
    Early(String),
    Call(String),
    Detached(String),
    Misplaced(String),
    NotFirst(String),
    FallsThrough(String),
    SameValue(String),
    Twice(String),
    Copied(String),
    Constant(String),
    Context(String),
    Overload(String),
    Inverted(String),
    Wrapped(String),
    Shifted(String),
    Unused(String),
    OnlyType(String),
}

impl Fault {
    /// A word for its sort, and its code.
    pub(crate) fn parts(&self) -> (&'static str, &str) {
        match self {
            Self::Garbled => ("garbled", ""),
            Self::Duplicate(code) => ("duplicate", code),
            Self::Modifier(code) => ("modifier", code),
            Self::Removed(code) => ("removed", code),
            Self::Rebound(code) => ("rebound", code),
            Self::Early(code) => ("early", code),
            Self::Call(code) => ("call", code),
            Self::Detached(code) => ("detached", code),
            Self::Misplaced(code) => ("misplaced", code),
            Self::NotFirst(code) => ("not-first", code),
            Self::FallsThrough(code) => ("falls-through", code),
            Self::SameValue(code) => ("same-value", code),
            Self::Twice(code) => ("twice", code),
            Self::Copied(code) => ("copied", code),
            Self::Constant(code) => ("constant", code),
            Self::Context(code) => ("context", code),
            Self::Overload(code) => ("overload", code),
            Self::Inverted(code) => ("inverted", code),
            Self::Wrapped(code) => ("wrapped", code),
            Self::Shifted(code) => ("shifted", code),
            Self::Unused(code) => ("unused", code),
            Self::OnlyType(code) => ("only-type", code),
        }
    }

    /// What is wrong with the result.
    pub(crate) fn describe(&self) -> String {
        match self {
            Self::Garbled => "the changes together do not give valid code".into(),
            Self::Duplicate(name) => format!("the result would declare `{name}` twice"),
            Self::Modifier(word) => format!("`{word}` would stand beside a modifier that excludes it"),
            Self::Removed(name) => format!("the result would use `{name}`, and no longer declare it"),
            Self::Rebound(name) => format!("a use of `{name}` would mean another `{name}` than it did"),
            Self::Early(name) => format!("`{name}` would be used above its declaration"),
            Self::Call(name) => format!("a call of `{name}` would no longer fit its parameters"),
            Self::Detached(code) => format!("`{code}` would stand above other code than it did"),
            Self::Misplaced(code) => format!("`{code}` would be in another section or conditional than it was"),
            Self::NotFirst(code) => format!("`{code}` would no longer come first"),
            Self::FallsThrough(code) => format!("`{code}` would run on into another case than it did"),
            Self::SameValue(name) => format!("`{name}` would have the value of another constant"),
            Self::Twice(code) => format!("both sides add `{code}`, so it would run twice"),
            Self::Copied(code) => format!("one side copies `{code}`, and the other edits it"),
            Self::Constant(name) => format!("the result would write to `{name}`, which may no longer be written"),
            Self::Context(word) => {
                format!("`{word}` would stand in a function or a loop that gives it another meaning, or none")
            }
            Self::Overload(code) => format!("`{code}` would be parted from the implementation below it"),
            Self::Inverted(code) => {
                format!("one side edits the condition `{code}`, and the other exchanges its branches")
            }
            Self::Unused(name) => format!("nothing would use `{name}` any more, which is an error"),
            Self::OnlyType(name) => format!("`{name}` would be imported as a type, and used as a value"),
            Self::Wrapped(code) => format!("both sides wrap `{code}`"),
            Self::Shifted(place) => format!(
                "a constant or a field that counts by its position would be number {place}, unlike where the patch was made"
            ),
        }
    }
}

/// The start of some code, to name it by.
pub(crate) fn brief(code: &str) -> String {
    code.lines().next().unwrap_or_default().trim().chars().take(60).collect()
}
