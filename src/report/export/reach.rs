//! What a problem mentions, and why Haskell may be unable to say it.

use crate::source::Error;
use crate::types::{
    Constructor, Flags, Flavour, Node, Problem, Sort, Ty, TyCon, Types, VarSort, deep, tuple_size, unqualified,
};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// A type with more nodes than this as a tree is refused, since Haskell cannot show it cut short.
const MAX_TREE: u64 = 1_000_000;

/// The largest tuple of types that GHC has, and the largest of constraints that GHC 9.0 has.
const MAX_TUPLE: usize = 64;
const MAX_CONJUNCTION: usize = 62;

/// The constructors that some types mention, directly or through declarations.
#[derive(Default)]
pub(super) struct Reach {
    pub cons: BTreeSet<TyCon>,
    /// Is a `forall` or a context an argument of something other than an arrow?
    pub is_impredicative: bool,
    sizes: FxHashMap<Ty, u64>,
    largest: u64,
}

impl Reach {
    fn add(&mut self, types: &Types, ty: Ty) -> u64 {
        if let Some(&size) = self.sizes.get(&ty) {
            return size;
        }
        let size = deep(|| types.children(ty).fold(1u64, |size, child| size.saturating_add(self.add(types, child))));
        self.sizes.insert(ty, size);
        self.largest = self.largest.max(size);
        self.is_impredicative |= matches!(types.node(ty), Node::App(_, argument) if types.has(argument, Flags::POLY))
            && ![Ty::FUN, Ty::CONTEXT].contains(&types.head(ty));
        let mut mentioned: Vec<Ty> = types.var(ty).map(|var| var.kind).into_iter().collect();
        if let Some(def) = types.head_con(ty).filter(|&con| self.cons.insert(con)).map(|con| &types[con]) {
            mentioned.push(def.kind);
            for c in def.constructors.iter().filter(|_| !def.builtin) {
                mentioned.extend(
                    c.fields.iter().map(|f| f.ty).chain(c.binders.iter().map(|b| b.kind)).chain(c.results.clone()),
                );
            }
            for e in &def.equations {
                mentioned.extend(e.binders.iter().map(|b| b.kind).chain(e.patterns.clone()).chain([e.rhs]));
            }
        }
        for ty in mentioned {
            deep(|| self.add(types, ty));
        }
        size
    }
}

/// The type that declares a promoted constructor, and that declaration. Lists and tuples have none.
pub(super) fn unpromoted(types: &Types, con: TyCon) -> Option<(TyCon, &Constructor)> {
    let inner = |&kind: &Ty| match types.node(kind) {
        Node::Forall(_, body) => Some(body),
        _ => types.split_arrow(kind).map(|(_, result)| result),
    };
    let owner = types.head_con(std::iter::successors(Some(types[con].kind), inner).last()?)?;
    Some((owner, types[owner].constructors.iter().find(|constructor| constructor.name == types[con].name)?))
}

