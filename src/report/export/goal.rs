//! One problem as a Haskell binding.
//!
//! A signature binds each block's rigid variables and states its Givens. A pattern signature binds
//! each flexible variable, and each Wanted is a term that needs it.

use super::declarations::{forall, printer};
use crate::types::{Binder, BlockId, Equality, InputId, Problem, Ty, Types, VarSort, deep};
use rustc_hash::FxHashMap;

#[derive(Default)]
struct Block {
    rigid: Vec<Ty>,
    flexible: Vec<Ty>,
    inputs: Vec<InputId>,
    children: Vec<BlockId>,
}

struct Writer<'a> {
    problem: &'a Problem,
    types: Types,
    blocks: FxHashMap<BlockId, Block>,
}

pub(super) fn goal(problem: &Problem, number: usize) -> String {
    let (mut types, mut blocks) = (problem.types.clone(), FxHashMap::<BlockId, Block>::default());
    let mut variables: Vec<Ty> =
        problem.variables.iter().copied().filter(|&var| types.filling(var).is_none()).collect();
    // A variable depends on more than any in its kind does, and so comes after them.
    variables.sort_by_cached_key(|&var| types.free_variables(&[var]).len());
    for var in variables {
        let block = blocks.entry(problem.blocks.home(var)).or_default();
        if types.var_sort(var) == Some(VarSort::Rigid) { &mut block.rigid } else { &mut block.flexible }.push(var);
    }
    problem.inputs.iter_enumerated().for_each(|(id, input)| blocks.entry(input.block).or_default().inputs.push(id));
    for (block, parent) in problem.blocks.ids().filter_map(|block| Some((block, problem.blocks[block].parent?))) {
        blocks.entry(parent).or_default().children.push(block);
    }
    let (sigma, _, body) = Writer { problem, types, blocks }.block(BlockId::ROOT);
    format!("\n-- problem {}\nproblem{number} :: {sigma}()\nproblem{number} = {body}\n", problem.name().escape_debug())
}

impl Writer<'_> {
    /// Its `forall … . givens => `, its rigid variables and its body.
    fn block(&mut self, block: BlockId) -> (String, Vec<String>, String) {
        let Block { rigid, flexible, inputs, children } = self.blocks.remove(&block).unwrap_or_default();
        let (givens, wanteds): (Vec<InputId>, Vec<InputId>) =
            inputs.into_iter().partition(|&id| self.problem.inputs[id].equality.flavour.is_given());
        let givens: Vec<String> = givens.into_iter().map(|id| self.given(id)).collect();
        let mut terms: Vec<String> = wanteds.into_iter().map(|id| self.wanted(id)).collect();
        terms.extend(children.into_iter().map(|child| deep(|| self.implication(child))));
        let [rigid, flexible] =
            [rigid, flexible].map(|vars| vars.into_iter().map(|var| self.binder(var)).collect::<Vec<_>>());
        let context = if givens.is_empty() { String::new() } else { format!("\n  ({}) => ", givens.join(",\n   ")) };
        let sigma = forall(&rigid.iter().map(|binder| format!(" {binder}")).collect::<String>()) + &context;
        (sigma, rigid, format!("use ({}\n  [{}])", lambda(&flexible), terms.join(",\n   ")))
    }

    /// An argument is checked under the Givens of its type, which nobody has to supply.
    fn implication(&mut self, block: BlockId) -> String {
        let (sigma, rigid, body) = self.block(block);
        let proxies: String = rigid.iter().map(|binder| format!("GHC.Proxy {binder} -> ")).collect();
        format!("((\\_ -> ()) :: ({sigma}{proxies}()) -> ())\n   ({} {body})", lambda(&rigid))
    }

    fn binder(&self, var: Ty) -> String {
        let printer = printer(&self.types, &[]);
        format!("({} :: {})", printer.show(var), printer.show(self.types.var(var).map_or(Ty::TYPE, |var| var.kind)))
    }

    fn constraint(&mut self, equality: Equality, binders: &[Binder]) -> String {
        let is_homogeneous = self.types.kind_of(equality.lhs) == self.types.kind_of(equality.rhs);
        let [left, right] = equality.sides().map(|side| printer(&self.types, binders).argument(side));
        match (equality.flavour.is_nominal(), is_homogeneous) {
            (true, true) => format!("{left} ~ {right}"),
            (true, false) => format!("{left} GHC.~~ {right}"),
            (false, _) => format!("GHC.Coercible {left} {right}"),
        }
    }

    fn given(&mut self, id: InputId) -> String {
        let conclusion = self.problem.inputs[id].equality;
        let Some(quantifier) = self.problem.quantifier(id) else { return self.constraint(conclusion, &[]) };
        let parts: Vec<String> = quantifier
            .premises
            .iter()
            .chain([&conclusion])
            .map(|&part| self.constraint(part, &quantifier.binders))
            .collect();
        format!(
            "({}{})",
            forall(&super::declarations::annotated(&self.types, &quantifier.binders, 0)),
            parts.join(" => ")
        )
    }

    fn wanted(&mut self, id: InputId) -> String {
        let equality = self.problem.inputs[id].equality;
        let is_homogeneous = self.types.kind_of(equality.lhs) == self.types.kind_of(equality.rhs);
        let [left, right] = equality.sides().map(|side| printer(&self.types, &[]).argument(side));
        match (equality.flavour.is_nominal(), is_homogeneous) {
            (true, true) => format!("use (GHC.Refl :: {left} GHC.:~: {right})"),
            (true, false) => format!("use (GHC.HRefl :: {left} GHC.:~~: {right})"),
            (false, _) => format!("use (GHC.Coercion :: GHC.Coercion {left} {right})"),
        }
    }
}

fn lambda(binders: &[String]) -> String {
    let patterns: String = binders.iter().map(|binder| format!("(_ :: GHC.Proxy {binder}) ")).collect();
    if binders.is_empty() { patterns } else { format!("\\{patterns}->") }
}
