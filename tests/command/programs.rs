//! Small random programs of several modules, with GHC as the judge of each `coerce`.
//!
//! Lines are written at random from a few names, so that these clash. Each line that GHC finds
//! invalid is dropped. Some programs also use a module, a header and a macro that only GHC is shown.

use crate::{Folder, run};
use fastrand::Rng;
use std::collections::BTreeMap;
use std::process::Command;

const NULLARY: [&str; 3] = ["S", "T", "U"];
const UNARY: [&str; 4] = ["V", "W", "F", "D"];
const OPERATORS: [&str; 2] = [":+:", ":*:"];
const ROLES: [&str; 3] = ["nominal", "representational", "phantom"];
const ALWAYS: &str = "{-# LANGUAGE TypeFamilies, RoleAnnotations, GADTs, TypeOperators, RankNTypes, FlexibleContexts, \
                      FlexibleInstances, UndecidableInstances, ConstraintKinds, AllowAmbiguousTypes, CPP #-}";
const LIBRARY: [&str; 6] = [
    "Data.Monoid (Sum (..))",
    "Data.Monoid (Sum)",
    "Data.Functor.Identity",
    "Data.Set (Set)",
    "GHC.Generics hiding (S, D)",
    "Data.Monoid",
];

struct Writer {
    random: Rng,
    /// The qualifiers of the module being written.
    qualifiers: Vec<String>,
    secretive: bool,
}

