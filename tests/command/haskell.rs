use crate::{Folder, assert_contains, run};
use std::collections::BTreeMap;
use std::process::Command;

const TREE: &str = "tests/data/haskell";
const TYPES: &str = "tests/data/haskell/Shop/Types.hs";
const COERCIONS: &str = "tests/data/haskell/Shop/Coercions.hs";

/// Each type's module, name and roles.
fn roles(path: &str) -> Vec<[String; 3]> {
    let row = |line: &serde_json::Value| {
        let roles: Vec<&str> = line["roles"].as_array().unwrap().iter().map(|role| role.as_str().unwrap()).collect();
        [line["module"].as_str().unwrap(), line["type"].as_str().unwrap(), &roles.join(" ")].map(String::from)
    };
    run(&["roles", "--json", path]).succeeded().lines().iter().map(row).collect()
}

fn coerce(from: &str, to: &str, more: &[&str]) -> String {
    run(&[&["coerce", "--json", from, to], more].concat()).column("verdict").remove(0)
}

#[test]
fn roles_are_read_from_source() {
    let short = |[_, name, roles]: &[String; 3]| {
        format!("{name} {}", roles.split(' ').filter_map(|role| role.get(..1)).collect::<String>())
    };
    let expected = "Age , Secret r, Price , Wrap rn, Poly r, Stream r, Parser rn, Table nr, Expr n, Linear r, Some rr, :+: rr, \
                    Tagged ppr, Shape , Sized pnr, Container n, Element n, Index n, Keyed nr, Named nr, Cell n";
    assert_eq!(roles(TYPES).iter().map(short).collect::<Vec<_>>().join(", "), expected);
    let why = run(&["roles", "--why", TYPES]);
    assert_contains(
        &why.out,
        &[
            "the role annotation of `Table` says so (",
            "Types.hs:27)",
            "passes it to the family `Element`",
            "GADT constructor `Lit`",
        ],
    );
    assert_eq!(why.err.lines().count(), 1, "{}", why.err);
}

#[test]
fn check_solves_what_ghc_accepts_and_nothing_else() {
    let output = run(&["check", "--json", COERCIONS]);
    assert_eq!(
        (output.code, Vec::from_iter(output.err.lines().skip(1)), output.lines().len()),
        (1, vec!["14 solved, 13 failed, 0 not checked"], 27)
    );
    for (name, verdict) in output.column("problem").iter().zip(output.column("verdict")) {
        assert_eq!(verdict == "solved", name.starts_with("yes"), "{name} is {verdict}");
    }
}

#[test]
fn coerce_asks_from_inside_or_outside() {
    assert_eq!(coerce("Secret a", "[a]", &["--from", TYPES]), "solved");
    assert_eq!(coerce("Secret a", "[a]", &["--from", TREE]), "stuck");
    assert_eq!(coerce("Secret a", "[a]", &["--from", TREE, "--in", "Shop.Types"]), "solved");
    assert_eq!(coerce("M.Map a Age", "Map a (Down Int)", &["--from", TYPES]), "solved");
    assert_eq!(coerce("State s a", "s -> (a, s)", &[]), "solved");
    assert_eq!(
        [coerce("[a]", "[b]", &["--given", "Coercible a b"]), coerce("Set a", "Set b", &["--given", "a ~R b"])],
        ["solved", "stuck"]
    );
    assert_eq!(coerce("Secret Age", "Secret Int", &["--from", "tests/data/cases/hidden.eq"]), "solved");
    run(&["coerce", "Aeg", "Int", "--from", TYPES]).refused(&["did you mean `Age`"]);
    run(&["coerce", "First a", "a"]).refused(&["ambiguous", "Data.Monoid.First"]);
    run(&["coerce", "Maybe", "Int"]).refused(&["ill-kinded"]);
}

