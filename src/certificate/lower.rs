//! The kernel's types as a certificate's, which has no casts and none of the solver's names for calls.

use super::page::{Page, Shape, Term};
use crate::types::{Binder, Flags, Literal, NoResult, Node, Sort, Symbol, Ty, TyCon, Types, VarSort, deep};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

pub(super) struct Lowering<'a> {
    pub page: Page,
    /// The store before it was solved, for as long as the problem is being stated.
    unsolved: Option<&'a Types>,
    /// The constants that were named and are still to be declared.
    pub undeclared: VecDeque<TyCon>,
    pub has_casts: bool,
    /// Is some literal longer than the kernel reads?
    pub has_long_literal: bool,
    constants: FxHashMap<Ty, Term>,
    /// Each variable, with the kind that it was declared at.
    variables: FxHashMap<Ty, (Term, Term)>,
    /// Equations share their variables: one for each name, count of earlier namesakes, and kind.
    quantified: FxHashMap<(Symbol, usize, Term), Term>,
    telescope: Vec<Term>,
    under_telescope: FxHashMap<Ty, Term>,
    lowered: FxHashMap<Ty, Term>,
}

fn spell(literal: Literal) -> String {
    let plain = |code| char::from_u32(code).filter(|&c| c.is_ascii_graphic() && !"()\\\"".contains(c));
    let escape = |codes: Vec<u32>| -> String {
        codes.into_iter().map(|code| plain(code).map_or_else(|| format!("\\{code};"), String::from)).collect()
    };
    match literal {
        Literal::Number(number) => number.to_string(),
        Literal::Text(codes) => format!("\"{}\"", escape(codes)),
        Literal::Character(codes) => format!("#\"{}\"", escape(codes)),
    }
}

impl<'a> Lowering<'a> {
    pub fn new(unsolved: &'a Types) -> Self {
        let mut page = Page::new();
        let fixed = [Ty::TYPE_OF, Ty::LIFTED, Ty::FUN, Ty::CONTEXT, Ty::CONSTRAINT, Ty::TYPE, Ty::ARROW];
        let words = ["TYPE", "LiftedRep", "FUN", "=>", "Constraint", "Type", "->"].map(|word| page.word(word));
        let (variables, quantified, telescope, under_telescope, lowered) = Default::default();
        Lowering {
            page,
            unsolved: Some(unsolved),
            undeclared: fixed[..5].iter().filter_map(|&ty| unsolved.head_con(ty)).collect(),
            has_long_literal: false,
            has_casts: unsolved.omits_casts(),
            constants: fixed.into_iter().zip(words).collect(),
            variables,
            quantified,
            telescope,
            under_telescope,
            lowered,
        }
    }

    /// From here on, each variable that the solver filled stands for its value.
    pub fn start_proof(&mut self) {
        (self.unsolved, self.lowered, self.telescope, self.under_telescope) = Default::default();
    }

    /// The variable itself, even if it is filled.
    pub fn variable(&self, var: Ty) -> Option<Term> {
        self.variables.get(&var).map(|&(word, _)| word)
    }

    /// Makes a `local` variable stand for this one from now on.
    pub fn retire(&mut self, var: Ty) {
        self.variables.remove(&var);
    }

    /// Puts these parameters in scope in place of the last, and gives their variables.
    pub fn bind(&mut self, types: &Types, binders: &[Binder]) -> Vec<Term> {
        (self.telescope, self.under_telescope) = Default::default();
        let mut namesakes = FxHashMap::<Symbol, usize>::default();
        for binder in binders {
            let count = *namesakes.entry(binder.name).and_modify(|count| *count += 1).or_default();
            let (kind, page) = (self.lower(types, binder.kind), &mut self.page);
            let new = || declare(page, "quantified", &types.names[binder.name], kind);
            self.telescope.push(*self.quantified.entry((binder.name, count, kind)).or_insert_with(new));
        }
        self.telescope.clone()
    }

    pub fn show(&mut self, types: &Types, ty: Ty) -> String {
        let term = self.lower(types, ty);
        self.page.show(term)
    }

    pub fn apply(&mut self, types: &Types, con: TyCon, args: impl IntoIterator<Item = Ty>) -> Term {
        let head = self.lower(types, types[con].ty);
        args.into_iter().fold(head, |f, x| {
            let x = self.lower(types, x);
            self.page.term(Shape::App(f, x))
        })
    }

    fn memo(&mut self, types: &Types, ty: Ty) -> &mut FxHashMap<Ty, Term> {
        match types.node(ty) {
            _ if types.has(ty, Flags::PARAM) => &mut self.under_telescope,
            _ if types.has(ty, Flags::VAR) => &mut self.lowered,
            _ => &mut self.constants,
        }
    }

    pub fn lower(&mut self, types: &Types, ty: Ty) -> Term {
        self.memo(types, ty).get(&ty).copied().unwrap_or_else(|| {
            let term = deep(|| self.lower_new(types, ty));
            self.memo(types, ty).insert(ty, term);
            term
        })
    }

    fn lower_new(&mut self, types: &Types, ty: Ty) -> Term {
        let shape = match types.node(ty) {
            Node::App(f, x) => Shape::App(self.lower(types, f), self.lower(types, x)),
            Node::Forall(kind, body) => Shape::Forall(self.lower(types, kind), self.lower(types, body)),
            Node::Bound(index) => Shape::Word(format!("@{}", index + 1)),
            // A parameter that nothing binds becomes a constant that nothing declares.
            Node::Param(i) => return self.telescope.get(i as usize).copied().unwrap_or_else(|| self.page.fresh("_")),
            Node::Cast(inner, _) => {
                self.has_casts = true;
                return self.lower(types, inner);
            }
            Node::Con(con) => {
                self.undeclared.push_back(con);
                let tick = if types[con].sort == Sort::Promoted { "'" } else { "" };
                match types.value(ty) {
                    Ok(literal) => Shape::Word(spell(literal)),
                    Err(why) => {
                        self.has_long_literal |= why == NoResult::TooLong;
                        return self.page.fresh(&format!("{tick}{}", types.name(con)));
                    }
                }
            }
            Node::Var(_) => return self.lower_variable(types, ty),
        };
        self.page.term(shape)
    }

    fn lower_variable(&mut self, types: &Types, ty: Ty) -> Term {
        let var = *self.unsolved.unwrap_or(types).var(ty).expect("it is a variable");
        if let Some(value) = var.definition {
            return self.lower(types, value);
        }
        let sort = match var.sort {
            VarSort::Rigid if self.unsolved.is_some() => "rigid",
            VarSort::Flexible if self.unsolved.is_some() => "flexible",
            _ => "local",
        };
        let (kind, page) = (self.lower(types, var.kind), &mut self.page);
        let new = || (declare(page, sort, &types.names[var.name], kind), kind);
        let (word, declared) = *self.variables.entry(ty).or_insert_with(new);
        if declared == kind { word } else { self.page.term(Shape::Kinded(word, kind)) }
    }
}

fn declare(page: &mut Page, sort: &str, name: &str, kind: Term) -> Term {
    let word = page.fresh(name);
    let (name, kind) = (page.show(word), page.show(kind));
    page.line(format_args!("{sort} {name} :: {kind}"));
    word
}
