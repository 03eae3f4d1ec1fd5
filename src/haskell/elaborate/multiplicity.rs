//! Multiplicities. `a %m -> b` is the data type `FUN m a b`, but `FUN 'Many` is `->`, which is another
//! constructor. So where `m` may come to be `'Many`, nothing may rest on the two being different.

use crate::syntax::Program;
use crate::syntax::ast::{Expr, FUN, ONE};
use crate::syntax::front_end::Declarer;
use crate::types::{Sort, Symbol, Ty, Types};
use rustc_hash::FxHashSet;

pub(super) struct Multiplicities {
    /// The key of `FUN`, if some arrow's multiplicity is neither `'One` nor `'Many`.
    open: Option<Symbol>,
    /// Is there anything that could make such a one `'Many`?
    may_be_many: bool,
}

impl Multiplicities {
    /// Writes each `FUN 'Many` as `->`.
    pub fn spell(Program { ast, declarations, .. }: &mut Program) -> Self {
        let key = ast.names.get(FUN);
        let [one, many] = [ONE, "GHC.Types.Many"].map(|name| ast.names.get(name).map(Expr::Promoted));
        let Some(fun) = key.map(Expr::Con) else { return Multiplicities { open: None, may_be_many: false } };
        let declared = declarations.types.iter().find(|decl| Some(decl.name.key) == key).map(|decl| decl.name.span);
        let (mut settled, mut is_computed) = (FxHashSet::default(), false);
        for index in 0..ast.exprs.len() {
            let Expr::App(f, x) = ast.exprs[index].0 else { continue };
            match ast[x] {
                _ if ast[f] != fun => {}
                written if Some(written) == one || Some(ast.span(f)) == declared => settled.extend([f.0]),
                written if Some(written) == many => {
                    settled.extend([f.0, x.0]);
                    ast.exprs[index].0 = Expr::Con(Symbol::ARROW);
                }
                Expr::Var(_) => {}
                _ => is_computed = true,
            }
        }
        let is_left =
            |sought| (0..).zip(&ast.exprs).any(|(id, &(expr, _))| Some(expr) == sought && !settled.contains(&id));
        Multiplicities { open: key.filter(|_| is_left(Some(fun))), may_be_many: is_computed || is_left(many) }
    }

    pub fn restrain(&self, declarer: &mut Declarer) {
        let Some(fun) = self.open.and_then(|key| declarer.tycon(key)) else { return };
        let types = declarer.types();
        if self.may_be_many {
            types[fun].sort = Sort::Abstract;
        }
        // An equation would fire because a call is apart from an earlier one's arrow.
        for con in Vec::from_iter(types.tycons().filter(|&con| types[con].sort == Sort::ClosedFamily)) {
            let equations = &types[con].equations;
            let first = equations.iter().position(|one| has_any(types, &one.patterns, [Ty::FUN, types[fun].ty]));
            if let Some(first) = first {
                types[con].equations.truncate(first + 1);
                types[con].rests_on_unread = true;
            }
        }
    }
}

fn has_any(types: &Types, roots: &[Ty], sought: [Ty; 2]) -> bool {
    let (mut pending, mut seen) = (roots.to_vec(), FxHashSet::default());
    while let Some(ty) = pending.pop() {
        pending.extend(seen.insert(ty).then(|| types.children(ty)).into_iter().flatten());
    }
    sought.iter().any(|ty| seen.contains(ty))
}
