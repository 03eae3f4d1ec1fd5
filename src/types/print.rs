//! Types in Haskell syntax, cut short where a DAG would explode as a tree.

use super::{Binder, Equality, Node, Sort, Symbol, Ty, TyCon, Types, VarSort, deep};

/// How many nodes of one type are printed before the rest becomes `…`.
const BUDGET: usize = 10_000;

/// The budget for each of `count` types that are printed together.
pub(crate) fn share_budget(count: usize) -> usize {
    (50 * BUDGET / count.max(1)).clamp(40, BUDGET)
}

const HASKELL_KEYWORDS: [&str; 22] = [
    "case", "class", "data", "default", "do", "else", "family", "foreign", "if", "import", "in", "infix", "infixl",
    "infixr", "instance", "let", "module", "newtype", "of", "role", "then", "type",
];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Prec {
    Top,
    ArrowLeft,
    Operand,
    Argument,
}

#[derive(Clone, Copy)]
pub(crate) struct Printer<'a> {
    types: &'a Types,
    binders: &'a [Binder],
    internal: bool,
    haskell: bool,
    budget: usize,
}

impl<'a> Printer<'a> {
    /// Prints in the user's terms: filled variables and names expanded, casts erased.
    pub fn new(types: &'a Types) -> Self {
        Printer { types, binders: &[], internal: false, haskell: false, budget: BUDGET }
    }

    /// Prints types as the solver holds them.
    pub fn internal(self) -> Self {
        Printer { internal: true, ..self }
    }

    /// Prints for GHC: every variable has a Haskell name, and no kind is left for it to choose.
    pub fn haskell(self) -> Self {
        Printer { haskell: true, ..self }
    }

    pub fn budget(self, budget: usize) -> Self {
        Printer { budget, ..self }
    }

    /// Names parameters after these binders.
    pub fn under(self, binders: &'a [Binder]) -> Self {
        Printer { binders, ..self }
    }

    pub fn show(self, ty: Ty) -> String {
        self.at(ty, Prec::Top)
    }

    /// With the parentheses that an argument needs.
    pub fn argument(self, ty: Ty) -> String {
        self.at(ty, Prec::Argument)
    }

    /// With the parentheses that a side of Haskell's `~` needs.
    pub fn operand(self, ty: Ty) -> String {
        self.at(ty, Prec::Operand)
    }

    /// `a ~R [b]`.
    pub fn relation(self, equality: Equality) -> String {
        let Equality { flavour, lhs, rhs } = equality;
        format!("{} ~{} {}", self.show(lhs), flavour.rel.letter(), self.show(rhs))
    }

    /// `[G/R] a ~ [b]`, as in a problem file.
    pub fn equality(self, equality: Equality) -> String {
        format!("[{}] {} ~ {}", equality.flavour, self.show(equality.lhs), self.show(equality.rhs))
    }

    pub fn param(self, index: usize) -> String {
        // An existential may hide a parameter, and a parameter a variable of its kind signature.
        let is_taken = |name| self.haskell && self.binders[..index].iter().any(|earlier| earlier.name == name);
        match self.binders.get(index) {
            Some(binder) if binder.is_named() && !is_taken(binder.name) => {
                self.identifier(&self.types.names[binder.name])
            }
            _ => self.unused(format!("k{index}")),
        }
    }

    pub fn tycon(self, con: TyCon) -> String {
        let name = self.types.name(con);
        // Each GHC knows the letters of another version of Unicode.
        if self.haskell && self.types[con].sort == Sort::Literal {
            let escaped = |c: char| if c.is_ascii() { c.to_string() } else { format!("\\{}\\&", u32::from(c)) };
            return name.chars().map(escaped).collect();
        }
        let tick = match self.types[con].sort {
            // GHC reads `'A'` as a character.
            Sort::Promoted if self.haskell && name.chars().nth(1) == Some('\'') => "' ",
            Sort::Promoted => "'",
            _ => "",
        };
        if is_operator(name) { format!("{tick}({name})") } else { format!("{tick}{name}") }
    }

    fn identifier(self, name: &str) -> String {
        if self.haskell && HASKELL_KEYWORDS.contains(&name) { self.unused(name.to_owned()) } else { name.to_owned() }
    }

    /// Primes `name` until no user's name is spelled so.
    pub fn unused(self, mut name: String) -> String {
        while self.types.names.get(&name).is_some() {
            name.push('\'');
        }
        name
    }

