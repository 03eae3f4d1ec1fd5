//! The part of a certificate that says what was asked: declarations, variables and constraints.

use super::lower::Lowering;
use super::page::{Shape, Term};
use crate::types::{Binder, BlockId, EqRel, Equality, Flags, InputId, Literal, Operation, Problem, Role};
use crate::types::{Sort, Ty, TyCon, Types, VarSort};
use rustc_hash::{FxHashMap, FxHashSet};

/// What the steps refer to.
#[derive(Default)]
pub(super) struct Stated {
    /// Each Given's number, and the variables that it binds.
    pub givens: FxHashMap<InputId, (usize, Vec<Term>)>,
    /// The variables of each equation.
    pub equations: FxHashMap<(TyCon, usize), Vec<Term>>,
    pub wanteds: Vec<InputId>,
    variables: Vec<Ty>,
    literals: FxHashSet<&'static str>,
}

/// States the Givens and Deriveds, the chosen Wanteds, and the declarations that they lead to.
pub(super) fn state(
    out: &mut Lowering,
    (name, kind_role): (&str, EqRel),
    (problem, types): (&Problem, &Types),
    wanteds: &[InputId],
) -> Stated {
    let name = name.replace(char::is_control, " ");
    let name = if name.trim().is_empty() { "_" } else { name.trim() };
    out.page.line(format_args!("\nproblem {name}\nkind-role {}", kind_role.role()));
    let (wanteds, mut stated) = (FxHashSet::from_iter(wanteds), Stated::default());
    let mut members: Vec<(Vec<Ty>, Vec<InputId>)> = problem.blocks.ids().map(|_| Default::default()).collect();
    let mut pending = Vec::new();
    for (id, input) in problem.inputs.iter_enumerated() {
        if !input.equality.flavour.is_wanted() || wanteds.contains(&id) {
            members[usize::from(input.block)].1.push(id);
            let (binders, equalities) = parts(problem, id);
            pending.extend(binders.iter().map(|binder| binder.kind).chain(equalities.flat_map(Equality::sides)));
        }
    }
    pending.reverse();
    let mut seen = FxHashSet::default();
    while let Some(ty) = std::iter::from_fn(|| pending.pop()).find(|&ty| seen.insert(ty)) {
        pending.extend(Vec::from_iter(types.parts(ty)).into_iter().rev());
        if types.var(ty).is_some_and(|var| var.definition.is_none()) {
            let is_solved = !std::ptr::eq(types, &problem.types);
            let block = if is_solved { outermost(types, problem, ty) } else { problem.blocks.home(ty) };
            members[usize::from(block)].0.push(ty);
            stated.variables.push(ty);
        } else if types.head_def(ty).is_some_and(|def| def.ty == ty) {
            out.lower(types, ty);
        }
    }
    stated.declare(out, types, problem);
    for (block, (variables, inputs)) in problem.blocks.ids().zip(members) {
        if block != BlockId::ROOT {
            close(out, problem.blocks[block].level as usize - 1);
            out.page.line(format_args!("implication"));
            out.page.indent += 1;
        }
        variables.into_iter().for_each(|var| _ = out.lower(types, var));
        inputs.into_iter().for_each(|id| stated.constraint(out, types, problem, id));
    }
    close(out, 0);
    stated
}

/// In `?x := [?y]`, an inner `?y` has moved out. It can go as far as the rigid variables in its kind allow.
fn outermost(types: &Types, problem: &Problem, var: Ty) -> BlockId {
    let (mut pending, mut seen, mut block) = (vec![var], FxHashSet::default(), BlockId::ROOT);
    while let Some(ty) = std::iter::from_fn(|| pending.pop()).find(|&ty| seen.insert(ty)) {
        pending.extend(types.parts(ty).filter(|&part| types.has(part, Flags::VAR)));
        if types.var_sort(ty) == Some(VarSort::Rigid) && problem.blocks.encloses(block, problem.blocks.home(ty)) {
            block = problem.blocks.home(ty);
        }
    }
    block
}

fn close(out: &mut Lowering, level: usize) {
    while out.page.indent > level {
        out.page.indent -= 1;
        out.page.line(format_args!("end"));
    }
}

/// Its binders, and its conclusion followed by its premises.
fn parts(problem: &Problem, id: InputId) -> (&[Binder], impl Iterator<Item = Equality>) {
    let (binders, premises) = problem.quantifier(id).map_or((&[][..], &[][..]), |q| (&q.binders, &q.premises));
    (binders, [problem.inputs[id].equality].into_iter().chain(premises.iter().copied()))
}

impl Stated {
    /// The lines of the substitution, under which all that follows is read.
    pub fn fills(&self, out: &mut Lowering, solved: &mut Types, problem: &Problem) -> Vec<String> {
        out.start_proof();
        let values = Vec::from_iter(self.variables.iter().filter_map(|&var| solved.filling(var)));
        // In `?x := [?y]`, an inner `?y` that stays unfilled has moved out to where `?x` is.
        let mut moved = FxHashSet::from_iter(solved.free_variables(&values));
        moved.retain(|&var| solved.has(var, Flags::FLEXIBLE) && problem.blocks.home(var) != BlockId::ROOT);
        let filled = self.variables.iter().filter(|&var| moved.contains(var) || solved.filling(*var).is_some());
        let filled = Vec::from_iter(filled.filter_map(|&var| Some((var, out.variable(var)?))));
        moved.into_iter().for_each(|var| out.retire(var));
        filled
            .into_iter()
            .map(|(var, word)| format!("fill {} = {}", out.page.show(word), out.show(solved, var)))
            .collect()
    }

