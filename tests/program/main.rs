//! The `muc` program, as its users run it. One crate holds all these tests, so that they are linked once.

mod cli;
mod common;
mod everyday;
mod experiments;
mod graphs;
mod inputs;
mod mip;
mod numbers;
mod outputs;
mod owned;
mod periods;
mod promises;
mod protection;
mod routing;
mod rules;
mod sndlib;
mod spreadsheets;
#[cfg(unix)]
mod terminal;
mod times;
mod workbooks;
