//! What people and programs read: explanations, traces, text, JSON, HTML, DOT and Haskell.

mod cause;
mod chain;
mod explain;
#[cfg(feature = "cli")]
pub(crate) mod export;
#[cfg(feature = "cli")]
pub(crate) mod html;
#[cfg(feature = "cli")]
pub(crate) mod json;
#[cfg(feature = "cli")]
pub(crate) mod relation;
pub(crate) mod roles;
#[cfg(feature = "cli")]
pub(crate) mod text;
mod trace;

use crate::types::{Printer, Types};

/// For types inside sentences.
fn brief(types: &Types) -> Printer<'_> {
    Printer::new(types).budget(60)
}