    fn constraint(&mut self, out: &mut Lowering, types: &Types, problem: &Problem, id: InputId) {
        let (flavour, (binders, equalities)) = (problem.inputs[id].equality.flavour, parts(problem, id));
        let variables = out.bind(types, binders);
        let show = |Equality { flavour, lhs, rhs }| {
            let relation = if flavour.rel == EqRel::Nominal { "~N" } else { "~R" };
            format!("{} {relation} {}", out.show(types, lhs), out.show(types, rhs))
        };
        let text = Vec::from_iter(equalities.map(show)).join(" if ");
        let keyword = if flavour.is_given() {
            self.givens.insert(id, (self.givens.len() + 1, variables));
            "given"
        } else if flavour.is_wanted() {
            self.wanteds.push(id);
            "wanted"
        } else {
            "derived"
        };
        out.page.line(format_args!("{keyword} {text}"));
    }

    /// Declares each constant that was named so far, and each that those lead to.
    fn declare(&mut self, out: &mut Lowering, types: &Types, problem: &Problem) {
        while let Some(con) = out.undeclared.pop_front() {
            let (def, kind) = (&types[con], out.show(types, types[con].kind));
            let class = types.value(def.ty).map(|literal| match literal {
                Literal::Number(_) => "numbers",
                Literal::Text(_) => "texts",
                Literal::Character(_) => "characters",
            });
            match class {
                Ok(class) if self.literals.insert(class) => out.page.line(format_args!("{class} :: {kind}")),
                Ok(_) => {}
                Err(_) => {
                    let by_kind = if types.matches_kinds(con) { " by-kind" } else { "" };
                    let roles: String = def.roles.iter().map(|role| format!(" {role}")).collect();
                    let (head, roles) = (head(out, types, con), if def.sort.is_family() { "" } else { &roles });
                    out.page.line(format_args!("{head} :: {kind}{by_kind}{roles}"));
                    out.page.indent += 1;
                    self.equations(out, types, con, problem);
                    constructors(out, types, con);
                    if let Some(Operation::Compare(orders)) = def.operation {
                        let orders = orders.map(|order| out.show(types, order)).join(" ");
                        out.page.line(format_args!("orders {orders}"));
                    }
                    out.page.indent -= 1;
                }
            }
        }
    }

    fn equations(&mut self, out: &mut Lowering, types: &Types, con: TyCon, problem: &Problem) {
        for (index, equation) in types[con].equations.iter().enumerate() {
            self.equations.insert((con, index), out.bind(types, &equation.binders));
            let (lhs, rhs) = (out.apply(types, con, equation.patterns.iter().copied()), out.show(types, equation.rhs));
            let (lhs, is_hidden) = (out.page.show(lhs), problem.scope.hides(con, index as u32));
            out.page.line(format_args!("{} {lhs} = {rhs}", if is_hidden { "hidden" } else { "equation" }));
        }
    }
}

fn head(out: &mut Lowering, types: &Types, con: TyCon) -> String {
    let (def, name) = (&types[con], out.show(types, types[con].ty));
    match (def.operation, def.sort) {
        (Some(Operation::Compare(_)), _) => format!("primitive {name} {} compare", def.arity()),
        (Some(operation), _) => format!("primitive {name} {} {}", def.arity(), format!("{operation:?}").to_lowercase()),
        (_, Sort::Data | Sort::Class | Sort::Promoted | Sort::Literal) => format!("data {name}"),
        (_, Sort::Abstract) => format!("abstract {name}"),
        (_, Sort::Newtype | Sort::DataFamily) => format!("newtype {name}"),
        (_, Sort::OpenFamily | Sort::Unknown) => format!("open {name} {}", def.arity()),
        (_, Sort::ClosedFamily) => format!("closed {name} {}", def.arity()),
    }
}

/// They serve only to justify a role that is not nominal. A newtype's equation does that for it.
fn constructors(out: &mut Lowering, types: &Types, con: TyCon) {
    let def = &types[con];
    if def.sort == Sort::Newtype || def.roles.iter().all(|&role| role == Role::Nominal) {
        return;
    }
    let line = |out: &mut Lowering, result: Term, fields: &mut dyn Iterator<Item = Ty>| {
        let fields: String = fields.map(|field| format!(" {}", out.show(types, field))).collect();
        let result = out.page.show(result);
        out.page.line(format_args!("constructor {result} of{fields}"));
    };
    if def.context.iter().any(|&ty| types.has(ty, Flags::PARAM)) {
        let (parameters, head) = (out.bind(types, &def.params), out.lower(types, def.ty));
        let result = parameters.into_iter().fold(head, |f, x| out.page.term(Shape::App(f, x)));
        line(out, result, &mut def.context.iter().copied());
    }
    for constructor in &def.constructors {
        out.bind(types, &constructor.binders);
        let result = out.apply(types, con, constructor.results.iter().copied());
        line(out, result, &mut constructor.fields.iter().map(|field| field.ty));
    }
}
