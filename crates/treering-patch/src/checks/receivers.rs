//! Whose member a name after a dot is, as far as one file shows it.

use treering_dag::{Node, Role};
use treering_diff::{name_of, receiver};
use treering_syntax::is_kind;

use super::names::{Binder, Names, Sort};
use super::uses::Use;
use crate::tree::{Spot, is_word, rules_of};

const OWN: &[&str] = &["this", "self", "cls", "Self"];
/// The nodes of a declaration that are searched for its type.
const HEAD: usize = 40;

impl Names<'_, '_> {
    /// What stands before a member's dot.
    fn receiver(&self, used: &Use) -> Option<Spot> {
        let view = &self.tree.view;
        view.before(used.spot).find(|&before| {
            view.role(before) != Role::Comment
                && !is_kind(view.node(before), &["operator", "optional_chain", "type_arguments"])
        })
    }

    /// After `this`, the members of the type around it go first, and after `super` they do not count.
    pub(super) fn of_receiver(&self, used: &Use, mut members: Vec<Binder>) -> Vec<Binder> {
        let Some(receiver) = self.receiver(used).filter(|_| members.len() > 1).map(|spot| self.tree.text_of(spot))
        else {
            return members;
        };
        let owner = self.tree.around(used.spot).find(|&above| self.tree.view.role(above) == Role::Type);
        let is_inside = |binder: &Binder| owner.is_some_and(|owner| self.tree.view.contains(owner, binder.spot));
        if matches!(receiver, "super" | "super()") {
            members.retain(|binder| !is_inside(binder));
        } else if OWN.contains(&receiver) && members.iter().any(is_inside) {
            members.retain(is_inside);
        }
        members
    }

    /// The name of the type or the table that has a member. It may be declared in another file.
    fn owner_of(&self, member: &Binder) -> Option<&[u8]> {
        let table = self.tree.text_of(member.spot).rsplit(['.', ':']).filter(|part| !part.is_empty()).nth(1);
        let around =
            || self.tree.around(member.owner).map(|above| self.node(above)).find(|above| above.role() == Role::Type);
        table
            .map(str::as_bytes)
            .or_else(|| receiver(self.node(member.owner)).or_else(|| name_of(around()?)).map(Node::raw_label))
    }

    fn use_in(&self, spot: Spot) -> Option<&Use> {
        self.use_at(spot, self.tree.text_of(spot))
    }

    /// The name that says most about an expression's value: its last, but for arguments and indexes.
    fn last_name(&self, expression: Spot) -> Option<Spot> {
        let view = &self.tree.view;
        let inner = |&spot: &Spot| {
            let kind = &view.node(spot).info().name;
            let mut parts =
                view.children(spot).filter(|&part| !matches!(view.role(part), Role::Arguments | Role::Comment));
            let is_indexed = [
                "subscript",
                "array_access",
                "index_expression",
                "bracket_",
                "generic",
                "cast",
                "composite",
                "struct_",
            ];
            if is_indexed.iter().any(|start| kind.starts_with(start)) { parts.next() } else { parts.next_back() }
        };
        std::iter::successors(Some(expression), inner).take(HEAD).last().filter(|&leaf| view.size(leaf) == 1)
    }

    /// Whether a variable's or a function's declaration shows that its value has no type of this file. `None` if it shows nothing.
    fn is_of_other_type(&self, binder: Binder, is_owner: impl Fn(&str) -> bool) -> Option<bool> {
        let (view, declaration) = (&self.tree.view, self.declaration_of(binder.spot)?);
        if view.role(declaration) == Role::Parameters {
            return None;
        }
        let (mut stack, mut head) = (vec![declaration], Vec::new());
        while let Some(spot) = stack.pop().filter(|_| head.len() < HEAD) {
            let role = view.role(spot);
            if !role.is_list() && !matches!(role, Role::Parameters | Role::Arguments | Role::Modifiers) {
                head.push(spot);
                stack.extend(view.children(spot).rev());
            }
        }
        let uses = || head.iter().filter(|&&spot| spot != binder.spot).filter_map(|&spot| self.use_in(spot));
        let is_own_type =
            |used: &Use| self.resolve(used).binder.is_some_and(|found| view.role(found.owner) == Role::Type);
        if uses().any(is_own_type) || head.iter().any(|&spot| is_owner(self.tree.text_of(spot))) {
            // A container of its values has members of its own.
            let is_container =
                head.iter().any(|&spot| is_kind(view.node(spot), &["type_arguments", "template_argument_list"]))
                    && uses().next().is_some_and(|first| !is_own_type(first));
            return (!is_container).then_some(false);
        }
        let is_type =
            |&spot: &Spot| view.role(spot) == Role::TypeName && !matches!(self.tree.text_of(spot), "var" | "auto");
        let is_literal =
            |node: Node<'_>| is_kind(node, &["list", "dictionary", "set", "array", "string", "template_string"]);
        let is_made_outside =
            uses().next().is_some_and(|first| first.spot > binder.spot && self.resolve(first).sort <= Sort::Import);
        let has_value = view.role(declaration) != Role::Loop
            && (is_made_outside || head.iter().any(|&spot| is_literal(view.node(spot))));
        (head.iter().any(is_type) || has_value).then_some(true)
    }

    /// Whether a member belongs to a type that the file does not declare, whatever members of that name it has.
    pub(super) fn is_foreign(&self, used: &Use) -> bool {
        let Some(receiver) = self.receiver(used).filter(|_| used.is_member) else { return false };
        let is_common = rules_of(self.node(used.spot)).is_some_and(|rules| rules.common_members.contains(&&*used.name));
        let Some(name) = self.last_name(receiver) else { return is_common };
        let text = self.tree.text_of(name);
        let members = self.members.get(&used.name).map_or(&[][..], Vec::as_slice);
        let is_owner = |name: &str| {
            OWN.contains(&name) || members.iter().any(|member| self.owner_of(member) == Some(name.as_bytes()))
        };
        if is_owner(text) || text == "super" {
            return false;
        }
        let Some(owner) = self.use_in(name) else { return is_common || !text.starts_with(is_word) };
        // An unknown member, as in `all.get(0).name`, may give what its own receiver holds.
        let chain = std::iter::successors(Some(owner), |link| {
            self.use_in(self.last_name(self.receiver(link).filter(|_| link.is_member)?)?)
        });
        let mut known = chain
            .take(HEAD)
            .map(|link| self.resolve(link))
            .enumerate()
            .filter(|(_, binding)| binding.sort > Sort::Import);
        let Some((steps, Some(binder))) = known.next().map(|(steps, binding)| (steps, binding.binder)) else {
            return true;
        };
        let is_type = self.tree.view.role(binder.owner) == Role::Type;
        match if is_type { Some(false) } else { self.is_of_other_type(binder, is_owner) } {
            Some(false) if steps > 0 => is_common,
            answer => answer.unwrap_or(is_common),
        }
    }
}
