//! Constructors that have no declaration: lists, tuples, literals, and promoted or unknown names.

use super::{Checked, Elaborator, Entity, MAX_WIDTH, Synonym, too_wide};
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::{Declarations, Expr, ExprId};
use crate::types::Operation;
use crate::types::tuple_size;
use crate::types::{Binder, Names, Role, Sort, Symbol, Ty, TyCon, TyConDef, Types};
use rustc_hash::FxHashSet;

/// How a constructor is made on first use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Made {
    Tuple,
    /// A tuple of constraints: a class, with its components as superclasses.
    Conjunction,
    Promoted,
    Literal,
    /// GHC's family without equations, which stands for a type that does not matter.
    Any,
    /// An unknown name with this many arguments.
    Unknown(usize),
}

/// Each built-in name that the user declares too, with the name that the built-in one then has.
pub(super) fn shadowed(names: &mut Names, prelude: &Declarations, user: &Declarations) -> Vec<(Symbol, Symbol)> {
    let builtin: FxHashSet<Symbol> =
        prelude.types.iter().map(|decl| decl.name.key).chain([Symbol::TYPE, Symbol::CONSTRAINT]).collect();
    let taken = user.types.iter().map(|decl| decl.name.key).filter(|key| builtin.contains(key));
    taken.map(|key| (key, names.intern(&format!("Prelude.{}", &names[key])))).collect()
}

fn kind_of_literal(types: &Types, spelling: &str) -> Ty {
    let names: &[&str] = match spelling.as_bytes()[0] {
        b'"' => &["Symbol"],
        b'\'' => &["Char"],
        _ => &["Nat", "Natural"],
    };
    types
        .tycons()
        .find(|&con| names.contains(&types.name(con).trim_start_matches("Prelude.")))
        .map_or(Ty::TYPE, |con| types[con].ty)
}

const PLAIN: Binder = Binder { name: Symbol::ANONYMOUS, kind: Ty::TYPE };

impl Elaborator {
    pub(super) fn declare_syntax(&mut self) {
        let list = self.types.declare_container(Symbol::LIST, 1);
        self.globals[Symbol::LIST] = Some(Entity::Con(list));
        let arrow = self.types.arrows(&[Ty::TYPE; 2], Ty::TYPE);
        let context = self.types.arrows(&[self.constraint, Ty::TYPE], Ty::TYPE);
        for (key, rhs, kind) in [
            (Symbol::TYPE, Ty::TYPE, Ty::TYPE),
            (Symbol::STAR, Ty::TYPE, Ty::TYPE),
            (Symbol::CONSTRAINT, self.constraint, Ty::TYPE),
            (Symbol::ARROW, Ty::ARROW, arrow),
            (Symbol::CONTEXT, Ty::CONTEXT, context),
        ] {
            self.globals[key] = Some(Entity::Synonym(self.globals.synonyms.len() as u32));
            self.globals.synonyms.push(Synonym { params: Vec::new(), invisible: 0, kind, rhs });
        }
        if self.front_end.is_some() {
            self.declare_haskell_primitives();
        }
    }

    /// What only Haskell source can name. Its library declares the constructors of `RuntimeRep`.
    fn declare_haskell_primitives(&mut self) {
        self.globals[Symbol::TYPE_OF] = self.types.head_con(Ty::TYPE_OF).map(Entity::Con);
        self.globals.made.extend(self.types.head_con(Ty::LIFTED).map(|con| ((Symbol::LIFTED, Made::Promoted), con)));
        if let Some(key) = self.types.names.get("Any") {
            let kind = self.types.param(0);
            let def = TyConDef::new(key, Sort::ClosedFamily, self.types.quantify(&[PLAIN], kind));
            let any = self.types.declare(TyConDef { params: vec![PLAIN], invisible: 1, ..def });
            self.globals.made.insert((Symbol::ANONYMOUS, Made::Any), any);
            self.globals[key] = Some(Entity::Con(any));
        }
    }

    /// `type primitive F operation results`.
    pub(super) fn primitive(&mut self, id: ExprId) -> Checked<()> {
        let ((head, args), span) = (self.ast.spine(id), self.ast.span(id));
        let results = super::all(args.iter().skip(1).map(|&result| {
            let (ty, _) = self.infer(result, None)?;
            self.settle(ty, None, span)
        }))?;
        let found = match (self.ast[head], args.first().map(|&name| self.ast[name])) {
            (Expr::Con(key), Some(Expr::Var(name))) => {
                self.tycon(key).zip(Operation::named(self.spell(name), &results))
            }
            _ => None,
        };
        let (con, operation) = found
            .filter(|&(con, _)| self.types[con].sort == Sort::OpenFamily)
            .ok_or_else(|| Diagnostic::new(span, "expected an open family, and an operation on literals"))?;
        self.types.make_primitive(con, operation, span, kind_of_literal);
        Ok(())
    }

    pub(super) fn give_way(&mut self, shadowed: &[(Symbol, Symbol)]) {
        for &(key, renamed) in shadowed {
            let con = match (self.globals[key].take(), key) {
                (Some(Entity::Con(con)), _) => Some(con),
                (_, Symbol::CONSTRAINT) => self.types.head_con(Ty::CONSTRAINT),
                _ => None,
            };
            match con {
                Some(con) => self.types[con].name = renamed,
                None if key == Symbol::TYPE => self.types.type_name = renamed,
                None => {}
            }
        }
    }

    fn conjunction(&mut self, name: Symbol, arity: usize) -> TyCon {
        let def = TyConDef::new(name, Sort::Class, self.types.arrows(&vec![Ty::CONSTRAINT; arity], Ty::CONSTRAINT));
        let context = (0..arity).map(|i| self.types.param(i)).collect();
        self.types.declare(TyConDef { params: vec![Binder { kind: Ty::CONSTRAINT, ..PLAIN }; arity], context, ..def })
    }

    /// `None` if there is no such tuple or data constructor.
    pub(super) fn make(&mut self, name: Symbol, how: Made, span: Span) -> Checked<Option<TyCon>> {
        if let Some(&con) = self.globals.made.get(&(name, how)) {
            return Ok(Some(con));
        }
        let con = match how {
            Made::Any => None,
            Made::Tuple | Made::Conjunction => match tuple_size(self.spell(name)) {
                Some(size) if size > MAX_WIDTH => return Err(too_wide(span, "arguments")),
                size if how == Made::Tuple => size.map(|size| self.types.declare_container(name, size)),
                size => size.map(|size| self.conjunction(name, size)),
            },
            Made::Promoted => self.promote(name, span)?,
            Made::Literal => Some(self.types.literal(name, kind_of_literal(&self.types, self.spell(name)))),
            Made::Unknown(arity) => {
                let result = self.unread_kind(span, Ty::TYPE);
                let def = TyConDef::new(name, Sort::Unknown, self.types.arrows(&vec![Ty::TYPE; arity], result));
                Some(self.types.declare(TyConDef { params: vec![PLAIN; arity], span, ..def }))
            }
        };
        self.globals.made.extend(con.map(|con| ((name, how), con)));
        Ok(con)
    }

    /// A data constructor as a type. Its type becomes its kind, with every variable invisible.
    /// As in GHC, its fields are representational, whatever the roles of its type.
    fn promote(&mut self, key: Symbol, span: Span) -> Checked<Option<TyCon>> {
        let (name, params, fields, con, results) = if let Some(&(con, index)) = self.globals.constructors.get(&key) {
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