    /// Primes `name` until no variable of the store is spelled so.
    pub fn unlike_variables(self, name: &str) -> String {
        let is_taken = |name: &String| self.types.variables().any(|var| &self.types.names[var.name] == name);
        std::iter::successors(Some(name.to_owned()), |name| Some(format!("{name}'")))
            .find(|name| !is_taken(name))
            .unwrap_or_default()
    }

    fn at(self, ty: Ty, prec: Prec) -> String {
        let mut writer = Writer { printer: self, out: String::new(), left: self.budget, bound: Vec::new() };
        writer.ty(ty, prec);
        writer.out
    }

    pub fn resolve(self, mut ty: Ty) -> Ty {
        while let Some(next) = self.types.unfold(ty).filter(|_| !self.internal) {
            ty = next;
        }
        ty
    }

    /// The head and the visible arguments.
    pub fn spine(self, ty: Ty) -> (Ty, Vec<Ty>) {
        let (mut head, mut args) = (self.resolve(ty), Vec::new());
        while let (Node::App(f, x), false) = (self.types.node(head), head == Ty::TYPE) {
            args.push(x);
            head = self.resolve(f);
        }
        let invisible = self.types.head_def(head).map_or(0, |def| def.invisible);
        args.truncate(args.len().saturating_sub(invisible));
        args.reverse();
        if let Some(con) = self.types.head_con(head).filter(|_| !self.types.unwritten.is_empty()) {
            let mut positions = invisible..;
            args.retain(|_| positions.next().is_some_and(|position| !self.types.unwritten.contains(&(con, position))));
        }
        (head, args)
    }

    fn variable(self, ty: Ty) -> String {
        let (Node::Var(id), Some(var)) = (self.types.node(ty), self.types.var(ty)) else {
            unreachable!("not a variable")
        };
        let name = &self.types.names[var.name];
        match (var.sort, var.name == Symbol::ANONYMOUS) {
            (VarSort::Flexible, false) if self.haskell => {
                let plain = format!("_{}", &name[1..]);
                // With a prime, it could become the name of another flexible variable.
                if self.types.names.get(&plain).is_none() { plain } else { self.unused(format!("t{id}")) }
            }
            (_, false) => self.identifier(name),
            (VarSort::Flexible, true) if self.internal => format!("?_{id}"),
            (VarSort::Flexible, true) => "_".to_owned(),
            (VarSort::Name, true) => format!("%{id}"),
            (_, true) => self.unused(format!("t{id}")),
        }
    }
}

fn is_operator(name: &str) -> bool {
    name.starts_with(|c: char| !c.is_alphanumeric() && !"([\"'_".contains(c))
}

struct Writer<'a> {
    printer: Printer<'a>,
    out: String,
    left: usize,
    /// The variables of the enclosing `forall`s.
    bound: Vec<String>,
}

