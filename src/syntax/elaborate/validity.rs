//! The checks on finished declarations, and the messages for what the kernel finds wrong with them.

use super::problem::Constraints;
use super::{Checked, Elaborator};
use crate::kernel::{Flaw, Kinds, Refusal, validate};
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::Declarations;
use crate::types::{InputId, Sort, Ty, TyCon, check_injectivity, too_many_overlaps};

/// Checking the claims of injectivity may take this much work in all, and this much more for each equation.
const INJECTIVITY_WORK: u64 = 30_000_000;
const INJECTIVITY_WORK_EACH: u64 = 300;

impl Elaborator {
    pub(super) fn check_injectivity(&mut self, declared: &[TyCon]) -> Checked<()> {
        let mut budget = INJECTIVITY_WORK;
        for &con in declared {
            if !self.types[con].injective.is_empty() {
                let work = self.types.work.get();
                let limit = work + budget + INJECTIVITY_WORK_EACH * self.types[con].equations.len() as u64;
                let outcome = check_injectivity(&mut self.types, con, limit);
                budget = limit.saturating_sub(self.types.work.get());
                self.types.work.set(work);
                if self.tolerate(outcome, "the family's equations are not used")?.is_none() {
                    let def = &mut self.types[con];
                    (def.equations, def.injective) = Default::default();
                }
            }
        }
        Ok(())
    }

    fn may_omit_casts(&self) -> bool {
        self.is_lenient() && !self.types.omits_casts()
    }

    /// Asks the kernel to take kinds on trust only if the problem is ill-kinded as it is written.
    pub(super) fn note_omitted_casts(&mut self, Constraints { inputs, quantifiers, .. }: &Constraints) {
        if !self.may_omit_casts() {
            return;
        }
        let (types, mut kinds) = (&mut self.types, Kinds::default());
        let is_well_kinded = validate(types).is_empty()
            && (0..).map(InputId).zip(inputs).all(|(id, input)| {
                let (binders, premises) =
                    quantifiers.get(&id).map_or((&[][..], &[][..]), |q| (&q.binders, &q.premises));
                let sides = premises.iter().chain([&input.equality]).flat_map(|equality| equality.sides());
                kinds.accepts(types, binders, sides)
            });
        if !is_well_kinded {
            types.omit_casts();
        }
    }

    /// In a real program an invalid declaration is weakened until it proves nothing, and that can make
    /// the roles of another invalid.
    pub(super) fn validate(&mut self, declarations: &Declarations) -> Checked<()> {
        if self.may_omit_casts() && !validate(&mut self.types).is_empty() {
            self.types.omit_casts();
        }
        while let flaws @ [_, ..] = &validate(&mut self.types)[..] {
            for &(con, flaw) in flaws {
                let error = self.describe(con, flaw, declarations);
                let def = &mut self.types[con];
                let consequence = match flaw {
                    Flaw::Limit => return Err(error),
                    Flaw::Kind if def.kind == Ty::TYPE && def.operation.is_none() => return Err(error),
                    Flaw::Kind => {
                        (def.kind, def.operation) = (Ty::TYPE, None);
                        super::OPAQUE
                    }
                    Flaw::Role => {
                        (def.roles, def.rests_on_unread) = (Vec::new(), true);
                        def.sort = if def.sort == Sort::Data { Sort::Abstract } else { def.sort };
                        "every parameter is taken to be nominal"
                    }
                    _ => {
                        (def.equations, def.injective) = Default::default();
                        "the family's equations are not used"
                    }
                };
                self.tolerate::<()>(Err(error), consequence)?;
            }
        }
        Ok(())
    }

    fn describe(&self, con: TyCon, flaw: Flaw, declarations: &Declarations) -> Diagnostic {
        let (def, name) = (&self.types[con], self.types.name(con));
        // A declaration with explicit kinds keeps no place of its own.
        let written = declarations.types.iter().find(|decl| self.tycon(decl.name.key) == Some(con));
        let place = |span: Span| written.filter(|_| span == Span::NONE).map_or(span, |decl| decl.name.span);
        match flaw {
            Flaw::Kind if def.operation.is_some() => {
                Diagnostic::new(place(def.span), format!("the kind of `{name}` does not fit its operation"))
            }
            Flaw::Kind => Diagnostic::new(place(def.span), format!("the kind of `{name}` is ill-formed")),
            Flaw::Role => Diagnostic::new(place(def.span), format!("the roles of `{name}` are too permissive")).help(
                "a parameter must be nominal if a kind or a nominal argument has it, and not phantom if a field does",
            ),
            Flaw::Equation(index) => {
                Diagnostic::new(place(def.equations[index].span), format!("this equation of `{name}` is ill-formed"))
                    .help(
                        "its sides must be well kinded and of one kind, and no pattern may have a family or a `forall`",
                    )
            }
            Flaw::Conflict(earlier, later) => {
                Diagnostic::new(def.equations[later].span, format!("conflicting instances of `{name}`"))
                    .label("this instance")
                    .also(def.equations[earlier].span, "overlaps this one, with a different result")
            }
            Flaw::Limit => Diagnostic::new(place(def.span), format!("`{name}` is not checked: {}", Refusal::Limit)),
            Flaw::Overlaps => too_many_overlaps(name, place(def.span)),
        }
    }
}
