//! The equalities of a context, also through tuples, superclasses and constraint families.

use super::{Draft, Poser};
use crate::source::{Diagnostic, Span};
use crate::types::{BlockId, EqRel, Equality, Flavour, FlavourRole, Input, Sort, Symbol, Ty, VarSort};
use rustc_hash::FxHashSet;

/// How many superclasses and constraint families one context is expanded through. A class can be
/// its own superclass, at ever larger arguments.
const MAX_EXPANSIONS: usize = 1000;

/// `forall variables. premises => conclusion`.
#[derive(Clone, Default)]
struct Clause {
    variables: Vec<Ty>,
    premises: Vec<Ty>,
    is_inherited: bool,
}

impl Poser<'_> {
    pub(super) fn as_equality(&self, constraint: Ty, flavour: Flavour) -> Option<Equality> {
        let (con, args) = (self.types().head_con(constraint)?, self.types().args(constraint));
        let is_it = |name| self.types().names.get(name).and_then(|key| self.kinds.tycon(key)) == Some(con);
        let (_, rel) = [("~", EqRel::Nominal), ("~~", EqRel::Nominal), ("Coercible", EqRel::Representational)]
            .into_iter()
            .find(|(name, _)| is_it(name))?;
        let [.., lhs, rhs] = args[..] else { return None };
        Some(Equality { flavour: FlavourRole::new(flavour, rel), lhs, rhs })
    }

    pub(super) fn add_givens(&mut self, draft: &mut Draft, span: Span) {
        let mut pending: Vec<(Clause, Ty)> =
            draft.context.drain(..).map(|constraint| (Clause::default(), constraint)).collect();
        let (limit, mut seen) = (pending.len() + MAX_EXPANSIONS, FxHashSet::default());
        let mut has_variable = false;
        for next in 0.. {
            let Some((mut clause, constraint)) = pending.get(next).cloned() else { break };
            let (con, args) = (self.types().head_con(constraint), self.types().args(constraint));
            let consequences = match con.map(|con| (con, self.types()[con].sort)) {
                _ if !seen.insert((constraint, clause.premises.clone())) => continue,
                _ if next >= limit => {
                    let message = format!("this context is past the limit of {MAX_EXPANSIONS} superclasses");
                    self.kinds.warn(Diagnostic::new(span, message).help("the rest are not used"));
                    draft.gap = Some("its context has too many superclasses");
                    break;
                }
                _ if self.is_sigma(constraint) => {
                    let (variables, premises, conclusion) = self.open_sigma(constraint, VarSort::Rigid);
                    clause.variables.extend(variables);
                    clause.premises.extend(premises);
                    vec![conclusion]
                }
                Some((_, Sort::Unknown)) => {
                    draft.doubt = Some("a class in its context is not known");
                    continue;
                }
                _ if self.types().is_call(constraint) => {
                    let reduct = self.types_mut().reduce(constraint).map(|step| step.result);
                    draft.gap =
                        draft.gap.or(reduct.is_none().then_some("a constraint family in its context does not reduce"));
                    Vec::from_iter(reduct)
                }
                Some((class, Sort::Class)) if self.is_built_in(class, &["Unsatisfiable"]) => {
                    draft.gap = Some("GHC accepts anything under `Unsatisfiable`");
                    continue;
                }
                Some((class, Sort::Class)) => {
                    self.assume(&clause, constraint, draft);
                    clause.is_inherited |= !self.types().name(class).starts_with('(');
                    let superclasses = self.types()[class].context.clone();
                    superclasses.into_iter().map(|superclass| self.types_mut().instantiate(superclass, &args)).collect()
                }
                _ => {
                    has_variable |= con.is_none();
                    continue;
                }
            };
            pending.extend(consequences.into_iter().map(|constraint| (clause.clone(), constraint)));
        }
        // As in `(c ~ Coercible a, c b)`.
        if has_variable && draft.constraints.inputs.iter().any(|given| given.equality.flavour.is_nominal()) {
            draft.gap = Some("an equality may say what a variable in its context is");
        }
    }

    fn assume(&mut self, clause: &Clause, constraint: Ty, draft: &mut Draft) {
        let Some(mut equality) = self.as_equality(constraint, Flavour::Given) else { return };
        let Some(premises) = clause
            .premises
            .iter()
            .map(|&premise| self.as_equality(premise, Flavour::Wanted))
            .collect::<Option<Vec<_>>>()
        else {
            draft.gap = Some("a quantified constraint around it has a class as a premise");
            return;
        };
        draft.inherits |= clause.is_inherited && !equality.flavour.is_nominal();
        let constraints = &mut draft.constraints;
        if !clause.variables.is_empty() || !premises.is_empty() {
            let quantifier;
            (quantifier, equality) = self.types_mut().quantifier(&clause.variables, &premises, equality);
            constraints.quantifiers.insert(constraints.inputs.len().into(), quantifier);
        }
        constraints.inputs.push(Input { name: Symbol::ANONYMOUS, equality, block: BlockId::ROOT });
    }
}
