//! What types mean in a ground model. It shares nothing with the solver or the checker.
//!
//! A type's value has its variables replaced, its families reduced and its casts erased. A call that
//! stays is a type of its own, and so is a cast between kinds that differ. Nominal equality is
//! identity of values, and representational equality is bisimilarity.
//!
//! A *generic* is a variable that stands for every type, such as that of a `forall`. What is true
//! of it is true of all types, since no closed family passes over an equation that it might match.

use super::library::{Sort, decl, kind_of};
use super::puzzle::{Constraint, Equality, Puzzle};
use super::ty::{CAST, FORALL, Ty, UNKNOWN, Values, intern, lookup};
use crate::{EqRel, Role};

/// `Maybe` is for types that are unknown in part, endless or too large. The minimum is conjunction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Truth {
    No,
    Maybe,
    Yes,
}
use Truth::{Maybe, No, Yes};

/// How deep reductions and variables may nest, and how many one question may take.
const DEPTH: u8 = 12;
const STEPS: u32 = 600;
/// A family can double a tree at each step.
const NODES: usize = 2000;

/// Does a comparison ask whether types are the same, or whether some instances of them might be?
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sense {
    Identity,
    Apartness,
}

#[derive(Clone)]
pub struct Model<'a> {
    puzzle: &'a Puzzle,
    kind_role: EqRel,
    /// One may mention other variables.
    pub values: Values,
    /// More equations of open families.
    pub extension: Vec<[Ty; 2]>,
    /// With their kinds.
    generics: Values,
    steps: u32,
}

fn unknown() -> Ty {
    Ty::leaf(UNKNOWN)
}

/// The halves of an application.
pub fn split(ty: &Ty) -> Option<[Ty; 2]> {
    if ty.head == "Type" && ty.args.is_empty() {
        return Some(["TYPE", "'LiftedRep"].map(Ty::leaf));
    }
    let (last, others) = ty.args.split_last().filter(|_| ty.args.len() > ty.fixed())?;
    Some([Ty::new(ty.head, others), last.clone()])
}

/// The answer for a value that lacks the shape that was looked for.
fn mismatch(value: &Ty, sense: Sense) -> Truth {
    let is_call = || decl(value.head).is_some_and(|decl| decl.is_family());
    let may_change = || value.has_variable_head() || is_call() && value.any(&Ty::has_variable_head);
    if value.head == UNKNOWN || sense == Sense::Apartness && may_change() { Maybe } else { No }
}

fn primitive(operation: &str, args: &[Ty]) -> Option<Ty> {
    let [left, right] = [args.first()?.head, args.last()?.head];
    let text = |name: &'static str| name.strip_prefix('"')?.strip_suffix('"');
    let (strings, numbers) = (text(left).zip(text(right)), left.parse::<u64>().ok().zip(right.parse::<u64>().ok()));
    let result = match operation.strip_prefix("compare ") {
        Some(results) => {
            let order = strings.map(|(x, y)| x.cmp(y)).or(numbers.map(|(x, y)| x.cmp(&y)))?;
            results.split(' ').nth((order as isize + 1) as usize)?.to_owned()
        }
        None if operation == "append" => strings.map(|(x, y)| format!("\"{x}{y}\""))?,
        None => {
            let (x, y) = numbers?;
            let number = match operation {
                "add" => x.checked_add(y),
                "subtract" => x.checked_sub(y),
                "multiply" => x.checked_mul(y),
                "power" => x.checked_pow(y.try_into().ok()?),
                "divide" => x.checked_div(y),
                "remainder" => x.checked_rem(y),
                _ => x.checked_ilog2().map(u64::from),
            };
            number?.to_string()
        }
    };
    Some(Ty::leaf(intern(&result)))
}

impl<'a> Model<'a> {
    pub fn new(puzzle: &'a Puzzle, kind_role: EqRel) -> Self {
        Model { puzzle, kind_role, values: Vec::new(), extension: Vec::new(), generics: Vec::new(), steps: STEPS }
    }

    pub fn value(&mut self, ty: &Ty, bound: &Values) -> Ty {
        self.steps = STEPS;
        self.eval(ty, bound, DEPTH)
    }

    fn generic(&mut self, kind: Ty) -> Ty {
        let name = intern(&format!("#{}", self.generics.len()));
        self.generics.push((name, kind));
        Ty::leaf(name)
    }

