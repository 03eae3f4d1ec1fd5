//! The command line. Its doc comments are the `--help` text.

use crate::haskell::Version;
use crate::strategy::Strategy;
use crate::types::EqRel;
use clap::builder::PossibleValuesParser;
use clap::{Args, Parser, Subcommand, ValueEnum};
use std::path::PathBuf;

const EXIT_STATUS: &str = "Exit status: 0 when each problem meets its `expect` lines or, having none, is solved; \
                           1 otherwise; 2 for bad input or usage.";

/// Solve GHC-style type equalities, with roles, flavours and checked evidence.
#[derive(Debug, Parser)]
#[command(name = "rolesolve", version, after_help = EXIT_STATUS, max_term_width = 100)]
pub(super) struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Print one JSON object a line, and nothing else
    #[arg(long, global = true, display_order = 100)]
    pub json: bool,
    /// Use at most N threads for solving; the output is the same [default: one for each core]
    #[arg(long, short = 'j', global = true, value_name = "N", display_order = 101)]
    pub threads: Option<std::num::NonZeroUsize>,
}

#[derive(Debug, Subcommand)]
pub(super) enum Command {
    /// Solve each problem of .eq files
    Solve {
        #[command(flatten)]
        files: Files,
        #[command(flatten)]
        strategy: OneStrategy,
        #[command(flatten)]
        run: Run,
    },
    /// Solve under every strategy, side by side
    Compare {
        #[command(flatten)]
        files: Files,
        /// Only this named strategy; may be repeated
        #[arg(long, value_name = "NAME", value_delimiter = ',', value_parser = PossibleValuesParser::new(Strategy::NAMES))]
        strategy: Vec<String>,
        /// Also the strategy in this file; may be repeated
        #[arg(long, value_name = "FILE")]
        strategy_file: Vec<PathBuf>,
        /// Print only the totals over all the problems
        #[arg(long)]
        totals: bool,
        #[command(flatten)]
        run: Run,
    },
    /// Show a strategy's can-rewrite relation and the two termination conditions
    Relation {
        #[command(flatten)]
        strategy: Subject,
        /// Print the graph for Graphviz
        #[arg(long, conflicts_with = "json")]
        dot: bool,
    },
    /// Reduce equations to a substitution and stuck family equations, ignoring flavours
    Normalize {
        #[command(flatten)]
        files: Files,
        #[command(flatten)]
        fuel: Fuel,
    },
    /// Classify every sub-relation of `naive`, running a loop wherever there is one
    Census {
        /// Also print each relation, with its looping problem
        #[arg(long)]
        list: bool,
    },
    /// Search for a loop or a disagreement, and print it shrunk; exits 1 if none
    Hunt(HuntArgs),
    /// Rebuild the tables and plots of EXPERIMENTS.md
    Experiments {
        /// The folder that has EXPERIMENTS.md and docs/plots, or is to get them
        #[arg(long, value_name = "DIR", default_value = ".")]
        dir: PathBuf,
        /// Write nothing, and exit 1 if a figure is stale
        #[arg(long)]
        check: bool,
    },
    /// Print problems as a Haskell module, to try in GHC
    Export {
        /// A .eq file, or - for standard input
        file: PathBuf,
        /// Only the problem of this name
        #[arg(long, value_name = "NAME")]
        problem: Option<String>,
    },
    /// Show the role of every parameter
    Roles {
        /// .eq files, .hs files or source trees
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
        /// Give the field or annotation that forces each role
        #[arg(long)]
        why: bool,
        /// List only the exported abstract types with a parameter that a client can change; exit 1 if there is one
        #[arg(long)]
        audit: bool,
        #[command(flatten)]
        flags: GhcFlags,
    },
    /// Say whether one type is coercible to another, and why
    Coerce {
        #[command(flatten)]
        query: Question,
        #[command(flatten)]
        strategy: OneStrategy,
        #[command(flatten)]
        run: Run,
    },
    /// Check each place in Haskell modules that needs `Coercible`
    Check {
        #[command(flatten)]
        check: CheckArgs,
        #[command(flatten)]
        strategy: OneStrategy,
        #[command(flatten)]
        run: Run,
    },
    /// Have GHC generate each module's equalities, and write them as .eq files
    Capture {
        /// .hs files, source trees or packages
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
        /// The folder for the files
        #[arg(long, value_name = "DIR")]
        out: PathBuf,
        /// Have cabal build the project at PATH, in the cache
        #[arg(long)]
        cabal: bool,
        #[command(flatten)]
        flags: GhcFlags,
        #[command(flatten)]
        compiler: Compiler,
    },
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
}

