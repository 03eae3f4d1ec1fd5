//! The rule for axioms: a family's equations, a newtype's unwrapping, and arithmetic.

use super::fact::{Refusal, require};
use super::sieve::{FEW, Sieve};
use super::{Binder, EqRel, Equation, Flags, Node, Sort, Ty, TyCon, Types};
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(super) struct Axioms {
    kind_role: EqRel,
    sieve: Sieve,
    /// Whether an earlier and a later branch of a family disagree.
    rivals: FxHashMap<(TyCon, usize, usize), bool>,
    /// Whether some equation of a family matches kinds.
    reads_kinds: FxHashMap<TyCon, bool>,
    binding: Binding,
}

impl Axioms {
    pub fn new(kind_role: EqRel) -> Self {
        let (sieve, rivals, reads_kinds, binding) = Default::default();
        Axioms { kind_role, sieve, rivals, reads_kinds, binding }
    }

    /// Among the first `count` equations, all that `args` are not plainly apart from.
    pub fn suspects(
        &mut self,
        types: &Types,
        con: TyCon,
        args: &[Ty],
        count: usize,
    ) -> impl Iterator<Item = usize> + use<> {
        let (all, some) =
            if count > FEW { (0..0, self.sieve.suspects(types, con, args)) } else { (0..count, Vec::new()) };
        all.chain(some.into_iter().filter(move |&index| index < count))
    }

    /// What a call reduces to, by whichever equation applies.
    pub fn reduce(&mut self, types: &mut Types, call: Ty) -> Option<Ty> {
        let (con, args) = (types.head_con(call)?, types.args(call));
        let count = types[con].equations.len();
        self.suspects(types, con, &args, count).chain([count]).find_map(|i| self.apply(types, con, call, i, None).ok())
    }

    /// The reduct of `redex`, whose head is `con`, by this equation.
    #[inline]
    pub fn apply(
        &mut self,
        types: &mut Types,
        con: TyCon,
        redex: Ty,
        index: usize,
        hint: Option<Ty>,
    ) -> Result<Ty, Refusal> {
        let (args, sort) = (types.args(redex), types[con].sort);
        require(types.is_call(redex) || !sort.is_family(), Refusal::Axiom)?;
        let Some(equation) = types[con].equations.get(index).cloned() else {
            return self.operation(types, con, index, &args).ok_or(Refusal::Axiom);
        };
        // With representational casts, `F (f ('True |> Flag))` and `F (f 'True)` are equal.
        let is_blind = self.kind_role == EqRel::Nominal
            || sort == Sort::Newtype
            || !*self.reads_kinds.entry(con).or_insert_with(|| types.matches_kinds(con));
        require(is_blind, Refusal::Role)?;
        let missing = equation.patterns.len().checked_sub(args.len()).ok_or(Refusal::Axiom)?;
        require(sort != Sort::ClosedFamily || self.is_unshadowed(types, con, index, &args), Refusal::NotApart)?;
        let rhs = types.eta_reduce(con, &equation, missing).ok_or(Refusal::Axiom)?;
        require(self.binding.bind(types, &equation, &args), Refusal::Axiom)?;
        let values = &self.binding.values;
        if let Some(confirmed) = hint.filter(|&hint| is_instance(types, rhs, values, hint, &mut { u8::MAX })) {
            return Ok(confirmed);
        }
        for (index, _) in values.iter().enumerate().filter(|(_, value)| value.is_none()) {
            let param = types.param(index);
            require(!types.mentions(rhs, param), Refusal::Axiom)?;
        }
        let built = types.instantiate(rhs, &Vec::from_iter(values.iter().map(|value| value.unwrap_or(Ty::TYPE))));
        Ok(hint.filter(|&hint| equation.matches_kinds && types.zonk(hint) == types.zonk(built)).unwrap_or(built))
    }

    /// A built-in operation comes after its family's equations, so that it cannot contradict them.
    fn operation(&mut self, types: &mut Types, con: TyCon, index: usize, args: &[Ty]) -> Option<Ty> {
        let operation = types[con].operation.filter(|_| index == types[con].equations.len())?;
        let is_last = self.suspects(types, con, args, index).all(|other| {
            let equation = Arc::clone(&types[con].equations[other]);
            types.is_apart(&equation, args)
        });
        types.evaluate(operation, args).ok().filter(|_| is_last)
    }

    /// A closed family's branch may be used only where each earlier one is apart or agrees.
    fn is_unshadowed(&mut self, types: &mut Types, con: TyCon, index: usize, args: &[Ty]) -> bool {
        let branch = |types: &Types, at: usize| Arc::clone(&types[con].equations[at]);
        self.suspects(types, con, args, index).all(|earlier| {
            let disagree = || !types.are_compatible(&branch(types, earlier), &branch(types, index));
            !*self.rivals.entry((con, earlier, index)).or_insert_with(disagree)
                || types.is_apart(&branch(types, earlier), args)
        })
    }
}

