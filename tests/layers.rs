//! Which top-level module may name which, as read from the sources. Tests and comments do not count.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// Each module, with those that it may name. All of those come before it, so there is no circle.
const LAYERS: &[(&str, &str)] = &[
    ("kernel", ""),
    ("source", "kernel"),
    ("types", "kernel source"),
    ("evidence", "kernel types"),
    ("strategy", "source types"),
    ("syntax", "kernel source types"),
    ("solver", "kernel source types evidence strategy"),
    ("certificate", "kernel types solver"),
    ("inspect", "kernel source types evidence strategy solver"),
    ("report", "source types strategy inspect"),
    ("wording", "inspect report"),
    ("witness", "types strategy syntax solver"),
    ("decode", "source"),
    ("files", "source decode"),
    ("haskell", "kernel source types syntax files"),
    ("watch", ""),
    ("ghc", "source files haskell watch"),
    ("lab", "kernel source types strategy syntax solver inspect report watch"),
    ("cli", "source types strategy syntax solver certificate inspect report files haskell watch ghc lab"),
];

fn src() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

fn is_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn first_name(text: &str) -> &str {
    text.trim_start().split(|c| !is_name(c)).next().unwrap()
}

/// Without comment lines, and without the items that only tests have. It relies on rustfmt's layout.
fn product(text: &str) -> String {
    let (mut lines, mut kept) = (text.lines().filter(|line| !line.trim_start().starts_with("//")), String::new());
    let indent = |line: &str| line.len() - line.trim_start().len();
    while let Some(line) = lines.next() {
        if ["#[cfg(test)", "#[cfg(all(test"].iter().any(|start| line.trim_start().starts_with(start)) {
            let first = lines.find(|first| !first.trim_start().starts_with('#')).unwrap();
            let closes = |last: &str| indent(last) == indent(line) && last.trim_start().starts_with(['}', ')', ']']);
            if !first.ends_with([';', '}', ',']) {
                lines.find(|last| closes(last) && last.ends_with([';', '}', ',']));
            }
        } else {
            kept.extend([line, "\n"]);
        }
    }
    kept
}

/// The modules that a file declares and does not hold.
fn children(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter_map(|line| Some(line.strip_suffix(';')?.split_once("mod ")?.1))
}

/// The text of the module at this path and of each below it, by path.
fn modules(path: &str) -> Vec<(String, String)> {
    let read = |file: String| std::fs::read_to_string(src().join(file));
    let text = product(&read(format!("{path}.rs")).or_else(|_| read(format!("{path}/mod.rs"))).expect(path));
    let mut all: Vec<_> = children(&text).flat_map(|child| modules(&format!("{path}/{child}"))).collect();
    all.push((path.to_owned(), text));
    all
}

/// The first name of each path in `a::b` or `{a::{b, c}, d}`.
fn heads(paths: &str) -> Vec<&str> {
    let (mut depth, mut found) = (0, vec![first_name(paths)]);
    for (at, c) in paths.char_indices() {
        depth += i32::from(c == '{') - i32::from(c == '}');
        match (c, depth) {
            (_, 0) => break,
            ('{' | ',', 1) => found.push(first_name(&paths[at + 1..])),
            _ => {}
        }
    }
    found.retain(|name| !name.is_empty());
    found
}

/// What the module at `path` names in the crate's root.
fn root_names<'a>(path: &str, text: &'a str) -> Vec<&'a str> {
    let ways = ["crate::".to_owned(), "super::".repeat(path.split('/').count())];
    ways.iter().flat_map(|way| text.split(way.as_str()).skip(1)).flat_map(heads).collect()
}

fn root() -> String {
    product(&std::fs::read_to_string(src().join("lib.rs")).unwrap())
}

#[test]
fn the_table_has_every_module_and_no_circle() {
    let mut below = BTreeSet::new();
    for (module, allowed) in LAYERS {
        let above: Vec<&str> = allowed.split_whitespace().filter(|used| !below.contains(used)).collect();
        assert!(above.is_empty(), "{module} may use {above:?}, which must then come before it");
        below.insert(*module);
    }
    assert_eq!(children(&root()).collect::<BTreeSet<_>>(), below);
}

#[test]
fn each_module_names_only_what_the_table_allows() {
    let root = root();
    let exports = root.split("pub use ").skip(1).filter_map(|export| export.split_once("::"));
    let homes: BTreeMap<&str, &str> = exports
        .flat_map(|(home, names)| names.split(';').next().unwrap().split(|c| !is_name(c)).map(move |name| (name, home)))
        .collect();
    let mut faults = BTreeSet::new();
    for (module, allowed) in LAYERS {
        for (path, text) in modules(module) {
            for name in root_names(&path, &text) {
                let home = homes.get(name).copied().unwrap_or(name);
                if home != *module && !allowed.split_whitespace().any(|used| used == home) {
                    faults.insert(format!("{path} names crate::{name}, but {module} may not use {home}"));
                }
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

/// These fields of a `Solution` need no import to be read.
#[test]
fn report_does_not_read_the_run_behind_a_solution() {
    for (path, text) in modules("report") {
        let fields =
            text.split('.').skip(1).filter(|rest| !rest.trim_start()[first_name(rest).len()..].starts_with('('));
        let read = fields.map(first_name).find(|field| ["run", "residual", "refusals", "focus"].contains(field));
        assert_eq!(read, None, "{path}");
        assert!(!text.contains("Solution { "), "{path} takes a solution apart");
    }
}

#[test]
fn imports_are_found_however_they_are_written() {
    let text = product(
        "use crate::{a::{x, y}, b};\nuse super::super::c::z;\nuse super::own;\n// crate::comment\n\
         #[cfg(test)]\nmod tests {\n    use crate::test;\n}\nfn f() -> crate::D {}\n",
    );
    assert_eq!(root_names("top/inner", &text), ["a", "b", "D", "c"]);
}
