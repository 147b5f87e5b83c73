//! Typed views of nodes. Each knows its parts by roles and by the language's table, and none by a grammar's kinds.

mod binding;
mod call;
mod conditional;
mod declaration;
mod expression;
mod head;
mod import;
mod modifiers;
mod text;

pub use binding::{Bound, Variables, bound_by};
pub use call::{Call, called_name, called_names};
pub use conditional::{Conditional, operator};
pub use declaration::{
    blocks, is_function, is_hollow, is_own_object, is_rest, is_stub, leads_to_body, listed, name_of, parameter_count,
    parameters, receiver,
};
pub use expression::{Access, Assignment};
pub use head::{last_part, shown_type, signature_of, supertypes, type_parts, written_type};
pub use import::Import;
pub use modifiers::{annotation_name, annotations, is_inert, qualities, thrown};
pub(crate) use text::shown_qualifier;
pub use text::{compact, shown_name};