#[derive(Debug, Args)]
pub(super) struct Files {
    /// .eq files, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    pub paths: Vec<PathBuf>,
    /// Only the problem of this name
    #[arg(long, value_name = "NAME")]
    pub problem: Option<String>,
}

#[derive(Debug, Args)]
#[command(group = clap::ArgGroup::new("exact").args(["ghc", "cabal"]).multiple(true))]
#[command(group = clap::ArgGroup::new("compiled").args(["equalities", "ghc_flags"]).multiple(true).requires("exact"))]
pub(super) struct CheckArgs {
    /// .hs files, source trees or packages
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// More source that they may import; may be repeated
    #[arg(long, value_name = "PATH", conflicts_with = "exact")]
    pub from: Vec<PathBuf>,
    /// Also exit 1 if a site was not checked, nothing was, or a role annotation is illegal
    #[arg(long)]
    pub strict: bool,
    /// Let GHC generate the constraints; this runs Template Haskell, as compiling does
    #[arg(long)]
    pub ghc: bool,
    /// The same, but have cabal build the project at PATH, in the cache
    #[arg(long)]
    pub cabal: bool,
    /// With either, also explain each nominal equality that fails
    #[arg(long)]
    pub equalities: bool,
    #[command(flatten)]
    pub flags: GhcFlags,
    #[command(flatten)]
    pub compiler: Compiler,
}

#[derive(Debug, Args)]
pub(super) struct Compiler {
    /// Flags for GHC or, with --cabal, for cabal
    #[arg(last = true, value_name = "FLAGS")]
    pub ghc_flags: Vec<String>,
}

#[derive(Debug, Args)]
pub(super) struct Question {
    /// The type to coerce from
    pub a: String,
    /// The type to coerce to
    pub b: String,
    /// A .eq file, a .hs file or a source tree that declares the types; may be repeated
    #[arg(long, value_name = "PATH")]
    pub from: Vec<PathBuf>,
    /// An assumption, such as 'Coercible a b' or 'a ~ Int'; may be repeated
    #[arg(long, value_name = "C")]
    pub given: Vec<String>,
    /// Ask from inside this module [default: the only one, or else one that imports them all]
    #[arg(long = "in", value_name = "MODULE")]
    pub inside: Option<String>,
    #[command(flatten)]
    pub flags: GhcFlags,
}

#[derive(Debug, Args)]
pub(super) struct GhcFlags {
    /// Define a CPP macro; may be repeated
    #[arg(short = 'D', value_name = "NAME[=VALUE]")]
    definitions: Vec<String>,
    /// Look for CPP headers in this folder too; may be repeated
    #[arg(short = 'I', value_name = "FOLDER")]
    folders: Vec<String>,
    /// Turn on a language extension in every module; may be repeated
    #[arg(short = 'X', value_name = "EXTENSION")]
    extensions: Vec<String>,
    /// Know the types of an installed package, which GHC reads from its interfaces; may be repeated
    #[arg(long = "package", value_name = "NAME")]
    pub packages: Vec<String>,
    /// Read the source as this GHC does [default: the project's, or else that of the ghc on the path]
    #[arg(long, value_name = "X.Y")]
    pub ghc_version: Option<Version>,
    /// The compiler, of version 9.0, 9.6 or 9.10 [default: ghc, or cabal's choice]
    #[arg(long, value_name = "PROGRAM")]
    pub with_ghc: Option<PathBuf>,
    /// List every warning, and not only those that bear on the answer
    #[arg(long)]
    pub warnings: bool,
}

