//! A puzzle as a problem file. One that has a primitive family says `explicit kinds`, as a capture does.

use super::library::{BINDERS, Decl, Sort, hidden, kind_of, variable};
use super::puzzle::{Constraint, Equality, Puzzle, pattern_variables};
use super::ty::{ARROW, CAST, FORALL, Name, Ty};
use crate::EqRel;
use std::fmt::{self, Write};

/// Is a variable's kind left to its binder, as `explicit kinds` asks, or written at each use?
#[derive(Clone, Copy)]
struct Style {
    explicit: bool,
}

impl Style {
    fn ty(self, ty: &Ty) -> String {
        match (ty.head, &ty.args[..]) {
            ("[]", [element]) => format!("[{}]", self.ty(element)),
            ("(,)", [a, b]) => format!("({}, {})", self.ty(a), self.ty(b)),
            (ARROW, [a, b]) => format!("({} -> {})", self.ty(a), self.ty(b)),
            (CAST, [inner, kind]) => format!("({} |> {})", self.ty(inner), self.ty(kind)),
            (FORALL, [bound, kind, body]) => format!("(forall ({} :: {kind}). {})", bound.head, self.ty(body)),
            (head, args) => {
                let is_annotated = !self.explicit && variable(head).is_some_and(|found| found.kind.head != "Type");
                let mut text = if is_annotated { binder(head) } else { head.to_owned() };
                for (i, arg) in args.iter().enumerate() {
                    text += if i < hidden(head) { " @" } else { " " };
                    text += &self.argument(arg);
                }
                text
            }
        }
    }

    fn argument(self, ty: &Ty) -> String {
        let is_closed =
            matches!((ty.head, ty.args.len()), (_, 0) | ("[]", 1) | ("(,)" | ARROW | CAST, 2) | (FORALL, _));
        if is_closed { self.ty(ty) } else { format!("({})", self.ty(ty)) }
    }

    fn equality(self, Equality { rel, sides: [lhs, rhs] }: &Equality) -> String {
        match rel {
            EqRel::Representational => format!("{} ~R {}", self.ty(lhs), self.ty(rhs)),
            EqRel::Nominal if lhs.kind() == rhs.kind() => format!("{} ~ {}", self.ty(lhs), self.ty(rhs)),
            EqRel::Nominal => format!("{} ~~ {}", self.ty(lhs), self.ty(rhs)),
        }
    }

    fn constraint(self, constraint: &Constraint) -> String {
        let (flavour, binders) = (if constraint.is_given { 'G' } else { 'W' }, constraint.binders());
        let Equality { rel, sides } = &constraint.conclusion;
        if !constraint.is_quantified() {
            let role = if *rel == EqRel::Nominal { 'N' } else { 'R' };
            return format!(
                "[{flavour}/{role}] {}",
                self.equality(&Equality { rel: EqRel::Nominal, sides: sides.clone() })
            );
        }
        let parts: Vec<String> = constraint.equalities().map(|part| format!("({})", self.equality(part))).collect();
        format!("[{flavour}] {}{}", forall(&binders), parts.join(" => "))
    }

    fn decl(self, out: &mut impl Write, puzzle: &Puzzle, decl: &Decl) -> fmt::Result {
        let (name, skipped) = (decl.header.head, if self.explicit { 0 } else { decl.hidden() });
        let param =
            |(i, param): (usize, &Ty)| format!(" {}{}", if i < decl.hidden() { "@" } else { "" }, binder(param.head));
        let params: String = decl.header.args.iter().enumerate().skip(skipped).map(param).collect();
        let (header, mut equations) = (format!("{name}{params} :: {}", decl.result), puzzle.equations(name));

        match decl.sort {
            // With explicit kinds, a newtype does not promote its constructor.
            Sort::Builtin(_) if self.explicit && name == "'MkFlag" => writeln!(out, "data {header}")?,
            Sort::Builtin(_) => {}
            Sort::Data(_) => {
                writeln!(out, "data {header}")?;
                let roles: String = (skipped..decl.arity()).map(|i| format!(" {}", decl.role(i))).collect();
                writeln!(out, "type role {name}{roles}")?;
            }
            Sort::Newtype => {
                let [_, rhs] = equations.next().expect("a newtype has an equation");
                writeln!(out, "newtype {header} = Mk{name} {}", self.argument(rhs))?;
            }
            Sort::Open => writeln!(out, "type family {header}")?,
            Sort::Injective => writeln!(out, "type family {name}{params} = (r :: Type) | r -> a")?,
            Sort::Closed => writeln!(out, "type family {header} where")?,
            Sort::Primitive(operation) => writeln!(out, "type family {header}\ntype primitive {name} {operation}")?,
        }
        equations.try_for_each(|[lhs, rhs]| {
            let binders = if self.explicit { forall(&pattern_variables(lhs)) } else { String::new() };
            let lead = if decl.sort == Sort::Closed { " " } else { "type instance" };
            writeln!(out, "{lead} {binders}{} = {}", self.ty(lhs), self.ty(rhs))
        })
    }
}

fn binder(name: Name) -> String {
    format!("({name} :: {})", kind_of(name))
}

fn binders(names: &[Name]) -> String {
    names.iter().map(|name| format!(" {}", binder(name))).collect()
}

fn forall(names: &[Name]) -> String {
    if names.is_empty() { String::new() } else { format!("forall{}. ", binders(names)) }
}

impl fmt::Display for Ty {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&Style { explicit: true }.ty(self))
    }
}

impl fmt::Display for Equality {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&Style { explicit: true }.equality(self))
    }
}

impl fmt::Display for Puzzle {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let used = self.used();
        let style = Style { explicit: used.iter().any(|decl| matches!(decl.sort, Sort::Primitive(_))) };
        if style.explicit {
            writeln!(f, "explicit kinds")?;
        }
        used.iter().try_for_each(|decl| style.decl(f, self, decl))?;
        if style.explicit {
            let free: Vec<Name> = self.variables().into_iter().filter(|name| !BINDERS.contains(name)).collect();
            writeln!(f, "implication{} where", binders(&free))?;
        }
        let indent = if style.explicit { "  " } else { "" };
        self.constraints.iter().try_for_each(|constraint| writeln!(f, "{indent}{}", style.constraint(constraint)))
    }
}
