//! `treering._native`: the stable library, for the Python package in `treering/`.
//!
//! Python has the names, defaults, records and docstrings that users see. This crate has only what Python cannot do:
//! it runs each long call on a thread of its own, so that the caller can let go of the GIL and still hear Ctrl-C,
//! and it turns rows into Arrow. Records cross as the JSON that the command line prints.

mod batches;
mod column;
mod command;
mod database;
mod diff;
mod error;
mod mine;
mod progress;
mod query;
mod relay;
mod values;
mod worker;

use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: treering::Allocator = treering::Allocator;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    static ONCE: std::sync::Once = std::sync::Once::new();
    #[allow(unsafe_code)]
    // SAFETY: this library has a tree-sitter of its own, which nothing can have used before its first import.
    ONCE.call_once(|| unsafe { treering::use_mimalloc_for_parsing() });

    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("Error", module.py().get_type::<error::Error>())?;
    module.add_class::<database::Database>()?;
    module.add_class::<diff::Report>()?;
    module.add_class::<query::Query>()?;
    module.add_class::<query::Chunks>()?;
    module.add_function(wrap_pyfunction!(command::command, module)?)?;
    module.add_function(wrap_pyfunction!(diff::diff_paths, module)?)?;
    module.add_function(wrap_pyfunction!(diff::diff_texts, module)?)?;
    module.add_function(wrap_pyfunction!(mine::mine, module)?)
}