impl Writer {
    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.random.usize(..choices.len())]
    }

    fn one_in(&mut self, odds: u32) -> bool {
        self.random.u32(..odds) == 0
    }

    fn name(&mut self, names: &[&str]) -> String {
        let qualifier = if self.one_in(2) {
            self.qualifiers[self.random.usize(..self.qualifiers.len())].clone() + "."
        } else {
            String::new()
        };
        qualifier + self.pick(names)
    }

    /// Its words, so that one can be changed.
    fn ty(&mut self, depth: u32, variables: &[&str]) -> String {
        match self.random.u32(..if depth == 0 { 5 } else { 14 }) {
            0 | 1 if !variables.is_empty() => self.pick(variables).to_owned(),
            0..=2 => self.pick(&["Int", "Bool", "Int"]).to_owned(),
            3 | 4 => self.name(&NULLARY),
            5..=8 => format!("( {} {} )", self.name(&UNARY), self.ty(depth - 1, variables)),
            9 => format!("( {} {} )", self.pick(&["Sum", "Identity", "Set", "Maybe"]), self.ty(depth - 1, variables)),
            10 => {
                let tick = self.pick(&["", "'"]);
                format!("( P {tick}{} )", self.name(&NULLARY))
            }
            11 => format!("( {} {} )", self.name(&UNARY), self.pick(&["Maybe", "f", "g"])),
            _ => {
                let [a, b, c] = [(); 3].map(|()| self.ty(0, variables));
                let (open, close) = if self.one_in(2) { ("(", ")") } else { ("", "") };
                format!("( {a} {} {open} {b} {} {c} {close} )", self.name(&OPERATORS), self.name(&OPERATORS))
            }
        }
    }

    fn declaration(&mut self, name: &str) -> String {
        let (head, variables): (String, &[&str]) = match name {
            _ if NULLARY.contains(&name) => (name.to_owned(), &[]),
            _ if UNARY.contains(&name) => (format!("{name} a"), &["a"]),
            _ => (format!("a {name} b"), &["a", "b"]),
        };
        let constructor =
            if self.one_in(2) { self.pick(&NULLARY).to_owned() } else { format!("Mk{}", self.random.u32(..1000)) };
        let depth = self.random.u32(..2);
        let field = self.ty(depth, variables);
        // A newtype that is its own representation defeats GHC, so one may recur only under `Maybe`.
        let later: Vec<&str> =
            [&NULLARY[..], &UNARY, &OPERATORS].concat().into_iter().skip_while(|&other| other != name).collect();
        let recurs = field.split([' ', '.']).any(|word| later.contains(&word));
        let field = if recurs { format!("( Maybe {field} )") } else { field };
        match (name, self.random.u32(..8)) {
            ("F", 0..=2) => {
                format!("class C a where {{ type F a; method :: {} -> Int }}", self.pick(&["a", "a Int", "P a", "V a"]))
            }
            ("F", 3) => format!("type family F a where {{ F Int = {}; F a = {field} }}", self.ty(0, &[])),
            ("F", _) => "type family F a".to_owned(),
            ("D", 0..=3) => "data family D a".to_owned(),
            (_, 0) => format!("type {head} = {field}"),
            (_, 1 | 2) => format!("data {head} = {constructor} {field}"),
            ("V" | "W", 3) => format!("data {head} where {constructor} :: {field} -> {name} {}", self.ty(0, variables)),
            _ => format!("newtype {head} = {constructor} {field}"),
        }
    }

    fn remark(&mut self) -> String {
        let (pattern, rhs) = (self.pick(&["Int", "Bool", "a", "(Maybe a)", "Maybe", "(P a)"]), self.ty(0, &[]));
        match self.random.u32(..9) {
            0 | 1 => format!("type role {} {}", self.pick(&["V", "W"]), self.pick(&ROLES)),
            2 => format!("ROLE({},{})", self.pick(&["V", "W"]), self.pick(&ROLES)),
            3 | 4 => {
                format!("{} {} {}", self.pick(&["infixl", "infixr"]), self.random.u32(5..8), self.pick(&OPERATORS))
            }
            5 => format!("type instance {} {pattern} = {rhs}", self.name(&["F"])),
            6 => format!("instance {} {pattern} where type F {pattern} = {rhs}", self.name(&["C"])),
            _ => format!("newtype instance {} {pattern} = In{} {rhs}", self.name(&["D"]), self.random.u32(..1000)),
        }
    }

    /// Some lines under a condition.
    fn guarded(&mut self, line: impl Fn(&mut Self) -> String) -> Vec<String> {
        if !self.one_in(8) {
            return vec![line(self)];
        }
        let known = ["MIN_VERSION_base(4,16,0)", "TWO * 2 == 3", "defined(SIZEOF_HSINT)", "__GLASGOW_HASKELL__ > 800"];
        let condition = if self.secretive && self.one_in(2) { "MIN_VERSION_secret(1,0,0)" } else { self.pick(&known) };
        let otherwise = if self.one_in(2) { vec!["#else".to_owned(), line(self)] } else { Vec::new() };
        [vec![format!("#if {condition}"), line(self)], otherwise, vec!["#endif".to_owned()]].concat()
    }

    fn list(&mut self, qualified: bool) -> Vec<String> {
        let mut lines = vec!["  (".to_owned()];
        for name in [&NULLARY[..], &UNARY, &OPERATORS, &["C"]].concat() {
            let name = if qualified { self.name(&[name]) } else { name.to_owned() };
            let (name, members) = (
                if name.ends_with(':') { format!("({name})") } else { name },
                self.pick(&["", " (..)", " (..)", " (T)"]),
            );
            lines.extend((!self.one_in(3)).then(|| format!("  {name}{members},")));
        }
        if qualified && self.one_in(3) {
            lines.push(format!("  module {},", self.qualifiers[self.random.usize(..self.qualifiers.len())]));
        }
        lines.push("  )".to_owned());
        lines
    }

    fn module(&mut self, name: &str, imports: &[&str]) -> Vec<String> {
        let mut lines = vec![ALWAYS.to_owned()];
        for extension in ["DataKinds", "DataKinds", "PolyKinds"] {
            lines.extend(self.one_in(2).then(|| format!("{{-# LANGUAGE {extension} #-}}")));
        }
        let aliases: Vec<&str> = imports.iter().map(|&import| if self.one_in(4) { "X" } else { import }).collect();
        self.qualifiers = aliases.iter().chain([&name]).map(|alias| alias.to_string()).collect();
        lines.push(format!("module {name}"));
        if self.one_in(2) {
            lines.extend(self.list(true));
        }
        lines.extend(["  where", "import Data.Coerce", "import Kinds"].map(String::from));
        lines.extend([(); 3].map(|()| format!("import {}", self.pick(&LIBRARY))));
        for (import, alias) in imports.iter().zip(aliases) {
            let (qualified, form) = (self.pick(&["", "", "qualified"]), self.random.u32(..5));
            lines.push(format!("import {qualified} {import} as {alias} {}", if form == 0 { "hiding" } else { "" }));
            lines.extend(if form < 2 { self.list(false) } else { Vec::new() });
        }
        let header = if self.secretive && self.one_in(6) {
            "secret.h"
        } else {
            self.pick(&["shown.h", "shown.h", "MachDeps.h"])
        };
        lines.push(format!("#include \"{header}\""));
        for name in [&NULLARY[..], &UNARY, &OPERATORS].concat() {
            if imports.is_empty() || self.one_in(3) {
                lines.extend(self.guarded(|writer| writer.declaration(name)));
            }
        }
        for _ in 0..6 {
            lines.extend(self.guarded(|writer| {
                if writer.one_in(5) { format!("{}; {}", writer.remark(), writer.remark()) } else { writer.remark() }
            }));
        }
        lines
    }

    fn binding(&mut self, number: usize) -> String {
        let depth = self.random.u32(..3);
        let from = self.ty(depth, &["a", "b"]);
        let mut words: Vec<String> = from.split_whitespace().map(String::from).collect();
        let at = self.random.usize(..words.len());
        let last = words[at].rsplit('.').next().unwrap().trim_start_matches('\'').to_owned();
        words[at] = match [&NULLARY[..], &UNARY, &OPERATORS].into_iter().find(|names| names.contains(&last.as_str())) {
            Some(_) if self.one_in(3) => self.name(&[&last]),
            Some(names) if self.one_in(2) => self.name(names),
            _ => self.ty(0, &["a", "b"]),
        };
        let to = if self.one_in(3) { self.ty(0, &["a"]) } else { words.join(" ") };
        let context = if self.one_in(6) {
            format!("{} => ", self.pick(&["Functor f", "Coercible a b", "C f", "C a", "a ~ Int"]))
        } else {
            String::new()
        };
        format!("f{number} :: {context}{from} -> {to}; f{number} = coerce")
    }
}

