//! What would unblock a constraint. A change to the problem is offered only after it was made to a
//! copy, and that was solved.

use super::trial::Trial;
use super::{Cause, Constraint, Failure, Parameter};
use crate::evidence::Coercion;
use crate::solver::{Origin, Run, Solution};
use crate::types::{
    Equality, EqualityRef, Equation, Flags, FlavourRole, Forced, Node, Place, Problem, Sort, Ty, TyCon, TypeRef,
    VarSort, infer_roles, unqualified,
};
use std::sync::Arc;

/// A change that unblocks a constraint. Its text is advice for a Haskell programmer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Fix<'a> {
    /// Bring these constructors into scope. Each comes after the name of its type.
    Import(Vec<(&'a str, &'a str)>),
    /// Add this equality to the context.
    Assume(EqualityRef<'a>),
    /// Add to the context that the argument of this type constructor is representational.
    AssumeRepresentational(TypeRef<'a>),
    /// Map `coerce` over this functor.
    Map(TypeRef<'a>),
    /// Remove the role annotation of this type.
    RelaxAnnotation(&'a str),
    /// Declare this data type as a newtype.
    MakeNewtype(&'a str),
    /// Give these two variables one kind.
    SameKind(TypeRef<'a>, TypeRef<'a>),
    /// Ask for a representational equality instead of a nominal one.
    AskCoercible,
    /// Say what this flexible variable is, with a signature. There is no one change to try.
    Annotate(TypeRef<'a>),
    /// Supply the source that was not read, which cannot be tried either.
    SupplySource,
    /// Give up on a coercion, and convert with a function.
    Convert,
    /// Have GHC write the methods with its own code for the class, which coerces nothing.
    DeriveStock,
    /// Derive the instance in a declaration of its own, where a method's context is not coerced.
    DeriveStandalone,
    /// Write the methods that GHC cannot derive.
    WriteInstance,
}

/// What is left when no change makes this representational goal hold. Only values can be converted, and only in a term.
pub(crate) fn last_resort(run: &Run, goal: Equality) -> Option<Fix<'static>> {
    let mut types = run.types.clone();
    let has_values =
        types.kind_of(goal.lhs).is_some_and(|kind| kind != Ty::CONSTRAINT && types.classifies_values(kind));
    match run.problem.setting.place {
        Place::Term => has_values.then_some(Fix::Convert),
        Place::Instance(_) => Some(Fix::WriteInstance),
        Place::Foreign | Place::Witness => None,
    }
}

impl<'a> Failure<'a> {
    /// The best first. Each change to the problem was tried, and unblocks this constraint. There is
    /// none for Givens that contradict each other.
    pub fn fixes(self) -> Vec<Fix<'a>> {
        let (cause, goal) = (self.cause(), self.constraint.bare());
        if !goal.flavour.is_wanted() {
            return Vec::new();
        }
        let trial = Trial::new(self.run(), self.block);
        let mut fixes = Vec::from_iter(self.import(&trial));
        fixes.extend(
            self.constraint
                .ancestry()
                .find_map(|step| Some((step.parent()?, step.turned_nominal()?)))
                .and_then(|(whole, parameter)| self.relax(&trial, whole.bare(), parameter)),
        );
        fixes.extend(self.make_newtype(&trial));
        match cause {
            Cause::Unread(_) => fixes.push(Fix::SupplySource),
            Cause::Ambiguous(var, _) | Cause::Untouchable(var, _) | Cause::Escape(var, _) | Cause::Unfilled(var, _) => {
                fixes.push(Fix::Annotate(var));
            }
            Cause::Kinds(left, right) => fixes.extend(self.assume(&trial).map(|_| Fix::SameKind(left, right))),
            Cause::UnknownRole(head) => {
                fixes.extend(self.representational(&trial, head).into_iter().chain(self.assume(&trial)))
            }
            Cause::Hidden(..) if !fixes.is_empty() => {}
            _ => fixes.extend(self.assume(&trial)),
        }
        let written = self.constraint.ancestry().last().unwrap_or(self.constraint).bare();
        fixes.retain(|fix| self.can_follow(fix));
        if let Place::Instance(derivation) = &self.run().problem.setting.place {
            fixes.splice(0..0, derivation.has_stock.then_some(Fix::DeriveStock));
            let is_context = |step: Constraint| {
                step.origin() == Origin::Argument(0)
                    && step.parent().is_some_and(|it| it.types().head(it.bare().lhs) == Ty::CONTEXT)
            };
            let is_of_a_context =
                derivation.contexts.contains(&written.lhs) || self.constraint.ancestry().any(is_context);
            fixes.extend((is_of_a_context && !derivation.has_context).then_some(Fix::DeriveStandalone));
        }
        if !written.flavour.is_nominal() {
            fixes.extend(last_resort(self.run(), written).filter(|_| fixes.is_empty()));
        } else if trial.solves(Equality { flavour: FlavourRole::WR, ..written }) {
            fixes.push(Fix::AskCoercible);
        }
        fixes
    }

    /// Is there a place in the program to make the change?
    fn can_follow(self, fix: &Fix) -> bool {
        let setting = &self.run().problem.setting;
        let about = match *fix {
            Fix::Assume(equality) => vec![equality.lhs(), equality.rhs()],
            Fix::AssumeRepresentational(functor) => vec![functor],
            Fix::SameKind(left, right) => vec![left, right],
            Fix::Map(_) | Fix::Annotate(_) => return matches!(setting.place, Place::Term),
            _ => return true,
        };
        setting.can_name(&self.run().types, &Vec::from_iter(about.iter().map(|ty| ty.parts().1)))
    }

    /// The hidden constructors that a proof would use, of the nearest goal that has one at a head.
    fn import(self, trial: &Trial) -> Option<Fix<'a>> {
        let (types, scope) = (&self.run().types, &self.run().problem.scope);
        let is_hidden = |side| {
            types.head_con(side).is_some_and(|con| (0..types[con].equations.len() as u32).any(|i| scope.hides(con, i)))
        };
        let mut goals = self.constraint.ancestry().map(Constraint::bare);
        let goal = goals.find(|goal| goal.flavour == FlavourRole::WR && goal.sides().into_iter().any(is_hidden))?;
        let open = Trial(Problem { scope: Arc::default(), ..trial.0.clone() }, trial.1.clone());
        let used = open.solving(goal, |Solution { run, .. }| {
            let axioms = run.derivation.coercions().all().filter_map(|coercion| match coercion {
                Coercion::Axiom(redex, index, _) => Some((run.types.head_con(redex)?, index)),
                _ => None,
            });
            axioms.filter(|&(con, index)| scope.hides(con, index)).collect::<indexmap::IndexSet<_>>()
        })?;
        let named = |(con, index): (TyCon, u32)| {
            let importable = self.run().problem.setting.importable.as_ref();
            let key = types[con].equations[index as usize].constructor?;
            importable.is_none_or(|all| all.contains(&key)).then(|| (types.name(con), unqualified(&types.names[key])))
        };
        Some(Fix::Import(used.into_iter().map(named).collect::<Option<_>>()?))
    }

    fn is_users(self, con: TyCon) -> bool {
        self.run().problem.sources.place(self.run().types[con].span).is_some()
    }

    fn relax(self, trial: &Trial, whole: Equality, Parameter { types, con, index }: Parameter<'a>) -> Option<Fix<'a>> {
        let (trail, mut trial) = (Vec::from_iter(types.role_trail(con, index)), trial.clone());
        let &(owner, position) = trail.last()?;
        let forced = types[owner].reasons.get(position).copied().flatten()?.forced;
        if matches!(forced, Forced::Unread) || types[con].rests_on_unread {
            return Some(Fix::SupplySource);
        }
        (forced == Forced::Annotation && self.is_users(owner)).then_some(())?;
        trial.0.types.thaw_declarations();
        infer_roles(&mut trial.0.types, &Vec::from_iter(trail.iter().map(|&(con, _)| con)), &Default::default());
        trial.solves(whole).then(|| Fix::RelaxAnnotation(types.name(owner)))
    }

    /// For the nearest data type on the way that has one constructor with one field.
    fn make_newtype(self, trial: &Trial) -> Option<Fix<'a>> {
        let types = &self.run().types;
        let wrapper = |side| {
            let con = types.head_con(side).filter(|&con| types[con].sort == Sort::Data && self.is_users(con))?;
            let [only] = &types[con].constructors[..] else { return None };
            let is_plain = only.binders.len() == only.results.len()
                && only.results.iter().all(|&ty| matches!(types.node(ty), Node::Param(_)));
            matches!(only.fields[..], [field] if is_plain && !field.is_constraint).then_some((con, only))
        };
        let goals = self.constraint.ancestry().map(Constraint::bare).filter(|goal| goal.flavour == FlavourRole::WR);
        let (goal, (con, only)) =
            goals.into_iter().find_map(|goal| Some((goal, goal.sides().into_iter().find_map(wrapper)?)))?;
        let mut trial = trial.clone();
        let (binders, patterns, rhs) = (only.binders.clone(), only.results.clone(), only.fields[0].ty);
        let equation = Equation { constructor: Some(only.name), ..Equation::new(binders, patterns, rhs, only.span) };
        let def = trial.0.types.redefine(con);
        def.sort = Sort::Newtype;
        def.equations.push(Arc::new(equation));
        trial.solves(goal).then(|| Fix::MakeNewtype(types.name(con)))
    }

    /// A caller can meet an assumption only if it is about a variable that the caller chooses, and
    /// contradicts nothing.
    fn assume(self, trial: &Trial) -> Option<Fix<'a>> {
        let goal = self.constraint.bare();
        let given = FlavourRole::new(crate::Flavour::Given, goal.flavour.rel);
        trial.can_assume(given, goal).then(|| Fix::Assume(EqualityRef::new(&self.run().types, goal)))
    }

    /// `forall x y. Coercible x y => Coercible (m x) (m y)`, for the `m` that both sides apply.
    fn representational(self, trial: &Trial, head: TypeRef<'a>) -> Vec<Fix<'a>> {
        let (goal, mut trial) = (self.constraint.bare(), trial.clone());
        let types = &mut trial.0.types;
        let Some((functor, argument)) = types.split_app(self.sides()[0]) else { return Vec::new() };
        let kind = types.kind_of(argument).unwrap_or(Ty::TYPE);
        let [x, y] = [(); 2].map(|()| types.fresh(VarSort::Rigid, kind));
        let premise = Equality { flavour: FlavourRole::WR, lhs: x, rhs: y };
        let conclusion = Equality { flavour: FlavourRole::GR, ..premise.map(|var| types.app(functor, var)) };
        let (quantifier, conclusion) = types.quantifier(&[x, y], &[premise], conclusion);
        let is_chosen = !types.has(functor, Flags::SKOLEM | Flags::FLEXIBLE);
        trial.0.quantifiers.insert(trial.0.inputs.next_key(), quantifier);
        trial.add(FlavourRole::GR, conclusion);
        let (functor, is_under_binder) =
            (TypeRef::new(head.parts().0, functor), self.constraint.descends_from(Origin::Body));
        let maps = kind == Ty::TYPE && (is_chosen || is_under_binder);
        let fixes = [is_chosen.then_some(Fix::AssumeRepresentational(functor)), maps.then_some(Fix::Map(functor))];
        if trial.solves(goal) { fixes.into_iter().flatten().collect() } else { Vec::new() }
    }
}
