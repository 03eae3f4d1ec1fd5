//! Why a constraint is blocked, and what would unblock it.

use super::{brief, roles};
use crate::solver::{Blocked, Id, Origin, Run};
use crate::syntax::unqualified;
use crate::types::{Equality, Forced, Node, Sort, Ty, TyCon, Types, VarSort};

pub(super) struct Cause {
    pub why: String,
    pub fix: Option<String>,
}

fn cause(why: impl Into<String>, fix: impl Into<String>) -> Cause {
    Cause { why: why.into(), fix: Some(fix.into()) }
}

/// `types` is a copy of the solver's that may be added to.
pub(super) fn diagnose(run: &Run, types: &mut Types, id: Id) -> Cause {
    let Equality { flavour, lhs, rhs } = run[id].equality;
    let sides = [lhs, rhs].map(|side| types.zonk(side));
    let mut found = match run[id].status.blocked() {
        Some(Blocked::Clash) => clash(types, sides, flavour.is_nominal()),
        Some(Blocked::Occurs) => occurs(types, sides, flavour.is_nominal()),
        Some(Blocked::Repeat) => cause(
            "unwrapping recursive newtypes leads back to this goal, and a coercion must be finite",
            "convert with a recursive function",
        ),
        Some(Blocked::Growth) => cause(
            "unwrapping a newtype kept making this goal larger, and was given up",
            "convert with a recursive function",
        ),
        _ => irreducible(run, types, sides, flavour.is_nominal()),
    };
    let is_unread_kind = |&side: &Ty| types.head_def(side).is_some_and(|def| def.name == crate::types::Symbol::UNREAD);
    if flavour.is_given() {
        found.fix = Some("remove or correct one of the Givens".to_owned());
    } else if run.derivation.ancestry(id).any(|step| run[step].origin() == Origin::Kinds) {
        found.fix = Some("give the two sides the same kind, or assume that their kinds are equal".to_owned());
    } else if let Some((con, index)) = nominal_parameter(run, id).filter(|_| !sides.iter().any(is_unread_kind)) {
        let (name, parameter) = (types.name(con), roles::parameter(types, con, index));
        let role = if types[con].rests_on_unread { "may be nominal, for all that was read" } else { "is nominal" };
        found.why = format!("{}, and {parameter} of `{name}` {role}", found.why);
        found.fix = Some(loosen(run, con, index));
    }
    found
}

/// The parameter at which a representational goal turned into the nominal `id`.
fn nominal_parameter(run: &Run, id: Id) -> Option<(TyCon, usize)> {
    run.derivation.ancestry(id).find_map(|step| turns_nominal(run, step))
}

pub(super) fn turns_nominal(run: &Run, id: Id) -> Option<(TyCon, usize)> {
    let parent = run[run[id].parent()?].equality;
    match run[id].origin() {
        Origin::Argument(index) if run[id].equality.flavour.is_nominal() && !parent.flavour.is_nominal() => {
            Some((run.types.head_con(parent.lhs)?, index.into()))
        }
        _ => None,
    }
}

fn loosen(run: &Run, con: TyCon, index: usize) -> String {
    let (types, name) = (&run.types, run.types.name(con));
    let is_users = |con: TyCon| run.problem.sources.place(types[con].span).is_some();
    let other_way = match roles::root_cause(types, con, index) {
        Some((owner, Forced::Unread)) => format!(", or annotate the roles of `{}`", types.name(owner)),
        Some((owner, Forced::Annotation)) if is_users(owner) => {
            format!(", or relax the role annotation of `{}` if no invariant needs it", types.name(owner))
        }
        Some((owner, Forced::ArgumentOf(to, _))) if types[to].sort == Sort::Unknown => {
            format!(", or supply the source that declares `{}`, which `{}` uses", types.name(to), types.name(owner))
        }
        Some((owner, Forced::ArgumentOf(to, _))) if is_users(owner) => {
            format!(", or change `{}` not to pass it to `{}`", types.name(owner), types.name(to))
        }
        _ => String::new(),
    };
    match types[con].sort {
        Sort::Newtype => format!("import the constructor of `{name}` so that it unwraps, or convert with a function"),
        _ => format!("use the same type there, or rebuild the `{name}` with a function{other_way}"),
    }
}

fn clash(types: &Types, sides: [Ty; 2], nominal: bool) -> Cause {
    let [left, right] = sides.map(|side| brief(types).show(side));
    let is_newtype = |side| types.head_def(side).is_some_and(|def| def.sort == Sort::Newtype);
    match nominal {
        true if sides.into_iter().any(is_newtype) => cause(
            format!("`{left}` and `{right}` are different types, even if they share a representation"),
            "ask for `Coercible` if the same representation is enough",
        ),
        true if left == right => {
            cause(format!("the two `{left}` have different kinds"), "use the same kind on both sides")
        }
        true => cause(format!("`{left}` and `{right}` are different types"), "use the same type on both sides"),
        false => cause(format!("`{left}` and `{right}` have different representations"), "convert with a function"),
    }
}