type Files = BTreeMap<String, Vec<String>>;

fn program(seed: u64) -> (Files, bool) {
    let mut writer = Writer { random: Rng::with_seed(seed), qualifiers: Vec::new(), secretive: seed % 2 == 1 };
    let lines = |text: &str| text.lines().map(String::from).collect::<Vec<_>>();
    let macros = "#define TWO 1+1\n#define ROLE(t,r) type role t r";
    let mut files = Files::from([
        ("src/shown.h".to_owned(), lines(macros)),
        ("secret/secret.h".to_owned(), lines(macros)),
        (
            "src/Kinds.hs".to_owned(),
            lines("{-# LANGUAGE PolyKinds, RoleAnnotations #-}\nmodule Kinds where\ndata P a = P\ntype role P nominal"),
        ),
    ]);
    let first = if writer.secretive && writer.one_in(2) { "secret/A.hs" } else { "src/A.hs" };
    files.insert(first.to_owned(), writer.module("A", &[]));
    let imports: &[&str] = if writer.one_in(4) { &[] } else { &["A"] };
    files.insert("src/B.hs".to_owned(), writer.module("B", imports));
    let imports: &[&str] = if writer.one_in(3) { &["B"] } else { &["A", "B"] };
    let mut last = writer.module("M", imports);
    last.extend((0..200).map(|number| writer.binding(number)));
    files.insert("src/M.hs".to_owned(), last);
    (files, writer.secretive)
}

/// The file and line of each message of this severity.
fn places(messages: &str, severity: &str) -> Vec<(String, usize)> {
    let place = |line: &str| {
        let (file, rest) = line.split_once(':').filter(|_| line.contains(severity) && !line.starts_with(' '))?;
        Some((file.to_owned(), rest.trim_start_matches('(').split([':', ',']).next()?.parse().ok()?))
    };
    messages.lines().filter_map(place).collect()
}

