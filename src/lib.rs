//! A solver for type equalities in the style of GHC's: nominal or representational, and Given,
//! Derived or Wanted. A [`Strategy`] says which may rewrite which.
//!
//! ```
//! use rolesolve::{Options, Verdict, parse, solve};
//!
//! let text = "
//!     newtype Age = MkAge Int
//!     [W/N] ?x ~ Age
//!     [W/R] Maybe ?x ~ Maybe Int
//! ";
//! let problem = parse("ages.eq", text)?.remove(0);
//! let solution = solve(&problem, &Options::default());
//! assert_eq!(solution.verdict(), Verdict::Solved);
//! let (variable, value) = solution.substitution().next().unwrap();
//! assert_eq!((variable, value.to_string().as_str()), ("?x", "Age"));
//! # Ok::<(), rolesolve::Error>(())
//! ```
//!
//! | To | Use |
//! | --- | --- |
//! | make a problem or a strategy without text | [`Builder`], [`Strategy::builder`] |
//! | solve a constraint at a time, inside a type checker | [`Solver`] |
//! | walk a coercion, a failure or a trace | [`Solution::proofs`], [`Solution::failures`], [`Solution::events`] |
//! | check a coercion of your own | [`Checker`] |
//! | normalise a set of equations | [`Normalizer`] |
//! | test a property on random problems | the module `lab`, behind the feature of that name |
//!
//! Turn off the default `cli` feature to leave out the command and its dependencies.

// Some of the library is there only for the command. The default build finds what nothing uses.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

#[cfg(all(doctest, feature = "lab"))]
#[doc = include_str!("../docs/tutorial.md")]
struct Tutorial;

mod certificate;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod decode;
mod evidence;
#[cfg(feature = "cli")]
mod files;
#[cfg(feature = "cli")]
mod ghc;
#[cfg(feature = "cli")]
mod haskell;
mod inspect;
mod kernel;
#[cfg(feature = "lab")]
pub mod lab;
mod report;
mod solver;
mod source;
mod strategy;
mod syntax;
mod types;
#[cfg(feature = "cli")]
mod watch;
mod witness;
mod wording;

pub use certificate::Certificate;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main;
pub use inspect::{
    Cause, Checker, Constraint, Event, Failure, Fix, Inference, Loop, Parameter, Proof, ProofId, Rewrite,
};
pub use kernel::Refusal;
pub use report::export::to_haskell;
pub use solver::{
    Blocked, Bound, Consistency, Nesting, NormalForm, Normalizer, Options, Origin, Sides, Snapshot, Solution, Solver,
    Stats, Status, solve,
};
pub use source::Error;
pub use strategy::{Criterion, Extension, Habit, KickOut, Relation, Ring, Strategy, StrategyBuilder, Violation};
pub use syntax::{Builder, Type, parse};
pub use types::{EqRel, EqualityRef, Flavour, FlavourRole, Head, Problem, Role, Term, Terms, TypeRef, Verdict};
