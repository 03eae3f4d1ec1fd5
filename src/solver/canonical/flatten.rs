//! Flattening: each nested family call gives way to a name, and an equality that defines it.

use super::Canonicaliser;
use crate::evidence::Coercion;
use crate::solver::constraint::{Id, Origin};
use crate::solver::context::Context;
use crate::solver::rewritten::Rewritten;
use crate::types::{Equality, Flags, Flavour, FlavourRole, Node, Ty, VarSort, deep};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// Who can use the equality that defines a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Audience {
    /// It holds by definition, so it is a Given.
    All,
    /// Only a Derived has use for it, so it is one too, in a scope this deep.
    Deriveds(usize),
}

/// The name of each flattened call.
#[derive(Clone, Debug, Default)]
pub(super) struct NamedCalls {
    names: IndexMap<(Ty, Audience), Ty, FxBuildHasher>,
    marks: Vec<usize>,
}

/// The flattening of one constraint.
struct Flattener<'a, 'b> {
    /// Without these it only replaces filled variables.
    calls: Option<&'a mut NamedCalls>,
    cx: &'a mut Context<'b>,
    id: Id,
    memo: FxHashMap<Ty, Rewritten>,
}

impl Canonicaliser {
    /// Names every call of a constraint, those at its heads too.
    pub fn flatten_sides(&mut self, cx: &mut Context, id: Id) -> Id {
        let sides = cx.equality(id).sides();
        let mut flattener = Flattener { calls: Some(&mut self.names), cx, id, memo: FxHashMap::default() };
        let sides = sides.map(|side| flattener.flatten(side));
        cx.derivation.replace_sides(id, Origin::Flattened, sides)
    }
}

/// Replaces each filled variable by its value, at every role, and rewrites nothing else.
pub(super) fn read_fills(cx: &mut Context, id: Id) -> Id {
    let sides = cx.equality(id).sides();
    let mut flattener = Flattener { calls: None, cx, id, memo: FxHashMap::default() };
    let sides = sides.map(|side| flattener.flatten(side));
    cx.derivation.replace_sides(id, Origin::Rewritten, sides)
}

impl NamedCalls {
    /// Flattens all but the head of the left side.
    pub fn flatten_rule(&mut self, cx: &mut Context, id: Id) -> Id {
        let Equality { lhs, rhs, .. } = cx.equality(id);
        let mut flattener = Flattener { calls: Some(self), cx, id, memo: FxHashMap::default() };
        let sides = [flattener.arguments(lhs), flattener.flatten(rhs)];
        cx.derivation.replace_sides(id, Origin::Flattened, sides)
    }

    pub fn mark(&mut self) {
        self.marks.push(self.names.len());
    }

    pub fn roll_back(&mut self) {
        self.names.truncate(self.marks.pop().expect("a scope is open"));
    }
}

impl Flattener<'_, '_> {
    fn arguments(&mut self, ty: Ty) -> Rewritten {
        let Node::App(f, x) = self.cx.types.node(ty) else { return Rewritten::same(ty) };
        let (f, x) = deep(|| (self.arguments(f), self.flatten(x)));
        self.cx.congruence(ty, f, x)
    }

    /// A call that mentions the variable of a `forall` stays, since a name could not depend on that.
    fn flatten(&mut self, ty: Ty) -> Rewritten {
        if !self.cx.types.has(ty, Flags::FAMILY | Flags::FLEXIBLE) {
            return Rewritten::same(ty);
        }
        if let Some(&known) = self.memo.get(&ty) {
            return known;
        }
        self.cx.types.work.add(1);
        let flat = deep(|| self.flatten_anew(ty));
        self.memo.insert(ty, flat);
        flat
    }

    fn flatten_anew(&mut self, ty: Ty) -> Rewritten {
        let (first, rest) = match (self.cx.types.node(ty), self.cx.types.filling(ty)) {
            (_, Some(value)) => (self.cx.coercion(Coercion::Definition(ty)), self.flatten(value)),
            _ if self.cx.types.is_call(ty) => match self.arguments(ty) {
                call if self.cx.types.has(call.ty, Flags::SKOLEM) => return call,
                call => (call.co, self.name(call.ty)),
            },
            (Node::App(f, x), _) => {
                let (f, x) = (self.flatten(f), self.flatten(x));
                return self.cx.congruence(ty, f, x);
            }
            (Node::Forall(kind, body), _) => {
                let skolem = self.cx.types.skolem_for(ty, kind);
                let body = self.cx.types.open(body, skolem);
                return self.flatten(body).closed(self.cx.types, self.cx.derivation.coercions_mut(), ty, skolem);
            }
            (Node::Cast(inner, _), _) if self.cx.types.has(inner, Flags::FAMILY | Flags::FLEXIBLE) => {
                match self.flatten(inner) {
                    same if same.ty == inner => return Rewritten::same(ty),
                    flat => (Rewritten::uncast(self.cx.types, self.cx.derivation.coercions_mut(), ty).co, flat),
                }
            }
            _ => return Rewritten::same(ty),
        };
        Rewritten { ty: rest.ty, co: self.cx.derivation.coercions_mut().trans(first, rest.co) }
    }

    /// The name of `call`. A new one comes with `F xs ~ %n` in the work list.
    fn name(&mut self, call: Ty) -> Rewritten {
        let (cx, Some(calls)) = (&mut *self.cx, &mut self.calls) else { return Rewritten::same(call) };
        let (audience, flavour) = match cx.equality(self.id).flavour.flavour {
            Flavour::Derived => (Audience::Deriveds(calls.marks.len()), FlavourRole::DN),
            _ => (Audience::All, FlavourRole::GN),
        };
        let known = calls.names.get(&(call, audience)).copied();
        let name = known.unwrap_or_else(|| {
            let kind = cx.types.kind_of(call).unwrap_or(Ty::TYPE);
            cx.types.fresh(VarSort::Name, kind)
        });
        let definition = cx.coercion(Coercion::Definition(name));
        let co = cx.derivation.coercions_mut().sym(definition);
        if known.is_none() {
            calls.names.insert((call, audience), name);
            cx.types.var_mut(name).definition = Some(call);
            let evidence = cx.derivation.evidence_for(flavour.flavour, |_| co);
            let naming =
                cx.derivation.fact(self.id, Origin::Naming, Equality { flavour, lhs: call, rhs: name }, evidence);
            cx.derivation.deepen(naming);
            cx.enqueue(naming);
        }
        Rewritten { ty: name, co }
    }
}
