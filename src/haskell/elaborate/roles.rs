//! Roles that rest on something unread, or on the outcome of CPP.

use super::alternatives::Merged;
use crate::source::Span;
use crate::syntax::ast::RoleDecl;
use crate::syntax::front_end::{Checked, Declarer};
use crate::types::{Annotation, Flags, Forced, Role, Sort, Symbol, TyCon, Types};
use rustc_hash::{FxHashMap, FxHashSet};

/// Each of the `unread` types may have an annotation beside those `written`.
pub(super) fn assign(
    declarer: &mut Declarer,
    mut cons: Vec<TyCon>,
    written: &[RoleDecl],
    unread: &[(Symbol, Span)],
    merged: &[Merged],
) -> Checked<()> {
    let mut annotations = declarer.annotations(written)?;
    for &(key, span) in unread {
        let Some(con) = declarer.tycon(key) else { continue };
        let def = &declarer.types()[con];
        if def.sort != Sort::Class {
            let roles = vec![Some(Role::Nominal); def.arity() - def.invisible];
            // A type has one annotation at most, so one that was read is the one.
            annotations.entry(con).or_insert(Annotation { roles, forced: Forced::Unread, span });
        }
    }
    cons.retain(|&con| matches!(declarer.types()[con].sort, Sort::Data | Sort::Newtype | Sort::Class));
    for Merged { con, alternatives } in merged {
        cons.extend(alternatives);
        if let Some(annotation) = annotations.get(con).cloned() {
            annotations.extend(alternatives.iter().map(|&alternative| (alternative, annotation.clone())));
        }
    }
    declarer.roles(&cons, &annotations)?;
    merged.iter().for_each(|merged| merged.compare(declarer.types()));
    mark_guesses(declarer.types(), &cons);
    Ok(())
}

/// Makes abstract each data type that may have an unread annotation, or passes a parameter to something
/// unread, directly or not.
fn mark_guesses(types: &mut Types, cons: &[TyCon]) {
    let mut users: FxHashMap<TyCon, Vec<TyCon>> = FxHashMap::default();
    for &con in cons {
        let fields = types[con].constructors.iter().flat_map(|constructor| &constructor.fields);
        let fields: Vec<_> = fields.map(|field| field.ty).chain(types[con].context.iter().copied()).collect();
        for used in types.subterms(&fields, Flags::PARAM).filter_map(|ty| types.head_con(ty)) {
            users.entry(used).or_default().push(con);
        }
    }
    let unread = |&con: &TyCon| {
        let def = &types[con];
        matches!(def.sort, Sort::Unknown | Sort::Abstract)
            || def.reasons.iter().flatten().any(|why| why.forced == Forced::Unread)
    };
    let (mut pending, mut seen) = (types.tycons().filter(unread).collect::<Vec<_>>(), FxHashSet::default());
    while let Some(con) = pending.pop() {
        pending.extend(users.remove(&con).into_iter().flatten().filter(|&user| seen.insert(user)));
        types[con].rests_on_unread = true;
        if types[con].sort == Sort::Data {
            types[con].sort = Sort::Abstract;
        }
    }
}
