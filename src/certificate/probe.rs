//! One coercion as a certificate, whether the kernel accepts it or not.

use super::{Certificate, Lowering, Steps, statement};
use crate::kernel::{Checker, Co, CoercionArena};
use crate::types::{EqRel, Problem, Role, Types};

impl Certificate {
    /// The problem's Wanteds are left out. If the kernel accepts `co`, what it concludes is the Wanted.
    pub(crate) fn probe(&mut self, problem: &Problem, kinds: EqRel, mut types: Types, all: &CoercionArena, co: Co) {
        let mut out = Lowering::new(&problem.types);
        problem.types.tycons().for_each(|con| _ = out.lower(&problem.types, problem.types[con].ty));
        let stated = statement::state(&mut out, ("p", kinds), (problem, &problem.types), &[]);
        let fills = stated.fills(&mut out, &mut types, problem);
        let mut checker = Checker::new(&mut types, all, problem.statement(), kinds);
        let fact = checker.infer_outright(co).ok().filter(|fact| fact.role != Role::Phantom);
        let wanted = fact.filter(|fact| problem.blocks.is_flat() && !checker.types.is_unsaturated(fact.lhs));
        if let Some(fact) = wanted {
            let ([lhs, rhs], role) = ([fact.lhs, fact.rhs].map(|side| out.show(checker.types, side)), fact.role);
            out.page.line(format_args!("wanted {lhs} ~{} {rhs}", if role == Role::Nominal { 'N' } else { 'R' }));
        }
        fills.iter().for_each(|fill| out.page.line(format_args!("{fill}")));
        let step = Steps::new(&mut out, &stated, checker, all).prove(co);
        self.finish(out, step.map(|step| wanted.iter().map(|_| step).collect()));
    }
}