/// What the problem mentions, unless Haskell cannot say the problem.
pub(super) fn reach(problem: &Problem) -> Result<Reach, Error> {
    let (types, mut reach) = (&problem.types, Reach::default());
    let refuse = |why: String| Err(Error::plain(format!("cannot export `{}`: {why}", problem.name())));
    let inputs =
        |flavour| problem.inputs.iter_enumerated().filter(move |(_, input)| input.equality.flavour.flavour == flavour);
    if problem.is_explicit {
        return refuse(
            "its kinds are explicit and unchecked; give GHC the module that it was captured from".to_owned(),
        );
    }
    if problem.merges_constraint {
        return refuse("it is well-kinded only if `Constraint` is `Type`, which in Haskell it is not".to_owned());
    }
    let mut scratch = types.clone();
    for (index, input) in problem.inputs.iter_enumerated() {
        let (equality, label) = (input.equality, problem.label(index));
        let premises = problem.quantifier(index).map_or(&[][..], |quantifier| &quantifier.premises);
        let has = |flags| premises.iter().chain([&equality]).any(|part| part.has(types, flags));
        let binders = problem.quantifier(index).map_or(&[][..], |quantifier| &quantifier.binders);
        let is_flexible = has(Flags::FLEXIBLE) || binders.iter().any(|binder| types.has(binder.kind, Flags::FLEXIBLE));
        if equality.flavour.is_given() && is_flexible {
            return refuse(format!("the Given {label} has a flexible variable, which a Haskell signature cannot"));
        }
        if has(Flags::POLY) {
            return refuse(format!("{label} has a `forall` or a context, which a constraint in GHC 9.0.2 cannot"));
        }
        if problem.quantifier(index).is_some() {
            if equality.flavour.is_nominal() || equality.has(types, Flags::FAMILY) {
                return refuse(format!(
                    "GHC takes a quantified Given such as {label} only for `Coercible`, and without a family"
                ));
            }
            let sides = premises.iter().flat_map(|premise| premise.sides());
            sides.chain(binders.iter().map(|binder| binder.kind)).for_each(|ty| _ = reach.add(types, ty));
        } else if !equality.flavour.is_nominal() && scratch.kind_of(equality.lhs) != scratch.kind_of(equality.rhs) {
            return refuse(format!("the sides of {label} differ in kind, which those of `Coercible` cannot"));
        }
    }
    if let Some((index, _)) = inputs(Flavour::Derived).next() {
        return refuse(format!(
            "{} is a Derived, which only the solver makes and Haskell cannot state",
            problem.label(index)
        ));
    }
    // A pattern signature can bind a name only where it is not in scope.
    let is_outer = |var: Ty| problem.blocks.home(var) == crate::types::BlockId::ROOT;
    let name = |&var: &Ty| types.var(var).map(|var| var.name);
    let outer: BTreeSet<_> = problem.variables.iter().filter(|&&var| is_outer(var)).filter_map(name).collect();
    if let Some(name) =
        problem.variables.iter().filter(|&&var| !is_outer(var)).filter_map(name).find(|name| outer.contains(name))
    {
        return refuse(format!(
            "`{}` names one variable inside an implication and another outside",
            &types.names[name]
        ));
    }
    let mut rigid = problem.variables.iter().filter_map(|&ty| types.var(ty)).filter(|var| var.sort == VarSort::Rigid);
    if let Some(var) = rigid.find(|var| types.has(var.kind, Flags::FLEXIBLE)) {
        return refuse(format!(
            "the kind of `{}` has a flexible variable, which a Haskell signature cannot",
            &types.names[var.name]
        ));
    }
    reach.add(types, Ty::TYPE);
    for flavour in [Flavour::Given, Flavour::Wanted] {
        for side in inputs(flavour).flat_map(|(_, input)| input.equality.sides()) {
            reach.add(types, side);
        }
        let hidden = reach.cons.iter().find(|&&con| problem.scope.hides(con, 0));
        let decomposes = inputs(Flavour::Given).any(|(_, input)| !input.equality.flavour.is_nominal());
        if let Some(&con) = hidden.filter(|_| flavour == Flavour::Given && decomposes) {
            let name = types.name(con);
            return refuse(format!(
                "a Given mentions `{name}`, and one module cannot hide its own newtype's constructor"
            ));
        }
    }
    for &con in &reach.cons {
        let (def, name) = (&types[con], types.name(con));
        let mut declared = def.constructors.iter().map(|c| &types.names[c.name]).chain([name]).filter(|_| !def.builtin);
        if let Some(name) = declared.find(|name| unqualified(name) != *name) {
            return refuse(format!("Haskell cannot declare the qualified name `{name}`"));
        }
        if def.operation.is_some() {
            return refuse(format!("`{name}` is a primitive family, which a module cannot declare"));
        }
        if def.sort == Sort::Literal && name.starts_with('\'') {
            return refuse(format!("GHC 9.0.2 has no type like the character {name}"));
        }
        let widest = if def.sort == Sort::Class { MAX_CONJUNCTION } else { MAX_TUPLE };
        if tuple_size(name).is_some_and(|size| size > widest) {
            return refuse(format!("GHC 9.0.2 has no such tuple of more than {widest} components"));
        }
        if def.sort.is_family() && def.equations.iter().any(|equation| types.has(equation.rhs, Flags::POLY)) {
            return refuse(format!("an equation of `{name}` has a `forall` or a context, which in Haskell none can"));
        }
        for instance in def.equations.iter().filter(|_| def.sort == Sort::DataFamily) {
            let generic = scratch.skolems_for(&instance.binders);
            let field = scratch.instantiate(instance.rhs, &generic);
            if scratch.kind_of(field).is_some_and(|kind| kind != Ty::TYPE && !scratch.has(kind, Flags::FAMILY)) {
                return refuse(format!("the field of an instance of `{name}` is not of kind `Type`"));
            }
        }
        let promoted = (def.sort == Sort::Promoted).then(|| unpromoted(types, con)).flatten();
        if promoted.is_some_and(|(_, constructor)| constructor.fields.iter().any(|field| field.is_constraint)) {
            return refuse(format!("`{name}` has a context, and GHC 9.10 promotes no such constructor"));
        }
        if let Some(owner) = promoted.map(|(owner, _)| types.name(owner)).filter(|&owner| unqualified(owner) != owner) {
            let owner = unqualified(owner);
            return refuse(format!(
                "`{name}` can be imported only with the built-in `{owner}`, and the file has its own"
            ));
        }
    }
    match reach.largest > MAX_TREE {
        true => refuse(format!("written out, a type is past the limit of {MAX_TREE} nodes")),
        false => Ok(reach),
    }
}
