//! Causes and fixes in words.

use crate::inspect::{Cause, Fix};
use crate::types::{EqRel, Sort, Symbol, TyCon, TypeRef, Types};
use indexmap::IndexSet;

/// For a type inside a sentence.
fn quoted(ty: TypeRef) -> String {
    format!("`{}`", ty.show(super::BRIEF))
}

fn head(ty: TypeRef) -> String {
    let (types, ty) = ty.parts();
    types
        .head_con(ty)
        .map_or_else(|| quoted(TypeRef::new(types, types.head(ty))), |con| format!("`{}`", types.name(con)))
}

fn sort(ty: TypeRef) -> Option<Sort> {
    ty.parts().0.head_def(ty.parts().1).map(|def| def.sort)
}

pub(crate) fn cause(cause: &Cause) -> String {
    use EqRel::*;
    match *cause {
        Cause::Different(left, right, rel) => {
            let has_newtype = [left, right].map(sort).contains(&Some(Sort::Newtype));
            match (quoted(left), quoted(right), rel) {
                (left, right, Representational) => format!("{left} and {right} have different representations"),
                (left, right, _) if left == right => format!("the two {left} have different kinds"),
                (left, right, _) if has_newtype => {
                    format!("{left} and {right} are different types, even if they share a representation")
                }
                (left, right, _) => format!("{left} and {right} are different types"),
            }
        }
        Cause::Occurs(part, whole, Nominal) => {
            format!("occurs check: {} would have to contain itself, as {}", quoted(part), quoted(whole))
        }
        Cause::Occurs(part, whole, _) => {
            format!(
                "occurs check: {} would be represented as {}, which only a recursive newtype can be",
                quoted(part),
                quoted(whole)
            )
        }
        Cause::Repeat => {
            "unwrapping recursive newtypes leads back to this goal, and a coercion must be finite".to_owned()
        }
        Cause::Growth => "a newtype or an assumption kept making this goal larger, and it was given up".to_owned(),
        Cause::Ambiguous(var, call) => {
            format!(
                "{} is ambiguous: the family {} is not injective{}, so {} does not determine it",
                quoted(var),
                head(call),
                if call.parts().0.is_injective_call(call.parts().1) { " in that argument" } else { "" },
                quoted(call)
            )
        }
        Cause::NoEquation(ty) => {
            let what = match sort(ty) {
                Some(Sort::OpenFamily) => "instance of the family",
                Some(Sort::DataFamily) => "newtype instance of the data family",
                _ => "equation of the family",
            };
            format!("no {what} {} matches {}", head(ty), quoted(ty))
        }
        Cause::NotApart(call, branch) => {
            format!(
                "{} is not apart from equation {} of {}, so no later one can fire",
                quoted(call),
                branch + 1,
                head(call)
            )
        }
        Cause::Hidden(ty, constructor) => {
            format!(
                "the constructor `{constructor}` of the newtype {} is not in scope, so it cannot be unwrapped",
                head(ty)
            )
        }
        Cause::Unsaturated(ty) => format!("the newtype {} cannot be unwrapped without its last argument", head(ty)),
        Cause::Unread(ty) => match ty.parts().0.head_def(ty.parts().1) {
            Some(def) if def.sort == Sort::Abstract => format!("the representation of {} is not known", head(ty)),
            Some(def) if def.name == Symbol::UNREAD => "a kind depends on source that was not read".to_owned(),
            _ => format!("the declaration of {} was not found or not understood", head(ty)),
        },
        Cause::Untouchable(var, ref given) => {
            format!(
                "{} is untouchable under the Given {given}: it belongs outside, where that does not hold",
                quoted(var)
            )
        }
        Cause::Escape(var, rigid) => {
            format!("{} would escape its implication through {}, which belongs outside", quoted(rigid), quoted(var))
        }
        Cause::Unfilled(var, Nominal) => {
            format!("{} cannot be filled with this type, which is polymorphic or depends on it", quoted(var))
        }
        Cause::Unfilled(var, _) => {
            format!("only a nominal equality can fill {}: many types share a representation", quoted(var))
        }
        Cause::Bound(var) => format!("{} is bound by a `forall`, so it can be any type", quoted(var)),
        Cause::Rigid(var, rel) => {
            let needed = if rel == Nominal { "is this very type" } else { "has this representation" };
            format!("{} can be any type, and no Given says that it {needed}", quoted(var))
        }
        Cause::Kinds(left, right) => format!("{} and {} may have different kinds", quoted(left), quoted(right)),
        Cause::UnknownRole(var) => {
            format!("the role of {}'s argument is unknown, so it counts as nominal", quoted(var))
        }
        Cause::UnknownHead(ty) => {
            format!("{} can be any type constructor, so {} has no known representation", head(ty), quoted(ty))
        }
        Cause::BinderKinds => "the two `forall`s bind variables of different kinds".to_owned(),
        Cause::NoRule => "no rule applies to these types".to_owned(),
    }
}

