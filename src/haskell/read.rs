//! A module's items. One is relied on only if it can be read and every variant of the file has it.
//! Any other leaves doubt about all that it could affect.

use super::Module;
use super::alternatives::subject;
use super::extensions::Extensions;
use super::interface::{self, Import, Preamble};
use super::layout::{Item, Lexed};
use super::source::Variants;
use crate::source::{Diagnostic, Span};
use crate::syntax::ast::Ast;
use indexmap::IndexMap;
use rustc_hash::FxHashSet;

/// The header, if there is one, and the items of the body.
fn split<'a>(lexed: &'a Lexed) -> (Option<Item<'a>>, Vec<Item<'a>>) {
    let whole = lexed.whole();
    match whole.words().position(|word| word == "where").filter(|_| whole.word(0) == "module") {
        Some(at) => (Some(whole.slice(..at)), whole.slice(at + 1..).block()),
        None => (None, whole.block()),
    }
}

pub(super) struct Reader<'a> {
    pub ast: &'a mut Ast,
    pub module: &'a mut Module,
    pub warnings: &'a mut Vec<Diagnostic>,
    /// The types whose kind signature was not read, by name.
    pub unread_kinds: FxHashSet<String>,
}

/// An item of some variant.
struct Found<'a> {
    item: Item<'a>,
    variants: FxHashSet<usize>,
    /// The last splice before it.
    splice: Option<Span>,
}

/// Each item alone, but for those that not all of the `variants` have and that declare one thing.
fn by_subject<'a>(items: impl Iterator<Item = Found<'a>>, variants: usize) -> impl Iterator<Item = Vec<Found<'a>>> {
    let mut groups: IndexMap<Result<String, usize>, Vec<Found>> = IndexMap::new();
    for (position, found) in items.enumerate() {
        let subject = (found.variants.len() < variants).then(|| subject(found.item)).flatten();
        groups.entry(subject.ok_or(position)).or_default().push(found);
    }
    groups.into_values()
}

