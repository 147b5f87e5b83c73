//! Between this crate's types and those of the crates behind it.
//!
//! The trait is private, so no inner type shows in the interface. Each macro declares a type and
//! converts it field by field, so an inner type can gain a field without offering it to users.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

pub(crate) trait Convert<T> {
    fn convert(self) -> T;
}

macro_rules! unchanged {
    ($($type:ty),*) => {$(
        impl Convert<$type> for $type {
            fn convert(self) -> Self {
                self
            }
        }
    )*};
}

unchanged!((), bool, u8, u32, u64, i64, f64, usize, &'static str, String, PathBuf, [u8; 2], [String; 2]);
unchanged!(Arc<AtomicBool>, BTreeMap<String, u64>, BTreeMap<String, String>);

impl<A: Convert<B>, B> Convert<Option<B>> for Option<A> {
    fn convert(self) -> Option<B> {
        self.map(A::convert)
    }
}

impl<A: Convert<B>, B> Convert<Vec<B>> for Vec<A> {
    fn convert(self) -> Vec<B> {
        self.into_iter().map(A::convert).collect()
    }
}

impl<A: Convert<B>, B, E: Convert<F>, F> Convert<Result<B, F>> for Result<A, E> {
    fn convert(self) -> Result<B, F> {
        self.map(A::convert).map_err(E::convert)
    }
}

/// A struct that users are given.
macro_rules! record {
    ($(#[$about:meta])* pub struct $name:ident = $inner:path { $($(#[$note:meta])* pub $field:ident: $type:ty,)* }) => {
        $(#[$about])*
        pub struct $name { $($(#[$note])* pub $field: $type,)* }

        impl Convert<$name> for $inner {
            fn convert(self) -> $name {
                $name { $($field: self.$field.convert(),)* }
            }
        }
    };
}

/// A struct that users fill in, starting from its default.
macro_rules! settings {
    ($(#[$about:meta])* pub struct $name:ident = $inner:path { $($(#[$note:meta])* pub $field:ident: $type:ty,)* }) => {
        $crate::convert::record! { $(#[$about])* pub struct $name = $inner { $($(#[$note])* pub $field: $type,)* } }

        impl Default for $name {
            fn default() -> Self {
                <$inner>::default().convert()
            }
        }

        impl Convert<$inner> for $name {
            fn convert(self) -> $inner {
                let mut inner = <$inner>::default();
                $(inner.$field = self.$field.convert();)*
                inner
            }
        }
    };
}

/// An enum whose variants hold nothing.
macro_rules! choice {
    ($(#[$about:meta])* pub enum $name:ident = $inner:path { $($(#[$note:meta])* $variant:ident,)* }) => {
        $(#[$about])*
        pub enum $name { $($(#[$note])* $variant,)* }

        impl Convert<$name> for $inner {
            fn convert(self) -> $name {
                match self { $(Self::$variant => $name::$variant,)* }
            }
        }

        impl Convert<$inner> for $name {
            fn convert(self) -> $inner {
                match self { $(Self::$variant => <$inner>::$variant,)* }
            }
        }
    };
}

/// A struct whose insides users do not see.
macro_rules! opaque {
    ($(#[$about:meta])* pub struct $name:ident = $inner:path;) => {
        $(#[$about])*
        pub struct $name($inner);

        impl Convert<$name> for $inner {
            fn convert(self) -> $name {
                $name(self)
            }
        }

        impl Convert<$inner> for $name {
            fn convert(self) -> $inner {
                self.0
            }
        }
    };
}

pub(crate) use {choice, opaque, record, settings};
