//! GHC as an exact front end. A plugin, the bridge, prints each module's constraints as a problem file.
//!
//! The bridge defers errors and grants some coercions, so that GHC goes on. Whether GHC accepts a module
//! is therefore asked in a run of its own, without the bridge.

mod build;
mod cabal;
mod log;
mod path;
mod record;
mod run;
mod targets;

pub(crate) use build::{Bridge, Compiler};
pub(crate) use cabal::{Project, stand_in};
pub(crate) use log::Objection;
pub(crate) use path::{find_on_path, version_on_path};
pub(crate) use record::{Capture, InstanceSort, Module, Place};
pub(crate) use targets::batches;
