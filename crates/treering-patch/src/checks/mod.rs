//! What a merged or patched file must pass, beside parsing.
//!
//! The versions that the result was made from are its witnesses. Each name and each item of the result must mean what it means in
//! at least one witness that has it.

mod bindings;
mod calls;
mod fault;
mod flaws;
mod implicit;
mod names;
mod needs;
mod order;
mod values;
mod witness;

pub(crate) use bindings::faults as name_faults;
pub(crate) use fault::{Fault, brief};
pub(crate) use flaws::unused;
pub(crate) use implicit::faults as implicit_faults;
pub(crate) use names::{Names, Sort};
pub(crate) use needs::{Needs, written_flaws};
pub(crate) use order::faults as order_faults;
pub(crate) use values::{shared_value, value_faults};
pub(crate) use witness::Witness;
