//! What people and programs read: explanations, traces, text, JSON, HTML, DOT and Haskell.

#[cfg(feature = "cli")]
pub(crate) mod audit;
mod cause;
mod chain;
mod explain;
pub(crate) mod export;
#[cfg(feature = "cli")]
pub(crate) mod forecast;
#[cfg(feature = "cli")]
pub(crate) mod html;
#[cfg(feature = "cli")]
pub(crate) mod json;
mod path;
#[cfg(feature = "cli")]
pub(crate) mod relation;
pub(crate) mod roles;
#[cfg(feature = "cli")]
pub(crate) mod text;
#[cfg(feature = "cli")]
pub(crate) mod totals;
mod trace;

pub(crate) use cause::{cause, fix};
pub(crate) use explain::{cycle, evidence, explanation, notes};
pub(crate) use trace::trace;

use crate::types::{Printer, Types};

/// How many nodes of a type a sentence shows.
const BRIEF: usize = 60;

/// For types inside sentences.
fn brief(types: &Types) -> Printer<'_> {
    Printer::new(types).budget(BRIEF)
}
