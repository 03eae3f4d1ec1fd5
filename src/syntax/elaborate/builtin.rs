//! Constructors that have no declaration: lists, tuples, literals, and promoted or unknown names.

use super::{Checked, Elaborator, Entity, MAX_WIDTH, too_wide};
use crate::source::Span;
use crate::syntax::ast::Declarations;
use crate::types::{Binder, Names, Role, Sort, Symbol, Ty, TyCon, TyConDef};
use rustc_hash::FxHashSet;

/// How a constructor is made on first use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Made {
    Tuple,
    Promoted,
    Literal,
    /// An unknown name with this many arguments.
    Unknown(usize),
}

/// Each built-in name that the user declares too, with the name that the built-in one then has.
pub(super) fn shadowed(names: &mut Names, prelude: &Declarations, user: &Declarations) -> Vec<(Symbol, Symbol)> {
    let builtin: FxHashSet<Symbol> = prelude.types.iter().map(|decl| decl.name.key).chain([Symbol::TYPE]).collect();
    let taken = user.types.iter().map(|decl| decl.name.key).filter(|key| builtin.contains(key));
    taken.map(|key| (key, names.intern(&format!("Prelude.{}", &names[key])))).collect()
}

const PLAIN: Binder = Binder { name: Symbol::ANONYMOUS, kind: Ty::TYPE };

impl Elaborator {
    pub(super) fn declare_syntax(&mut self) {
        let list = self.container(Symbol::LIST, 1);
        let [kind, arrow, context] = [Ty::TYPE, Ty::ARROW, Ty::CONTEXT].map(|ty| self.types.head_con(ty));
        let keys = [Symbol::TYPE, Symbol::STAR, Symbol::ARROW, Symbol::CONTEXT, Symbol::LIST];
        for (key, con) in keys.into_iter().zip([kind, kind, arrow, context, Some(list)]) {
            self.entities[key.index()] = con.map(Entity::Con);
        }
    }

    pub(super) fn give_way(&mut self, shadowed: &[(Symbol, Symbol)]) {
        for &(key, renamed) in shadowed {
            if let Some(Entity::Con(con)) = self.entities[key.index()].take() {
                self.types[con].name = renamed;
            }
        }
    }

    fn container(&mut self, name: Symbol, arity: usize) -> TyCon {
        let def = TyConDef::new(name, Sort::Data, self.types.arrows(&vec![Ty::TYPE; arity], Ty::TYPE));
        self.types.declare(TyConDef { params: vec![PLAIN; arity], roles: vec![Role::Representational; arity], ..def })
    }

    fn tuple_size(&self, name: Symbol) -> Option<usize> {
        let commas = self.spell(name).strip_prefix('(')?.strip_suffix(')')?;
        commas.bytes().all(|b| b == b',').then_some(if commas.is_empty() { 0 } else { commas.len() + 1 })
    }

    /// `None` if there is no such tuple or data constructor.
    pub(super) fn make(&mut self, name: Symbol, how: Made, span: Span) -> Checked<Option<TyCon>> {
        if let Some(&con) = self.made.get(&(name, how)) {
            return Ok(Some(con));
        }
        let con = match how {
            Made::Tuple => match self.tuple_size(name) {
                Some(size) if size > MAX_WIDTH => return Err(too_wide(span, "arguments")),
                size => size.map(|size| self.container(name, size)),
            },
            Made::Promoted => self.promote(name, span)?,
            Made::Literal => {
                let kind = match self.spell(name).as_bytes()[0] {
                    b'"' => "Symbol",
                    b'\'' => "Char",
                    _ => "Nat",
                };
                let is_it = |&con: &TyCon| self.types.name(con).trim_start_matches("Prelude.") == kind;
                let kind = self.types.tycons().find(is_it).map_or(Ty::TYPE, |con| self.types[con].ty);
                Some(self.types.declare(TyConDef::new(name, Sort::Literal, kind)))
            }
            Made::Unknown(arity) => {
                let kinds: Vec<Ty> = (0..=arity).map(|i| self.types.param(i)).collect();
                let (invisible, kind) = (vec![PLAIN; arity + 1], self.types.arrows(&kinds[..arity], kinds[arity]));
                let def = TyConDef::new(name, Sort::Unknown, self.types.quantify(&invisible, kind));
                let params = invisible.into_iter().chain(kinds[..arity].iter().map(|&kind| Binder { kind, ..PLAIN }));
                Some(self.types.declare(TyConDef { params: params.collect(), invisible: arity + 1, span, ..def }))
            }
        };
        self.made.extend(con.map(|con| ((name, how), con)));
        Ok(con)
    }

    /// A data constructor as a type. Its type becomes its kind, with every variable invisible.
    /// As in GHC, its fields are representational, whatever the roles of its type.
    fn promote(&mut self, key: Symbol, span: Span) -> Checked<Option<TyCon>> {
        let (name, params, fields, con, results) = if let Some(&(con, index)) = self.constructors.get(&key) {
            let constructor = self.types[con].constructors[index].clone();
            let fields = constructor.fields.iter().filter(|field| !field.is_constraint).map(|field| field.ty);
            (constructor.name, constructor.binders, fields.collect(), Some(con), constructor.results)
        } else if let Some(con) = self.make(key, Made::Tuple, span)? {
            let parts: Vec<Ty> = (0..self.types[con].arity()).map(|i| self.types.param(i)).collect();
            (key, vec![PLAIN; parts.len()], parts.clone(), Some(con), parts)
        } else {
            let (list, element) = (self.tycon(Symbol::LIST), self.types.param(0));
            let fields = match (key, list) {
                (Symbol::LIST, _) => Vec::new(),
                (Symbol::CONS, Some(list)) => {
                    vec![element, self.types.app(self.types[list].ty, element)]
                }
                _ => return Ok(None),
            };
            (key, vec![PLAIN], fields, list, vec![element])
        };
        Ok(con.map(|con| {
            let result = self.types.apps(self.types[con].ty, &results);
            let kind = self.types.arrows(&fields, result);
            let def = TyConDef::new(name, Sort::Promoted, self.types.quantify(&params, kind));
            let roles = [vec![Role::Nominal; params.len()], vec![Role::Representational; fields.len()]].concat();
            self.types.declare(TyConDef { invisible: params.len(), params, roles, ..def })
        }))
    }
}