    fn eval(&mut self, ty: &Ty, bound: &Values, depth: u8) -> Ty {
        if let (FORALL, [variable, kind, body]) = (ty.head, &ty.args[..]) {
            let kind = self.eval(kind, bound, depth);
            let generic = self.generic(kind.clone());
            let body = self.eval(body, &[&bound[..], &[(variable.head, generic.clone())]].concat(), depth);
            return Ty::new(FORALL, [generic, kind, body]);
        }
        let mut args: Vec<Ty> = ty.args.iter().map(|arg| self.eval(arg, bound, depth)).collect();
        let head = match ty.head {
            CAST => {
                let rest = args.split_off(2);
                let cast = Ty::new(CAST, std::mem::replace(&mut args, rest));
                match self.has_kind(&cast.args[0], &cast.args[1]) {
                    Yes => cast.args[0].clone(),
                    Maybe => unknown(),
                    No => cast,
                }
            }
            name if !ty.has_variable_head() => Ty::leaf(name),
            name => match (lookup(bound, name), lookup(&self.values, name)) {
                (Some(value), _) => value.clone(),
                (_, Some(value)) => self.deeper(&value.clone(), &Values::new(), depth),
                _ if name.starts_with(['?', '%']) => unknown(),
                _ => Ty::leaf(name),
            },
        };
        self.apply(head, args, depth)
    }

    fn deeper(&mut self, ty: &Ty, bound: &Values, depth: u8) -> Ty {
        self.steps = self.steps.saturating_sub(1);
        let is_small = |ty: &Ty| {
            let mut nodes = 0;
            ty.visit(&mut |_| nodes += 1);
            nodes <= NODES
        };
        let may_go_on = depth > 0 && self.steps > 0 && bound.iter().all(|(_, value)| is_small(value));
        may_go_on.then(|| self.eval(ty, bound, depth - 1)).filter(is_small).unwrap_or_else(unknown)
    }

    fn apply(&mut self, head: Ty, args: Vec<Ty>, depth: u8) -> Ty {
        if args.is_empty() {
            return head;
        }
        let (had, mut ty) = (head.args.len(), head.applied(args));
        match decl(ty.head) {
            None if [UNKNOWN, FORALL].contains(&ty.head) => unknown(),
            Some(_) if ty.head == "TYPE" && ty.args[0].head == UNKNOWN => unknown(),
            Some(_) if ty.head == "TYPE" && ty.args[0] == Ty::leaf("'LiftedRep") => Ty::new("Type", &ty.args[1..]),
            Some(decl) if decl.is_family() && (had + 1..=ty.args.len()).contains(&decl.arity()) => {
                let rest = ty.args.split_off(decl.arity());
                let reduct = self.reduce(ty, decl.sort, depth);
                self.apply(reduct, rest, depth)
            }
            _ => ty,
        }
    }

    fn reduce(&mut self, call: Ty, sort: Sort, depth: u8) -> Ty {
        if let Sort::Primitive(operation) = sort {
            return primitive(operation, &call.args).unwrap_or_else(unknown);
        }
        let sense = if sort == Sort::Closed { Sense::Apartness } else { Sense::Identity };
        let added: Vec<[Ty; 2]> = self.extension.iter().filter(|[lhs, _]| lhs.head == call.head).cloned().collect();
        let equations: Vec<&[Ty; 2]> = self.puzzle.equations(call.head).chain(&added).collect();
        for (index, [lhs, rhs]) in equations.iter().enumerate() {
            let mut bound = Values::new();
            let matches = self.matching_all(&lhs.args, &call.args, sense, &mut bound);
            let earlier = if matches == Yes && sort == Sort::Closed { &equations[..index] } else { &[] };
            match (matches, self.gives_way(earlier, &call, || rhs.substitute(&bound))) {
                (No, _) => {}
                (Yes, Yes) => return self.deeper(rhs, &bound, depth),
                (Yes, No) => break,
                _ => return unknown(),
            }
        }
        call
    }

    /// `Constraint` is not apart from `Type`, so an earlier equation that would match if they were
    /// one type must then give the same result.
    fn gives_way(&mut self, earlier: &[&[Ty; 2]], call: &Ty, result: impl Fn() -> Ty) -> Truth {
        let merged = |ty: &Ty| ty.substitute(&[("Constraint", Ty::leaf("Type"))]);
        let suspects = earlier.iter().filter(|[lhs, _]| lhs.mentions("Constraint") || call.mentions("Constraint"));
        suspects.fold(Yes, |so_far, [lhs, rhs]| {
            let mut bound = Values::new();
            so_far.min(match self.matching_all(&merged(lhs).args, &merged(call).args, Sense::Apartness, &mut bound) {
                No => Yes,
                Maybe => Maybe,
                Yes => self.compare(&merged(&rhs.substitute(&bound)), &merged(&result()), Sense::Apartness),
            })
        })
    }

    fn matching_all(&mut self, patterns: &[Ty], values: &[Ty], sense: Sense, bound: &mut Values) -> Truth {
        patterns.iter().zip(values).fold(Yes, |so_far, (x, y)| so_far.min(self.matching(x, y, sense, bound)))
    }

