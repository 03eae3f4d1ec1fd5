//! A failure in words: the way from the user's constraint to the blocked one, the cause and the fixes.

use super::{brief, roles};
use crate::inspect::{Blocker, Cause, Constraint, Failure, Origin, Parameter, recursive_newtypes};
use crate::types::{TypeRef, Types};

/// How many steps are shown at each end of a long path.
const ENDS: usize = 5;

pub(super) fn path(failure: Failure) -> Vec<String> {
    let blocked = failure.constraint();
    let (types, mut steps) = (blocked.types(), Vec::from_iter(blocked.ancestry()));
    steps.reverse();
    let printer = if blocked.problem().is_explicit { brief(types) } else { brief(types).internal() };
    let (mut lines, mut last) = (Vec::<String>::new(), printer.relation(steps[0].bare()));
    for (position, &constraint) in steps.iter().enumerate().skip(1) {
        if position > ENDS && position + ENDS < steps.len() && constraint.turned_nominal().is_none() {
            lines.extend(lines.last().is_none_or(|line| line != "…").then(|| "…".to_owned()));
            continue;
        }
        let shown = brief(types).relation(constraint.bare());
        if std::mem::replace(&mut last, shown.clone()) != shown {
            lines.extend(step(constraint, &shown));
        }
    }
    let found = failure.cause();
    lines.push(format!("cause: {}", cause(failure, &found)));
    match found {
        Cause::NotApart(..) | Cause::NoEquation(_) => {
            let (types, blockers) = failure.blockers();
            lines.extend(blockers.iter().map(|found| blocker(&types, found)));
        }
        Cause::Repeat | Cause::Growth => {
            let sides = steps.iter().flat_map(|step| step.bare().sides());
            lines.extend(super::cause::recursion(types, recursive_newtypes(types, sides)));
        }
        _ => {}
    }
    let mut fixes: Vec<String> = failure.fixes().iter().map(super::fix).collect();
    fixes.extend(blocked.bare().flavour.is_given().then(|| "remove or correct one of the Givens".to_owned()));
    fixes.dedup();
    lines.extend((!fixes.is_empty()).then(|| format!("fix: {}", fixes.join("; or "))));
    lines
}

fn blocker(types: &Types, &Blocker { call, family, equation: index, ref wishes }: &Blocker) -> String {
    let (equation, mut scratch) = (&types[family].equations[index], types.clone());
    let left = scratch.apps(types[family].ty, &equation.patterns);
    let printer = brief(&scratch).under(&equation.binders);
    let wishes =
        wishes.iter().map(|&(part, wish)| format!("`{}` may yet be `{}`", printer.show(part), printer.show(wish)));
    format!(
        "why: `{} = {}` may still match `{}`, since {}",
        printer.show(left),
        printer.show(equation.rhs),
        printer.show(call),
        Vec::from_iter(wishes).join(" and ")
    )
}

fn cause(failure: Failure, cause: &Cause) -> String {
    let sources = &failure.constraint().problem().sources;
    let def = |ty: TypeRef<'_>| ty.parts().0.head_def(ty.parts().1).cloned();
    let span = match *cause {
        Cause::Unread(ty) => def(ty).map(|def| def.span),
        Cause::NotApart(call, branch) => def(call).map(|def| def.equations[branch].span),
        _ => None,
    };
    let place = span.and_then(|span| sources.place(span)).map_or_else(String::new, |place| format!(" ({place})"));
    let cause = super::cause(cause);
    match failure.nominal_parameter().filter(|parameter| parameter.position().is_some()) {
        Some(Parameter { types, con, index }) => {
            let role = if types[con].rests_on_unread { "may be nominal, for all that was read" } else { "is nominal" };
            format!("{cause}{place}, and {} of `{}` {role}", roles::parameter(types, con, index), types.name(con))
        }
        None => format!("{cause}{place}"),
    }
}

fn step(constraint: Constraint, shown: &str) -> Option<String> {
    let (types, parent) = (constraint.types(), constraint.parent()?.bare());
    let verb = if constraint.equality().flavour().is_wanted() { "needs" } else { "implies" };
    Some(match constraint.origin() {
        Origin::Input | Origin::Swapped | Origin::Shadow | Origin::Retry | Origin::Copy | Origin::Naming => {
            return None;
        }
        Origin::Rewritten | Origin::Linked | Origin::Unfolded | Origin::Flattened | Origin::Cast => {
            format!("rewrites to {shown}")
        }
        Origin::Unwrapped(_) => {
            let mut names: Vec<String> =
                constraint.unwrapped().map(|side| brief(types).show(types.head(side))).collect();
            names.dedup();
            format!("unwrapping {} gives {shown}", names.join(" and "))
        }
        Origin::Argument(index) => {
            let (con, index) = (types.head_con(parent.lhs)?, usize::from(index));
            let place = format!("{} of `{}`", roles::parameter(types, con, index), types.name(con));
            match constraint.turned_nominal() {
                Some(_) => format!(
                    "{verb} {shown}, since {place} is nominal: {}",
                    roles::why(types, &constraint.problem().sources, con, index)
                ),
                None => format!("{verb} {shown}, for {place}"),
            }
        }
        Origin::Function => format!("{verb} {shown}, for the type that is applied"),
        Origin::Operand => format!("{verb} {shown}, for the argument"),
        Origin::Body => format!("{verb} {shown}, under the `forall`"),
        Origin::Saturated => format!("implies {shown}, for one argument among others"),
        Origin::Premise => format!("{verb} {shown}, for a premise of a quantified Given"),
        Origin::Instance => format!("may use {shown}, by a quantified Given"),
        Origin::Kinds => format!("{verb} {shown}, for the kinds"),
        Origin::Injectivity => format!("implies {shown}, by injectivity"),
        Origin::Functionality => format!("implies {shown}, since one call has one result"),
        Origin::Ambiguity => format!("needs {shown} to be possible, for GHC's ambiguity check"),
    })
}
