//! Flattening: each nested family call gives way to a name, and an equality that defines it.

use super::rewrite::Rewritten;
use super::{Id, Marks, Origin, Solver};
use crate::evidence::Coercion;
use crate::types::{Equality, Flags, Flavour, FlavourRole, Node, Ty, VarSort, deep};
use rustc_hash::FxHashMap;

type Memo = FxHashMap<Ty, Rewritten>;

impl Solver<'_> {
    /// Flattens all but the head of the left side.
    pub(super) fn flatten_rule(&mut self, id: Id) -> Id {
        let (Equality { lhs, rhs, .. }, memo) = (self[id].equality, &mut Memo::default());
        let sides = [self.flatten_arguments(id, lhs, memo), self.flatten(id, rhs, memo)];
        self.replace_sides(id, Origin::Flattened, sides)
    }

    pub(super) fn flatten_sides(&mut self, id: Id) -> Id {
        let (Equality { lhs, rhs, .. }, memo) = (self[id].equality, &mut Memo::default());
        let sides = [lhs, rhs].map(|side| self.flatten(id, side, memo));
        self.replace_sides(id, Origin::Flattened, sides)
    }

    fn flatten_arguments(&mut self, id: Id, ty: Ty, memo: &mut Memo) -> Rewritten {
        let Node::App(f, x) = self.types.node(ty) else { return Rewritten::same(ty) };
        let (f, x) = deep(|| (self.flatten_arguments(id, f, memo), self.flatten(id, x, memo)));
        self.congruence(ty, f, x)
    }

    /// A `forall` is left alone, since its calls may mention its variable.
    fn flatten(&mut self, id: Id, ty: Ty, memo: &mut Memo) -> Rewritten {
        if !self.types.has(ty, Flags::FAMILY | Flags::FLEXIBLE) {
            return Rewritten::same(ty);
        }
        if let Some(&known) = memo.get(&ty) {
            return known;
        }
        self.types.work += 1;
        let flat = deep(|| {
            if let Some(value) = self.types.filling(ty) {
                let (unfold, rest) = (self.coercions.add(Coercion::Definition(ty)), self.flatten(id, value, memo));
                Rewritten { ty: rest.ty, co: self.coercions.trans(unfold, rest.co) }
            } else if self.types.is_call(ty) {
                let call = self.flatten_arguments(id, ty, memo);
                let named = self.name(id, call.ty);
                Rewritten { ty: named.ty, co: self.coercions.trans(call.co, named.co) }
            } else if let Node::App(f, x) = self.types.node(ty) {
                let (f, x) = (self.flatten(id, f, memo), self.flatten(id, x, memo));
                self.congruence(ty, f, x)
            } else {
                Rewritten::same(ty)
            }
        });
        memo.insert(ty, flat);
        flat
    }

    /// `F xs ~ %n` holds by definition, so it is a Given unless only a Derived has use for it.
    fn name(&mut self, id: Id, call: Ty) -> Rewritten {
        let derived = self[id].equality.flavour.flavour == Flavour::Derived;
        let known = self.names.get(&(call, derived)).copied();
        let name = known.unwrap_or_else(|| {
            let kind = self.types.kind_of(call).unwrap_or(Ty::TYPE);
            self.types.fresh(VarSort::Name, kind)
        });
        let definition = self.coercions.add(Coercion::Definition(name));
        let co = self.coercions.sym(definition);
        if known.is_none() {
            self.names.insert((call, derived), name);
            self.types.var_mut(name).definition = Some(call);
            if self.types.has(call, Flags::FLEXIBLE | Flags::NAME) {
                self.components.join(&self.types, name, call);
            }
            let (flavour, evidence) = if derived { (FlavourRole::DN, self.absent) } else { (FlavourRole::GN, co) };
            let naming = self.child(id, Origin::Naming, Equality { flavour, lhs: call, rhs: name }, evidence);
            self[naming].generation += 1;
            self[naming].marks = Marks::empty();
            self.enqueue(naming);
        }
        Rewritten { ty: name, co }
    }
}