fn occurs(types: &Types, sides: [Ty; 2], nominal: bool) -> Cause {
    let [part, whole] = if types.height(sides[0]) <= types.height(sides[1]) { sides } else { [sides[1], sides[0]] };
    let [part, whole] = [part, whole].map(|side| brief(types).show(side));
    match nominal {
        true => Cause { why: format!("occurs check: `{part}` would have to contain itself, as `{whole}`"), fix: None },
        false => cause(
            format!("occurs check: `{part}` would be represented as `{whole}`, which only a recursive newtype can be"),
            format!("use such a newtype for `{part}`, or assume the equality as a Given"),
        ),
    }
}

fn irreducible(run: &Run, types: &mut Types, sides: [Ty; 2], nominal: bool) -> Cause {
    let [left, right] =
        sides.map(|side| if nominal { brief(types).operand(side) } else { brief(types).argument(side) });
    let assume = match nominal {
        true if types.kind_of(sides[0]) != types.kind_of(sides[1]) => format!("assume `{left} ~~ {right}`"),
        true => format!("assume `{left} ~ {right}`"),
        false => format!("assume `Coercible {left} {right}`"),
    };
    if let Some(found) = sides.into_iter().find_map(|side| stuck_head(run, types, side, nominal, &assume)) {
        return found;
    }
    let show = |ty| brief(types).show(ty);
    let variable = |sort| sides.into_iter().find(|&side| types.var_sort(side) == Some(sort));
    let applied = sides.into_iter().find(|&side| types.arg_count(side) > 0 && types.is_var(types.head(side)));
    if let Some(var) = variable(VarSort::Flexible) {
        let why = match nominal {
            true => format!("`{}` cannot be filled with this type, which is polymorphic or depends on it", show(var)),
            false => format!("only a nominal equality can fill `{}`: many types share a representation", show(var)),
        };
        cause(why, format!("say what `{}` is, with a nominal equality", show(var)))
    } else if let Some(var) = variable(VarSort::Skolem) {
        Cause { why: format!("`{}` is bound by a `forall`, so it can be any type", show(var)), fix: None }
    } else if let Some(var) = variable(VarSort::Rigid) {
        let needed = if nominal { "is this very type" } else { "has this representation" };
        cause(format!("`{}` can be any type, and no Given says that it {needed}", show(var)), assume)
    } else if let Some(applied) = applied {
        let head = show(types.head(applied));
        match types.head(sides[0]) == types.head(sides[1]) {
            true => cause(
                format!("the role of `{head}`'s argument is unknown, so it counts as nominal"),
                format!("{assume}, use a known type for `{head}`, or `fmap coerce`"),
            ),
            false => cause(
                format!("`{head}` can be any type constructor, so `{}` has no known representation", show(applied)),
                assume,
            ),
        }
    } else if sides.into_iter().all(|side| matches!(types.node(side), Node::Forall(..))) {
        cause("the two `forall`s bind variables of different kinds", "give the variables the same kind")
    } else {
        cause("no rule applies to these types", assume)
    }
}

/// For a family that does not reduce, or a newtype that does not unwrap.
fn stuck_head(run: &Run, types: &mut Types, side: Ty, nominal: bool, assume: &str) -> Option<Cause> {
    let con = types.head_con(side)?;
    let (shown, name) = (brief(types).show(side), types.name(con).to_owned());
    let blocking = types.why_irreducible(side);
    let (def, scope) = (&types[con], &run.problem.scope);
    let hidden = (0..).zip(&def.equations).find(|&(index, _)| scope.hides(con, index)).and_then(|(_, e)| e.constructor);
    Some(match (def.sort, blocking, hidden) {
        (Sort::Unknown, ..) => {
            let place = run.problem.sources.place(def.span).map_or_else(String::new, |at| format!(" ({at})"));
            match def.name == crate::types::Symbol::UNREAD {
                true => cause(
                    format!("a kind{place} depends on source that was not read"),
                    "annotate the kind, or supply the source",
                ),
                false => cause(
                    format!("the declaration of `{name}`{place} was not found or not understood"),
                    "supply its source",
                ),
            }
        }
        (Sort::OpenFamily, ..) => cause(
            format!("no instance of the family `{name}` matches `{shown}`"),
            format!("add an instance, or {assume}"),
        ),
        (Sort::ClosedFamily, Some(branch), _) => {
            let equation = &def.equations[branch as usize];
            let place = run.problem.sources.place(equation.span).map_or_else(String::new, |at| format!(" ({at})"));
            let why = format!(
                "`{shown}` is not apart from equation {} of `{name}`{place}, so no later one can fire",
                branch + 1
            );
            cause(why, format!("make the arguments more specific, or {assume}"))
        }
        (Sort::ClosedFamily, ..) => cause(format!("no equation of the family `{name}` matches `{shown}`"), assume),
        _ if nominal => return None,
        (_, _, Some(constructor)) => {
            let constructor = unqualified(&types.names[constructor]);
            let why = format!(
                "the constructor `{constructor}` of the newtype `{name}` is not in scope, so it cannot be unwrapped"
            );
            cause(why, format!("import `{name}({constructor})` from a module that exports it, and do not `hide` it"))
        }
        (Sort::Newtype, ..) if types.arg_count(side) < def.arity() => {
            cause(format!("the newtype `{name}` cannot be unwrapped without its last argument"), assume)
        }
        (Sort::DataFamily, ..) => {
            cause(format!("no newtype instance of the data family `{name}` matches `{shown}`"), assume)
        }
        (Sort::Abstract, ..) => {
            cause(format!("the representation of `{name}` is not known"), "convert with a function")
        }
        _ => return None,
    })
}
