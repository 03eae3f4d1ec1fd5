//! The kinds of a group of declarations.
//!
//! Bodies are read twice. The first time finds the kinds, with each member at one unknown kind.
//! The second time, each member is a constructor with its generalised kind.

use super::groups::{Group, Signatures};
use super::kinds::{Leftover, Telescope};
use super::names::Binding;
use super::{Checked, Elaborator, Entity, MAX_WIDTH, Mode, OPAQUE, Synonym, too_wide};
use crate::source::Diagnostic;
use crate::syntax::ast::{Body, Decl, Expr, ExprId, Param, REQUIRED};
use crate::types::{Binder, Flags, Node, Sort, Symbol, Ty, TyConDef, VarSort};

pub(super) struct Header<'a> {
    pub decl: &'a Decl,
    /// The names in scope in the body.
    pub locals: Vec<(Symbol, Ty)>,
    /// The variables of its kind signature, in the order in which `@` gives them.
    quantified: Vec<Ty>,
    params: Vec<Ty>,
    pub result: Ty,
    /// Does the head alone decide the kind?
    complete: bool,
    /// The invisible parameters and then the visible ones, once the kind is generalised.
    pub telescope: Telescope,
}

/// Variables that a kind binds with `forall k.`, each with the number of parameters before it.
type Invisible = Vec<(usize, Ty)>;

/// What a written kind binds.
#[derive(Default)]
struct Bound {
    invisible: Invisible,
    /// How many of its `forall`s are parameters. One that a synonym brings is not.
    required: usize,
}

impl Elaborator {
    pub(super) fn declare_group(&mut self, group: &Group, signatures: &Signatures) -> Checked<()> {
        let mut headers = smallvec::SmallVec::<[Header; 1]>::new();
        self.forget_doubts();
        for &decl in &group.members {
            let signature = signatures.get(&decl.name.key).copied();
            let class = decl.class.and_then(|key| headers.iter().find(|header| header.decl.name.key == key));
            let header = match class {
                None if decl.class.is_some() => Err(Diagnostic::new(decl.name.span, "its class is not understood")),
                _ => self.header(decl, signature, class),
            };
            match self.tolerate(header, OPAQUE)? {
                Some(header) => headers.push(header),
                None => self.globals[decl.name.key] = Some(Entity::Unknown),
            }
        }
        for header in &mut headers {
            if header.complete {
                self.introduce(header, group.recursive)?;
            } else {
                let kinds: Vec<Ty> = header.params.iter().filter_map(|&param| self.types.kind_of(param)).collect();
                let kind = self.types.arrows(&kinds, header.result);
                let var = self.types.new_var(header.decl.name.shown, VarSort::Rigid, kind);
                self.globals[header.decl.name.key] = Some(Entity::Placeholder(var));
            }
        }
        if headers.iter().any(|header| !header.complete) {
            for header in &headers {
                self.begin(header.decl.name.span);
                // Under a front end, the second reading reports what is wrong.
                match self.sketch(header) {
                    Err(error) if self.front_end.is_none() => return Err(error),
                    Err(_) => headers.iter().for_each(|header| self.doubt_header(header)),
                    Ok(()) => {}
                }
                self.locals.leave();
            }
            let may_have_more = |header: &Header| {
                self.front_end.as_ref().is_some_and(|front_end| front_end.may_join_group(header.decl.name.key))
            };
            if headers.iter().any(may_have_more) {
                headers.iter().for_each(|header| self.doubt_header(header));
            }
            for header in headers.iter_mut().filter(|header| !header.complete) {
                self.introduce(header, group.recursive)?;
            }
        }
        self.associate(&headers);
        headers.iter().try_for_each(|header| self.define(header))
    }

    pub(super) fn doubt_header(&mut self, header: &Header) {
        let kinds: Vec<Ty> = header.params.iter().filter_map(|&param| self.types.kind_of(param)).collect();
        kinds.into_iter().chain([header.result]).for_each(|kind| self.doubt(kind));
    }

