//! Role inference, as GHC does it: start from phantom and tighten until nothing changes.

use super::{Constructor, Flags, Forced, Node, Role, RoleReason, Sort, Ty, TyCon, Types};
use crate::source::{Diagnostic, Span};
use rustc_hash::{FxHashMap, FxHashSet};
use std::fmt;

impl Role {
    const NAMES: [&str; 3] = ["nominal", "representational", "phantom"];

    /// A word of a role annotation; `None` for `_`.
    pub(crate) fn spelled(word: &str, span: Span) -> Result<Option<Role>, Diagnostic> {
        let roles = [Role::Nominal, Role::Representational, Role::Phantom];
        match roles.into_iter().find(|&role| Self::NAMES[role as usize] == word) {
            None if word != "_" => {
                Err(Diagnostic::new(span, format!("unknown role `{word}`")).suggest(word, Self::NAMES))
            }
            role => Ok(role),
        }
    }
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(Self::NAMES[*self as usize])
    }
}

impl Types {
    /// How many declarations a reason is followed through.
    const TRAIL: usize = 6;

    pub fn role_reason(&self, con: TyCon, index: usize) -> Option<RoleReason> {
        *self[con].reasons.get(index)?
    }

    /// The parameter, then each nominal one that it is passed to.
    pub fn role_trail(&self, con: TyCon, index: usize) -> impl Iterator<Item = (TyCon, usize)> {
        let next = |&(con, index): &(TyCon, usize)| match self.role_reason(con, index)?.forced {
            Forced::ArgumentOf(next, position) if self.role_reason(next, position).is_some() => Some((next, position)),
            _ => None,
        };
        std::iter::successors(Some((con, index)), next).take(Self::TRAIL)
    }
}

/// A `type role` line; `None` stands for `_`.
#[derive(Clone)]
pub(crate) struct Annotation {
    pub roles: Vec<Option<Role>>,
    /// `Annotation`, or `Unread` for one that may exist.
    pub forced: Forced,
    pub span: Span,
}

/// Infers the roles of `cons`, which may mention each other and anything inferred before.
/// Returns a diagnostic for each annotation that is more permissive than what is inferred.
pub(crate) fn infer_roles(
    types: &mut Types,
    cons: &[TyCon],
    annotations: &FxHashMap<TyCon, Annotation>,
) -> Vec<Diagnostic> {
    let mut users: FxHashMap<TyCon, Vec<TyCon>> = FxHashMap::default();
    let mut pending = Vec::new();
    for &con in cons.iter().rev() {
        if types[con].arity() > 0 {
            start(types, con, annotations.get(&con));
            pending.push(con);
        }
    }
    let mut queued: FxHashSet<TyCon> = pending.iter().copied().collect();
    while let Some(con) = pending.pop() {
        queued.remove(&con);
        let mut walk = Walk { types, con, demands: Vec::new(), consulted: FxHashSet::default() };
        (0..types[con].constructors.len()).for_each(|i| walk.constructor(i));
        walk.context();
        let Walk { demands, consulted, .. } = walk;
        consulted.into_iter().for_each(|used| users.entry(used).or_default().push(con));
        let def = &mut types[con];
        for (param, role, reason) in demands {
            if role < def.roles[param] {
                (def.roles[param], def.reasons[param]) = (role, Some(reason));
                let affected = users.remove(&con).unwrap_or_default();
                pending.extend(affected.into_iter().filter(|&user| queued.insert(user)));
            }
        }
    }
    let annotated = cons.iter().filter_map(|&con| Some((con, annotations.get(&con)?)));
    annotated.filter_map(|(con, annotation)| too_permissive(types, con, annotation)).collect()
}

fn start(types: &mut Types, con: TyCon, annotation: Option<&Annotation>) {
    let def = &types[con];
    let because = |forced, span| Some(RoleReason { forced, constructor: None, field: None, span });
    let kinds: Vec<Ty> = def.params.iter().map(|param| param.kind).collect();
    let in_kinds: Vec<Node> = types.subterms(&kinds, Flags::PARAM).map(|ty| types.node(ty)).collect();
    let dependent: Vec<usize> = types.dependent_arguments(def.kind).collect();
    let (roles, reasons) = (0..def.arity())
        .map(|i| {
            if i < def.invisible || dependent.contains(&i) || in_kinds.contains(&Node::Param(i as u32)) {
                return (Role::Nominal, because(Forced::Kind, def.span));
            }
            match annotation.and_then(|a| Some((a.roles[i - def.invisible]?, a))) {
                Some((role, annotation)) => (role, because(annotation.forced, annotation.span)),
                None if matches!(def.sort, Sort::Data | Sort::Newtype) => (Role::Phantom, None),
                None => (Role::Nominal, None),
            }
        })
        .unzip();
    (types[con].roles, types[con].reasons) = (roles, reasons);
}

