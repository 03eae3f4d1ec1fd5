//! The lines of a problem, each under the variables that its blocks bind.

use super::problem::Constraints;
use super::{Checked, Elaborator, MAX_WIDTH, too_wide};
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::{ConstraintDecl, Line, Param, QuantifierDecl};
use crate::types::{Equality, Input, InputId, Printer, Symbol, Ty, VarSort};
use rustc_hash::FxHashSet;

/// A quantified Given whose binders are still variables, since their kinds are not all known yet.
pub(super) struct OpenQuantifier {
    pub input: usize,
    pub binders: Vec<Ty>,
    pub premises: Vec<Equality>,
    pub span: Span,
}

/// What each name that a block binds stands for outside it.
type Shadowed = Vec<(Symbol, Option<Ty>)>;

/// A walk over a problem's lines.
pub(super) struct Walk {
    /// The kind of a new variable, if that is not to be inferred.
    guess: Option<Ty>,
    /// The names that the open blocks bind.
    bound: FxHashSet<Symbol>,
    open: Vec<Shadowed>,
    pub constraints: Constraints,
    pub quantifiers: Vec<OpenQuantifier>,
}

impl Walk {
    pub fn new(guess: Option<Ty>, lines: usize) -> Self {
        let constraints = Constraints { inputs: Vec::with_capacity(lines), ..Constraints::default() };
        Walk { guess, bound: FxHashSet::default(), open: Vec::new(), constraints, quantifiers: Vec::new() }
    }
}

impl Elaborator {
    pub(super) fn line(&mut self, walk: &mut Walk, line: &Line) -> Checked<()> {
        match line {
            Line::Constraint(decl) => self.input(walk, decl)?,
            Line::Quantified(parts) => self.quantified_given(walk, &parts.0, &parts.1)?,
            Line::Open(binders, span) => {
                if let Some(again) = binders.iter().find(|binder| !walk.bound.insert(binder.name)) {
                    return Err(self.bound_twice(again));
                }
                let block = walk.constraints.blocks.open(*span);
                for var in self.open_scope(walk, binders)? {
                    walk.constraints.blocks.bind(var, block);
                    walk.constraints.variables.push(var);
                }
            }
            Line::Close => {
                walk.constraints.blocks.close();
                for name in self.close_scope(walk) {
                    walk.bound.remove(&name);
                }
            }
        }
        Ok(())
    }

    /// Must follow the last line, or the first that fails.
    pub(super) fn end_lines(&mut self, walk: &mut Walk) {
        while !walk.open.is_empty() {
            walk.constraints.blocks.close();
            self.close_scope(walk);
        }
        walk.constraints.variables.extend(self.locals.leave().into_iter().map(|(_, var)| var));
        if !walk.constraints.blocks.is_flat() {
            walk.constraints.variables.sort_unstable();
        }
    }

    fn bound_twice(&self, binder: &Param) -> Diagnostic {
        Diagnostic::new(binder.span, format!("`{}` is bound twice", self.spell(binder.name)))
            .help("give one another name")
    }

    fn open_scope(&mut self, walk: &mut Walk, binders: &[Param]) -> Checked<Vec<Ty>> {
        walk.open.push(Shadowed::new());
        super::all(binders.iter().map(|binder| {
            let kind = self.kind_or(binder.kind, walk.guess)?;
            let sort = if self.spell(binder.name).starts_with('?') { VarSort::Flexible } else { VarSort::Rigid };
            let var = self.types.new_var(binder.name, sort, kind);
            let outer = self.locals.shadow(binder.name, Some(var));
            walk.open.last_mut().into_iter().for_each(|shadowed| shadowed.push((binder.name, outer)));
            self.forget_shared();
            Ok(var)
        }))
    }

    /// Gives the names that it bound.
    fn close_scope(&mut self, walk: &mut Walk) -> Vec<Symbol> {
        let shadowed = walk.open.pop().unwrap_or_default();
        for &(name, outer) in shadowed.iter().rev() {
            self.locals.shadow(name, outer);
            self.forget_shared();
        }
        shadowed.into_iter().map(|(name, _)| name).collect()
    }

