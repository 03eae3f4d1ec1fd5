//! The declarations and variables that problems are made of, and the kinds of types over them.

use super::Features;
use super::read::parse;
use super::ty::{ARROW, CAST, FORALL, Name, Ty};
use crate::Role;
use rustc_hash::FxHashMap;
use std::sync::LazyLock;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    /// With the initial of each parameter's role, as `Data` has too.
    Builtin(&'static str),
    Data(&'static str),
    Newtype,
    Open,
    Injective,
    Closed,
    /// With what follows its name in `type primitive`.
    Primitive(&'static str),
}

pub struct Decl {
    pub features: Features,
    pub sort: Sort,
    /// The name, applied to its parameters. One that is called `k` is invisible.
    pub header: Ty,
    pub result: Ty,
    /// A family or a newtype that has none here may get random ones.
    pub equations: Vec<[Ty; 2]>,
    /// Given its invisible argument.
    kind: Ty,
}

use {Features as F, Sort::*};
const ALWAYS: F = F::empty();
const NEVER: F = F::from_bits_retain(1 << 15);

/// Each is `header :: result`, and then its equations.
const DECLS: &[(Features, Sort, &str)] = &[
    (NEVER, Builtin("n"), "TYPE rep :: Type"),
    (NEVER, Builtin(""), "'LiftedRep :: RuntimeRep"),
    (NEVER, Builtin(""), "RuntimeRep :: Type"),
    (F::KINDS.union(F::CLOSED), Builtin(""), "Type :: Type"),
    (F::CLOSED, Builtin(""), "Constraint :: Type"),
    (ALWAYS, Builtin(""), "Int :: Type"),
    (ALWAYS, Builtin(""), "Bool :: Type"),
    (ALWAYS, Builtin("r"), "[a] :: Type"),
    (ALWAYS, Builtin("r"), "Maybe a :: Type"),
    (ALWAYS, Builtin("rr"), "(a, b) :: Type"),
    (ALWAYS, Builtin("rr"), "a -> b :: Type"),
    (ALWAYS, Builtin(""), "'True :: Bool"),
    (ALWAYS, Builtin(""), "'False :: Bool"),
    (ALWAYS, Newtype, "Id a :: Type; Id a = a"),
    (ALWAYS, Newtype, "Age :: Type; Age = Int"),
    (ALWAYS, Open, "F a :: Type; F Int = Maybe Int; F Bool = Maybe Int; F [a] = (a, F a)"),
    (ALWAYS, Open, "G a :: Type"),
    (ALWAYS, Open, "H a b :: Type; H a a = [a]; H Bool Int = Maybe Int; H Bool Age = Bool; H [a] Int = H a Int"),
    (ALWAYS, Injective, "Inj a :: Type; Inj Int = Bool; Inj [a] = Maybe (Inj a)"),
    (NEVER, Closed, "Itself k t :: k; Itself k t = t"),
    (NEVER, Closed, "Some k :: k"),
    (F::KINDS, Newtype, "Flag :: Type; Flag = Bool"),
    (F::KINDS, Builtin("r"), "'MkFlag p :: Flag"),
    (F::KINDS, Builtin("nr"), "'Just k t :: Maybe k"),
    (F::KINDS, Data("np"), "P k t :: Type"),
    (F::KINDS, Data("nr"), "R k t :: Type"),
    (F::KINDS, Data("n"), "Pole u :: Type"),
    (F::KINDS.union(F::CONDITIONAL), Data("n"), "Box p :: Type"),
    (F::KINDS, Newtype, "Tagged k t a :: Type; Tagged k t a = a"),
    (F::KINDS, Newtype, "Apply k h t :: Type; Apply k h t = h t"),
    (F::KINDS, Open, "K a :: Type; K Int = Bool; K Bool = Flag"),
    (F::KINDS, Open, "KindOf k t :: Type; KindOf Bool p = Int; KindOf Flag u = Bool; KindOf Type a = a"),
    (F::INDEXED, Open, "Kd a :: Type; Kd (o u) = Int; Kd (e p) = Bool"),
    (F::INDEXED, Closed, "Case a :: Type; Case (f a) = a; Case (e p) = Box p; Case a = Int"),
    (F::INDEXED, Closed, "ArgKind a :: Type; ArgKind (h t) = k"),
    (F::FORALL, Newtype, "A :: Type"),
    (F::FORALL, Newtype, "B a :: Type"),
    (F::QUANTIFIED, Newtype, "Wrap f a :: Type; Wrap f a = f a"),
    (F::QUANTIFIED, Newtype, "Fix f :: Type; Fix f = f (Fix f)"),
    (F::QUANTIFIED, Open, "Con a :: Type -> Type; Con Int = []; Con Bool = Id"),
    (F::CLOSED, Closed, "Pick a :: Type"),
    (F::CLOSED, Closed, "Pair a b :: Type"),
    (F::CLOSED.union(F::CONDITIONAL), Closed, "Same a b :: Bool; Same a a = 'True; Same a b = 'False"),
    (F::CONDITIONAL, Closed, "And p q :: Bool; And 'True p = p; And p 'True = p; And p p = p; And p q = 'False"),
    (F::CONDITIONAL, Closed, "If k p t t2 :: k; If k 'True t t2 = t; If k 'False t t2 = t2"),
    (F::CONDITIONAL, Open, "When p a b :: Type; When 'True a b = a; When 'False a b = b"),
    (F::ENDLESS, Closed, "Loop a :: Type; Loop a = Loop a"),
    (F::ENDLESS, Closed, "Grow a :: Type; Grow a = Grow [a]"),
    (F::ENDLESS, Open, "Rep a :: Type; Rep Int = [Rep Int]"),
    (NEVER, Builtin(""), "Nat :: Type"),
    (NEVER, Builtin(""), "Symbol :: Type"),
    (NEVER, Builtin(""), "Ordering :: Type"),
    (F::LITERALS, Builtin(""), "'LT :: Ordering"),
    (F::LITERALS, Builtin(""), "'EQ :: Ordering"),
    (F::LITERALS, Builtin(""), "'GT :: Ordering"),
    (F::LITERALS, Data("nn"), "Vec n i :: Type"),
    (F::LITERALS, Closed, "Zero n :: Bool; Zero 0 = 'True; Zero n = 'False"),
    (F::LITERALS, Primitive("add"), "Add m n :: Nat"),
    (F::LITERALS, Primitive("subtract"), "Sub m n :: Nat"),
    (F::LITERALS, Primitive("multiply"), "Mul m n :: Nat"),
    (F::LITERALS, Primitive("power"), "Pow m n :: Nat"),
    (F::LITERALS, Primitive("divide"), "Div m n :: Nat"),
    (F::LITERALS, Primitive("remainder"), "Mod m n :: Nat"),
    (F::LITERALS, Primitive("log2"), "Log n :: Nat"),
    (F::LITERALS, Primitive("append"), "Append i i2 :: Symbol"),
    (F::LITERALS, Primitive("compare 'LT 'EQ 'GT"), "CmpNat m n :: Ordering"),
    (F::LITERALS, Primitive("compare 'LT 'EQ 'GT"), "CmpSymbol i i2 :: Ordering"),
];

/// A name has one kind wherever it is used. Each follows the variables of its kind.
const VARIABLES: &[(Features, &str)] = &[
    (ALWAYS, "a b ?x ?y :: Type"),
    (F::KINDS, "j k :: Type"),
    (F::FLEXIBLE_KINDS, "?k :: Type"),
    (ALWAYS, "f g ?f :: Type -> Type"),
    (F::KINDS.union(F::CONDITIONAL), "p q ?p :: Bool"),
    (F::KINDS, "u ?u :: Flag"),
    (F::KINDS, "d :: K a"),
    (F::KINDS, "s :: j"),
    (F::KINDS, "t t2 :: k"),
    (F::FLEXIBLE_KINDS, "?t :: ?k"),
    (F::KINDS, "h :: k -> Type"),
    (F::FLEXIBLE_KINDS, "?h :: ?k -> Type"),
    (F::KINDS, "e :: Bool -> Type"),
    (F::KINDS, "o ?o :: Flag -> Type"),
    (F::QUANTIFIED, "high :: (Type -> Type) -> Type"),
    (F::LITERALS, "m n ?m ?n :: Nat"),
    (F::LITERALS, "i i2 ?i :: Symbol"),
    (NEVER, "rep :: RuntimeRep"),
    (NEVER, "x y l z z2 :: Type"),
    (NEVER, "v w zf :: Type -> Type"),
    (NEVER, "v2 :: Type -> Type -> Type"),
    (NEVER, "xl :: l"),
    (NEVER, "vl :: l -> Type"),
    (NEVER, "xp zp :: Bool"),
    (NEVER, "zu :: Flag"),
    (NEVER, "zd :: K Int"),
    (NEVER, "zk :: k"),
    (NEVER, "zq :: ?k"),
];

/// Those that a quantified constraint binds.
pub const BINDERS: [Name; 9] = ["l", "x", "y", "v", "w", "v2", "xl", "vl", "xp"];

pub struct Variable {
    pub features: Features,
    pub name: Name,
    pub kind: Ty,
}

pub static ALL_VARIABLES: LazyLock<Vec<Variable>> = LazyLock::new(|| {
    let group = |&(features, text): &(Features, &'static str)| {
        let (names, kind) = text.split_once(" :: ").unwrap();
        names.split(' ').map(move |name| Variable { features, name, kind: parse(kind) })
    };
    VARIABLES.iter().flat_map(group).collect()
});

pub static ALL_DECLS: LazyLock<Vec<Decl>> = LazyLock::new(|| {
    let pair = |text: &str, sign| <[&str; 2]>::from(text.split_once(sign).unwrap()).map(parse);
    let decl = |&(features, sort, text): &(Features, Sort, &str)| {
        let mut parts = text.split("; ");
        let [header, result] = pair(parts.next().unwrap(), " :: ");
        let visible = header.args.iter().filter(|param| param.head != "k");
        let kind = visible.rfold(result.clone(), |to, param| Ty::new(ARROW, [kind_of(param.head).clone(), to]));
        Decl { features, sort, header, result, kind, equations: parts.map(|text| pair(text, " = ")).collect() }
    };
    DECLS.iter().map(decl).collect()
});

pub fn decl(name: &str) -> Option<&'static Decl> {
    static INDEX: LazyLock<FxHashMap<Name, &Decl>> =
        LazyLock::new(|| ALL_DECLS.iter().map(|decl| (decl.header.head, decl)).collect());
    INDEX.get(name).copied()
}

pub fn variable(name: &str) -> Option<&'static Variable> {
    static INDEX: LazyLock<FxHashMap<Name, &Variable>> =
        LazyLock::new(|| ALL_VARIABLES.iter().map(|variable| (variable.name, variable)).collect());
    INDEX.get(name).copied()
}

