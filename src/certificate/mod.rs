//! Writes certificates, for the checker that is proved in Coq. `docs/certificates.md` has the format.
//! Only `statement` is trusted: a fault in the steps can only have a certificate refused.

mod lower;
mod page;
mod statement;
mod steps;

use crate::kernel::{Checker, Co, CoercionArena};
use crate::solver::Solution;
use crate::types::{EqRel, InputId, Problem, Types, Verdict};
use lower::Lowering;
use std::fmt;
use steps::Steps;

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
        let (run, is_solved) = (&solution.run, solution.verdict() == Verdict::Solved);
        if is_solved {
            let evidence =
                Evidence { types: &run.types, coercions: run.derivation.coercions(), kind_role: run.kind_role };
            self.add_proofs(name, &run.problem, evidence, &solution.wanteds(), |input| run.derivation.proof(input));
        }
        is_solved
    }

    pub(crate) fn add_proofs(
        &mut self,
        name: &str,
        problem: &Problem,
        Evidence { types, coercions, kind_role }: Evidence,
        wanteds: &[InputId],
        proof: impl Fn(InputId) -> Co,
    ) {
        let (mut out, mut types) = (Lowering::new(&problem.types), types.clone());
        let name = Some(name.trim()).filter(|name| !name.is_empty()).unwrap_or("_").replace(char::is_control, " ");
        out.page.line(format_args!("\nproblem {name}\nkind-role {}", kind_role.role()));
        let mut stated = statement::state(&mut out, problem, wanteds);
        out.start_proof();
        for &var in &stated.variables {
            if let Some((word, value)) = out.variable(var).zip(types.filling(var)) {
                let (name, value) = (out.page.show(word), out.show(&types, value));
                out.page.line(format_args!("fill {name} = {value}"));
            }
        }
        let checker = Checker::new(&mut types, coercions, problem.statement(), kind_role);
        let mut steps = Steps::new(&mut out, &stated, checker, coercions);
        let proofs: Result<String, _> =
            stated.wanteds.iter().map(|&input| steps.prove(proof(input)).map(|step| format!(" {step}"))).collect();
        stated.declare(&mut out, &types, problem);
        if out.has_casts {
            out.page.line(format_args!("casts"));
        }
        match proofs {
            Ok(proofs) => out.page.line(format_args!("qed{proofs}")),
            Err(reason) => out.page.line(format_args!("unsupported {reason}")),
        }
        self.problems += &out.page.text;
    }
}

/// Coercions, and the store in which the variables are filled.
pub(crate) struct Evidence<'a> {
    pub types: &'a Types,
    pub coercions: &'a CoercionArena,
    pub kind_role: EqRel,
}

impl fmt::Display for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "rolesolve certificate 1\n{}\nend of certificate\n", self.problems)
    }
}
