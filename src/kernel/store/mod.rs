//! The arena of hash-consed types. Two types are identical exactly when their ids are.

pub(crate) mod arena;
mod entry;
mod index;
mod kind_of;
mod layered;
mod meter;
mod names;
mod small_map;
mod spine;
mod subst;

pub(crate) use index::index_type;
pub(crate) use meter::Meter;
pub(crate) use names::{Names, Symbol};
pub(crate) use small_map::SmallMap;
pub(crate) use subst::{Visit, deep};

use super::{Binder, Lineage, Role, Sort, TyCon, TyConDef};
use entry::{CROWDED, Entry, Halves, LISTED, Note, Prehashed, Tag};
use layered::{Layered, LayeredMap};
use rustc_hash::{FxHashMap, FxHasher};
use smallvec::SmallVec;
use std::hash::BuildHasherDefault;
use std::num::NonZeroU32;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

/// Counts from 1, so that an `Option<Ty>` is no larger.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Ty(NonZeroU32);

impl Ty {
    /// As in GHC, `Type` is `TYPE 'LiftedRep`.
    pub const TYPE: Ty = Ty::at(0);
    /// `TYPE`, which makes a kind from a run-time representation.
    pub const TYPE_OF: Ty = Ty::at(1);
    pub const RUNTIME_REP: Ty = Ty::at(2);
    /// The `=>` of `c => t`.
    pub const CONTEXT: Ty = Ty::at(3);
    pub const CONSTRAINT: Ty = Ty::at(4);
    /// `->`, whose invisible arguments are the representations of its two sides.
    pub const FUN: Ty = Ty::at(5);
    pub const LIFTED: Ty = Ty::at(6);
    /// `->` between lifted types.
    pub const ARROW: Ty = Ty::at(8);

    #[inline]
    pub(super) const fn at(slot: u32) -> Ty {
        Ty(NonZeroU32::MIN.saturating_add(slot))
    }

    #[inline]
    pub(super) fn slot(self) -> u32 {
        self.0.get() - 1
    }

    #[inline]
    pub fn index(self) -> usize {
        self.slot() as usize
    }
}

/// A declaration, such as a new literal, takes about as much memory as this many nodes.
const DECLARATION_WORK: u64 = 12;
pub(super) const INLINE_ARGS: usize = 6;
pub(crate) type Args = SmallVec<[Ty; INLINE_ARGS]>;

/// Kinds are types. A poly-kinded constructor takes its kinds as leading, invisible arguments,
/// and a family call is an application spine with exactly the family's arity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Var(u32),
    Con(TyCon),
    App(Ty, Ty),
    /// A variable bound by a declaration, an equation or a data constructor.
    Param(u32),
    /// A variable bound by `forall`, as a de Bruijn index.
    Bound(u32),
    /// The binder's kind and the body.
    Forall(Ty, Ty),
    Cast(Ty, u32),
}