impl GhcFlags {
    /// As GHC spells them.
    pub fn spelled(&self) -> Vec<String> {
        let groups =
            [("-D", &self.definitions), ("-I", &self.folders), ("-X", &self.extensions), ("-package=", &self.packages)];
        groups.into_iter().flat_map(|(flag, values)| values.iter().map(move |value| format!("{flag}{value}"))).collect()
    }
}

#[derive(Debug, Args)]
pub(super) struct OneStrategy {
    /// A named strategy [default: solution3]
    #[arg(long, value_name = "NAME", value_parser = PossibleValuesParser::new(Strategy::NAMES))]
    pub strategy: Option<String>,
    /// A TOML file of edges, copy rules and forbidden flavours
    #[arg(long, value_name = "FILE", conflicts_with = "strategy")]
    pub strategy_file: Option<PathBuf>,
}

#[derive(Debug, Args)]
pub(super) struct Subject {
    /// A strategy's name or file
    #[arg(value_name = "STRATEGY", conflicts_with_all = ["strategy", "strategy_file"])]
    pub name: Option<String>,
    #[command(flatten)]
    pub flags: OneStrategy,
}

#[derive(Debug, Args)]
pub(super) struct HuntArgs {
    #[command(flatten)]
    pub strategy: Subject,
    /// Seek a problem that one solves and that leaves the other stuck; a strategy's name or file
    #[arg(long, value_name = "STRATEGY")]
    pub against: Option<String>,
    /// Seek a problem on which this compiler and the strategy disagree or, if given twice, the two compilers
    #[arg(long, value_name = "PROGRAM", conflicts_with = "against")]
    pub ghc: Vec<PathBuf>,
    /// With two compilers, seek only a problem that the first accepts
    #[arg(long, requires = "ghc")]
    pub regression: bool,
    /// How long a compiler may take over one problem before it counts as overflowing
    #[arg(long, value_name = "SECONDS", requires = "ghc", default_value_t = crate::lab::compiler::Compiler::PATIENCE, value_parser = clap::value_parser!(u64).range(1..))]
    pub timeout: u64,
    /// The same seed and budget give the same result
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
    /// How many problems to try [default: 200000, or 5000 with --ghc]
    #[arg(long, value_name = "N")]
    pub budget: Option<u64>,
}

#[derive(Debug, Args)]
pub(super) struct Fuel {
    /// Stop after N type nodes visited or built [default: 12 million, and more for a large input]
    #[arg(long, value_name = "N")]
    pub fuel: Option<u64>,
}

#[derive(Debug, Args)]
pub(super) struct Run {
    #[command(flatten)]
    pub fuel: Fuel,
    /// The role of equalities between kinds [default: representational for .eq, nominal for Haskell]
    #[arg(long, value_name = "ROLE")]
    pub kind_role: Option<KindRole>,
    /// Show each rule as it fires
    #[arg(long)]
    pub trace: bool,
    /// Show each Wanted's coercion
    #[arg(long)]
    pub evidence: bool,
    /// Leave out explanations
    #[arg(long, short)]
    pub quiet: bool,
    /// Write a page that steps through the run
    #[arg(long, value_name = "OUT")]
    pub html: Option<PathBuf>,
    /// Write each solved problem with its evidence, for the checker that is proved in Coq
    #[arg(long, value_name = "OUT")]
    pub certificate: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(super) enum KindRole {
    Nominal,
    Representational,
}

impl From<KindRole> for EqRel {
    fn from(role: KindRole) -> Self {
        match role {
            KindRole::Nominal => EqRel::Nominal,
            KindRole::Representational => EqRel::Representational,
        }
    }
}
