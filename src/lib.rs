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
//! [`Builder`] makes a problem without text, and [`Normalizer`] normalises a set of equations.
//! Turn off the default `cli` feature to leave out the command and its dependencies.

#![cfg_attr(
    not(feature = "cli"),
    allow(dead_code, unused_imports, reason = "some of the core serves only the command")
)]

#[cfg(feature = "cli")]
mod cli;
mod evidence;
#[cfg(feature = "cli")]
mod files;
#[cfg(feature = "cli")]
mod haskell;
mod inspect;
#[cfg(feature = "cli")]
mod lab;
mod report;
mod solver;
mod source;
mod strategy;
mod syntax;
mod types;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main;
pub use evidence::Refusal;
pub use inspect::{
    Cause, Checker, Constraint, Event, Failure, Fix, Inference, Loop, Parameter, Proof, ProofId, Rewrite,
};
pub use solver::{
    Blocked, Bound, Consistency, Nesting, NormalForm, Normalizer, Options, Origin, Sides, Snapshot, Solution, Solver,
    Stats, Status, solve,
};
pub use source::Error;
pub use strategy::{Relation, Strategy, StrategyBuilder, Violation};
pub use syntax::{Builder, Type, parse};
pub use types::{EqRel, EqualityRef, Flavour, FlavourRole, Head, Problem, Role, Term, Terms, TypeRef, Verdict};
