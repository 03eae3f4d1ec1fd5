//! `--certificate`, and the proved checker on what it writes.

use super::{Folder, Output, assert_contains, piped, run};
use std::process::Command;

pub(super) fn checker(text: &str) -> Output {
    let folder = Folder::with(&[("c.cert", text)]);
    let program = concat!(env!("CARGO_MANIFEST_DIR"), "/proofs/checker");
    let output = Command::new(program).arg(folder.path("c.cert")).output().expect("`make -C proofs checker` builds it");
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Output { code: output.status.code().expect("no signal"), out, err }
}

/// What the command prints, and the certificate that it writes.
fn certify(args: &[&str], input: &str) -> (Output, String) {
    let folder = Folder::with(&[]);
    let output = piped(&[args, &["--certificate", &folder.path("out")]].concat(), input);
    (output, folder.read("out"))
}

const AGE: &str = "newtype Age = Age Int
problem ages
  [W/R] [Age] ~ [?x]
  [W] ?x ~ Int
problem false
  [W] Age ~ Int
";

#[test]
fn it_holds_the_solved_problems_and_no_others() {
    let (output, text) = certify(&["solve", "-"], AGE);
    assert_eq!(output.code, 1);
    assert_contains(
        &text,
        &["problem ages\n", "  equation Age = Int\n", "wanted ([] Age) ~R ([] ?x)\n", "fill ?x = Int\n"],
    );
    assert!(!text.contains("false"), "{text}");
    let (_, text) = certify(&["compare", "-"], AGE);
    assert_contains(&text, &["problem ages under naive\n", "problem ages under solution3\n"]);
    assert_eq!(certify(&["solve", "-"], "[W] Int ~ Bool").1, "rolesolve certificate 1\n\nend of certificate\n");
}

#[test]
fn it_replaces_neither_an_input_nor_the_page() {
    let folder = Folder::with(&[("age.eq", AGE)]);
    let (input, page) = (folder.path("age.eq"), folder.path("page"));
    run(&["solve", &input, "--certificate", &input]).refused(&["--certificate would overwrite the input file"]);
    run(&["solve", &input, "--html", &page, "--certificate", &folder.path("./page")]).refused(&["the same file"]);
    run(&["solve", &input, "--certificate", &folder.path("none/out")]).refused(&["cannot write"]);
    assert_eq!(folder.read("age.eq"), AGE);
}

#[test]
fn it_is_whole_though_the_output_is_not_read_and_tells_namesakes_apart() {
    let many: String = (0..9000).map(|i| format!("problem p{i}\n  [W] a ~ a\n")).collect();
    let folder = Folder::with(&[("a.eq", &many), ("b.eq", "problem p0\n  [W] b ~ b")]);
    let args = ["solve", &folder.path("a.eq"), &folder.path("b.eq"), "--certificate", &folder.path("out")];
    let mut child = super::command(&args).spawn().unwrap();
    drop(child.stdout.take());
    assert!(child.wait().unwrap().success());
    assert_contains(&folder.read("out"), &["problem p8999\n", &format!("problem p0 in {}\n", args[2])]);
}

#[test]
fn coerce_does_not_read_constraint_as_type() {
    let folder = Folder::with(&[("f.eq", "type family F a")]);
    run(&["coerce", "--from", &folder.path("f.eq"), "Constraint", "Type", "--given", "Maybe (Eq Int) ~ a"])
        .refused(&["well kinded only"]);
}

#[test]
fn bad_input_leaves_the_old_one() {
    let folder = Folder::with(&[("out", "old")]);
    piped(&["solve", "-", "--certificate", &folder.path("out")], format!("{AGE}problem bad\n  [W] Int Int ~ a"))
        .refused(&["is not written"]);
    assert_eq!(folder.read("out"), "old");
}

