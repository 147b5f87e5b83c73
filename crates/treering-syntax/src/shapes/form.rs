//! What is remembered of a shape.

use std::sync::Arc;

use treering_dag::Kind;

use super::template::Template;
use crate::cuts::Site;

/// A shape's hash, and the kind that stands for its language.
pub(crate) type Key = ([u32; 4], Kind);

/// One way in which a shape was read.
pub(crate) struct Form {
    pub(super) template: Template,
    pub(super) site: Site,
    /// For a head, the kind of its body.
    pub(super) body: Option<Kind>,
}

/// A shape has one form for each site. In Java, `int a;` is a field or a variable.
pub(crate) type Forms = Arc<[Arc<Form>]>;
