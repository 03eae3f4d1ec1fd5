//! Finding ground models: random values, bent towards the constraints and then checked.

use super::library::{Sort, decl, kind_of, variable};
use super::model::{Model, Truth, split};
use super::puzzle::{Constraint, Puzzle};
use super::read::parse;
use super::ty::{FORALL, Name, Ty, UNKNOWN, Values, lookup};
use crate::EqRel;
use fastrand::Rng;
use std::sync::LazyLock;

static GROUND: LazyLock<Vec<Ty>> = LazyLock::new(|| {
    let types = "Int; Bool; Flag; Age; Type; Constraint; [Int]; Maybe Int; Box 'True; Type -> Type; []; Maybe; Id; \
        P Type; (,) Int; 'True; 'False; 'MkFlag 'True; Box; Pole; P Bool; P Flag; Fix; R (Type -> Type); (,); (->); \
        0; 1; 2; 3; \"\"; \"a\"; \"b\"; 'LT; 'EQ";
    types.split("; ").map(parse).collect()
});

/// A variable that its own value or kind leads back to, so that no finite type will do for it.
pub fn endless_variable(values: &Values) -> Option<Name> {
    let next = |name| {
        let types = lookup(values, name).into_iter().chain(variable(name).map(|found| &found.kind));
        types.flat_map(Ty::free_variables).collect::<Vec<_>>()
    };
    values.iter().map(|&(name, _)| name).find(|&start| {
        let (mut pending, mut seen) = (next(start), Vec::new());
        while let Some(name) = pending.pop() {
            if !seen.contains(&name) {
                seen.push(name);
                pending.extend(next(name));
            }
        }
        seen.contains(&start)
    })
}

struct Search<'a> {
    puzzle: &'a Puzzle,
    model: Model<'a>,
    /// The variables whose values may be chosen.
    free: Vec<Name>,
    random: Rng,
}

/// Models of `goals`, from so many attempts, in which some variables have these `fixed` values.
pub fn models<'a>(
    puzzle: &'a Puzzle,
    kind_role: EqRel,
    fixed: &Values,
    goals: &[Constraint],
    attempts: usize,
) -> impl Iterator<Item = Model<'a>> {
    let free = puzzle.variables().into_iter().filter(|name| lookup(fixed, name).is_none()).collect();
    let mut search = Search { puzzle, model: Model::new(puzzle, kind_role), free, random: Rng::with_seed(puzzle.seed) };
    (0..attempts).filter_map(move |_| {
        search.model = Model::new(puzzle, kind_role);
        search.model.values.clone_from(fixed);
        search.satisfy(goals).then(|| search.model.clone())
    })
}

impl Search<'_> {
    fn satisfy(&mut self, goals: &[Constraint]) -> bool {
        for _ in 0..4 {
            // A new value can change the kind of a variable that was looked at before it.
            if !(0..3).any(|_| self.choose_values()) {
                return false;
            }
            let unmet: Vec<&Constraint> = goals.iter().filter(|goal| !self.model.always_holds(goal)).collect();
            if unmet.is_empty() {
                return self.is_extension_well_kinded();
            }
            for goal in unmet {
                let (bound, side) = (self.model.generics_for(goal), self.random.usize(..2));
                for side in [side, 1 - side] {
                    let mut target = self.model.value(&goal.conclusion.sides[1 - side], &bound);
                    let may_wrap = goal.conclusion.rel != EqRel::Nominal && self.model.kind(&target).head == "Type";
                    if may_wrap && self.random.bool() {
                        target = Ty::new("Id", [target]);
                    }
                    if !self.model.always_holds(goal) {
                        self.bend(&goal.conclusion.sides[side], &target, &bound);
                    }
                }
            }
        }
        false
    }

    fn fits(&mut self, ty: &Ty, kind: &Ty) -> bool {
        let value = self.model.value(ty, &Values::new());
        self.model.has_kind(&value, kind) == Truth::Yes && self.model.is_well_kinded(&value) == Truth::Yes
    }

    /// Gives each variable a value of its kind. True if all had one.
    fn choose_values(&mut self) -> bool {
        let mut all_fit = true;
        for name in self.free.clone() {
            let kind = self.model.value(kind_of(name), &Values::new());
            if lookup(&self.model.values, name).is_none() || !self.fits(&Ty::leaf(name), &kind) {
                let start = self.random.usize(..GROUND.len());
                let mut choices = (0..GROUND.len()).map(|i| &GROUND[(start + i * 13) % GROUND.len()]);
                let value = choices.find(|ty| self.model.has_kind(ty, &kind) == Truth::Yes).cloned();
                self.assign(name, value.unwrap_or_else(|| Ty::new("Some", [kind])));
                all_fit = false;
            }
        }
        all_fit
    }

    fn assign(&mut self, name: Name, value: Ty) {
        self.model.values.retain(|(other, _)| *other != name);
        self.model.values.push((name, value));
    }

    fn is_extension_well_kinded(&mut self) -> bool {
        self.model.extension.clone().iter().all(|[lhs, rhs]| {
            let kind = self.model.kind(lhs);
            self.fits(rhs, &kind)
        })
    }

    /// Changes variables and open families so that `ty` may come to have the value `target`.
    fn bend(&mut self, ty: &Ty, target: &Ty, bound: &Values) {
        if ty.is_variable() {
            let is_ground = target.free_variables().is_empty() && !target.mentions(UNKNOWN);
            if is_ground && self.free.contains(&ty.head) && lookup(bound, ty.head).is_none() {
                self.assign(ty.head, target.clone());
                let kind = self.model.kind(target);
                self.bend(kind_of(ty.head), &kind, bound);
            }
        } else if let Some(([f, x], [g, y])) = split(ty).zip(split(target)) {
            self.bend(&f, &g, bound);
            self.bend(&x, &y, bound);
        } else if ty.head == target.head && ty.head != FORALL && self.random.bool() {
            ty.args.iter().zip(&target.args).for_each(|(x, y)| self.bend(x, y, bound));
        } else {
            let call = self.model.value(ty, bound);
            self.extend(call, target);
        }
    }

    /// Adds an equation for a call that stays, if it can overlap no other.
    fn extend(&mut self, call: Ty, target: &Ty) {
        let is_open = decl(call.head).is_some_and(|decl| decl.sort == Sort::Open && decl.arity() == call.args.len());
        let is_first =
            self.puzzle.equations(call.head).chain(&self.model.extension).all(|[lhs, _]| lhs.head != call.head);
        let is_pattern = |arg: &Ty| is_first && arg.is_variable() || !arg.any(&Ty::has_variable_head);
        let is_bound = target.free_variables().iter().all(|name| call.mentions(name));
        let is_known = !call.mentions(UNKNOWN) && !target.mentions(UNKNOWN);
        if is_open && is_bound && is_known && call != *target && call.args.iter().all(is_pattern) {
            self.model.extension.push([call, target.clone()]);
        }
    }
}

impl std::fmt::Display for Model<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let values = self.values.iter().map(|(name, value)| format!("{name} = {value}"));
        let equations = self.extension.iter().map(|[lhs, rhs]| format!("{lhs} = {rhs}"));
        write!(f, "{{{}}}", values.chain(equations).collect::<Vec<_>>().join(", "))
    }
}