#[test]
#[ignore = "needs ghc and proofs/checker"]
fn a_site_is_stated_at_the_types_that_were_inferred() {
    let module = "{-# LANGUAGE TypeFamilies #-}\nmodule M where\nimport Data.Coerce\nimport GHC.Tuple
newtype Age = Age Int\nnewtype Tag t = Tag Int\ntype family F a where { F (f a) = Age; F a = Char }
k :: F a ~ b => a -> b\nk = undefined\ntag :: b -> Tag b\ntag = undefined
f :: Solo Int -> Int\nf x = coerce (k x)
g :: Bool -> Int\ng x = coerce (tag (k x))
h :: Solo Age -> Solo Int\nh = coerce\n";
    let wrong = module.replace("module M", "module N").replace("f :: Solo Int -> Int", "f :: Solo Int -> Char");
    let folder = Folder::with(&[("M.hs", module), ("N.hs", &wrong)]);
    assert_eq!(certify(&["check", "--json", "--ghc", &folder.path("N.hs")], "").0.column("verdict")[0], "insoluble");
    let (output, text) = certify(&["check", "--json", "--ghc", &folder.path("M.hs")], "");
    assert_eq!(output.column("verdict"), ["solved"; 3]);
    assert_contains(&text, &["wanted Age ~R Int\n", "wanted (Tag Char) ~R Int\n"]);
    assert_eq!(checker(&text).succeeded().out.lines().count(), 3);
}

#[test]
#[ignore = "needs ghc and proofs/checker"]
fn a_variable_that_moves_to_a_sibling_is_in_scope_there() {
    let module = "{-# LANGUAGE GADTs #-}\nmodule M where\nimport Data.Coerce\nimport Data.Functor.Const
data Some where Some :: a -> Some\ng :: Some -> ((), ())
g s = (\\x -> (case s of Some _ -> const () (x `asTypeOf` Const ()), case s of Some _ -> coerce x)) undefined\n";
    let folder = Folder::with(&[("M.hs", module)]);
    let (_, text) = certify(&["check", "--ghc", &folder.path("M.hs")], "");
    assert_contains(&checker(&text).succeeded().out, &["accepted"]);
}

#[test]
#[ignore = "needs proofs/checker"]
fn an_equation_has_no_rigid_variable() {
    let (_, text) = certify(&["solve", "examples/certificate.eq"], "");
    assert_contains(&checker(&text.replace("quantified a", "rigid a")).out, &["refused", "after a variable"]);
}

#[test]
fn the_manual_shows_what_is_written() {
    let (_, text) = certify(&["solve", "examples/certificate.eq"], "");
    assert_contains(include_str!("../../docs/certificates.md"), &[&text]);
}

/// The solved problems that need a cast, with their files.
const WITH_CASTS: &str = include_str!("../data/certificates/unsupported.txt");

#[test]
#[ignore = "needs proofs/checker"]
fn the_checker_accepts_every_solved_problem_without_casts() {
    let folders = ["cases", "corpus", "verdicts", "export"].map(|folder| format!("tests/data/{folder}"));
    let entries = folders.iter().map(String::as_str).chain(["examples"]).flat_map(|f| std::fs::read_dir(f).unwrap());
    let mut files = Vec::from_iter(entries.map(|entry| entry.unwrap().path().to_str().unwrap().to_owned()));
    files.retain(|file| file.ends_with(".eq"));
    files.sort();
    let (mut accepted, mut others) = (0, String::new());
    for file in files {
        let (output, text) = certify(&["solve", "--json", "--quiet", &file], "");
        let solved = output.lines().into_iter().filter(|line| line["verdict"] == "solved");
        let (solved, checked) = (Vec::from_iter(solved.map(|line| line["problem"].clone())), checker(&text));
        let verdicts = Vec::from_iter(checked.out.lines().map(|line| line.split_once(": ").unwrap()));
        assert_eq!(solved, Vec::from_iter(verdicts.iter().map(|&(name, _)| name)), "{file}: {}", checked.err);
        assert_eq!(checked.code == 0, verdicts.iter().all(|&(_, verdict)| verdict == "accepted"));
        for (name, verdict) in verdicts {
            match verdict.split(':').next().unwrap() {
                "accepted" => accepted += 1,
                "unsupported" => others += &format!("{file} {name}\n"),
                _ => panic!("{file}: {name}: {verdict}"),
            }
        }
    }
    assert_eq!(others, WITH_CASTS);
    assert!(accepted > 2500, "{accepted}");
}