/// Drops lines until the program is valid but for its coercions. Gives the lines of `M` whose
/// coercion GHC rejects, or `None` if it cannot be mended.
fn mend(files: &mut Files, folder: &Folder, seed: u64) -> Option<Vec<usize>> {
    let secret = format!("-DMIN_VERSION_secret(a,b,c)={}", seed / 2 % 2);
    for _ in 0..60 {
        for (name, lines) in files.iter() {
            std::fs::write(folder.path(name), lines.join("\n") + "\n").unwrap();
        }
        let flags = [
            "-fno-code",
            "-fwrite-interface",
            "-outputdir=out",
            "-w",
            "-fdefer-type-errors",
            "-Wdeferred-type-errors",
            "-freduction-depth=40",
        ];
        let mut ghc = Command::new("ghc");
        ghc.args(flags)
            .args(["-isrc:secret", "-Isecret", &secret, "src/M.hs", "+RTS", "-M500m"])
            .current_dir(folder.path(""));
        let output = ghc.output().expect("ghc is installed");
        let messages = String::from_utf8_lossy(&output.stderr);
        // Where GHC overflows it gives no answer, so that binding is dropped too.
        let overflows = messages.split("\n\n").filter(|message| message.contains("Reduction stack overflow"));
        let overflows: Vec<_> = overflows.flat_map(|message| places(message, ": warning:")).collect();
        if output.status.success() && overflows.is_empty() {
            return Some(
                places(&messages, ": warning:")
                    .into_iter()
                    .filter(|(file, _)| file == "src/M.hs")
                    .map(|(_, line)| line)
                    .collect(),
            );
        }
        let mut changed = false;
        for (file, number) in places(&messages, ": error:").into_iter().chain(overflows) {
            let line = files
                .get_mut(&file)?
                .get_mut(number - 1)
                .filter(|line| !line.is_empty() && !line.starts_with("module"));
            changed |= line.map(String::clear).is_some();
        }
        changed.then_some(())?;
    }
    None
}

/// How many bindings GHC accepts and rejects, and how many of the first are stuck for want of source.
fn compare(seed: u64) -> [usize; 3] {
    let ((mut files, secretive), folder) = (program(seed), Folder::with(&[("src/M.hs", ""), ("secret/secret.h", "")]));
    let Some(rejected) = mend(&mut files, &folder, seed) else { return [0; 3] };
    let output = run(&["check", "--json", &folder.path("src/M.hs")]);
    let mut faults = Vec::from_iter((output.code == 2).then(|| output.err.clone()));
    let (rows, mut counts) = (output.lines(), [0; 3]);
    for (number, line) in (1..).zip(&files["src/M.hs"]).filter(|(_, line)| line.ends_with("= coerce")) {
        let row = rows.iter().find(|row| line.starts_with(&format!("{} ", row["problem"].as_str().unwrap())));
        let (verdict, accepted) =
            (row.map_or("unchecked", |row| row["verdict"].as_str().unwrap()), !rejected.contains(&number));
        let is_right = match verdict {
            "solved" => accepted,
            "insoluble" => !accepted,
            "stuck" => secretive || !accepted,
            _ => false,
        };
        faults.extend((!is_right).then(|| format!("{verdict}, but GHC's acceptance is {accepted}: {line}")));
        counts[usize::from(!accepted)] += 1;
        counts[2] += usize::from(accepted && verdict == "stuck");
    }
    assert!(faults.is_empty(), "seed {seed}, kept in {:?}:\n{}", folder.0.keep(), faults.join("\n"));
    counts
}

#[test]
#[ignore = "needs ghc"]
fn check_agrees_with_ghc_on_random_programs() {
    let setting = |name, default| std::env::var(name).map_or(default, |value| value.parse::<u64>().unwrap());
    let (first, count) = (setting("ROLESOLVE_SEED", 0) * 1_000_000, 12 * setting("ROLESOLVE_SCALE", 1));
    let add = |a: [usize; 3], b: [usize; 3]| [0, 1, 2].map(|i| a[i] + b[i]);
    let [accepted, rejected, stuck] = (first..first + count).map(compare).fold([0; 3], add);
    println!(
        "{count} programs: GHC accepts {accepted} bindings and rejects {rejected}; {stuck} of the first are stuck"
    );
    assert!(accepted > 50 && rejected > 50);
}
