//! A method that an instance leaves out gets the class's default, whose signature may ask for a coercion:
//!
//! ```text
//! class Profunctor p where
//!   rcoerce :: Coercible a b => p c a -> p c b
//!   default rcoerce :: Coercible (p c a) (p c b) => p c a -> p c b
//! ```

use super::{Draft, Poser};
use crate::haskell::members::DefaultSignature;
use crate::source::Diagnostic;
use crate::syntax::front_end::Checked;
use crate::types::{FlavourRole, Symbol, Ty};

impl Poser<'_> {
    pub(super) fn default_goals(&mut self, head: Ty, defined: &[Symbol], draft: &mut Draft) -> Checked<()> {
        let class = self.types().head_con(head);
        for default in self.members.default_signatures.iter().filter(|default| !defined.contains(&default.name)) {
            if class.is_some() && self.kinds.tycon(default.class) == class {
                self.default_goal(head, default, draft)
                    .or_else(|error| if default.says_coercible || draft.is_sure_site { Err(error) } else { Ok(()) })?;
            }
        }
        Ok(())
    }

    fn default_goal(&mut self, head: Ty, default: &DefaultSignature, draft: &mut Draft) -> Checked<()> {
        let ((class, methods), args) = (self.class_of(head, self.span)?, self.types().args(head));
        let (mut demands, mut inner) = (Draft::default(), Draft::default());
        let sigma = self.method(class, &args, default.ty, &mut demands)?;
        demands.context = sigma.context;
        let body = self.skolemise(sigma.body, &mut demands);
        self.add_givens(&mut demands, self.span);
        if demands.constraints.inputs.iter().all(|input| input.equality.flavour.is_nominal()) {
            return Ok(());
        }
        let ty = methods.into_iter().find(|&(name, _)| name == default.name).and_then(|(_, ty)| ty);
        let method = self.method(class, &args, ty, draft)?;
        inner.context = method.context;
        inner.gap = demands.inherits.then_some("an instance may meet the context of a default signature");
        let target = self.skolemise(method.body, &mut inner);
        let (pairs, known) = (self.renaming(body, target), self.types_mut().free_variables(&[head, target]));
        for input in &demands.constraints.inputs {
            let rename = |side| pairs.iter().fold(side, |side, &(from, to)| self.types_mut().replace(side, from, to));
            let [from, to] = input.equality.sides().map(rename);
            let is_known = self.types_mut().free_variables(&[from, to]).iter().all(|var| known.contains(var));
            if !is_known || !demands.constraints.quantifiers.is_empty() {
                draft.is_sure_site = true;
                return Err(Diagnostic::new(
                    self.span,
                    "a default signature asks for a coercion at variables of its own",
                ));
            }
            if !input.equality.flavour.is_nominal() {
                inner.want(default.name, FlavourRole::WR, from, to);
            }
        }
        self.nest(inner, draft);
        Ok(())
    }

    /// Each variable of `from`, with what `to` has in its place. The two differ in nothing else.
    fn renaming(&self, from: Ty, to: Ty) -> Vec<(Ty, Ty)> {
        let (types, mut pending, mut seen) = (self.types(), vec![(from, to)], indexmap::IndexSet::new());
        while let Some((from, to)) = pending.pop() {
            if from != to && seen.insert((from, to)) {
                pending.extend(types.parts(from).zip(types.parts(to)));
            }
        }
        seen.into_iter().filter(|&(from, to)| types.is_var(from) && types.is_var(to)).collect()
    }
}
