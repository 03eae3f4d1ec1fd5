//! The kinds of a group of declarations.
//!
//! Bodies are read twice. The first time finds the kinds, with each member at one unknown kind.
//! The second time, each member is a constructor with its generalised kind.

use super::groups::{Group, Signatures};
use super::kinds::{Leftover, Telescope};
use super::names::Binding;
use super::{Checked, Elaborator, Entity, MAX_WIDTH, Mode, OPAQUE, Synonym, too_wide};
use crate::source::Diagnostic;
use crate::syntax::ast::{Body, Decl, Expr, ExprId};
use crate::types::{Binder, Flags, Sort, Symbol, Ty, TyConDef, VarSort};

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
        let mut expected = signature.map(|signature| self.prenex(signature)).transpose()?;
        let mut quantified = Vec::new();
        if signature.is_some() {
            quantified.extend(self.locals.leave().into_iter().map(|(_, var)| var));
            self.locals.binding = Binding::Alias;
        }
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
            let fewer = || Diagnostic::new(param.span, "the kind signature has fewer parameters");
            let split = expected.map(|kind| self.types.split_arrow(kind).ok_or_else(fewer)).transpose()?;
            let var = match inherited.iter().find(|&&(name, _)| name == param.name) {
                Some(&(name, var)) => {
                    if let Some(kind) = param.kind {
                        let kind = self.check(kind, Ty::TYPE)?;
                        self.agree(var, kind, param.span)?;
                    }
                    self.locals.bind(name, var);
                    var
                }
                None => self.bind_param(param, split.map(|(from, _)| from).or(is_open.then_some(Ty::TYPE)))?,
            };
            if let Some((from, to)) = split {
                self.agree(var, from, param.span)?;
                expected = Some(to);
            }
            params.push(var);
        }
        let written = decl.result.map(|result| self.prenex(result)).transpose()?;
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
        while let Some((from, to)) = self.types.split_arrow(result).filter(|_| is_data) {
            params.push(self.types.fresh(VarSort::Rigid, from));
            result = to;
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

    /// A kind, with the variables of its `forall`s brought into scope.
    fn prenex(&mut self, mut id: ExprId) -> Checked<Ty> {
        let mut arguments = Vec::new();
        loop {
            id = match (self.ast[id], self.ast.binary(id)) {
                _ if arguments.len() > MAX_WIDTH => {
                    return Err(too_wide(self.ast.span(id), "parameters"));
                }
                (Expr::Forall(name, kind, body), _) => {
                    let span = self.ast.span(id);
                    self.bind_param(&crate::syntax::ast::Param { name, kind, span }, None)?;
                    body
                }
                (_, Some((Symbol::ARROW, from, to))) => {
                    arguments.push(self.check(from, Ty::TYPE)?);
                    to
                }
                _ => {
                    return self.check(id, Ty::TYPE).map(|result| self.types.arrows(&arguments, result));
                }
            };
        }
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
