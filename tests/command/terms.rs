//! Random modules of terms, instances and deriving, whose sites the reader and GHC must judge alike.
//!
//! Each term is made for a type, so a module is valid apart from its coercions. Each part of a term starts a line, and so
//! a line names a site.

use crate::bridge::run_in;
use crate::{Folder, Output};
use fastrand::Rng;
use std::collections::BTreeMap;

const HEADER: &str = "{-# LANGUAGE Haskell2010, ConstrainedClassMethods, DefaultSignatures, DeriveAnyClass, DerivingVia, FlexibleContexts,
  FlexibleInstances, GADTs, GeneralizedNewtypeDeriving, InstanceSigs, LambdaCase, MultiWayIf, RankNTypes, RecordWildCards,
  RoleAnnotations, ScopedTypeVariables, StandaloneDeriving, TypeApplications, TypeFamilies, UndecidableInstances, ViewPatterns #-}
module M where
import Data.Coerce
import Data.Type.Coercion (Coercion (..), gcoerceWith)
newtype Age = Age Int
type role Key nominal
data Key a = Key
data Is a where { IsInt :: Is Int; IsAge :: Is Age }
data Pair a = Pair { x :: a, y :: Bool }
given :: Coercion a b -> (Coercible a b => r) -> r
given _ _ = undefined
is :: Is a
is = undefined
infixr 9 #.
(#.) :: (b -> c) -> (a -> b) -> a -> c
(#.) = (.)
class Method t where method :: t -> Age -> [t]
class Plain t where plain :: t -> [t]
class Keyed t where keyed :: Key t -> Int
class Through t where through :: Functor f => t -> f t
class Shown t where shown :: Plain t => t -> Int
class Assuming t where assuming :: Coercible u Int => t -> u -> Int
class Element t where { type Of t; element :: t -> Of t }
class Sized t where { size :: t -> Int; default size :: Coercible t Int => t -> Int; size = undefined }
instance {-# OVERLAPPABLE #-} Plain t
instance {-# OVERLAPPABLE #-} Keyed t
instance {-# OVERLAPPABLE #-} Through t
instance {-# OVERLAPPABLE #-} Shown t
instance {-# OVERLAPPABLE #-} Assuming t
instance {-# OVERLAPPABLE #-} Element t
";

#[derive(Clone, PartialEq)]
enum Type {
    Name(&'static str),
    Apply(&'static str, Box<Type>),
    Function(Box<Type>, Box<Type>),
}

impl std::fmt::Display for Type {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Type::Name(name) => f.write_str(name),
            Type::Apply(head, argument) => write!(f, "({head} {argument})"),
            Type::Function(from, to) => write!(f, "({from} -> {to})"),
        }
    }
}

fn function(from: &Type, to: &Type) -> Type {
    Type::Function(Box::new(from.clone()), Box::new(to.clone()))
}

#[derive(Clone, Default)]
struct Scope {
    types: Vec<&'static str>,
    /// With no type where that can no longer be written.
    values: BTreeMap<&'static str, Option<Type>>,
    depth: u32,
}

impl Scope {
    fn with(&self, name: &'static str, ty: Option<&Type>) -> Scope {
        let mut inner = self.clone();
        inner.values.insert(name, ty.cloned());
        inner
    }
}

struct Writer(Rng);

/// Puts each `§` of the template on a line of its own, with the next part there.
fn fill(template: &str, parts: &[String]) -> String {
    let mut parts = parts.iter();
    let line = |line: &str| match line.strip_suffix('§') {
        Some(margin) => Vec::from_iter(parts.next().unwrap().lines().map(|line| format!("{margin}{line}"))).join("\n"),
        None => line.to_owned(),
    };
    Vec::from_iter(template.lines().map(line)).join("\n")
}

impl Writer {
    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.0.usize(..choices.len())].clone()
    }

    fn ty(&mut self, scope: &Scope, depth: u32) -> Type {
        match self.0.u32(..if depth == 0 { 4 } else { 7 }) {
            0 | 1 if !scope.types.is_empty() => Type::Name(self.pick(&scope.types)),
            0..=3 => Type::Name(self.pick(&["Int", "Age", "Int", "Age", "Bool"])),
            4 | 5 => Type::Apply(self.pick(&["[]", "Maybe", "Key"]), Box::new(self.ty(scope, depth - 1))),
            _ => function(&self.ty(scope, 0), &self.ty(scope, depth - 1)),
        }
    }

    /// A type of the same shape, which may have the same representation.
    fn like(&mut self, ty: &Type, scope: &Scope) -> Type {
        match ty {
            Type::Name(_) if self.0.bool() => self.ty(scope, 0),
            Type::Name(_) => ty.clone(),
            Type::Apply(head, argument) => Type::Apply(head, Box::new(self.like(argument, scope))),
            Type::Function(from, to) => function(&self.like(from, scope), &self.like(to, scope)),
        }
    }

    fn context(&mut self, scope: &Scope) -> String {
        let (var, other) = (self.pick(&scope.types), self.ty(scope, 0));
        self.pick(&[String::new(), String::new(), format!("Coercible {var} {other} => ")])
    }

    fn site(&mut self, ty: &Type, scope: &Scope) -> String {
        let (from, coerce) =
            (self.like(ty, scope), if scope.values.contains_key("coerce") { "Data.Coerce.coerce" } else { "coerce" });
        let names = Vec::from_iter(scope.values.keys().filter(|&&name| name != "coerce").map(|name| name.to_string()));
        let value =
            if names.is_empty() || self.0.u32(..3) == 0 { format!("(undefined :: {from})") } else { self.pick(&names) };
        match self.0.u32(..10) {
            0 | 1 if matches!(ty, Type::Function(..)) => coerce.to_owned(),
            0..=2 => format!("({coerce} {value})"),
            3 => format!("({coerce} $ {value})"),
            4 => format!("({coerce} {value} :: {ty})"),
            5 => fill(&format!("({coerce} @{from} @{ty}\n  §\n )"), &[self.term(&from, scope)]),
            6 => fill(&format!("(({coerce} :: {from} -> {ty})\n  §\n )"), &[self.term(&from, scope)]),
            7 => format!("({coerce} {} (undefined :: Bool -> {from}) $ True)", self.pick(&[".", ".", "#."])),
            8 => format!("(((undefined :: {from} -> {ty}) . {coerce}) {value})"),
            _ => format!("(const undefined (Coercion :: Coercion {from} {ty}))"),
        }
    }

    fn term(&mut self, ty: &Type, scope: &Scope) -> String {
        let scope = &Scope { depth: scope.depth + 1, ..scope.clone() };
        if scope.depth > 5 {
            return "undefined".to_owned();
        } else if scope.depth > 3 || self.0.u32(..5) == 0 {
            return self.site(ty, scope);
        }
        let (name, other) = (self.pick(&["x", "y", "z", "z", "coerce"]), self.ty(scope, 1));
        let (inner, variable) = (scope.with(name, Some(&other)), self.pick(&[&scope.types[..], &["Int"]].concat()));
        let (template, parts) = match (self.0.u32(..20), ty) {
            (0..=3, Type::Function(from, to)) => {
                let start =
                    self.pick(&[format!("\\{name}"), format!("\\case {name}"), format!("\\({name} :: {from})")]);
                (format!("({start} ->\n            §\n )"), vec![self.term(to, &scope.with(name, Some(from)))])
            }
            (0 | 1, _) => {
                ("(let\n  §\n in\n  §\n )".to_owned(), vec![self.binding(name, &other, &inner), self.term(ty, &inner)])
            }
            (2, _) => (
                "(if\n  §\n then\n  §\n else undefined)".to_owned(),
                vec![self.term(&Type::Name("Bool"), scope), self.term(ty, scope)],
            ),
            (3, _) => ("(if | True ->\n         §\n )".to_owned(), vec![self.term(ty, scope)]),
            (4, _) => (
                format!("(case undefined :: Maybe {other} of\n  Just {name} ->\n   §\n )"),
                vec![self.term(ty, &inner)],
            ),
            (5, _) => {
                let constructor = self.pick(&["IsInt", "IsAge"]);
                let variable = if variable == "Int" { &constructor[2..] } else { variable };
                (
                    format!("((case is :: Is {variable} of\n  {constructor} ->\n   §\n ) :: {ty})"),
                    vec![self.term(ty, scope)],
                )
            }
            (6, _) => {
                let with = format!("{} (undefined :: Coercion {variable} Int)", self.pick(&["given", "gcoerceWith"]));
                (format!("(({with} {}\n  §\n ) :: {ty})", self.pick(&["", "$"])), vec![self.term(ty, scope)])
            }
            (7, _) => (
                "(case () of\n  _ ->\n    §\n   where\n    §\n )".to_owned(),
                vec![self.term(ty, &inner), self.binding(name, &other, &inner)],
            ),
            (8, _) => (
                format!("(case () of\n  _ | {name} <- undefined :: {other}, True ->\n    §\n )"),
                vec![self.term(ty, &inner)],
            ),
            (9, _) => {
                let inner = scope.with("x", Some(&other)).with("y", Some(&Type::Name("Bool")));
                (format!("(case undefined :: Pair {other} of\n  Pair {{..}} ->\n   §\n )"), vec![self.term(ty, &inner)])
            }
            (10, _) => (format!("(head [\n  §\n  | {name} <- undefined :: [{other}]])"), vec![self.term(ty, &inner)]),
            (11, _) => (
                format!("(head $ do\n  {name} <- undefined :: [{other}]\n  pure\n   §\n )"),
                vec![self.term(ty, &inner)],
            ),
            (12, _) => ("(fst (\n  §\n  , ()))".to_owned(), vec![self.term(ty, scope)]),
            (13, _) => (
                format!("((undefined :: {other} -> {ty}) {}\n  §\n )", self.pick(&["", "$"])),
                vec![self.term(&other, scope)],
            ),
            (14, _) => ("(() `seq`\n  §\n )".to_owned(), vec![self.term(ty, scope)]),
            (15, _) => {
                // A pattern binds a second name for a type, unless the name is taken.
                let (alias, mut inner) = (self.pick(&["p", "q"]), inner);
                let written = if scope.types.contains(&alias) { other.to_string() } else { alias.to_owned() };
                inner.types.push(alias);
                (
                    format!("(case undefined :: {other} of\n  ({name} :: {written}) ->\n   §\n )"),
                    vec![self.term(ty, &inner)],
                )
            }
            (16, _) => {
                let viewed = self.term(&function(&Type::Name("Age"), &other), scope);
                (
                    format!("(case Age 1 of\n  ((\n    §\n   :: Age -> {other}) -> {name}) ->\n   §\n )"),
                    vec![viewed, self.term(ty, &inner)],
                )
            }
            (17, _) => ("(let\n  §\n in undefined)".to_owned(), vec![self.polymorphic("unused", scope)]),
            (18, _) => (
                "(let\n  inferred () =\n   (\n    §\n   :: TYPE)\n in undefined)".replace("TYPE", &other.to_string()),
                vec![self.term(&other, scope)],
            ),
            _ => (format!("(\n  §\n  :: {ty})"), vec![self.term(ty, scope)]),
        };
        fill(&template, &parts)
    }

    fn binding(&mut self, name: &str, ty: &Type, scope: &Scope) -> String {
        format!("{name} :: {ty}\n{}", self.clause(name, ty, scope))
    }

    fn clause(&mut self, name: &str, mut ty: &Type, scope: &Scope) -> String {
        let (mut left, mut scope) = (name.to_owned(), scope.clone());
        for parameter in ["x", "z"] {
            if let (Type::Function(from, to), true) = (ty, self.0.u32(..3) > 0) {
                (left, scope, ty) = (format!("{left} {parameter}"), scope.with(parameter, Some(from)), to);
            }
        }
        let guard = self.pick(&["", " | True"]);
        if self.0.u32(..4) > 0 {
            return fill(&format!("{left}{guard} =\n  §"), &[self.term(ty, &scope)]);
        }
        let (local, other) = (self.pick(&["x", "y"]), self.ty(&scope, 1));
        let scope = Scope { depth: scope.depth + 1, ..scope.with(local, Some(&other)) };
        fill(
            &format!("{left}{guard} =\n  §\n where\n  §"),
            &[self.term(ty, &scope), self.binding(local, &other, &scope)],
        )
    }

    /// A binding whose variables may shadow the outer ones, and may not scope over its body.
    fn polymorphic(&mut self, name: &str, outer: &Scope) -> String {
        let mut scope = Scope { types: vec!["a", "b"], ..outer.clone() };
        scope.values.values_mut().for_each(|ty| *ty = None);
        let ty = function(&self.ty(&scope, 1), &self.ty(&scope, 1));
        let (context, is_nested) = (self.context(&scope), self.0.u32(..5) == 0);
        if !is_nested {
            return format!(
                "{name} :: forall a b. {context}Is a -> Is b -> {ty}\n{}",
                self.clause(&format!("{name} _ _"), &ty, &scope)
            );
        }
        // Here `b` is the signature's own, or an outer one.
        let (from, to) = (self.pick(&["a", "b"]), self.ty(&scope, 0));
        format!(
            "{name} :: forall a. forall b. {context}Is a -> Is b -> ()\n{name} _ _ = () where\n  inner :: {from} -> {to}\n  inner = Data.Coerce.coerce"
        )
    }

    fn declaration(&mut self, number: usize, has_clauses: bool) -> String {
        let scope = Scope { types: vec!["a"], ..Scope::default() };
        let (name, representation) = (format!("N{number}"), self.ty(&scope, 1));
        let newtype = format!("newtype {name} a = {name} {representation}");
        let class = self.pick(&["Plain", "Keyed", "Through", "Shown", "Assuming", "Element"]);
        let via = self.like(&representation, &scope);
        let is_hard_to_infer = matches!(representation, Type::Name("a")) || via == Type::Name("a");
        match self.0.u32(if has_clauses { 0 } else { 2 }..12) {
            0 if !is_hard_to_infer => format!("{newtype}\n  deriving newtype {class}"),
            1 if !is_hard_to_infer => format!("{newtype}\n  deriving {class} via {via}"),
            2 if !is_hard_to_infer => {
                format!("{newtype}\nderiving via {via} instance {}{class} ({name} a)", self.context(&scope))
            }
            3 if has_clauses => format!(
                "{newtype}\n{}",
                self.pick(&["  deriving anyclass Sized".to_owned(), format!("instance Sized ({name} a)")])
            ),
            4 | 5 => {
                let own = Type::Apply(name.clone().leak(), Box::new(Type::Name("a")));
                let ty = function(&own, &function(&Type::Name("Age"), &Type::Apply("[]", Box::new(own.clone()))));
                let method = if self.0.bool() {
                    self.binding("method", &ty, &scope)
                } else {
                    self.clause("method", &ty, &scope)
                };
                fill(&format!("{newtype}\ninstance {}Method {own} where\n  §", self.context(&scope)), &[method])
            }
            _ => self.polymorphic(&format!("f{number}"), &Scope::default()),
        }
    }
}

/// For each line with a site, whether it is solved. `None` if it is only counted, or if its Givens contradict each other: all is then true.
fn verdicts(output: &Output) -> BTreeMap<usize, Option<bool>> {
    let mut found = BTreeMap::new();
    for row in output.lines() {
        let verdict = found.entry(row["line"].as_u64().unwrap() as usize).or_insert(Some(true));
        *verdict = verdict
            .filter(|_| row["verdict"] != "inaccessible")
            .map(|is_solved| is_solved && row["verdict"] == "solved");
    }
    let counted = output.err.lines().filter(|line| line.contains("this site is not checked"));
    found.extend(counted.map(|line| (line.split(':').nth(1).unwrap().parse().unwrap(), None)));
    found
}

/// How many sites both solve, how many both fail, and how many one only counts.
fn compare(seed: u64, suite: Option<&str>) -> [usize; 3] {
    let mut writer = Writer(Rng::with_seed(seed));
    // GHC stops at a deriving clause that fails, and then shows no error that a term should not have.
    let has_clauses = seed.is_multiple_of(2);
    let text =
        HEADER.to_owned() + &String::from_iter((0..60).map(|number| writer.declaration(number, has_clauses) + "\n"));
    let folder = Folder::with(&[("M.hs", &text)]);
    let [read, compiled] = [&[][..], &["--ghc"]]
        .map(|flags| run_in(suite, &folder, &[&["check", "--json", "-q", "M.hs"], flags].concat()));
    let mut faults = Vec::from_iter(
        [&read, &compiled].into_iter().filter(|output| output.code == 2).map(|output| output.err.clone()),
    );
    let (read, compiled, mut counts) = (verdicts(&read), verdicts(&compiled), [0; 3]);
    for (number, line) in (1..).zip(text.lines()) {
        // The reader does not look for other functions that need `Coercible`.
        let is_sought = ["coerce", "(Coercion ::", "deriving", "instance Sized"].iter().any(|word| line.contains(word));
        match (read.get(&number), compiled.get(&number)) {
            (Some(Some(ours)), Some(Some(theirs))) if ours == theirs => counts[usize::from(!ours)] += 1,
            (Some(None), Some(_)) | (Some(_), Some(None)) => counts[2] += 1,
            (None, None) => {}
            (None, _) if !is_sought => {}
            (ours, theirs) => {
                faults.push(format!("{number}: the reader has {ours:?}, and GHC {theirs:?}: {}", line.trim()))
            }
        }
    }
    assert!(
        faults.is_empty(),
        "seed {seed} under {suite:?}, kept in {:?}:\n{:.3000}",
        folder.0.keep(),
        faults.join("\n")
    );
    counts
}

#[test]
#[ignore = "needs two versions of ghc"]
fn the_reader_agrees_with_ghc_on_random_terms() {
    let setting = |name, default| std::env::var(name).map_or(default, |value| value.parse::<u64>().unwrap());
    let (first, count) = (setting("ROLESOLVE_SEED", 0) * 1_000_000, 3 * setting("ROLESOLVE_SCALE", 1));
    for suite in [None, Some("sid")] {
        let add = |a: [usize; 3], b: [usize; 3]| [0, 1, 2].map(|i| a[i] + b[i]);
        let [solved, failed, counted] = (first..first + count).map(|seed| compare(seed, suite)).fold([0; 3], add);
        println!(
            "{count} modules under {suite:?}: both solve {solved} sites and fail {failed}; one only counts {counted}"
        );
        assert!(solved > 30 && failed > 30);
    }
}
