//! What an instance needs. If its methods are coerced, that is a Wanted for each, from its type in the class.
//! If it leaves them to the class, it is what their default signatures ask for.

use super::sigma::{Bound, Sort};
use super::{Draft, Poser};
use crate::haskell::elaborate::Method;
use crate::haskell::sites::UNDECIDED;
use crate::haskell::sites::site::{Head, Instance, Methods, Site};
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::{Expr, ExprId};
use crate::syntax::front_end::Checked;
use crate::types::{Derivation, Flags, Flavour, FlavourRole, Input, Place, Symbol, Ty, TyCon, VarSort, unqualified};

/// GHC coerces these for a newtype even where DeriveAnyClass is on.
const ALWAYS: [&str; 4] = ["Eq", "Ord", "Ix", "Bounded"];
/// Unless told to, it never coerces these.
const NEVER: [&str; 8] = ["Read", "Show", "Generic", "Generic1", "Lift", "Traversable", "Data", "Typeable"];
/// It has code of its own for these, where a newtype's representation cannot be eta-reduced.
const STOCK: [&str; 2] = ["Functor", "Foldable"];

/// Where an instance's methods come from, once its class and its type are known.
pub(super) enum Source<'a> {
    /// The instance for this type.
    Coerced(Ty),
    /// The class, for all but these members.
    Defaults(&'a [Symbol]),
    Stock,
}