bitflags::bitflags! {
    /// What occurs somewhere in a type, so that traversals skip what cannot concern them.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(crate) struct Flags: u16 {
        const VAR = 1;
        const FLEXIBLE = 1 << 1;
        const NAME = 1 << 2;
        const SKOLEM = 1 << 3;
        const FAMILY = 1 << 4;
        const NEWTYPE = 1 << 5;
        const PARAM = 1 << 6;
        const BOUND = 1 << 7;
        /// A `forall` or a context.
        const POLY = 1 << 8;
        const CAST = 1 << 9;
        /// The kind `Constraint`, which is not `Type` but not apart from it either.
        const CONSTRAINT = 1 << 10;
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum VarSort {
    Rigid,
    /// May be filled: by the solver, or by kind inference if it stands for a kind.
    Flexible,
    /// Made by the solver to stand for a family call.
    Name,
    /// Stands for the variable of an opened `forall`.
    Skolem,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Var {
    pub name: Symbol,
    pub sort: VarSort,
    pub kind: Ty,
    /// What a flexible variable is filled with, or the call that a name stands for.
    pub definition: Option<Ty>,
}

impl Var {
    /// Is it flexible, and not the user's?
    pub fn is_unknown(&self) -> bool {
        self.sort == VarSort::Flexible && self.name == Symbol::ANONYMOUS
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Cast {
    pub kind: Ty,
    /// The index of the coercion that justifies the cast; types do not depend on evidence.
    pub witness: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Types {
    pub names: Arc<Names>,
    /// What `Type` is printed as, since a file may take that name.
    pub type_name: Symbol,
    /// Nodes visited or built so far. The solver charges it to its fuel.
    pub work: Meter,
    entries: Layered<Entry>,
    /// The types before this one have been frozen, so their lists of uses may be incomplete.
    lists_from: usize,
    /// Room for the compiled axioms to work in.
    pub slots: Vec<Ty>,
    /// Those that are in no list of uses.
    applications: LayeredMap<Halves, Ty, BuildHasherDefault<Prehashed>>,
    others: LayeredMap<Node, Ty, BuildHasherDefault<FxHasher>>,
    vars: Layered<Var>,
    declared_vars: usize,
    tycons: Layered<TyConDef>,
    casts: Vec<Cast>,
    /// What the user called the variable of each `forall`. It is no part of the type.
    binder_names: Arc<FxHashMap<Ty, Symbol>>,
    /// For printing only: each constructor's invisible arguments that follow a visible one.
    pub unwritten: Arc<Vec<(TyCon, usize)>>,
    pub(super) literals: Arc<FxHashMap<Symbol, TyCon>>,
    pub lineage: Lineage,
    /// How many of the first declarations are known to be valid.
    pub(super) validated: usize,
    /// Has no variable changed since the substitution was found finite?
    is_finite: bool,
    omits_casts: bool,
}

impl Types {
    pub fn new(names: Arc<Names>) -> Self {
        let mut types = Types {
            names,
            type_name: Symbol::TYPE,
            work: Meter::default(),
            entries: Layered::default(),
            lists_from: 0,
            slots: Vec::new(),
            applications: LayeredMap::new(),
            others: LayeredMap::new(),
            vars: Layered::default(),
            declared_vars: 0,
            tycons: Layered::default(),
            casts: Vec::new(),
            binder_names: Arc::default(),
            unwritten: Arc::default(),
            literals: Arc::default(),
            lineage: Default::default(),
            validated: 0,
            is_finite: false,
            omits_casts: false,
        };
        types.declare_primitives();
        types
    }

    /// Makes the constants of [`Ty`], in the order of their ids. Their kinds mention each other.
    fn declare_primitives(&mut self) {
        let star = Node::App(Ty::TYPE_OF, Ty::LIFTED);
        self.entries.push(self.leaf_entry(star, Flags::empty()));
        let names = [Symbol::TYPE_OF, Symbol::RUNTIME_REP, Symbol::CONTEXT, Symbol::CONSTRAINT, Symbol::ARROW];
        let [type_of, _, context, _, fun] = names.map(|name| self.declare(TyConDef::new(name, Sort::Data, Ty::TYPE)));
        self.declare(TyConDef::new(Symbol::LIFTED, Sort::Promoted, Ty::RUNTIME_REP));
        self.entries[Ty::CONTEXT.slot()].flags |= Flags::POLY;
        self.entries[Ty::CONSTRAINT.slot()].flags |= Flags::CONSTRAINT;
        let arrow = self.apps(Ty::FUN, &[Ty::LIFTED; 2]);
        debug_assert_eq!(arrow, Ty::ARROW);
        let earlier_use = self.entries[Ty::LIFTED.slot()].last_use.replace(Ty::TYPE);
        self.entries[Ty::TYPE.slot()] = Entry { earlier_use, ..self.describe(star) };

        self[type_of].kind = self.arrows(&[Ty::RUNTIME_REP], Ty::TYPE);
        self[context].kind = self.arrows(&[Ty::CONSTRAINT, Ty::TYPE], Ty::TYPE);
        self[context].roles = vec![Role::Representational; 2];
        let representations = vec![Binder { name: Symbol::ANONYMOUS, kind: Ty::RUNTIME_REP }; 2];
        let sides = [0, 1].map(|i| {
            let representation = self.param(i);
            self.app(Ty::TYPE_OF, representation)
        });
        let kind = self.arrows(&sides, Ty::TYPE);
        self[fun].kind = self.quantify(&representations, kind);
        self[fun].roles = vec![Role::Nominal, Role::Nominal, Role::Representational, Role::Representational];
        (self[fun].params, self[fun].invisible) = (representations, 2);
    }

    /// Shares everything declared so far with each later clone.
    pub fn freeze(&mut self) {
        self.seal();
        self.declared_vars = self.vars.len();
        self.tycons.freeze();
        self.applications.freeze();
        self.others.freeze();
    }

    /// Makes clones cheap once no variable is to change any more.
    pub fn seal(&mut self) {
        self.entries.freeze();
        self.lists_from = self.lists_from.max(self.entries.frozen_len());
        self.vars.freeze();
    }

    /// Changes a declaration for this store alone, even after it was frozen.
    pub fn redefine(&mut self, con: TyCon) -> &mut TyConDef {
        if con.index() < self.validated {
            self.validated = 0;
        }
        let def = self.tycons.unshare(con.0);
        def.compiled.take();
        def
    }

    /// Says that the types are well kinded only by casts that their text leaves out, as a real
    /// program's are. The kinds of arguments are then taken on trust.
    pub fn omit_casts(&mut self) {
        self.omits_casts = true;
    }

    /// For a store that goes on without the coercions that its casts refer to.
    pub fn erase_casts(&mut self) {
        self.omit_casts();
        let erase = |types: &mut Types, ty| {
            types.map(ty, Flags::CAST, |types, ty, _| types.unfold(ty).map_or(Visit::Descend, Visit::Follow))
        };
        let end = if self.casts.is_empty() { 0 } else { self.vars.len() };
        for id in self.declared_vars as u32..end as u32 {
            let var = self.vars[id];
            let (kind, definition) = (erase(self, var.kind), var.definition.map(|value| erase(self, value)));
            self.vars[id] = Var { kind, definition, ..var };
        }
    }

    pub fn omits_casts(&self) -> bool {
        self.omits_casts
    }

    /// Lets every declaration be changed, for this store alone.
    pub fn thaw_declarations(&mut self) {
        self.tycons.thaw();
    }

    /// Undoes [`Self::seal`].
    pub fn thaw_variables(&mut self) {
        self.entries.thaw();
        self.vars.thaw();
    }

    pub fn binder_name(&self, forall: Ty) -> Symbol {
        self.binder_names.get(&forall).copied().unwrap_or(Symbol::ANONYMOUS)
    }

    /// The first name stays.
    pub(super) fn name_binder(&mut self, forall: Ty, name: Symbol) {
        if name != Symbol::ANONYMOUS && !self.binder_names.contains_key(&forall) {
            Arc::make_mut(&mut self.binder_names).insert(forall, name);
        }
    }

    /// For a name that the source does not have.
    pub fn symbol(&mut self, name: &str) -> Symbol {
        self.names.get(name).unwrap_or_else(|| Arc::make_mut(&mut self.names).intern(name))
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Those made since the declarations were checked.
    pub fn variables(&self) -> impl Iterator<Item = &Var> {
        (self.declared_vars..self.vars.len()).map(|index| &self.vars[index as u32])
    }

    pub fn tycons(&self) -> impl ExactSizeIterator<Item = TyCon> + use<> {
        (0..self.tycons.len() as u32).map(TyCon)
    }

    /// For a node that is about to be added, as if it had no parts.
    fn leaf_entry(&self, node: Node, flags: Flags) -> Entry {
        Entry::leaf(node, Ty::at(self.len() as u32), flags)
    }

    /// The sort and arity must be final: each application of the constructor caches them.
    pub fn declare(&mut self, def: TyConDef) -> TyCon {
        self.work.add(DECLARATION_WORK);
        let con = TyCon(self.tycons.len() as u32);
        let flags = match def.sort {
            Sort::Newtype | Sort::DataFamily => Flags::NEWTYPE,
            sort if sort.is_family() => Flags::FAMILY,
            _ => Flags::empty(),
        };
        let note = if def.sort.is_family() { Note::of_family(def.arity(), 0) } else { Note::None };
        let ty = Ty::at(self.entries.push(Entry { note, ..self.leaf_entry(Node::Con(con), flags) }));
        self.tycons.push(TyConDef { ty, compiled: Default::default(), ..def });
        con
    }

    pub fn new_var(&mut self, name: Symbol, sort: VarSort, kind: Ty) -> Ty {
        self.work.add(1);
        let id = self.vars.push(Var { name, sort, kind, definition: None });
        let flags = match sort {
            VarSort::Rigid => Flags::empty(),
            VarSort::Flexible => Flags::FLEXIBLE,
            VarSort::Name => Flags::NAME,
            VarSort::Skolem => Flags::SKOLEM,
        };
        let note = if kind == Ty::TYPE { Note::Plain } else { Note::None };
        Ty::at(self.entries.push(Entry { note, ..self.leaf_entry(Node::Var(id), Flags::VAR | flags) }))
    }

    pub fn fresh(&mut self, sort: VarSort, kind: Ty) -> Ty {
        self.new_var(Symbol::ANONYMOUS, sort, kind)
    }

    pub fn cast(&mut self, ty: Ty, cast: Cast) -> Ty {
        self.casts.push(cast);
        self.intern(Node::Cast(ty, self.casts.len() as u32 - 1))
    }

    pub fn cast_info(&self, id: u32) -> Cast {
        self.casts[id as usize]
    }

    /// For every node but variables and constructors, which are made once.
    #[inline]
    pub fn intern(&mut self, node: Node) -> Ty {
        if let Node::App(f, x) = node {
            return self.app(f, x);
        }
        self.work.add(1);
        self.others.get(&node).copied().unwrap_or_else(|| {
            let ty = Ty::at(self.entries.push(self.describe(node)));
            self.others.insert(node, ty);
            ty
        })
    }

    /// The first few applications of a type to older ones are listed under it, and so lie near it
    /// in memory. Most types are in no more.
    #[inline]
    pub fn app(&mut self, f: Ty, x: Ty) -> Ty {
        self.work.add(1);
        let younger = f.max(x);
        let (mut next, mut listed) = (self.entries[younger.slot()].last_use, 0);
        if next == CROWDED {
            return self.by_hash(f, x);
        }
        while let Some(ty) = next {
            let entry = &self.entries[ty.slot()];
            if entry.fields == [f, x] {
                return ty;
            }
            (next, listed) = (entry.earlier_use, listed + 1);
        }
        if younger.index() < self.lists_from { self.by_hash(f, x) } else { self.add_use(f, x, listed) }
    }

    #[inline(never)]
    fn add_use(&mut self, f: Ty, x: Ty, listed: usize) -> Ty {
        let (entry, ty) = (self.describe(Node::App(f, x)), Ty::at(self.len() as u32));
        let earlier_use = self.entries[f.max(x).slot()].last_use.replace(ty);
        self.entries.push_and_gather(Entry { earlier_use, ..entry });
        if listed == LISTED {
            let latest = std::mem::replace(&mut self.entries[f.max(x).slot()].last_use, CROWDED);
            for ty in std::iter::successors(latest, |ty| self.entries[ty.slot()].earlier_use) {
                self.applications.insert(Halves(self.entries[ty.slot()].fields), ty);
            }
        }
        ty
    }

    #[inline(never)]
    fn by_hash(&mut self, f: Ty, x: Ty) -> Ty {
        self.applications.get(&Halves([f, x])).copied().unwrap_or_else(|| {
            let ty = Ty::at(self.len() as u32);
            self.entries.push_and_gather(self.describe(Node::App(f, x)));
            self.applications.insert(Halves([f, x]), ty);
            ty
        })
    }

    #[inline(always)]
    fn describe(&self, node: Node) -> Entry {
        let (pair, own) = match node {
            Node::App(f, x) => (Some((f, x)), Flags::empty()),
            Node::Forall(kind, body) => (Some((kind, body)), Flags::POLY),
            Node::Cast(ty, _) => (Some((ty, ty)), Flags::CAST),
            Node::Param(_) => (None, Flags::PARAM),
            Node::Bound(_) => (None, Flags::BOUND),
            Node::Var(_) | Node::Con(_) => unreachable!("made by `new_var` and `declare`"),
        };
        let mut entry = self.leaf_entry(node, own);
        if let Some((a, b)) = pair.map(|(a, b)| (&self.entries[a.slot()], &self.entries[b.slot()])) {
            (entry.height, entry.flags) = (1 + a.height.max(b.height), own | a.flags | b.flags);
            if matches!(node, Node::App(..)) {
                (entry.head, entry.arg_count) = (a.head, a.arg_count + 1);
                if let Some(family) = (a.note == Note::Unsaturated).then(|| self.head_def(a.head)).flatten() {
                    entry.note = Note::of_family(family.arity(), entry.arg_count);
                }
            }
        }
        entry
    }

    pub fn param(&mut self, index: usize) -> Ty {
        self.intern(Node::Param(index as u32))
    }

    #[inline]
    pub fn node(&self, ty: Ty) -> Node {
        self.entries[ty.slot()].node()
    }

    #[inline]
    pub fn flags(&self, ty: Ty) -> Flags {
        self.entries[ty.slot()].flags
    }

    #[inline]
    pub fn has(&self, ty: Ty, any_of: Flags) -> bool {
        self.flags(ty).intersects(any_of)
    }

    #[inline]
    pub fn height(&self, ty: Ty) -> u32 {
        self.entries[ty.slot()].height
    }

    /// The `f` of `f x1 … xn`.
    #[inline]
    pub fn head(&self, ty: Ty) -> Ty {
        self.entries[ty.slot()].head
    }

    #[inline]
    pub fn arg_count(&self, ty: Ty) -> usize {
        self.entries[ty.slot()].arg_count as usize
    }

    /// Is this a family applied to exactly its arity?
    #[inline]
    pub fn is_call(&self, ty: Ty) -> bool {
        self.entries[ty.slot()].note == Note::Call
    }

    /// Is this a family with too few arguments? That is no type.
    #[inline]
    pub fn is_unsaturated(&self, ty: Ty) -> bool {
        self.entries[ty.slot()].note == Note::Unsaturated
    }

    /// The two halves of an application, be it a family call or not.
    #[inline]
    pub fn halves(&self, ty: Ty) -> Option<(Ty, Ty)> {
        let Entry { tag, fields: [f, x], .. } = self.entries[ty.slot()];
        (tag == Tag::App).then_some((f, x))
    }

    #[inline]
    pub fn is_var(&self, ty: Ty) -> bool {
        self.entries[ty.slot()].tag == Tag::Var
    }

    #[inline]
    pub fn var(&self, ty: Ty) -> Option<&Var> {
        match self.node(ty) {
            Node::Var(id) => Some(&self.vars[id]),
            _ => None,
        }
    }

    /// `ty` must be a variable made since the store was frozen.
    pub fn var_mut(&mut self, ty: Ty) -> &mut Var {
        let Node::Var(id) = self.node(ty) else { unreachable!("not a variable") };
        (self.entries[ty.slot()].note, self.is_finite) = (Note::None, false);
        &mut self.vars[id]
    }

    #[inline]
    pub fn is_plain_variable(&self, ty: Ty) -> bool {
        self.entries[ty.slot()].note == Note::Plain
    }

    #[inline]
    pub fn var_sort(&self, ty: Ty) -> Option<VarSort> {
        // The flags say the same as the variable's record, which is one more cache miss away.
        self.is_var(ty).then(|| match self.flags(ty) - Flags::VAR {
            Flags::FLEXIBLE => VarSort::Flexible,
            Flags::NAME => VarSort::Name,
            Flags::SKOLEM => VarSort::Skolem,
            _ => VarSort::Rigid,
        })
    }

    /// What `ty` is filled with, if it is a filled flexible variable.
    #[inline]
    pub fn filling(&self, ty: Ty) -> Option<Ty> {
        self.has(ty, Flags::FLEXIBLE).then(|| self.var(ty)?.definition).flatten()
    }

    /// A constructor's name, without its module.
    pub fn name(&self, con: TyCon) -> &str {
        &self.names[self[con].name]
    }
}

impl Index<TyCon> for Types {
    type Output = TyConDef;

    #[inline]
    fn index(&self, con: TyCon) -> &TyConDef {
        &self.tycons[con.0]
    }
}

impl IndexMut<TyCon> for Types {
    fn index_mut(&mut self, con: TyCon) -> &mut TyConDef {
        self.redefine(con)
    }
}