    fn forget_shared(&mut self) {
        self.shared.iter_mut().for_each(|shared| *shared = Default::default());
    }

    fn quantified_given(&mut self, walk: &mut Walk, decl: &QuantifierDecl, conclusion: &ConstraintDecl) -> Checked<()> {
        let mut names = FxHashSet::default();
        match decl.binders.iter().find(|binder| !names.insert(binder.name)) {
            Some(again) => return Err(self.bound_twice(again)),
            None if names.iter().any(|&name| self.spell(name).starts_with('?')) => {
                return Err(Diagnostic::new(decl.span, "a `forall` cannot bind a flexible variable"));
            }
            None if names.len() > MAX_WIDTH => return Err(too_wide(decl.span, "nested `forall`s")),
            None => {}
        }
        let binders = self.open_scope(walk, &decl.binders)?;
        let premises = super::all(decl.premises.iter().map(|premise| self.equality(premise, walk.guess)))?;
        walk.quantifiers.push(OpenQuantifier {
            input: walk.constraints.inputs.len(),
            binders,
            premises,
            span: decl.span,
        });
        self.input(walk, conclusion)?;
        self.close_scope(walk);
        Ok(())
    }

    #[inline]
    fn input(&mut self, walk: &mut Walk, decl: &ConstraintDecl) -> Checked<()> {
        let (equality, block) = (self.equality(decl, walk.guess)?, walk.constraints.blocks.innermost());
        walk.constraints.inputs.push(Input { name: decl.name, equality, block });
        Ok(())
    }

    fn equality(&mut self, decl: &ConstraintDecl, guess: Option<Ty>) -> Checked<Equality> {
        let (lhs, kind) = self.infer(decl.lhs, guess)?;
        let (rhs, other) = self.infer(decl.rhs, (!decl.heterogeneous).then_some(kind))?;
        if !decl.heterogeneous && !self.unify(kind, other) {
            let left = "the kind of this side; only `~~` lets the two differ";
            return Err(self.mismatch(self.ast.span(decl.rhs), rhs, other, kind).also(self.ast.span(decl.lhs), left));
        }
        Ok(Equality { flavour: decl.flavour, lhs, rhs })
    }

    /// Once kinds are settled: makes parameters of the quantified Givens' binders.
    pub(super) fn close_quantifiers(&mut self, Walk { mut constraints, quantifiers, .. }: Walk) -> Constraints {
        for OpenQuantifier { input, binders, premises, .. } in quantifiers {
            let conclusion = &mut constraints.inputs[input].equality;
            let quantifier;
            (quantifier, *conclusion) = self.types.quantifier(&binders, &premises, *conclusion);
            constraints.quantifiers.insert(InputId::from(input), quantifier);
        }
        constraints
    }

    /// Kind inference pays no heed to scopes, so what it found must be checked.
    pub(super) fn check_scopes(&mut self, walk: &Walk) -> Checked<()> {
        let (Constraints { blocks, variables, .. }, types) = (&walk.constraints, &mut self.types);
        if blocks.is_flat() && walk.quantifiers.is_empty() {
            return Ok(());
        }
        let quantified =
            walk.quantifiers.iter().flat_map(|open| open.binders.iter().map(|&binder| (binder, open.span)));
        let quantified: rustc_hash::FxHashMap<Ty, Span> = quantified.collect();
        for &var in variables {
            for part in types.free_variables(&[var]) {
                let home = blocks.home(part);
                let escapes = (!blocks.encloses(home, blocks.home(var))).then_some(blocks[home].span);
                if let Some(span) = quantified.get(&part).copied().or(escapes) {
                    let [var, part] = [var, part].map(|ty| Printer::new(types).internal().show(ty));
                    return Err(Diagnostic::new(
                        span,
                        format!("`{part}` is bound here, but kinds make `{var}` depend on it"),
                    ));
                }
            }
        }
        Ok(())
    }
}