pub fn kind_of(name: &str) -> &'static Ty {
    &variable(name).unwrap_or_else(|| panic!("no variable is called `{name}`")).kind
}

/// How many invisible arguments this head has.
pub fn hidden(name: &str) -> usize {
    decl(name).map_or(0, Decl::hidden)
}

impl Decl {
    pub fn hidden(&self) -> usize {
        usize::from(self.header.args.first().is_some_and(|param| param.head == "k"))
    }

    pub fn arity(&self) -> usize {
        self.header.args.len()
    }

    pub fn is_family(&self) -> bool {
        !matches!(self.sort, Builtin(_) | Data(_) | Newtype)
    }

    pub fn role(&self, index: usize) -> Role {
        let (Builtin(roles) | Data(roles)) = self.sort else { return Role::Nominal };
        match roles.as_bytes().get(index) {
            Some(b'r') => Role::Representational,
            Some(b'p') => Role::Phantom,
            _ => Role::Nominal,
        }
    }
}

impl Ty {
    /// How many arguments belong to the head, and so cannot be split off.
    pub fn fixed(&self) -> usize {
        match (self.head, decl(self.head)) {
            (FORALL, _) => 3,
            (CAST, _) => 2,
            (_, Some(decl)) if decl.is_family() => decl.arity(),
            (_, decl) => decl.map_or(0, Decl::hidden),
        }
    }