pub(crate) fn fix(fix: &Fix) -> String {
    let printer = |ty: TypeRef<'_>| {
        (
            ty.printer().budget(super::BRIEF).argument(ty.parts().1),
            ty.printer().budget(super::BRIEF).operand(ty.parts().1),
        )
    };
    match fix {
        Fix::Import(constructors) => {
            let items: Vec<String> =
                constructors.iter().map(|(ty, constructor)| format!("`{ty}({constructor})`")).collect();
            format!("import {} from a module that exports it", items.join(" and "))
        }
        Fix::Assume(equality) => {
            let ((types, lhs), rhs) = (equality.lhs().parts(), equality.rhs().parts().1);
            let mut scratch = types.clone();
            match (printer(equality.lhs()), printer(equality.rhs()), equality.flavour().rel) {
                ((left, _), (right, _), EqRel::Representational) => format!("assume `Coercible {left} {right}`"),
                ((_, left), (_, right), _) if scratch.kind_of(lhs) != scratch.kind_of(rhs) => {
                    format!("assume `{left} ~~ {right}`")
                }
                ((_, left), (_, right), _) => format!("assume `{left} ~ {right}`"),
            }
        }
        Fix::AssumeRepresentational(functor) => {
            let (m, [x, y]) =
                (functor.show(super::BRIEF), ["x", "y"].map(|name| functor.printer().unlike_variables(name)));
            format!(
                "assume `forall {x} {y}. Coercible {x} {y} => Coercible ({m} {x}) ({m} {y})`, with QuantifiedConstraints"
            )
        }
        Fix::Map(functor) => format!("`fmap coerce` over {}, if it is a functor", quoted(*functor)),
        Fix::RelaxAnnotation(ty) => format!("relax the role annotation of `{ty}`, if no invariant needs it"),
        Fix::MakeNewtype(ty) => format!("make `{ty}` a newtype"),
        Fix::SameKind(left, right) => {
            format!("annotate them with one kind, as in `({left} :: k)` and `({right} :: k)`")
        }
        Fix::AskCoercible => "ask for `Coercible` if the same representation is enough".to_owned(),
        Fix::Annotate(var) => format!("say what {} is, with a type signature", quoted(*var)),
        Fix::SupplySource => {
            "supply the source that was not read, or name its installed package with --package".to_owned()
        }
        Fix::Convert => "convert with a function".to_owned(),
        Fix::DeriveStock => "use `deriving stock`".to_owned(),
        Fix::DeriveStandalone => {
            "use standalone deriving, `deriving instance …`, which leaves a method's context alone".to_owned()
        }
        Fix::WriteInstance => "write the instance by hand".to_owned(),
    }
}

/// `None` if there are no such newtypes.
pub(super) fn recursion(types: &Types, newtypes: IndexSet<TyCon>) -> Option<String> {
    let names = Vec::from_iter(newtypes.iter().take(8).map(|&con| format!("`{}`", types.name(con))));
    let (are, them) =
        if names.len() == 1 { ("is a recursive newtype", "it") } else { ("are recursive newtypes", "them") };
    (!names.is_empty()).then(|| format!("why: {} {are}, so unwrapping {them} need never end", listed(&names)))
}

pub(super) fn listed(items: &[impl std::borrow::Borrow<str>]) -> String {
    match items {
        [first @ .., last] if !first.is_empty() => format!("{} and {}", first.join(", "), last.borrow()),
        _ => items.concat(),
    }
}
