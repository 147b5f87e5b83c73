//! The model of code, on small programs that stand inline.

mod kit;
mod marks;
mod references;
mod views;