#[test]
#[ignore = "needs proofs/checker"]
fn a_stored_certificate_is_accepted_however_it_was_saved() {
    let stored = include_str!("../data/certificates/version-1.cert");
    let count = stored.matches("\nproblem ").count();
    for text in [stored, &stored.replace('\n', "\r\n"), &format!("\u{feff}{stored}"), stored.trim_end()] {
        assert_eq!(checker(text).succeeded().out.matches(": accepted\n").count(), count);
    }
    checker(&stored[..stored.len() - 25]).refused(&["cut short"]);
    checker(&format!("{stored}problem more\n")).refused(&["after the end"]);
    checker(&stored.replacen('1', "2", 1)).refused(&["only version 1"]);
    checker(AGE).refused(&["c.cert:1: this is no certificate"]);
}

#[test]
#[ignore = "needs proofs/checker"]
fn sites_in_haskell_are_named_by_their_places() {
    let module =
        "import Data.Coerce\nnewtype Age = Age Int\nf :: [Age] -> [Int]\nf = coerce\ng :: Age -> Bool\ng = coerce\n";
    let folder = Folder::with(&[("M.hs", &format!("module M where\n{module}"))]);
    for flags in [&[][..], &["--ghc"]] {
        let (_, text) = certify(&[&["check", &folder.path("M.hs")], flags].concat(), "");
        let output = checker(&text).succeeded();
        assert_eq!(output.out.lines().count(), 1, "{}", output.out);
        assert_contains(&output.out, &["M.hs:5:5: ", ": accepted"]);
    }
}

#[test]
#[ignore = "needs proofs/checker"]
fn names_and_literals_stay_text() {
    let problem = r#"data Type = Type
data FUN = FUN
type family a @@ b
type instance Int @@ b = b
[W] Int @@ (FUN, Type, (), Proxy "a (b)\nqed \"\\1;", forall_, t1) ~ (FUN, Type, (), Proxy "a (b)\nqed \"\\1;", forall_, t1)
"#;
    let (output, text) = certify(&["solve", "-"], problem);
    output.succeeded();
    assert_contains(&text, &["FUN#2", "Type#2", r#""a\32;\40;b\41;\10;qed\32;\34;\92;1;""#]);
    checker(&text).succeeded();
}

#[test]
#[ignore = "needs proofs/checker"]
fn deep_and_shared_types_are_checked() {
    let mut text = String::from("newtype Age = Age Int\ntype A0 = Age\ntype B0 = Int\n");
    for n in 0..3000 {
        text += &format!("type A{0} = (A{n}, A{n})\ntype B{0} = (B{n}, B{n})\n", n + 1);
    }
    let (output, text) = certify(&["solve", "-q", "-"], &(text + "[W/R] A3000 ~ B3000"));
    output.succeeded();
    checker(&text).succeeded();
}

#[test]
#[ignore = "needs proofs/checker"]
fn what_is_beyond_the_checker_is_not_refused() {
    let same = "type family G a\ntype family Same a b where\n  Same a a = Int\n  Same a b = Bool\n";
    for (problem, verdict) in [
        ("implication ?y where\n  [W] ?x ~ [?y]".to_owned(), "accepted"),
        ("data Größe = G\n[W] ?α ~ Größe".to_owned(), "accepted"),
        (format!("{same}[W] Same (forall a. a, G b) (forall a. [a], G b) ~ Bool"), "unsupported"),
        (format!("[W] ?n ~ {}", "1".repeat(10_001)), "unsupported"),
    ] {
        let (output, text) = certify(&["solve", "-q", "-"], &problem);
        output.succeeded();
        assert_contains(&checker(&text).out, &[&format!(": {verdict}")]);
    }
}

#[test]
fn a_long_name_is_written_a_few_times() {
    let name = "N".repeat(5000);
    let (_, text) =
        certify(&["solve", "-q", "-"], &format!("data {name} = C\ntype T = {name}\n{}", "[W] [T] ~ [T]\n".repeat(100)));
    assert!(text.len() < 40_000, "{}", text.len());
}
