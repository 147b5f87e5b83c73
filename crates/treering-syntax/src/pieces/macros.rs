//! Reads a macro's tokens as the code that they are: declarations, statements or expressions.
//!
//! What the tokens are depends on their text alone, and not on the macro or on where it is called.
//! Tokens that are no code stay tokens, and each pair of braces among them is tried in turn.

use treering_dag::Role;

use super::known::{Inside, Within};
use super::lines::{Body, Group};
use super::reader::{Context, Reader};
use crate::items::Item;
use crate::piece_facts::Macros;

impl Reader<'_> {
    /// Each is read once, however often the macros around it are tried.
    pub(super) fn inside(&self, body: &Body, macros: &Macros, nesting: u8) -> Inside {
        let known = self.insides.borrow().get(&(body.text.start, nesting)).cloned();
        let inside = known.unwrap_or_else(|| {
            let outer = self.error.take();
            let (role, items) =
                self.as_code(body, macros, nesting).map(|(role, items)| (Some(role), items)).unwrap_or_else(|| {
                    (
                        None,
                        self.body(
                            body,
                            Context { list: macros.tokens, role: Role::Other, nesting, within: Within::Macro },
                        ),
                    )
                });
            let inside = Inside { role, items, error: self.error.replace(outer) };
            self.insides.borrow_mut().insert((body.text.start, nesting), inside.clone());
            inside
        });
        self.note_error(inside.error);
        inside
    }

    fn as_code(&self, body: &Body, macros: &Macros, nesting: u8) -> Option<(Role, Vec<Item>)> {
        let order: &[Role] = match (body.group, self.with.masked[body.text.start - 1]) {
            (Group::Call, b'{') => &[Role::Members, Role::Block, Role::Arguments],
            (Group::Call, _) => &[Role::Arguments, Role::Members, Role::Block],
            _ => &[Role::Members, Role::Block],
        };
        let was_spent = self.is_spent.take();
        let found = order.iter().filter(|_| !was_spent).find_map(|&role| {
            let strictly = |list| {
                let items = self.body(body, Context { list, role, nesting, within: Within::Trial });
                self.error.get().is_none().then_some(items)
            };
            let items = match role {
                Role::Members => self.declarations(body, macros, nesting),
                Role::Block => strictly(1),
                _ => strictly(macros.expressions),
            };
            // Tokens need not be code, so what the grammar has against them is no fault of the file.
            self.error.set(None);
            items.filter(|_| !self.is_spent.take()).map(|items| (role, items))
        });
        self.is_spent.set(was_spent);
        found
    }

    /// The items of a body that is mostly declarations. As in a file, an error in one spoils no other.
    fn declarations(&self, body: &Body, macros: &Macros, nesting: u8) -> Option<Vec<Item>> {
        let (context, mut lead) = (Context { list: 0, role: Role::Members, nesting, within: Within::Macro }, 0);
        let items = self.body_while(body, context, |items, is_sound| {
            for node in items.iter().map(|item| self.with.dag.node(item.node)) {
                let is_call = *node.info().name == *macros.call;
                lead += match node.role() {
                    role if role.is_attached() => 0,
                    Role::Members | Role::Import if is_sound => 1,
                    role if role.is_declaration() && is_sound && !is_call => 1,
                    _ if is_call || node.children().next().is_some_and(|only| *only.info().name == *macros.call) => 0,
                    _ => -1,
                };
            }
            lead >= -1
        });
        (lead > 0).then_some(items)
    }
}
