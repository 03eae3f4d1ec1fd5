//! Problem files of version 1 may use `Constraint` and `Type` as one kind. Whatever is well-kinded
//! with the two apart is read so, as in GHC, and only the rest with the two as one.

use super::Elaborator;
use crate::source::Error;
use crate::syntax::Program;
use crate::syntax::ast::{Body, Expr, ProblemDecl};
use crate::types::{Problem, Symbol, Ty};
use rustc_hash::FxHashSet;

/// The second reading of a file, made when a problem first needs it.
pub(super) enum Reading {
    Pending(Box<Program>),
    Ready(Box<Elaborator>),
}

/// False for most files, which then need no copy.
fn mentions_constraints(Program { ast, prelude, prelude_exprs, declarations, .. }: &Program) -> bool {
    let classes = prelude.types.iter().chain(&declarations.types).filter(|decl| matches!(decl.body, Body::Class(_)));
    let classes: FxHashSet<Symbol> =
        classes.map(|decl| decl.name.key).chain([Symbol::CONSTRAINT, Symbol::CONTEXT]).collect();

    let mut fields = declarations.types.iter().flat_map(|decl| decl.constructors()).flat_map(|c| &c.fields);
    fields.any(|field| field.is_constraint)
        || ast.exprs[*prelude_exprs..].iter().any(|(expr, _)| matches!(expr, Expr::Con(key) if classes.contains(key)))
}

impl Elaborator {
    /// Checks all the declarations.
    pub fn new(program: Program) -> Result<Self, Error> {
        let copy = (!program.declarations.explicit && mentions_constraints(&program)).then(|| program.clone());
        match (Self::with_constraint_kind(program, Ty::CONSTRAINT), copy) {
            (Err(_), Some(program)) => Self::with_constraint_kind(program, Ty::TYPE),
            (outcome, copy) => {
                let version_1 = copy.map(|program| Box::new(Reading::Pending(Box::new(program))));
                outcome.map(|elaborator| Elaborator { version_1, ..elaborator })
            }
        }
    }

    pub fn problem(&mut self, decl: ProblemDecl) -> Result<Problem, Error> {
        let outcome = self.written_problem(&decl);
        let Some(reading) = self.version_1.take_if(|_| outcome.is_err()) else { return outcome };
        let mut second = match *reading {
            Reading::Ready(second) => second,
            Reading::Pending(program) => match Self::with_constraint_kind(*program, Ty::TYPE) {
                Ok(second) => Box::new(Elaborator { shared: self.shared.clone(), ..second }),
                Err(_) => return outcome,
            },
        };
        let outcome = second.written_problem(&decl);
        self.version_1 = Some(Box::new(Reading::Ready(second)));
        outcome
    }
}
