//! What speaks for and against pairing two statements. Identical text scores 1.
//!
//! The values were set by reading wrong pairs. Fitting them to the benchmark did no better on the
//! cases that were held out.

/// The least score of a pair.
pub(super) const THRESHOLD: f64 = 0.72;
/// The least likeness of two plain statements, wherever they stand.
pub(super) const LEAST_TEXT: f64 = 0.1;
/// Keeps any changed text below an identical one.
pub(super) const NOT_IDENTICAL: f64 = 0.95;
/// The credit for tokens that are all in a longer statement.
pub(super) const CONTAINED: f64 = 0.2;
/// The share of the missing likeness that the same declared or assigned name makes up.
pub(super) const SAME_TARGET: f64 = 0.5;
/// The same for the same outermost call.
pub(super) const SAME_CALL: f64 = 0.2;
/// The same for that call on the same receiver.
pub(super) const SAME_CALLEE: f64 = 0.4;
/// The same for the same keyword, such as `return`.
pub(super) const SAME_JUMP: f64 = 0.15;
/// The cost of another kind of loop.
pub(super) const OTHER_LOOP: f64 = 0.1;
/// The cost of another kind of compound statement.
pub(super) const OTHER_KIND: f64 = 0.4;
/// The weight of a compound statement's own text.
pub(super) const HEAD: f64 = 0.85;
/// The weight of the statements that two compound ones share.
pub(super) const CONTENT: f64 = 0.4;
/// For sharing a statement directly inside.
pub(super) const DIRECT_CHILD: f64 = 0.1;
/// For both standing directly in the body.
pub(super) const TOP_LEVEL: f64 = 0.1;
/// For paired parents.
pub(super) const PARENT: f64 = 0.2;
/// For the same branch of those parents.
pub(super) const BRANCH: f64 = 0.05;
/// For the same paired ancestor, as after a wrap in `if` or `try`.
pub(super) const ANCESTOR: f64 = 0.05;
/// For each paired neighbour.
pub(super) const SIBLING: f64 = 0.1;
/// For both being first, and for both being last.
pub(super) const EDGE: f64 = 0.1;
/// For each side on which the nearest pair is the same.
pub(super) const GAP: f64 = 0.08;
/// For ending the same branch with the same kind of jump.
pub(super) const LAST_JUMP: f64 = 0.2;
/// The cost of changing places with a pair.
pub(super) const CROSSING: f64 = 0.1;
/// The cost of each level of nesting gained or lost, up to two.
pub(super) const LEVEL: f64 = 0.02;
/// The cost of standing in another method.
pub(super) const IN_CALLEE: f64 = 0.02;
/// The cost of saying nothing, like `break;`.
pub(super) const TRIVIAL: f64 = 0.3;
/// The likeness of two statements of one shape whose only token changed, such as `stop();` and `halt();`.
pub(super) const ONE_TOKEN: f64 = 0.25;
/// The share of the missing likeness that a string in common makes up, since few statements hold the same one.
pub(super) const SAME_STRING: f64 = 0.2;
/// What is left of the likeness of two calls of one name with other numbers of arguments, so that an overload finds its own.
pub(super) const OTHER_ARITY: f64 = 0.9;
/// The cost of sharing statements only further down, as an outer `if` does with the one that was inside it.
pub(super) const ONLY_DEEPER: f64 = 0.15;
/// The cost of only calling an extracted or inlined method, whose own statements are the better partners.
pub(super) const STAND_IN: f64 = 0.3;