impl Reader<'_> {
    /// `name_module` gives the prefix of the module's keys, once its name is known.
    pub fn read(mut self, variants: &Variants, name_module: impl FnOnce(&str) -> String) {
        let extensions = variants.all.iter().map(|variant| variant.extensions.clone()).reduce(|a, b| a.merge(&b));
        self.module.extensions = extensions.unwrap_or_default();
        let dialect = self.module.extensions.dialect();
        let lexed: Vec<Lexed> =
            variants.all.iter().map(|v| Lexed::new(&v.text, v.base, 0..v.text.len(), dialect)).collect();
        let mut items: IndexMap<(String, usize), Found> = IndexMap::new();
        for (index, (lexed, variant)) in lexed.iter().zip(&variants.all).enumerate() {
            let ((header, body), mut splice) = (split(lexed), None);
            self.preamble(header, &body, &variant.extensions);
            for (position, item) in body.into_iter().enumerate().filter(|(_, item)| item.word(0) != "import") {
                let key = if variants.all.len() == 1 { (String::new(), position) } else { (item.fingerprint(), 0) };
                let found = items.entry(key).or_insert(Found { item, variants: FxHashSet::default(), splice });
                found.variants.insert(index);
                found.splice = found.splice.or(splice);
                splice = is_splice(item).then(|| item.span()).or(splice);
            }
        }
        if variants.all.is_empty() {
            let whole = variants.unread.filter(|_| self.module.requested);
            self.module
                .sites
                .extend(whole.map(|span| super::Found::Unchecked(span, "the whole file cannot be preprocessed")));
            self.module.preambles.push(Preamble { is_partial: true, ..Preamble::default() });
        }
        self.module.prefix = name_module(&self.module.name);
        // With no splices, a line like one is a macro that is not known, and may stand for anything.
        let has_splices =
            self.module.extensions.may_have("TemplateHaskellQuotes") || self.module.extensions.may_have("QuasiQuotes");
        let macro_call =
            items.values().find(|found| !has_splices && is_splice(found.item)).map(|found| found.item.span());
        self.module
            .splices
            .extend(items.values().filter(|found| has_splices && is_splice(found.item)).map(|found| found.item.span()));
        let everywhere = variants.missing_header.or(macro_call);
        self.module.is_partial |= everywhere.is_some() || variants.all.is_empty();
        let all: Vec<(Item, bool)> =
            items.values().map(|found| (found.item, found.variants.len() == variants.all.len())).collect();
        for versions in by_subject(items.into_values(), variants.all.len()) {
            let (having, declared) =
                (versions.iter().flat_map(|found| &found.variants), self.module.declarations.types.len());
            let is_one_in_each = having.clone().count() == variants.all.len()
                && having.collect::<FxHashSet<_>>().len() == variants.all.len();
            match versions.iter().map(|found| found.item).collect::<Vec<_>>()[..] {
                [item] => self.item(item, is_one_in_each),
                ref items if is_one_in_each => {
                    let outcome = self.alternatives(items);
                    self.leave_out_unless(outcome, items[0]);
                }
                ref items => items.iter().for_each(|&item| self.doubt(item)),
            }
            // What a splice gives joins the declarations after it, and may annotate those.
            if let Some(place) = everywhere.or(versions.iter().find_map(|found| found.splice)) {
                self.doubt_annotations(declared, place);
            }
        }
        self.drop_unreliable();
        self.sites(&all);
        for pragma in lexed.iter().filter(|_| self.module.requested).flat_map(Lexed::pragmas).collect::<Vec<_>>() {
            self.leave_unchecked(pragma.whole(), "it is in a rule or an annotation pragma");
        }
    }

    fn preamble(&mut self, header: Option<Item>, body: &[Item], extensions: &Extensions) {
        let mut preamble = Preamble::default();
        let mut unreadable = Vec::new();
        if let Some(header) = header {
            header.word(1).clone_into(&mut self.module.name);
            if header.len() > 2 {
                let exports = interface::entries(header.slice(2..));
                unreadable.extend(exports.is_none().then_some(header));
                preamble.exports = Some(exports.unwrap_or_default());
            }
        }
        for &item in body.iter().filter(|item| item.word(0) == "import") {
            match interface::import(item) {
                Some(import) => preamble.imports.push(import),
                None => unreadable.push(item),
            }
        }
        preamble.is_partial = !unreadable.is_empty();
        let warning =
            |item: &Item| Diagnostic::new(item.span(), "cannot read this").help("the names in it are unknown");
        self.warnings.extend(unreadable.iter().map(warning));
        let names_prelude =
            body.iter().any(|item| item.word(0) == "import" && item.type_names().next() == Some("Prelude"));
        let implicit = if names_prelude { Some(false) } else { extensions.get("ImplicitPrelude") };
        for has_prelude in [true, false].into_iter().filter(|&has| implicit != Some(!has)) {
            let mut preamble = preamble.clone();
            preamble.imports.extend(has_prelude.then(|| Import::whole("Prelude")));
            if !self.module.preambles.contains(&preamble) {
                self.module.preambles.push(preamble);
            }
        }
    }

    fn item(&mut self, item: Item, is_certain: bool) {
        match item.word(0) {
            "infix" | "infixl" | "infixr" => self.fixity(item, is_certain),
            "instance" if is_certain => self.instance(item),
            "data" | "newtype" | "type" | "class" if !is_certain => self.doubt(item),
            "data" | "newtype" | "type" | "class" => {
                let outcome = self.declaration(item);
                self.leave_out_unless(outcome, item);
            }
            _ if is_splice(item) => {
                self.module.is_partial = true;
                let warning = Diagnostic::new(item.span(), "this splice or macro is not expanded");
                self.warnings
                    .push(warning.help("what it declares is unknown, and so are the roles that it could annotate"));
            }
            _ => {}
        }
    }

    fn leave_out_unless(&mut self, outcome: Result<(), Diagnostic>, item: Item) {
        if let Err(error) = outcome {
            self.warnings.push(error.help("the declaration is left out, and nothing is assumed about it"));
            self.doubt(item);
        }
    }

    /// For a declaration that may be there, or may say anything.
    pub fn doubt(&mut self, item: Item) {
        let first = item.type_names().next().unwrap_or_default();
        match (item.word(0), item.word(1)) {
            (_, "instance") => {}
            ("type", "role") => {
                let key = self.key(first);
                self.module.extras.unread_roles.push((key, item.span()));
            }
            ("type", word)
                if word != "family" && item.find(&["::", "∷", "="]).is_some_and(|at| item.word(at) != "=") =>
            {
                self.unread_kinds.insert(first.to_owned());
            }
            _ => {
                self.module.is_partial = true;
                let used: Vec<_> = item.type_names().map(|name| self.key(crate::types::unqualified(name))).collect();
                self.module.extras.used_by_unread.extend(used);
            }
        }
    }

    /// The types from number `first` on may have a role annotation and a fixity at this place.
    fn doubt_annotations(&mut self, first: usize, place: Span) {
        let Module { declarations, extras, unread_fixities, .. } = &mut *self.module;
        for decl in &declarations.types[first..] {
            extras.unread_roles.push((decl.name.key, place));
            unread_fixities
                .extend(decl.constructors().iter().map(|constructor| constructor.name.key).chain([decl.name.key]));
        }
    }

    /// Leaves out each type whose kind was not read or that is declared twice, and what is said of those left out.
    fn drop_unreliable(&mut self) {
        let (declarations, names) = (&mut self.module.declarations, &self.ast.names);
        let (mut owners, mut dropped) = (rustc_hash::FxHashMap::default(), FxHashSet::default());
        for decl in &declarations.types {
            for (name, is_type) in decl.constructors().iter().map(|c| (c.name, false)).chain([(decl.name, true)]) {
                if let Some((owner, span)) = owners.insert((name.key, is_type), (decl.name.key, name.span)) {
                    let warning =
                        Diagnostic::new(name.span, format!("`{}` has a second declaration", &names[name.shown]));
                    self.warnings.push(warning.also(span, "the first").help("both are left out"));
                    dropped.extend([owner, decl.name.key]);
                }
            }
            dropped.extend(self.unread_kinds.contains(&names[decl.name.shown]).then_some(decl.name.key));
        }
        self.module.is_partial |= !dropped.is_empty();
        declarations.types.retain(|decl| {
            !dropped.contains(&decl.name.key) && decl.class.is_none_or(|class| !dropped.contains(&class))
        });
        let kept: FxHashSet<_> = declarations.types.iter().map(|decl| decl.name.key).collect();
        let is_partial = self.module.is_partial;
        declarations.roles.retain(|roles| !is_partial || kept.contains(&roles.name.key));
        declarations.signatures.retain(|(name, _)| !is_partial || kept.contains(&name.key));
    }
}

/// A line at the top level that is an expression.
fn is_splice(item: Item) -> bool {
    const DECLARES: [&str; 13] = [
        "import", "data", "newtype", "type", "class", "instance", "deriving", "default", "foreign", "infix", "infixl",
        "infixr", "pattern",
    ];
    let telling = item.find(&["=", "|", "::", "∷", "$", "do", "let", "if", "case", "\\"]);
    let defines = telling.is_some_and(|at| {
        matches!(item.word(at), "=" | "|" | "::" | "∷") || at > 0 && item.word(at) == "$" && item.word(at + 2) == "="
    });
    !DECLARES.contains(&item.word(0)) && !defines
}
