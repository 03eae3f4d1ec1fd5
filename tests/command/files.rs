use crate::{Folder, assert_contains, command, piped, run};

const CLEAN: &str = "-- café\ntype family F a where\n  F (a :: Type) = a -> a\nproblem p\n  [W/N] w : F ?x ~ (Int -> Int)\n  [W/R] (forall b. b) ~ (forall c. c)\n  expect solved\n";

#[test]
fn files_as_people_save_them_give_the_same_result() {
    let utf16 = |bytes: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{CLEAN}").encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let unicode = CLEAN
        .replace('~', "∼")
        .replace("->", "→")
        .replace("::", "∷")
        .replace("forall ", "∀")
        .replace("F a where", "F α where");
    let variants: [Vec<u8>; 11] = [
        format!("\u{feff}{CLEAN}").into(),
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, "\u{feff}"),
        utf16(u16::to_le_bytes, ""),
        CLEAN.replace('\n', "\r\n").into(),
        CLEAN.replace('\n', "\r").into(),
        CLEAN.replace("  ", "\t").replace(' ', "\t").into(),
        CLEAN.chars().map(|c| c as u8).collect(),
        CLEAN.replace(' ', "\u{a0}").into(),
        CLEAN.trim_end().replace('\n', "  \n\n").into(),
        unicode.into(),
    ];
    let expected = piped(&["solve", "--json", "-"], CLEAN).succeeded().out;
    for (i, variant) in variants.iter().enumerate() {
        assert_eq!(piped(&["solve", "--json", "-"], variant).succeeded().out, expected, "variant {i}");
    }
}

#[test]
fn what_is_no_problem_file_gets_a_message() {
    assert_contains(&piped(&["solve", "-"], "").succeeded().err, &["no constraints"]);
    run(&["solve", "missing.eq"]).refused(&["cannot read missing.eq"]);
    run(&["solve", "examples"]).refused(&["cannot read examples"]);
    piped(&["solve", "-"], b"\x7fELF\x02\x01\0\0\0\0").refused(&["binary"]);
    run(&["solve", "--problem", "nope", "examples/dr-loop.eq"]).refused(&["no problem is named `nope`"]);
    let both = run(&["solve", "--json", "missing.eq", "examples/dr-loop.eq"]);
    assert_eq!((both.code, both.column("problem")), (2, vec!["dr-loop".to_owned()]));
}

#[test]
fn a_closed_pipe_is_a_quiet_exit() {
    let mut child = command(&["compare", "tests/data/corpus/ghc-accepts.eq"]).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn no_file_is_lost() {
    let folder = Folder::with(&[("input", "a ~ a"), ("other.eq", "b ~ b"), ("page.html", "old")]);
    for name in ["input", "other.eq"] {
        run(&["solve", &folder.path("input"), "--html", &folder.path(name)]).refused(&["would overwrite"]);
    }
    run(&["solve", "missing.eq", "--html", &folder.path("page.html")]).refused(&["cannot read"]);
    run(&["solve", &folder.path("input"), "--html", &folder.path("no/page.html")]).refused(&["cannot write"]);
    assert_eq!(["input", "other.eq", "page.html"].map(|name| folder.read(name)), ["a ~ a", "b ~ b", "old"]);
}

#[test]
fn help_and_completions_know_every_command() {
    let commands = [
        "solve",
        "compare",
        "relation",
        "normalize",
        "census",
        "hunt",
        "experiments",
        "export",
        "roles",
        "coerce",
        "check",
    ];
    assert_contains(&run(&["--help"]).succeeded().out, &commands);
    assert_contains(&run(&["completions", "bash"]).succeeded().out, &commands);
    run(&["solve", "--strategy", "solution4", "-"]).refused(&["solution3"]);
}