    fn matching(&mut self, pattern: &Ty, value: &Ty, sense: Sense, bound: &mut Values) -> Truth {
        match (pattern.has_variable_head(), &pattern.args[..]) {
            (true, []) => match lookup(bound, pattern.head) {
                Some(earlier) => self.compare(earlier, value, sense),
                None => {
                    bound.push((pattern.head, value.clone()));
                    Yes
                }
            },
            (true, [argument, ..]) => {
                let Some([f, x]) = split(value) else { return mismatch(value, sense) };
                let patterns = [Ty::leaf(pattern.head), kind_of(argument.head).clone(), argument.clone()];
                let values = [f, self.kind(&x), x];
                self.matching_all(&patterns, &values, sense, bound)
            }
            (false, args) if pattern.head == value.head && args.len() == value.args.len() => {
                self.matching_all(args, &value.args, sense, bound)
            }
            _ => mismatch(value, sense),
        }
    }

    fn head_kind<'t>(&mut self, value: &'t Ty) -> Option<(Ty, &'t [Ty])> {
        let generic = lookup(&self.generics, value.head).map(|kind| (kind.clone(), &value.args[..]));
        let (kind, args) = generic.or_else(|| value.head_kind())?;
        Some((self.deeper(&kind, &Values::new(), DEPTH / 2), args))
    }

    pub fn kind(&mut self, value: &Ty) -> Ty {
        let applied =
            |(kind, args): (Ty, &[Ty])| args.iter().try_fold(kind, |kind, _| Some(kind.as_arrow()?[1].clone()));
        self.head_kind(value).and_then(applied).unwrap_or_else(unknown)
    }

    /// Can a cast take the value to this kind?
    pub fn has_kind(&mut self, value: &Ty, kind: &Ty) -> Truth {
        let own = self.kind(value);
        self.related(self.kind_role, &own, kind, &mut Vec::new())
    }

    /// Would casts make each application in the value well-kinded?
    pub fn is_well_kinded(&mut self, value: &Ty) -> Truth {
        let Some((mut kind, args)) = self.head_kind(value) else { return Maybe };
        args.iter().fold(Yes, |so_far, arg| {
            let Some([from, to]) = kind.as_arrow().cloned() else {
                return so_far.min(mismatch(&kind, Sense::Identity));
            };
            kind = to;
            so_far.min(self.has_kind(arg, &from)).min(self.is_well_kinded(arg))
        })
    }

    fn related(&mut self, rel: EqRel, left: &Ty, right: &Ty, assumed: &mut Vec<[Ty; 2]>) -> Truth {
        match rel {
            EqRel::Nominal => self.compare(left, right, Sense::Identity),
            EqRel::Representational => self.coercible(left, right, assumed),
        }
    }

    /// Whether two `forall`s bind alike, and their bodies over one variable. Binders whose kinds
    /// only a cast can join are left undecided.
    fn open(&mut self, left: &Ty, right: &Ty, sense: Sense) -> Option<(Truth, [Ty; 2])> {
        let ((FORALL, [x, j, s]), (FORALL, [y, k, t])) = ((left.head, &left.args[..]), (right.head, &right.args[..]))
        else {
            return None;
        };
        let castable = self.related(self.kind_role, j, k, &mut Vec::new()).min(Maybe);
        Some((self.compare(j, k, sense).max(castable), [s.clone(), t.substitute(&[(y.head, x.clone())])]))
    }

    fn compare(&mut self, left: &Ty, right: &Ty, sense: Sense) -> Truth {
        if let Some((binders, [s, t])) = self.open(left, right, sense) {
            return binders.min(self.compare(&s, &t, sense));
        }
        let parts = match left.head == right.head && left.args.len() == right.args.len() && left.head != UNKNOWN {
            true => left.args.iter().zip(&right.args).fold(Yes, |so_far, (x, y)| so_far.min(self.compare(x, y, sense))),
            false => No,
        };
        if parts == No { mismatch(left, sense).max(mismatch(right, sense)) } else { parts }
    }

    /// Unwraps newtypes at the head. One that never ends would be bisimilar to everything.
    fn unwrapped(&mut self, value: &Ty) -> Ty {
        let mut value = value.clone();
        for _ in 0..DEPTH {
            let newtype =
                decl(value.head).filter(|decl| decl.sort == Sort::Newtype && decl.arity() <= value.args.len());
            let Some([lhs, rhs]) = newtype.and_then(|_| self.puzzle.equations(value.head).next()) else { return value };
            let rest = value.args.split_off(lhs.args.len());
            let inner = self.deeper(rhs, &lhs.args.iter().map(|param| param.head).zip(value.args).collect(), DEPTH / 2);
            value = self.apply(inner, rest, DEPTH / 2);
        }
        unknown()
    }

    fn coercible(&mut self, left: &Ty, right: &Ty, assumed: &mut Vec<[Ty; 2]>) -> Truth {
        let same = self.compare(left, right, Sense::Identity);
        if same == Yes {
            return Yes;
        }
        let pair = [left, right].map(|side| self.unwrapped(side));
        if assumed.contains(&pair) {
            return Yes;
        } else if assumed.len() > 24 || pair.iter().any(|side| side.head == UNKNOWN) {
            return Maybe;
        }
        assumed.push(pair.clone());
        let [left, right] = pair;
        if [&left, &right].iter().any(|side| decl(side.head).is_some_and(|decl| decl.sort == Sort::Newtype)) {
            let generic = self.generic(unknown());
            let [left, right] = [left, right].map(|side| self.apply(side, vec![generic.clone()], DEPTH / 2));
            return self.coercible(&left, &right, assumed);
        } else if let Some((binders, [s, t])) = self.open(&left, &right, Sense::Identity) {
            return binders.min(self.coercible(&s, &t, assumed));
        } else if left.head != right.head || left.args.len() != right.args.len() {
            return No;
        }
        left.args.iter().zip(&right.args).enumerate().fold(Yes, |so_far, (i, (x, y))| {
            so_far.min(match decl(left.head).map_or(Role::Nominal, |decl| decl.role(i)) {
                Role::Nominal => self.compare(x, y, Sense::Identity),
                Role::Representational => self.coercible(x, y, assumed),
                Role::Phantom => Yes,
            })
        })
    }

    /// Heedless of the kinds of the two sides.
    pub fn equal(&mut self, rel: EqRel, sides: [&Ty; 2]) -> Truth {
        let [left, right] = sides.map(|side| self.value(side, &Values::new()));
        self.related(rel, &left, &right, &mut Vec::new())
    }

    fn holds_if(&mut self, equality: &Equality, bound: &Values, mut assumed: Vec<[Ty; 2]>) -> Truth {
        let [left, right] = equality.sides.each_ref().map(|side| self.value(side, bound));
        let kind = self.kind(&right);
        self.has_kind(&left, &kind).min(self.related(equality.rel, &left, &right, &mut assumed))
    }

    pub fn holds(&mut self, equality: &Equality) -> Truth {
        self.holds_if(equality, &Values::new(), Vec::new())
    }

    /// One for each binder of a Given. Those of a Wanted have values, like rigid variables.
    pub fn generics_for(&mut self, constraint: &Constraint) -> Values {
        constraint.binders().into_iter().filter(|_| constraint.is_given).fold(Values::new(), |mut bound, name| {
            let kind = self.value(kind_of(name), &bound);
            bound.push((name, self.generic(kind)));
            bound
        })
    }

    /// Is it certain that this holds at every value of its binders? No sample of values could tell,
    /// so the binders are generics, of which the premises say what may be assumed.
    pub fn always_holds(&mut self, constraint: &Constraint) -> bool {
        let (mut bound, mut assumed) = (self.generics_for(constraint), Vec::new());
        for Equality { rel, sides } in constraint.premises.iter().cycle().take(4 * constraint.premises.len()) {
            let [left, right] = sides.each_ref().map(|side| self.value(side, &bound));
            if left.mentions(UNKNOWN) || right.mentions(UNKNOWN) {
                continue;
            } else if *rel == EqRel::Representational {
                let [left, right] = [left, right].map(|side| self.unwrapped(&side));
                assumed.extend(
                    [[left.clone(), right.clone()], [right, left]]
                        .into_iter()
                        .filter(|pair| !pair.iter().any(|side| side.mentions(UNKNOWN))),
                );
            } else if self.compare(&left, &right, Sense::Apartness) == No {
                return true;
            } else if let Some(forced) = forced(&left, &right) {
                bound.iter_mut().for_each(|(_, value)| *value = self.value(value, &forced));
            }
        }
        self.holds_if(&constraint.conclusion, &bound, assumed) == Yes
    }
}

/// A value that some generic must have for these two values to be the same.
fn forced(left: &Ty, right: &Ty) -> Option<Values> {
    let defines = |(generic, value): &(&Ty, &Ty)| generic.is_variable() && !value.mentions(generic.head);
    let definition = [(left, right), (right, left)].into_iter().find(defines);
    definition.map(|(generic, value)| vec![(generic.head, value.clone())]).or_else(|| {
        let ([f, x], [g, y]) = split(left).zip(split(right))?;
        forced(&f, &g).or_else(|| forced(&x, &y))
    })
}
