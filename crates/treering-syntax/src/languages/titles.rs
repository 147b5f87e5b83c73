//! Calls that declare a test by its title, as in `it("adds", () => {})`.

use treering_dag::Role;

use crate::variant::Site;

/// What a call of this callee declares: a group of tests is a type, and a test is a method.
pub(super) fn declared_by(callee: &str) -> Option<Role> {
    let mut words = callee.split(['.', ':', '(', '`']).take(2);
    words.find_map(|word| match word {
        "describe" | "xdescribe" | "fdescribe" | "context" | "suite" | "insulate" | "expose" | "Describe"
        | "Context" => Some(Role::Type),
        "it" | "xit" | "fit" | "test" | "xtest" | "specify" | "bench" | "pending" | "It" | "Run" => Some(Role::Method),
        _ => None,
    })
}

/// Whether a call of this callee declares code that runs around tests.
#[allow(dead_code, reason = "each language is a feature")]
pub(super) fn is_hook(callee: &str) -> bool {
    [
        "before",
        "after",
        "beforeEach",
        "afterEach",
        "beforeAll",
        "afterAll",
        "before_each",
        "after_each",
        "setup",
        "teardown",
    ]
    .contains(&callee)
}

/// Whether a string is the title among the arguments of such a call.
pub(super) fn is_title(site: &Site<'_>) -> bool {
    site.parent == Role::Declarator && site.within.starts_with("argument") && site.is_first()
}