impl Types {
    /// The right side without its last `count` arguments, which must be the last patterns, be
    /// variables, and occur nowhere else: `List a = [a]` gives `List = []`. A kind is somewhere else:
    /// `D (f (a :: k)) k = Maybe k` says nothing of `D (Proxy 'True) Int`.
    #[inline]
    pub fn eta_reduce(&mut self, con: TyCon, equation: &Equation, count: usize) -> Option<Ty> {
        (0..equation.patterns.len()).rev().take(count).try_fold(equation.rhs, |rhs, last| {
            let (f, x) = self.split_app(rhs)?;
            let prefix = self.apps(self[con].ty, &equation.patterns[..last]);
            self.take_alike([prefix, f], &equation.binders).then_some(())?;
            let is_last = x == equation.patterns[last] && matches!(self.node(x), Node::Param(_));
            let is_dropped = |index| equation.patterns[last..].iter().any(|&ty| self.node(ty) == Node::Param(index));
            let kinds = (0..).zip(&equation.binders).filter(|&(index, _)| !is_dropped(index)).map(|(_, b)| &b.kind);
            let mut elsewhere = equation.patterns[..last].iter().chain([&f]).chain(kinds);
            (is_last && !elsewhere.any(|&ty| self.mentions(ty, x))).then_some(f)
        })
    }

    /// Do two types that have one kind when applied to an argument also have one without it? They need
    /// not if it is a kind, as in `N k = T @k`, or follows `=>`, as in `N (a :: TYPE r) = C => a`.
    fn take_alike(&mut self, sides: [Ty; 2], binders: &[Binder]) -> bool {
        let generic = self.skolems_for(binders);
        let kinds = sides.map(|side| {
            let side = self.instantiate(side, &generic);
            self.kind_of(side)
        });
        let is_arrow = |kind: Option<Ty>| match kind {
            Some(kind) if matches!(self.node(kind), Node::Forall(..)) => false,
            _ => self.omits_casts() || kind.is_some_and(|kind| self.split_arrow(kind).is_some()),
        };
        kinds.into_iter().all(is_arrow) && (self.head(sides[1]) != Ty::CONTEXT || kinds[0] == kinds[1])
    }

    /// Does an equation of `con` look at kinds?
    pub fn matches_kinds(&self, con: TyCon) -> bool {
        self[con].equations.iter().any(|equation| equation.matches_kinds)
    }
}

/// True only if `ty` is `pattern` at these values. It looks up no type, and gives up after `steps`,
/// since a pattern can be exponential as a tree.
fn is_instance(types: &Types, mut pattern: Ty, values: &[Option<Ty>], mut ty: Ty, steps: &mut u8) -> bool {
    loop {
        match (types.node(pattern), types.halves(ty)) {
            _ if !types.has(pattern, Flags::PARAM) => return pattern == ty,
            (Node::Param(i), _) => return values[i as usize] == Some(ty),
            (Node::App(f, x), Some((g, y))) if *steps > 0 => {
                *steps -= 1;
                let fits = match types.node(x) {
                    Node::Param(i) => values[i as usize] == Some(y),
                    _ => is_instance(types, x, values, y, steps),
                };
                if !fits {
                    return false;
                }
                (pattern, ty) = (f, g);
            }
            _ => return false,
        }
    }
}

/// The binders' values that make some patterns into some types. Its buffers serve every axiom.
#[derive(Clone, Debug, Default)]
pub(crate) struct Binding {
    pub values: Vec<Option<Ty>>,
    pending: Vec<(Ty, Ty)>,
    /// What each large part of a pattern stands for.
    images: FxHashMap<Ty, Ty>,
}

impl Binding {
    pub fn bind(&mut self, types: &mut Types, equation: &Equation, args: &[Ty]) -> bool {
        let with_kinds = equation.matches_kinds;
        self.values.clear();
        self.values.resize(equation.binders.len(), None);
        self.pending.clear();
        if !self.images.is_empty() {
            self.images = FxHashMap::default();
        }
        let mut arguments = equation.patterns.iter().copied().zip(args.iter().copied());
        while let Some((mut pattern, mut ty)) = self.pending.pop().or_else(|| arguments.next()) {
            let earlier = loop {
                match types.node(pattern) {
                    Node::Param(i) => break self.values[i as usize].replace(ty),
                    Node::App(f, x) if types.has(pattern, Flags::PARAM) => {
                        if let Some(earlier) =
                            (types.height(pattern) > 8).then(|| self.images.insert(pattern, ty)).flatten()
                        {
                            break Some(earlier);
                        }
                        let Some((g, y)) = types.split_app(ty) else { return false };
                        match types.node(x) {
                            // Most arguments are variables, which need not wait.
                            Node::Param(i) if !with_kinds && *self.values[i as usize].get_or_insert(y) == y => {}
                            _ => self.pending.push((x, y)),
                        }
                        (pattern, ty) = (f, g);
                    }
                    _ => break Some(pattern),
                }
            };
            match (earlier, types.node(pattern)) {
                (Some(earlier), _) if earlier != ty && !(with_kinds && types.zonk(earlier) == types.zonk(ty)) => {
                    return false;
                }
                (None, Node::Param(i)) if with_kinds => match types.kind_of(ty) {
                    Some(kind) => self.pending.push((equation.binders[i as usize].kind, types.zonk(kind))),
                    None => return false,
                },
                _ => {}
            }
        }
        true
    }
}
