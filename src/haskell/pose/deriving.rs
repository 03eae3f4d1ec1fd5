//! A derived instance whose methods are coerced: a Wanted for each, from its type in the class.

use super::sigma::{Bound, Sort};
use super::{Draft, Poser};
use crate::haskell::elaborate::Method;
use crate::haskell::sites::site::{Derived, Deriving, DerivingStrategy, Site};
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::ExprId;
use crate::syntax::front_end::Checked;
use crate::types::{Flags, FlavourRole, Symbol, Ty, TyCon, VarSort};

/// GHC coerces these for a newtype even where DeriveAnyClass is on.
const ALWAYS: [&str; 4] = ["Eq", "Ord", "Ix", "Bounded"];
/// Unless told to, it never coerces these.
const NEVER: [&str; 8] = ["Read", "Show", "Generic", "Generic1", "Lift", "Traversable", "Data", "Typeable"];
/// It has code of its own for these, where a newtype's representation cannot be eta-reduced.
const STOCK: [&str; 2] = ["Functor", "Foldable"];

impl Poser<'_> {
    pub(super) fn deriving(&mut self, site: &Site, deriving: &Deriving, draft: &mut Draft) -> Checked<()> {
        let is_unstated = matches!(deriving.strategy, DerivingStrategy::Unstated { .. });
        let via = if let DerivingStrategy::Via(ty) = deriving.strategy { Some(ty) } else { None };
        let (head, via) = match deriving.instance {
            Derived::Clause(key, class) => self.clause_head(key, class, via, site.span, draft)?,
            Derived::Standalone(head) => {
                let sigma = self.sigma(head, Sort::Constraint, &[], draft)?;
                draft.context.extend(sigma.context);
                (sigma.body, via.map(|via| self.via_type(via, sigma.body, &sigma.variables)).transpose()?)
            }
        };
        let mut args = self.types().args(head).into_vec();
        let Some(&new) = args.last() else { return Ok(()) };
        let is_among = |this: &Self, names: &[&str]| {
            this.types().head_def(head).is_some_and(|def| {
                this.kinds.sources.place(def.span).is_none() || def.sort == crate::types::Sort::Unknown
            }) && this
                .types()
                .head_con(head)
                .is_some_and(|con| names.contains(&crate::types::unqualified(this.types().name(con))))
        };
        let is_data = self.types().head_def(new).is_some_and(|def| def.sort == crate::types::Sort::Data);
        let is_any_class =
            deriving.strategy == DerivingStrategy::Unstated { any_class: true } && !is_among(self, &ALWAYS);
        if is_unstated && (is_data || is_any_class || is_among(self, &NEVER)) {
            return Ok(());
        }
        let (class, methods) = self.class_of(head, site.span)?;
        let old = match via.or_else(|| self.representation(new)) {
            Some(old) => old,
            None if is_unstated && is_among(self, &STOCK) => return Ok(()),
            None => {
                return Err(Diagnostic::new(site.span, "the representation is not known, or cannot be eta-reduced"));
            }
        };
        self.method_goals(class, &methods, &mut args, [old, new], draft)
    }

    fn representation(&mut self, new: Ty) -> Option<Ty> {
        self.types_mut()
            .unwrap_newtype(new, &Default::default())
            .filter(|step| step.redex == new)
            .map(|step| step.result)
    }

    fn method_goals(
        &mut self,
        class: TyCon,
        methods: &[Method],
        args: &mut [Ty],
        sides: [Ty; 2],
        draft: &mut Draft,
    ) -> Checked<()> {
        let kind = self.types_mut().kind_of(sides[1]).unwrap_or(Ty::TYPE);
        let hole = self.types_mut().fresh(VarSort::Rigid, kind);
        args[args.len() - 1] = hole;
        for &(name, ty) in methods {
            let sigma = self.method(class, args, ty, draft)?;
            // One method's context is no help to another's.
            let has_equalities = sigma.context.iter().any(|&constraint| self.may_bring_equalities(constraint));
            if has_equalities || sigma.context.iter().any(|&constraint| self.types().mentions(constraint, hole)) {
                draft.doubt = Some("the context of a method may matter");
            }
            let [old, new] = sides.map(|side| self.types_mut().replace(sigma.body, hole, side));
            draft.want(name, FlavourRole::WR, old, new);
        }
        Ok(())
    }

    fn may_bring_equalities(&mut self, constraint: Ty) -> bool {
        let mut alone = Draft { context: vec![constraint], ..Draft::default() };
        self.add_givens(&mut alone, Span::NONE);
        alone.doubt.is_some() || !alone.constraints.inputs.is_empty()
    }

    /// `C args (T a b)`, where `T` loses as many parameters as the kind of the class's last one asks.
    fn clause_head(
        &mut self,
        key: Symbol,
        class: ExprId,
        via: Option<ExprId>,
        span: Span,
        draft: &mut Draft,
    ) -> Checked<(Ty, Option<Ty>)> {
        let con = self.kinds.tycon(key).ok_or_else(|| Diagnostic::new(span, "the type was not read"))?;
        let (def, mut params, mut named) = (self.types()[con].clone(), Vec::new(), Bound::new());
        for (index, binder) in def.params.iter().enumerate() {
            let kind = self.types_mut().instantiate(binder.kind, &params);
            params.push(if index < def.invisible {
                self.types_mut().fresh(VarSort::Flexible, kind)
            } else {
                self.types_mut().new_var(binder.name, VarSort::Rigid, kind)
            });
            named.extend(binder.is_named().then_some((binder.name, params[index])));
        }
        self.kinds.enter(&named);
        let (class, kind) = self.kinds.infer(class)?;
        let kind = self.types_mut().zonk(kind);
        let Some((expected, _)) = self.types().split_arrow(kind) else {
            // An unknown class has no kind to go by.
            let whole = self.types_mut().apps(def.ty, &params);
            return Ok((self.types_mut().app(class, whole), None));
        };
        let dropped =
            std::iter::successors(self.types().split_arrow(expected), |&(_, rest)| self.types().split_arrow(rest))
                .count();
        let new = self.types_mut().apps(def.ty, &params[..def.arity().saturating_sub(dropped).max(def.invisible)]);
        self.kinds.expect_kind(new, expected, span)?;
        let types = [self.types_mut().app(class, new)]
            .into_iter()
            .chain(via.map(|via| self.kinds.check(via, expected)).transpose()?)
            .collect();
        let mut variables = self.kinds.leave();
        variables.retain(|&(_, var)| !self.types().has(var, Flags::FLEXIBLE));
        draft.constraints.variables.extend(variables.iter().map(|&(_, var)| var));
        let types = self.closed_over(&variables, types, span)?;
        Ok((types[0], types.get(1).copied()))
    }

    /// The `T` of `deriving via T instance head`.
    fn via_type(&mut self, via: ExprId, head: Ty, variables: &Bound) -> Checked<Ty> {
        let kind = self.types().args(head).last().and_then(|&new| self.types_mut().kind_of(new)).unwrap_or(Ty::TYPE);
        self.kinds.enter(variables);
        let ty = self.kinds.check(via, kind)?;
        let variables = self.kinds.leave();
        Ok(self.closed_over(&variables, vec![ty], self.kinds.ast.span(via))?[0])
    }
}