impl Writer<'_> {
    fn ty(&mut self, ty: Ty, prec: Prec) {
        if self.left == 0 {
            return self.out.push('…');
        }
        self.left -= 1;
        let (head, args) = self.printer.spine(ty);
        deep(|| {
            let is_printed = self.printer.haskell && self.with_kinds(ty, &args, prec);
            if !is_printed && !self.mixfix(head, &args, prec) {
                self.parens(prec == Prec::Argument && !args.is_empty(), |w| {
                    w.head(head, if args.is_empty() { prec } else { Prec::Argument });
                    for &arg in &args {
                        w.out.push(' ');
                        w.ty(arg, Prec::Argument);
                    }
                });
            }
        });
    }

    /// Writes an application whose invisible arguments do not follow from its visible ones.
    fn with_kinds(&mut self, ty: Ty, visible: &[Ty], prec: Prec) -> bool {
        let (types, ty) = (self.printer.types, self.printer.resolve(ty));
        let Some(def) = types.head_def(ty).filter(|def| def.ty != Ty::FUN) else { return false };
        let (is_conjunction, all) = (
            def.sort == Sort::Class && def.context.len() == def.arity() && types.names[def.name].starts_with('('),
            types.args(ty),
        );
        if !is_conjunction && types.infers_invisible(def, visible.len()) {
            return false;
        }
        // GHC's own types take no `@`, but their kinds tell.
        let is_annotated = def.builtin && def.sort != Sort::Promoted;
        self.parens(is_annotated || prec == Prec::Argument, |w| {
            if !(is_conjunction && w.mixfix(def.ty, visible, Prec::Top)) {
                w.head(def.ty, Prec::Argument);
                let skipped = usize::from(def.builtin && &types.names[def.name] == "Proxy");
                for (i, &arg) in all.iter().enumerate().skip(if is_annotated { def.invisible } else { skipped }) {
                    w.out.push_str(if i < def.invisible { " @" } else { " " });
                    w.ty(arg, Prec::Argument);
                }
            }
            if is_annotated {
                w.out.push_str(" :: ");
                for param in def.params.iter().skip(all.len()) {
                    w.ty(
                        if let Node::Param(i) = types.node(param.kind) { all[i as usize] } else { param.kind },
                        Prec::Argument,
                    );
                    w.out.push_str(" -> ");
                }
                w.ty(if def.sort == Sort::Class { Ty::CONSTRAINT } else { Ty::TYPE }, Prec::Top);
            }
        });
        true
    }

    fn parens(&mut self, needed: bool, inside: impl FnOnce(&mut Self)) {
        self.out.extend(needed.then_some('('));
        inside(self);
        self.out.extend(needed.then_some(')'));
    }

    /// Lists, tuples and operators, when they have all their arguments.
    fn mixfix(&mut self, head: Ty, args: &[Ty], prec: Prec) -> bool {
        let types = self.printer.types;
        let Some(con) = types.head_con(head) else { return false };
        let (name, promoted) = (types.name(con), types[con].sort == Sort::Promoted);
        let tick = if promoted { "'" } else { "" };
        match *args {
            [element] if name == "[]" && !promoted => {
                self.out.push('[');
                self.ty(element, Prec::Top);
                self.out.push(']');
            }
            [_, _, ..] if name.starts_with("(,") && name.len() == args.len() + 1 => {
                self.out.push_str(if promoted { "'( " } else { "(" });
                for (i, &arg) in args.iter().enumerate() {
                    self.out.push_str(if i > 0 { ", " } else { "" });
                    self.ty(arg, Prec::Top);
                }
                self.out.push(')');
            }
            [left, right] if is_operator(name) => {
                let arrow = head == Ty::FUN || head == Ty::CONTEXT;
                let sides = if arrow { [Prec::ArrowLeft, Prec::Top] } else { [Prec::Operand; 2] };
                // Fixities are not kept, so other operators are always parenthesised.
                self.parens(prec > Prec::Top || !arrow, |w| {
                    w.ty(left, sides[0]);
                    w.out.push_str(&format!(" {tick}{name} "));
                    w.ty(right, sides[1]);
                });
            }
            _ => return false,
        }
        true
    }

    /// The user's name for the variable of a `forall`, unless that would capture another.
    fn binder(&self, forall: Ty, body: Ty) -> String {
        let (printer, types) = (self.printer, self.printer.types);
        let (symbol, mut inside) =
            (types.binder_name(forall), types.subterms(&[body], super::Flags::VAR).take(self.left));
        let name = &types.names[symbol];
        let is_taken = self.bound.iter().any(|outer| outer == name)
            || printer.binders.iter().any(|binder| binder.name == symbol)
            || inside.any(|part| types.var(part).is_some_and(|var| var.name == symbol || var.definition.is_some()));
        match symbol == Symbol::ANONYMOUS || printer.haskell || is_taken {
            true => printer.unused(format!("x{}", self.bound.len() + 1)),
            false => name.to_owned(),
        }
    }

    fn head(&mut self, head: Ty, prec: Prec) {
        let printer = self.printer;
        match printer.types.node(head) {
            Node::Var(_) => self.out.push_str(&printer.variable(head)),
            Node::Con(con) => self.out.push_str(&printer.tycon(con)),
            Node::Param(i) => self.out.push_str(&printer.param(i as usize)),
            Node::Bound(i) => self.out.push_str(self.bound.iter().rev().nth(i as usize).map_or("_", String::as_str)),
            Node::Forall(kind, body) => self.parens(prec > Prec::Top, |w| {
                let name = w.binder(head, body);
                w.out.push_str("forall ");
                let is_annotated = kind != Ty::TYPE || printer.haskell;
                w.parens(is_annotated, |w| {
                    w.out.push_str(&name);
                    if is_annotated {
                        w.out.push_str(" :: ");
                        w.ty(kind, Prec::Top);
                    }
                });
                w.out.push_str(". ");
                w.bound.push(name);
                w.ty(body, Prec::Top);
                w.bound.pop();
            }),
            Node::Cast(inner, id) => self.parens(true, |w| {
                w.ty(inner, Prec::Operand);
                w.out.push_str(" |> ");
                w.ty(printer.types.cast_info(id).kind, Prec::Argument);
            }),
            // No other application is a head.
            Node::App(..) => self.out.push_str(&printer.types.names[printer.types.type_name]),
        }
    }
}