#[test]
fn what_is_not_understood_is_reported_and_proves_nothing() {
    let module = "{-# LANGUAGE CPP, TemplateHaskell #-} module M where
import Data.Coerce
import Elsewhere (Mystery)
newtype Age = Age Int
data Holder a = Holder (Mystery a)
data Broken a = Broken (a
data Spliced a = Spliced $(field)
data Guarded a = Guarded a
#if MIN_VERSION_other(1,0,0)
#else
type role Guarded nominal
#endif
derive ''Holder
a :: Holder Age -> Holder Int
a = coerce
b :: Broken Age -> Broken Int
b = coerce
c :: Spliced Age -> Spliced Int
c = coerce
d :: Guarded Age -> Guarded Int
d = coerce
e :: Coercible (Holder x) (Holder y) => Holder x -> Holder y -> x -> y
e = coerce
f :: Coercible (Holder x) (Holder y) => x -> y
f = coerce
g = coerce
h = map coerce
fine :: [Age] -> [Int]
fine = coerce
";
    let folder = Folder::with(&[("M.hs", module)]);
    let output = run(&["check", "--json", &folder.path("M.hs")]);
    assert_eq!(
        output.column("verdict").iter().map(|verdict| verdict == "solved").collect::<Vec<_>>(),
        [false, false, false, false, false, false, true]
    );
    assert_contains(
        &output.err,
        &["unknown type `Mystery`", "M.hs:5:", "M.hs:6:", "M.hs:7:", "M.hs:9:", "M.hs:13:", "M.hs:26:", "M.hs:27:"],
    );
    assert_eq!(
        coerce("Guarded Age", "Guarded Int", &["--from", &folder.path("M.hs"), "-D", "MIN_VERSION_other"]),
        "solved"
    );
}

#[test]
fn a_signature_that_cannot_be_read_fails_the_check() {
    let folder = Folder::with(&[("M.hs", "f :: Int -> (Int\nf = coerce\ng :: Int -> Int\ng = coerce")]);
    let output = run(&["check", "--json", &folder.path("M.hs")]);
    output.refused(&["cannot read", "M.hs:1:"]);
    assert_eq!(output.column("problem"), ["g"]);
}

#[test]
fn unknown_names_of_two_modules_are_not_confused() {
    let folder = Folder::with(&[
        ("A.hs", "module A where\nimport One\nnewtype N = N T"),
        ("B.hs", "module B where\nimport A\nimport Two\nimport Data.Coerce\nf :: N -> T\nf = coerce"),
    ]);
    assert_eq!(run(&["check", "--json", &folder.path("B.hs")]).column("verdict"), ["stuck"]);
}

#[test]
fn headers_give_macros_and_modules_may_import_each_other() {
    let folder = Folder::with(&[
        ("include/flags.h", "#define STRICT 1\n"),
        (
            "src/A.hs",
            "{-# LANGUAGE CPP #-}\nmodule A where\n#include \"flags.h\"\nimport {-# SOURCE #-} B\ndata T a = T (U a)\n#if STRICT\ntype role T nominal\n#endif",
        ),
        ("src/B.hs-boot", "module B where\ndata U a\ntype role U phantom"),
        ("src/B.hs", "  module B (U) where\n  import A\n  data U a = U\n  data V a = V (T a)"),
    ]);
    assert_eq!(roles(&folder.path("src")), [["A", "T", "nominal"], ["B", "U", "phantom"], ["B", "V", "nominal"]]);
}

fn ghc(args: &[&str]) -> String {
    let output =
        Command::new("ghc").args(["-w", "-itests/data/haskell"]).args(args).output().expect("ghc is installed");
    String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
}

#[test]
#[ignore = "needs ghc"]
fn ghc_rejects_exactly_the_bindings_marked_so() {
    let (errors, source) = (
        ghc(&["-fno-code", "-fdefer-type-errors", "-Wdeferred-type-errors", COERCIONS]),
        std::fs::read_to_string(COERCIONS).unwrap(),
    );
    let bindings =
        (1..).zip(source.lines()).filter(|(_, line)| line.contains("= coerce") || line.contains("= C.coerce"));
    for (number, line) in bindings {
        assert_eq!(errors.contains(&format!("Coercions.hs:{number}:")), line.starts_with("no"), "{line}\n{errors}");
    }
}

/// Compares with `:info`, which prints no roles where all are the usual ones. Gives how many it could.
fn agree_with_info(types: &[[String; 3]], load: &[&str]) -> usize {
    let commands = types.iter().flat_map(|[module, name, _]| {
        ["-e".to_owned(), format!(":info {module}.{name}"), "-e".to_owned(), "putStrLn \"@@\"".to_owned()]
    });
    let info = ghc(&[load, &commands.collect::<Vec<_>>().iter().map(String::as_str).collect::<Vec<_>>()].concat());
    let compare = |([module, name, ours], info): (&[String; 3], &str)| {
        let stated = info
            .split("type role ")
            .nth(1)
            .map(|rest| rest.split("\ntype ").next().unwrap().split_whitespace().skip(1).collect::<Vec<_>>());
        let is_data = info.contains("\ndata ") && !info.contains("data family")
            || info.contains("\nnewtype ") && !info.contains("newtype instance");
        let usual = if is_data && !info.contains("\nclass ") { "representational" } else { "nominal" };
        let count = ours.split_whitespace().count();
        let theirs = stated.map_or_else(|| vec![usual; count], |roles| roles[roles.len() - count..].to_vec());
        assert_eq!(*ours, theirs.join(" "), "{module}.{name}\n{info}");
    };
    types.iter().zip(info.split("@@")).filter(|(_, info)| info.contains("Defined")).map(compare).count()
}

#[test]
#[ignore = "needs ghc"]
fn roles_agree_with_ghc() {
    let types = roles(TYPES);
    assert_eq!(agree_with_info(&types, &[TYPES]), types.len());
}

#[test]
#[ignore = "needs ghc"]
fn the_built_in_library_agrees_with_ghc() {
    let [exports, declarations] = ["exports", "declarations"].map(|name| {
        let text = std::fs::read_to_string(format!("src/haskell/library/{name}.txt")).unwrap();
        let lines = text.split_inclusive('\n').filter(|line| !line.starts_with('[') || line.starts_with("[9.0"));
        String::from_iter(
            lines.map(|line| line.strip_prefix('[').map_or(line, |line| line.split_once("] ").unwrap().1)),
        )
    });
    let (mut module, mut wrappers) = ("", BTreeMap::new());
    // Each type with parameters, wrapped in a data type of the same roles.
    for line in exports.lines() {
        let Some((home, groups)) = line.strip_prefix("  ").and_then(|line| line.split_once(' ')) else {
            module = line.split(' ').next().unwrap();
            continue;
        };
        for name in groups
            .split(" , ")
            .filter_map(|group| group.split(' ').next())
            .filter(|name| name.chars().all(char::is_alphanumeric))
        {
            let heads = ["data", "newtype"].map(|keyword| format!("{keyword} {home}.{name} "));
            let params =
                declarations.lines().find_map(|line| heads.iter().find_map(|head| line.strip_prefix(head.as_str())));
            if let Some(params) =
                params.map(|params| params.trim_end_matches("where").trim()).filter(|params| !params.is_empty())
            {
                wrappers.entry((home, name)).or_insert((module, params));
            }
        }
    }
    let imports: String = wrappers.values().map(|(module, _)| format!("import qualified {module}\n")).collect();
    let wrap = |(i, ((_, name), (module, params))): (usize, (&(_, _), &(_, _)))| {
        format!("data W{i} {params} = W{i} ({module}.{name} {params})\n")
    };
    let wrappers: String = wrappers.iter().enumerate().map(wrap).collect();
    let folder =
        Folder::with(&[("M.hs", &format!("{{-# LANGUAGE PolyKinds #-}}\nmodule M where\n{imports}{wrappers}"))]);
    let types = roles(&folder.path("M.hs"));
    assert!(types.len() > 100, "{}", types.len());
    assert_eq!(agree_with_info(&types, &["-package", "ghc-prim", &folder.path("M.hs")]), types.len());
}
