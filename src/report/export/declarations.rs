//! Declarations in Haskell, with every kind written out.

use crate::types::{Binder, Equation, Flags, Forced, Node, Printer, Problem, Sort, Ty, TyCon, Types};
use std::fmt::Write;

pub(super) fn printer<'a>(types: &'a Types, binders: &'a [Binder]) -> Printer<'a> {
    Printer::new(types).haskell().budget(usize::MAX).under(binders)
}

/// ` (a :: k) (b :: k)`, from the binder at `start` on.
pub(super) fn annotated(types: &Types, binders: &[Binder], start: usize) -> String {
    let printer = printer(types, binders);
    (start..binders.len()).map(|i| format!(" ({} :: {})", printer.param(i), printer.show(binders[i].kind))).collect()
}

pub(super) fn forall(binders: &str) -> String {
    if binders.is_empty() { String::new() } else { format!("forall{binders}. ") }
}

/// `T a b`, with the invisible arguments that GHC could not infer.
fn applied(types: &Types, con: TyCon, binders: &[Binder], args: &[Ty]) -> String {
    let mut scratch = types.clone();
    let whole = scratch.apps(types[con].ty, args);
    printer(&scratch, binders).show(whole)
}

fn equation(types: &Types, con: TyCon, Equation { binders, patterns, rhs, .. }: &Equation, between: &str) -> String {
    let rhs =
        if between.is_empty() { printer(types, binders).show(*rhs) } else { printer(types, binders).argument(*rhs) };
    format!("{}{} = {between}{rhs}\n", forall(&annotated(types, binders, 0)), applied(types, con, binders, patterns))
}

/// `type T :: kind`, which lets `@` give each invisible argument.
fn signature(types: &Types, con: TyCon) -> String {
    let (def, (scratch, result)) = (&types[con], result_kind(types, con));
    let printer = printer(&scratch, &def.params);
    let parameter = |i: usize| {
        let is_used =
            |kind| scratch.subterms(&[kind], Flags::PARAM).any(|ty| scratch.node(ty) == Node::Param(i as u32));
        match def.params[i + 1..].iter().map(|later| later.kind).chain([result]).any(is_used) {
            true => format!("forall{} -> ", annotated(types, &def.params[..=i], i)),
            false => format!("{} -> ", printer.operand(def.params[i].kind)),
        }
    };
    let (invisible, visible) =
        (forall(&annotated(types, &def.params[..def.invisible], 0)), (def.invisible..def.arity()).map(parameter));
    format!("type {} :: {invisible}{}{}\n", printer.tycon(con), visible.collect::<String>(), printer.show(result))
}

/// From GHC 9.8, the last invisible binders of a kind signature are no parameters of its family. So
/// such a family gets no signature, and its result kind binds them in order, through a [`helper`].
fn has_only_kind_parameters(types: &Types, con: TyCon) -> bool {
    let def = &types[con];
    def.sort.is_family() && def.invisible > 0 && def.invisible == def.arity()
}

fn helper_name(types: &Types) -> String {
    printer(types, &[]).unused("Binding".to_owned())
}

/// A synonym that the declaration of `con` needs.
pub(super) fn helper(types: &Types, con: TyCon) -> Option<String> {
    has_only_kind_parameters(types, con).then(|| format!("type {} variable kind = kind\n", helper_name(types)))
}

/// The kind of `con` applied to its parameters, in a store that has it.
fn result_kind(types: &Types, con: TyCon) -> (Types, Ty) {
    let mut scratch = types.clone();
    let params: Vec<Ty> = (0..types[con].arity()).map(|i| scratch.param(i)).collect();
    let whole = scratch.apps(types[con].ty, &params);
    let kind = scratch.kind_of(whole).expect("a declaration's kind has a place for each parameter");
    (scratch, kind)
}

pub(super) fn prefix(name: &str) -> String {
    if name.starts_with(':') { format!("({name})") } else { name.to_owned() }
}

pub(super) fn declaration(problem: &Problem, con: TyCon) -> String {
    let (types, def) = (&problem.types, &problem.types[con]);
    let (name, hidden) = (printer(types, &[]).tycon(con), problem.scope.hides(con, 0));
    let head = format!("{name}{}", annotated(types, &def.params, def.invisible));
    let mut out =
        if def.invisible > 0 && !has_only_kind_parameters(types, con) { signature(types, con) } else { String::new() };
    out += &match def.sort {
        Sort::Class => format!("class {head}\n"),
        Sort::DataFamily => {
            let (scratch, kind) = result_kind(types, con);
            format!("data family {head} :: {}\n", printer(&scratch, &def.params).show(kind))
        }
        Sort::OpenFamily | Sort::ClosedFamily => family(types, con, &head),
        // An abstract type has the same roles, and cannot be unwrapped either.
        Sort::Newtype if !hidden => format!("newtype {head} where\n"),
        _ => format!("data {head}{}\n", if def.constructors.is_empty() { "" } else { " where" }),
    };
    for constructor in &def.constructors {
        let binders = &constructor.binders;
        let _ =
            write!(out, "  {} :: {}", prefix(&types.names[constructor.name]), forall(&annotated(types, binders, 0)));
        // GHC takes one context, before the fields.
        let shown = |is_constraint: bool| {
            let fields = constructor.fields.iter().filter(move |field| field.is_constraint == is_constraint);
            fields.map(|field| printer(types, binders).argument(field.ty))
        };
        let context: Vec<String> = shown(true).collect();
        out.extend((!context.is_empty()).then(|| format!("({}) => ", context.join(", "))));
        out.extend(shown(false).map(|field| field + " -> "));
        let _ = writeln!(out, "{}", applied(types, con, binders, &constructor.results));
    }
    for instance in def.equations.iter().filter(|_| def.sort == Sort::DataFamily && !hidden) {
        let constructor = instance.constructor.map_or_else(String::new, |name| prefix(&types.names[name]) + " ");
        let _ = write!(out, "newtype instance {}", equation(types, con, instance, &constructor));
    }
    if def.reasons.iter().flatten().any(|reason| matches!(reason.forced, Forced::Annotation | Forced::Context)) {
        let roles: String = def.roles[def.invisible..].iter().map(|role| format!(" {role}")).collect();
        let _ = writeln!(out, "type role {name}{roles}");
    }
    out
}

fn family(types: &Types, con: TyCon, head: &str) -> String {
    let (def, (scratch, kind)) = (&types[con], result_kind(types, con));
    let printer = printer(&scratch, &def.params);
    let determined: String = def.injective.iter().map(|&i| format!(" {}", printer.param(i))).collect();
    let kind = match has_only_kind_parameters(types, con) {
        true => (0..def.arity()).rfold(printer.show(kind), |kind, i| {
            format!("{}{} ({kind})", helper_name(types), annotated(types, &def.params[..=i], i))
        }),
        false => printer.show(kind),
    };
    let result = match (kind, printer.param(def.arity())) {
        (kind, _) if determined.is_empty() => format!(":: {kind}"),
        (kind, name) => format!("= ({name} :: {kind}) | {name} ->{determined}"),
    };
    let (opener, lead) = if def.sort == Sort::ClosedFamily { (" where", "  ") } else { ("", "type instance ") };
    let equations: String = def.equations.iter().map(|e| format!("{lead}{}", equation(types, con, e, ""))).collect();
    format!("type family {head} {result}{opener}\n{equations}")
}
