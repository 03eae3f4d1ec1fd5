//! Coercions as text, with shared parts named once.

use super::{Co, Coercion, Coercions};
use crate::types::{Printer, Problem, Types, VarSort};
use rustc_hash::FxHashMap;
use std::fmt::Write;

/// The coercion in the user's terms, followed by a `where` line for each shared part. Past
/// about `budget` nodes, the rest becomes `…`.
pub(crate) fn show_coercion(
    problem: &Problem,
    types: &Types,
    coercions: &Coercions,
    root: Co,
    budget: usize,
) -> String {
    let mut uses: FxHashMap<Co, u32> = FxHashMap::default();
    let mut pending = vec![root];
    while let Some(co) = pending.pop().filter(|_| uses.len() < budget) {
        let count = uses.entry(co).or_default();
        *count += 1;
        if *count == 1 {
            pending.extend(coercions.premises(co).rev());
        }
    }
    let mut writer = Writer { problem, types, coercions, uses, shared: Vec::new(), left: budget / 10 };
    let mut text = writer.body(root, false);
    let mut next = 0;
    while let Some(&co) = writer.shared.get(next) {
        next += 1;
        let _ = write!(text, "\n  where ${next} = {}", writer.body(co, false));
    }
    text
}

struct Writer<'a> {
    problem: &'a Problem,
    types: &'a Types,
    coercions: &'a Coercions,
    uses: FxHashMap<Co, u32>,
    shared: Vec<Co>,
    left: usize,
}

impl Writer<'_> {
    fn part(&mut self, co: Co, nested: bool) -> String {
        if self.uses.get(&co).is_none_or(|&uses| uses == 1) || self.coercions.premises(co).next().is_none() {
            return crate::types::deep(|| self.body(co, nested));
        }
        let position = self.shared.iter().position(|&other| other == co).unwrap_or_else(|| {
            self.shared.push(co);
            self.shared.len() - 1
        });
        format!("${}", position + 1)
    }

    fn body(&mut self, co: Co, nested: bool) -> String {
        if self.left == 0 {
            return "…".into();
        }
        self.left -= 1;
        let types = self.types;
        let printer = Printer::new(types).budget(40);
        let text = match self.coercions[co] {
            Coercion::Absent => return "derived".into(),
            Coercion::Hole(None) => return "unsolved".into(),
            Coercion::Hole(Some(inner)) => return self.part(inner, nested),
            Coercion::Given(index) => return self.problem.label(index),
            Coercion::Instance(id) => {
                let instance = &self.coercions[id];
                let arguments: String =
                    instance.arguments.iter().map(|&ty| format!(" @{}", printer.argument(ty))).collect();
                let premises: String =
                    instance.premises.iter().map(|&co| format!(" {}", self.part(co, true))).collect();
                format!("{}{arguments}{premises}", self.problem.label(instance.given))
            }
            // Under the substitution, a definition is reflexivity.
            Coercion::Refl(ty) | Coercion::Definition(ty) => {
                return format!("<{}>", printer.show(ty));
            }
            Coercion::Phantom(lhs, rhs) => {
                format!("phantom {} {}", printer.argument(lhs), printer.argument(rhs))
            }
            Coercion::Sym(inner) => format!("sym {}", self.part(inner, true)),
            Coercion::Trans(a, b) => format!("{} ; {}", self.part(a, false), self.part(b, false)),
            Coercion::App(f, x) => format!("app {} {}", self.part(f, true), self.part(x, true)),
            Coercion::Forall(skolem, body) => {
                debug_assert_eq!(types.var_sort(skolem), Some(VarSort::Skolem));
                format!("forall {}. {}", printer.show(skolem), self.part(body, true))
            }
            Coercion::Rebind(skolem, kinds, body) => {
                format!("forall ({} :: {}). {}", printer.show(skolem), self.part(kinds, false), self.part(body, true))
            }
            Coercion::Axiom(redex, index, _) => format!("axiom[{index}] {}", printer.argument(redex)),
            Coercion::Nth(index, inner) => format!("nth[{index}] {}", self.part(inner, true)),
            Coercion::Left(inner) => format!("left {}", self.part(inner, true)),
            Coercion::Right(inner) => format!("right {}", self.part(inner, true)),
            Coercion::Coherence(cast, kinds) => {
                format!("coherence {} {}", printer.argument(cast), self.part(kinds, true))
            }
            Coercion::Kind(inner) => format!("kind {}", self.part(inner, true)),
        };
        if nested { format!("({text})") } else { text }
    }
}