impl Poser<'_> {
    pub(super) fn instance(&mut self, site: &Site, instance: &Instance, draft: &mut Draft) -> Checked<()> {
        let (head, source) = self.source(instance, site.span, draft)?;
        let has_context = matches!(instance.head, Head::Written(_));
        let mut derivation = Derivation { has_context, ..Derivation::default() };
        draft.nameable = self.types_mut().free_variables(&[head]);
        match source {
            Source::Stock => return Ok(()),
            Source::Defaults(defined) => self.default_goals(head, defined, draft)?,
            Source::Coerced(old) => {
                let (class, methods) = self.class_of(head, site.span)?;
                derivation.has_stock = instance.methods == Methods::Newtype && self.is_built_in(class, &NEVER);
                self.method_goals(head, &methods, old, &mut derivation, draft)?;
            }
        }
        draft.place = Place::Instance(derivation);
        match instance.is_certain || draft.wanteds.is_empty() {
            true => Ok(()),
            false => Err(Diagnostic::new(site.span, UNDECIDED)),
        }
    }

    /// Is it one of the libraries' types of these names? An unknown one may be.
    pub(super) fn is_built_in(&self, con: TyCon, names: &[&str]) -> bool {
        let def = &self.types()[con];
        (self.kinds.sources.place(def.span).is_none() || def.sort == crate::types::Sort::Unknown)
            && names.contains(&unqualified(self.types().name(con)))
    }

    /// The instance's `C t`, and the strategy that GHC takes.
    pub(super) fn source<'i>(
        &mut self,
        instance: &'i Instance,
        span: Span,
        draft: &mut Draft,
    ) -> Checked<(Ty, Source<'i>)> {
        let via = if let Methods::Via(ty) = instance.methods { Some(ty) } else { None };
        if via.is_some_and(|via| matches!(self.kinds.ast[via], Expr::Forall(..))) {
            return Err(Diagnostic::new(span, "its `via` binds variables with `forall`"));
        }
        let (head, via) = match instance.head {
            Head::Clause(key, class) => self.clause_head(key, class, via, span, draft)?,
            Head::Unread(class) => {
                draft.is_sure_site = true;
                self.kinds.enter(&[]);
                let (class, _) = self.kinds.infer(class)?;
                let is_stock = self.types().head_con(class).is_some_and(|con| self.is_built_in(con, &NEVER));
                return match instance.methods {
                    Methods::Unstated { .. } if is_stock => Ok((class, Source::Stock)),
                    _ => {
                        Err(Diagnostic::new(span, "it is of a data family's instance, or of a type that was not read"))
                    }
                };
            }
            Head::Written(head) | Head::Inferred(head) => {
                let sigma = self.sigma(head, Sort::Constraint, &[], draft)?;
                draft.context.extend(sigma.context);
                (sigma.body, via.map(|via| self.via_type(via, sigma.body, &sigma.variables)).transpose()?)
            }
        };
        let new = self.types().args(head).last().copied();
        let is_among = |names: &[&str]| self.types().head_con(head).is_some_and(|con| self.is_built_in(con, names));
        let (is_always, is_never, has_code) = (is_among(&ALWAYS), is_among(&NEVER), is_among(&STOCK));
        let is_newtype = new.is_some_and(|new| self.may_be_newtype(new));
        let source = match instance.methods {
            Methods::Written(ref defined) => Source::Defaults(defined),
            Methods::Stock => Source::Stock,
            Methods::Unstated { .. } if is_never => Source::Stock,
            Methods::Unstated { any_class: true, .. } if !is_always => Source::Defaults(&[]),
            Methods::Unstated { newtype, .. } if !newtype || !is_newtype => Source::Stock,
            ref methods => match via.or_else(|| self.representation(new?)) {
                Some(old) => Source::Coerced(old),
                None if has_code && matches!(methods, Methods::Unstated { .. }) => Source::Stock,
                None => return Err(Diagnostic::new(span, "the representation is not known, or cannot be eta-reduced")),
            },
        };
        Ok((head, source))
    }

    pub(super) fn representation(&mut self, new: Ty) -> Option<Ty> {
        self.types_mut()
            .unwrap_newtype(new, &Default::default())
            .filter(|step| step.redex == new)
            .map(|step| step.result)
    }

    /// Where GHC infers the instance's context, it coerces each method's context too. Otherwise that is Given at the new
    /// type and Wanted at the old:
    ///
    /// ```text
    /// class Render a where render :: Show a => a -> String
    /// newtype Port = Port Int deriving Render     -- fails: `Show Int` is not `Show Port`
    /// deriving instance Render Port               -- holds
    /// ```
    fn method_goals(
        &mut self,
        head: Ty,
        methods: &[Method],
        old: Ty,
        derivation: &mut Derivation,
        draft: &mut Draft,
    ) -> Checked<()> {
        let (Some(class), mut args) = (self.types().head_con(head), self.types().args(head)) else { return Ok(()) };
        let Some(new) = args.pop() else { return Ok(()) };
        let kind = self.types_mut().kind_of(new).unwrap_or(Ty::TYPE);
        let hole = self.types_mut().fresh(VarSort::Rigid, kind);
        args.push(hole);
        for &(name, ty) in methods {
            let sigma = self.method(class, &args, ty, draft)?;
            let mut inner = Draft { context: sigma.context, ..Draft::default() };
            let body = self.skolemise(sigma.body, &mut inner);
            let at = |this: &mut Self, ty| [old, new].map(|side| this.types_mut().replace(ty, hole, side));
            for constraint in std::mem::take(&mut inner.context) {
                let [before, after] = at(self, constraint);
                if derivation.has_context {
                    inner.context.push(after);
                    if before != after {
                        self.demand(name, before, &mut inner)?;
                    }
                } else if before != after {
                    inner.want(name, FlavourRole::WR, before, after);
                    derivation.contexts.push(before);
                }
            }
            let [before, after] = at(self, body);
            inner.want(name, FlavourRole::WR, before, after);
            self.nest(inner, draft);
        }
        Ok(())
    }

    /// Wants each equality of a constraint, also those in its tuples and families.
    fn demand(&mut self, name: Symbol, constraint: Ty, draft: &mut Draft) -> Checked<()> {
        let mut alone = Draft { context: vec![constraint], ..Draft::default() };
        self.add_givens(&mut alone, self.span);
        if !alone.constraints.quantifiers.is_empty() {
            return Err(Diagnostic::new(self.span, "a method's context has a quantified equality"));
        }
        draft.gap = draft.gap.or(alone.inherits.then_some("an instance may meet a method's context"));
        for Input { equality, .. } in alone.constraints.inputs {
            draft.want(name, FlavourRole::new(Flavour::Wanted, equality.flavour.rel), equality.lhs, equality.rhs);
        }
        Ok(())
    }

    pub(super) fn may_bring_equalities(&mut self, constraint: Ty) -> bool {
        let mut alone = Draft { context: vec![constraint], ..Draft::default() };
        self.add_givens(&mut alone, Span::NONE);
        alone.doubt.or(alone.gap).is_some() || !alone.constraints.inputs.is_empty()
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
