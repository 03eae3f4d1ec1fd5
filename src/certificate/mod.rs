//! Writes certificates, for the checker that is proved in Coq. `docs/certificates.md` has the format.
//! Only `statement` is trusted: a fault in the steps can only have a certificate refused.

mod lower;
mod page;
#[cfg(all(test, feature = "lab"))]
mod probe;
mod statement;
mod steps;

use crate::kernel::Checker;
use crate::solver::Solution;
use crate::types::Verdict;
use lower::Lowering;
use std::fmt;
use steps::{Steps, Unsupported};

/// Solved problems with their evidence. Its text is what `proofs/checker` reads.
///
/// ```
/// use rolesolve::{Certificate, Options, solve};
///
/// let problem = rolesolve::parse("age.eq", "newtype Age = Age Int\n[W/R] Age ~ Int")?.remove(0);
/// let mut certificate = Certificate::default();
/// assert!(certificate.add("age", &solve(&problem, &Options::default())));
/// assert!(certificate.to_string().contains("wanted Age ~R Int\n1 = axiom Age 1\nqed 1\n"));
/// # Ok::<(), rolesolve::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Certificate {
    problems: String,
}

impl Certificate {
    /// Adds the problem under this name if it is solved, and says whether it is.
    pub fn add(&mut self, name: &str, solution: &Solution) -> bool {
        if solution.verdict() != Verdict::Solved {
            return false;
        }
        let (run, problem) = (&solution.run, &*solution.run.problem);
        // The Wanteds that decide a site's flexible variables are not stated, so it is stated with their values.
        let asked = if solution.focus.is_some() { &run.types } else { &problem.types };
        let (mut out, mut types) = (Lowering::new(asked), run.types.clone());
        let stated = statement::state(&mut out, (name, run.kind_role), (problem, asked), &solution.wanteds());
        stated.fills(&mut out, &mut types, problem).iter().for_each(|fill| out.page.line(format_args!("{fill}")));
        let checker = Checker::new(&mut types, run.derivation.coercions(), problem.statement(), run.kind_role);
        let mut steps = Steps::new(&mut out, &stated, checker, run.derivation.coercions());
        let proofs = stated.wanteds.iter().map(|&input| steps.prove(run.derivation.proof(input))).collect();
        self.finish(out, proofs);
        true
    }

    #[cfg(feature = "cli")]
    pub(crate) fn append(&mut self, other: &Certificate) {
        self.problems += &other.problems;
    }

    fn finish(&mut self, mut out: Lowering, proofs: Result<Vec<u32>, Unsupported>) {
        if out.has_casts {
            out.page.line(format_args!("casts"));
        }
        let proofs = if out.has_long_literal { Err("a literal has over 10,000 characters") } else { proofs };
        match proofs.map(|proofs| String::from_iter(proofs.iter().map(|step| format!(" {step}")))) {
            Ok(proofs) => out.page.line(format_args!("qed{proofs}")),
            Err(reason) => out.page.line(format_args!("unsupported {reason}")),
        }
        self.problems += &out.page.text;
    }
}

impl fmt::Display for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "rolesolve certificate 1\n{}\nend of certificate\n", self.problems)
    }
}