    /// The kind of the head, and the arguments that it is applied to.
    pub fn head_kind(&self) -> Option<(Ty, &[Ty])> {
        let (kind, skipped) = match (self.head, decl(self.head)) {
            (FORALL, _) => (Ty::leaf("Type"), 3),
            (CAST, _) => (self.args.get(1)?.clone(), 2),
            (_, Some(decl)) if decl.hidden() == 0 => (decl.kind.clone(), 0),
            (_, Some(decl)) => (decl.kind.substitute(&[("k", self.args.first()?.clone())]), 1),
            (name, _) if name.starts_with('"') => (Ty::leaf("Symbol"), 0),
            (name, _) if name.as_bytes()[0].is_ascii_digit() => (Ty::leaf("Nat"), 0),
            (name, _) => (variable(name)?.kind.clone(), 0),
        };
        Some((kind, self.args.get(skipped..)?))
    }

    /// `None` unless it is well-kinded as it is spelled, with no family short of arguments.
    pub fn kind(&self) -> Option<Ty> {
        let (kind, args) = self.head_kind().filter(|_| self.args.len() >= self.fixed())?;
        let body_fits = self.head != FORALL || self.args[2].kind()?.head == "Type";
        args.iter().try_fold(body_fits.then_some(kind)?, |kind, arg| {
            let [from, to] = kind.as_arrow()?;
            (arg.kind()? == *from).then(|| to.clone())
        })
    }

    fn first_place(&self) -> usize {
        if self.head == FORALL { 2 } else { hidden(self.head) }
    }

    /// The parts that any type of the same kind can replace, outermost first.
    pub fn places(&self) -> Vec<&Ty> {
        [self].into_iter().chain(self.args.iter().skip(self.first_place()).flat_map(Ty::places)).collect()
    }

    /// With `new` at the place of this number.
    pub fn with(&self, place: usize, new: &Ty) -> Ty {
        let Some(mut place) = place.checked_sub(1) else { return new.clone() };
        let mut ty = self.clone();
        for arg in &mut ty.args[self.first_place()..] {
            let Some(later) = place.checked_sub(arg.places().len()) else {
                *arg = arg.with(place, new);
                break;
            };
            place = later;
        }
        ty
    }
}