fn too_permissive(types: &Types, con: TyCon, annotation: &Annotation) -> Option<Diagnostic> {
    let def = &types[con];
    let (i, claimed) = (def.invisible..)
        .zip(&annotation.roles)
        .find_map(|(i, &claimed)| claimed.filter(|&claimed| claimed > def.roles[i]).map(|claimed| (i, claimed)))?;
    let (name, param) = (types.name(con), &types.names[def.params[i].name]);
    let message = format!("the role annotation of `{name}` is too permissive");
    let diagnostic = Diagnostic::new(annotation.span, message)
        .about(crate::source::Topic::IllegalRole)
        .label(format!("`{param}` is said to be {claimed}"));
    Some(diagnostic.also(def.reasons[i]?.span, format!("but this makes it {}", def.roles[i])))
}

/// Collects what one declaration's constructors demand of its parameters.
struct Walk<'a> {
    types: &'a Types,
    con: TyCon,
    demands: Vec<(usize, Role, RoleReason)>,
    consulted: FxHashSet<TyCon>,
}

impl Walk<'_> {
    fn constructor(&mut self, index: usize) {
        let types = self.types;
        let Constructor { binders, fields, results, span, .. } = &types[self.con].constructors[index];
        let reason = |forced, field, span| RoleReason { forced, constructor: Some(index), field, span };
        // A result argument that is a variable not seen before is the parameter itself, unless
        // its kind is refined: in `data T (a :: k) where MkT :: a -> T a`, `k` is `Type`.
        let mut universal: FxHashMap<Ty, usize> = FxHashMap::default();
        let mut pending = Vec::new();
        for (i, &result) in results.iter().enumerate() {
            let mut in_kind = types.subterms(&[types[self.con].params[i].kind], Flags::PARAM).map(|ty| types.node(ty));
            let is_refined =
                |node| matches!(node, Node::Param(j) if universal.get(&results[j as usize]) != Some(&(j as usize)));
            let is_new = matches!(types.node(result), Node::Param(_)) && !universal.contains_key(&result);
            if is_new && !in_kind.any(is_refined) {
                universal.insert(result, i);
            } else {
                let refined = reason(Forced::Refined, None, *span);
                self.demands.push((i, Role::Nominal, refined));
                pending.push((result, refined));
            }
        }
        pending.extend(binders.iter().map(|b| (b.kind, reason(Forced::Kind, None, *span))));
        let fields = fields.iter().enumerate().rev();
        pending.extend(fields.map(|(i, f)| (f.ty, reason(Forced::Stored, Some(i), f.span))));
        self.walk(pending, |param| universal.get(&param).copied());
    }

    /// `data Ord a => Set a`.
    fn context(&mut self) {
        let (types, first) = (self.types, self.demands.len());
        let reason = RoleReason { forced: Forced::Stored, constructor: None, field: None, span: types[self.con].span };
        let position = |param| if let Node::Param(i) = types.node(param) { Some(i as usize) } else { None };
        self.walk(types[self.con].context.iter().map(|&constraint| (constraint, reason)).collect(), position);
        self.demands[first..].iter_mut().for_each(|(_, _, reason)| reason.forced = Forced::Context);
    }

    /// `position` says which of the type's parameters a variable is, unless it is existential.
    fn walk(&mut self, mut pending: Vec<(Ty, RoleReason)>, position: impl Fn(Ty) -> Option<usize>) {
        let (types, mut seen) = (self.types, FxHashSet::default());
        while let Some((ty, reason)) = pending.pop() {
            let stored = reason.forced == Forced::Stored;
            if !types.has(ty, Flags::PARAM) || !seen.insert((ty, stored)) {
                continue;
            }
            match types.node(ty) {
                Node::Param(_) => {
                    let role = if stored { Role::Representational } else { Role::Nominal };
                    self.demands.extend(position(ty).map(|i| (i, role, reason)));
                }
                Node::App(f, x) if stored => {
                    let head = types.head_con(f);
                    self.consulted.extend(head);
                    let forced = match (types.next_role(f), head) {
                        (Role::Phantom, _) => None,
                        (Role::Representational, _) => Some(Forced::Stored),
                        (Role::Nominal, Some(con)) => Some(Forced::ArgumentOf(con, types.arg_count(f))),
                        (Role::Nominal, None) => Some(Forced::ArgumentOfVariable(types.head(f))),
                    };
                    pending.extend(forced.map(|forced| (x, RoleReason { forced, ..reason })));
                    pending.push((f, reason));
                }
                Node::Forall(kind, body) if stored => {
                    pending.extend([(kind, RoleReason { forced: Forced::Kind, ..reason }), (body, reason)]);
                }
                _ => pending.extend(types.children(ty).map(|child| (child, reason))),
            }
        }
    }
}