    fn header<'a>(&mut self, decl: &'a Decl, signature: Option<ExprId>, class: Option<&Header>) -> Checked<Header<'a>> {
        self.begin(decl.name.span);
        if decl.params.len() > MAX_WIDTH {
            return Err(too_wide(decl.name.span, "parameters"));
        }
        self.locals.binding = Binding::Open;
        let (mut bound, mut quantified) = (Bound::default(), Vec::new());
        let mut expected = signature.map(|signature| self.prenex(signature, &mut bound)).transpose()?;
        if signature.is_some() {
            quantified.extend(self.locals.leave().into_iter().map(|(_, var)| var));
            self.locals.binding = Binding::Alias;
        }
        // For `@k` to name. A variable that no `forall` binds comes before all the parameters.
        let place = |var: Ty| bound.invisible.iter().find(|one| one.1 == var).map_or(0, |one| one.0);
        let is_specified = |var: &Ty| self.types.var(*var).is_some_and(|info| info.name != Symbol::ANONYMOUS);
        let mut specified: Option<Invisible> =
            signature.map(|_| quantified.iter().copied().filter(is_specified).map(|var| (place(var), var)).collect());
        let inherited = class.map_or(&[][..], |class| &class.locals);
        inherited.iter().for_each(|&(name, var)| self.locals.bind(name, var));
        let is_open = matches!(decl.body, Body::Family { equations: None, .. } | Body::DataFamily);
        let is_data = !matches!(decl.body, Body::Family { .. } | Body::Synonym(_));
        let mut params = Vec::new();
        for (i, param) in decl.params.iter().enumerate() {
            if let Some(first) = decl.params[..i].iter().find(|other| other.name == param.name) {
                let message = format!("two parameters are named `{}`", self.spell(param.name));
                return Err(Diagnostic::new(param.span, message).also(first.span, "the first"));
            }
            self.kind_binders(decl, i, &mut specified)?;
            let fewer = || Diagnostic::new(param.span, "the kind signature has fewer parameters");
            let split = expected.map(|kind| self.parameter_kind(kind, &mut bound).ok_or_else(fewer)).transpose()?;
            let var = match inherited.iter().find(|&&(name, _)| name == param.name) {
                Some(&(name, var)) => {
                    if let Some(kind) = param.kind {
                        let kind = self.check(kind, Ty::TYPE)?;
                        self.agree(var, kind, param.span)?;
                    }
                    self.locals.bind(name, var);
                    var
                }
                None => self.bind_param(param, split.or(is_open.then_some(Ty::TYPE)))?,
            };
            if let Some((from, whole)) = split.zip(expected) {
                self.agree(var, from, param.span)?;
                expected = Some(self.kind_after(whole, var));
            }
            params.push(var);
        }
        self.kind_binders(decl, decl.params.len(), &mut specified)?;
        let mut in_result = Bound::default();
        let written = decl.result.map(|result| self.prenex(result, &mut in_result)).transpose()?;
        bound = if signature.is_some() { bound } else { in_result };
        if written.zip(expected).is_some_and(|(written, expected)| !self.unify(written, expected)) {
            return Err(Diagnostic::new(decl.name.span, "the result kind differs from the kind signature"));
        }
        let is_class = matches!(decl.body, Body::Class(_));
        let may_be_unlifted = self.rules.unlifted_newtypes && matches!(decl.body, Body::Newtype(_));
        let default = match is_class {
            true => Some(self.constraint),
            false if may_be_unlifted => Some(self.any_representation()),
            false => (is_data || is_open).then_some(Ty::TYPE),
        };
        let mut result = expected.or(written).or(default).unwrap_or_else(|| self.unknown_of(Ty::TYPE));
        while let Some(from) = self.parameter_kind(result, &mut bound).filter(|_| is_data) {
            let var = self.types.fresh(VarSort::Rigid, from);
            params.push(var);
            result = self.kind_after(result, var);
        }
        let (end, word) = if is_class { (self.constraint, "Constraint") } else { (Ty::TYPE, "Type") };
        if is_data && !is_open && (is_class || self.types.head(result) != Ty::TYPE_OF) && !self.unify(result, end) {
            return Err(Diagnostic::new(decl.name.span, format!("the kind of this declaration must end in `{word}`")));
        }
        let annotated =
            decl.params.iter().all(|param| param.kind.is_some()) && (is_data && !may_be_unlifted || written.is_some());
        let kinds: Vec<Ty> = params.iter().filter_map(|&param| self.types.kind_of(param)).chain([result]).collect();
        let is_final = self.rules.cusks
            || kinds.into_iter().all(|kind| {
                let kind = self.types.zonk(kind);
                !self.types.has(kind, Flags::FLEXIBLE)
            });
        let complete = match class {
            Some(class) => class.complete,
            None => (annotated && is_final || is_open || signature.is_some()) && !matches!(decl.body, Body::Synonym(_)),
        };
        let locals = self.locals.leave().split_off(inherited.len());
        Ok(Header { decl, locals, quantified, params, result, complete, telescope: Telescope::default() })
    }

    fn any_representation(&mut self) -> Ty {
        let representation = self.unknown_of(Ty::RUNTIME_REP);
        self.types.app(Ty::TYPE_OF, representation)
    }

    pub(super) fn agree(&mut self, var: Ty, expected: Ty, span: crate::source::Span) -> Checked<()> {
        let kind = self.types.kind_of(var).unwrap_or(Ty::TYPE);
        if self.unify(kind, expected) { Ok(()) } else { Err(self.mismatch(span, var, kind, expected)) }
    }

    /// Binds each `@k` that comes after this many parameters, to the next of the signature's variables there.
    fn kind_binders(&mut self, decl: &Decl, after: usize, specified: &mut Option<Invisible>) -> Checked<()> {
        for (_, binder) in decl.kind_binders.iter().filter(|(place, _)| *place == after) {
            let Some(specified) = specified else {
                self.bind_param(binder, None)?;
                continue;
            };
            let next = specified.iter().position(|&(place, _)| place == after);
            let none = || Diagnostic::new(binder.span, "the kind signature has no variable for this `@`");
            let (_, var) = specified.remove(next.ok_or_else(none)?);
            if let Some(kind) = binder.kind {
                let kind = self.check(kind, Ty::TYPE)?;
                self.agree(var, kind, binder.span)?;
            }
            self.locals.bind(binder.name, var);
        }
        Ok(())
    }

    /// The `k` of `k -> r` or of `forall (a :: k) -> r`.
    fn parameter_kind(&self, kind: Ty, bound: &mut Bound) -> Option<Ty> {
        match self.types.node(kind) {
            Node::Forall(from, _) => {
                bound.required = bound.required.checked_sub(1)?;
                Some(from)
            }
            _ => self.types.split_arrow(kind).map(|(from, _)| from),
        }
    }

    /// The `r` of those, for this parameter.
    fn kind_after(&mut self, kind: Ty, param: Ty) -> Ty {
        match self.types.node(kind) {
            Node::Forall(_, body) => self.types.open(body, param),
            _ => self.types.split_arrow(kind).map_or(kind, |(_, to)| to),
        }
    }

    /// If the body of a `forall` is that of `forall a ->`, what follows the arrow.
    fn after_required(&self, body: ExprId) -> Option<ExprId> {
        let (Symbol::ARROW, argument, rest) = self.ast.binary(body)? else { return None };
        matches!(self.ast[self.ast.spine(argument).0], Expr::Con(key) if self.spell(key) == REQUIRED).then_some(rest)
    }

    /// A kind, with the variables of each `forall k.` brought into scope. Only `forall k ->` stays a `forall`.
    fn prenex(&mut self, mut id: ExprId, bound: &mut Bound) -> Checked<Ty> {
        // Each parameter's kind and, if it has a name, its variable and what the name stood for.
        let mut parameters = Vec::new();
        let mut read = || loop {
            id = match (self.ast[id], self.ast.binary(id)) {
                _ if parameters.len() > MAX_WIDTH => {
                    return Err(too_wide(self.ast.span(id), "parameters"));
                }
                (Expr::Forall(name, kind, body), _) => match self.after_required(body) {
                    Some(rest) => {
                        let kind = self.kind_or(kind, None)?;
                        let var = self.types.new_var(name, VarSort::Skolem, kind);
                        bound.required += 1;
                        parameters.push((kind, Some((var, name, self.locals.shadow(name, Some(var))))));
                        rest
                    }
                    None => {
                        let var = self.bind_param(&Param { name, kind, span: self.ast.span(id) }, None)?;
                        bound.invisible.push((parameters.len(), var));
                        body
                    }
                },
                (_, Some((Symbol::ARROW, from, to))) => {
                    parameters.push((self.check(from, Ty::TYPE)?, None));
                    to
                }
                _ => return self.check(id, Ty::TYPE),
            };
        };
        let mut result = read();
        for (kind, named) in parameters.into_iter().rev() {
            named.inspect(|&(_, name, outer)| _ = self.locals.shadow(name, outer));
            result = result.map(|rest| match named {
                Some((var, ..)) => {
                    let rest = self.types.zonk(rest);
                    self.types.close(var, kind, rest)
                }
                None => self.types.arrows(&[kind], rest),
            });
        }
        result
    }

    /// Generalises the kind, and makes the name usable.
    fn introduce(&mut self, header: &mut Header, recursive: bool) -> Checked<()> {
        let entity = self.entity(header, recursive);
        let entity = self.tolerate(entity, OPAQUE)?.unwrap_or(Entity::Unknown);
        self.globals[header.decl.name.key] = Some(entity);
        Ok(())
    }

    fn entity(&mut self, header: &mut Header, recursive: bool) -> Checked<Entity> {
        let (decl, telescope) = (header.decl, &mut header.telescope);
        self.begin(decl.name.span);
        if decl.name.key == Symbol::RUNTIME_REP && self.front_end.is_some() {
            return Ok(self.types.head_con(Ty::RUNTIME_REP).map_or(Entity::Unknown, Entity::Con));
        }
        let named = header.quantified.iter().copied().chain(header.locals.iter().map(|&(_, var)| var));
        for ty in named.chain(header.params.iter().copied()).chain([header.result]) {
            self.generalise(ty, telescope, Leftover::Parameter);
        }
        telescope.retain(|var| !header.params.contains(var));
        let invisible = telescope.len();
        telescope.extend(&header.params);
        let params = self.binders(telescope, decl.name.span)?;
        let result = self.parameterise(header.result, telescope, decl.name.span)?;
        let kind = self.kind_over(&params, invisible, result);
        let (sort, injective) = match &decl.body {
            Body::Synonym(_) => {
                self.globals.synonyms.push(Synonym { params, invisible, kind, rhs: Ty::TYPE });
                return Ok(Entity::Synonym(self.globals.synonyms.len() as u32 - 1));
            }
            Body::Data(_) => (Sort::Data, &[][..]),
            Body::Newtype(_) => (Sort::Newtype, &[][..]),
            Body::Class(_) => (Sort::Class, &[][..]),
            Body::DataFamily => (Sort::DataFamily, &[][..]),
            Body::Family { injective, equations: None } => (Sort::OpenFamily, &injective[..]),
            Body::Family { injective, .. } => (Sort::ClosedFamily, &injective[..]),
        };
        let mut determined = Telescope::default();
        for name in injective {
            let var = header.locals.iter().find(|(local, _)| *local == name.key);
            let unknown = || Diagnostic::new(name.span, format!("`{}` is not a parameter", self.spell(name.key)));
            self.generalise(var.ok_or_else(unknown)?.1, &mut determined, Leftover::Parameter);
        }
        Ok(Entity::Con(self.types.declare(TyConDef {
            params,
            invisible,
            injective: determined.iter().filter_map(|var| telescope.get_index_of(var)).collect(),
            recursive: recursive || sort == Sort::DataFamily,
            builtin: self.mode == Mode::Prelude,
            span: decl.name.span,
            ..TyConDef::new(decl.name.shown, sort, kind)
        })))
    }

    /// A `forall` for each parameter that is invisible or that later kinds mention, else an arrow.
    fn kind_over(&mut self, params: &[Binder], invisible: usize, result: Ty) -> Ty {
        params.iter().enumerate().rev().fold(result, |rest, (i, binder)| {
            let param = self.types.param(i);
            match i < invisible || self.types.has(rest, Flags::PARAM) && self.types.mentions(rest, param) {
                true => self.types.close(param, binder.kind, rest),
                false => self.types.arrows(&[binder.kind], rest),
            }
        })
    }
}
