use super::*;

/// Each with the words that `cpp -traditional` makes of it.
const SAMPLES: [(&str, &str); 14] = [
    ("#define TWO 1+1\n#if TWO * 2 == 3\nyes\n#else\nno\n#endif", "yes"),
    ("#if 0\na\n#if 1\nb\n#endif\n#elif 1\nc\n#else\nd\n#endif\ne", "c e"),
    ("#define NOMINAL(t) type role t nominal\nNOMINAL(T)", "type role T nominal"),
    ("#define CAT(a,b) a/**/b\n#define XY done\nCAT(X,Y) X/**/Y", "done XY"),
    ("#define A B\n\"A\" x' A\nA 'A' A", "\"A\" x' A B 'A' B"),
    ("#define Q(x) \"x\"\nQ(a b)", "\"a b\""),
    ("#define F(x,y) y x\nF(a,\n (b,c)) F\n(1,2) F", "(b,c) a 2 1 F"),
    ("#define G F\n#define F(x) [x]\nG(G(1))", "[[1]]"),
    ("a /* b\n#define c */ d\n #define e f\ne", "a d #define e f e"),
    ("#define L a \\\n b\nL\n#undef L\nL", "a b L"),
    ("#if (1 ? 2 : 3) << 2 == 010 && 7 / 2 % 2 && ~0 == -1 && (6 & 3 | 8) == 0xA\nyes\n#endif", "yes"),
    ("#if MIN_VERSION_base (4,15,1) && !MIN_VERSION_base(4,16,0) && defined linux_HOST_OS\nyes\n#endif", "yes"),
    (
        "#ifdef WORD_SIZE_IN_BITS\nearly\n#endif\n#include \"MachDeps.h\"\n#if SIZEOF_HSINT == 8\nWORD_SIZE_IN_BITS\n#endif",
        "64",
    ),
    ("#define E() e\n#define I(x) x\nE() I(a)b I(a)I(b)", "e ab ab"),
];

fn words(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn outputs(text: &str, flags: &[Flag]) -> Vec<String> {
    outputs_of(Version::default(), text, flags)
}

fn outputs_of(version: Version, text: &str, flags: &[Flag]) -> Vec<String> {
    preprocess(text, Path::new("-"), version, flags, None).outputs.iter().map(|output| words(&output.text)).collect()
}

#[test]
fn a_condition_is_decided_by_the_real_version() {
    let holds = |version: &str, condition: &str| {
        outputs_of(version.parse().unwrap(), &format!("#if {condition}\ny\n#else\nn\n#endif"), &[]).concat()
    };
    let base = "MIN_VERSION_base(4,17,0) && !MIN_VERSION_base(4,18,0)";
    assert_eq!(["9.2", "9.4", "9.6", "10.0"].map(|version| holds(version, base)), ["n", "y", "n", "n"]);
    assert_eq!(holds("9.12", "__GLASGOW_HASKELL__ == 912 && MIN_VERSION_template_haskell(2,23,0)"), "y");
    assert_eq!(holds("9.6.3", "MIN_VERSION_GLASGOW_HASKELL(9,6,4,0)"), "n");
    // Its text is between that of 9.6 and that of 9.10.
    assert_eq!(["2,0,0", "2,1,0", "3,0,0"].map(|v| holds("9.8", &format!("MIN_VERSION_text({v})"))), ["y", "ny", "n"]);
}

#[test]
fn macros_are_text() {
    SAMPLES.iter().for_each(|(text, expected)| assert_eq!(outputs(text, &[]), [*expected], "{text}"));
}

#[test]
fn an_undecided_condition_goes_both_ways_but_agrees_with_itself() {
    let text = "#if MIN_VERSION_other(1,0,0)\n#define A a\n#endif\nA\n#if MIN_VERSION_other(1, 0, 0)\nb\n#endif";
    assert_eq!(outputs(text, &[]), ["A", "a b"]);
    assert_eq!(outputs(text, &[Flag::certain("-DMIN_VERSION_other")]), ["a b"]);
    assert_eq!(outputs("#if MIN_VERSION_other(1,0,0) && UNDEFINED\na\n#endif", &[]), [""]);
    assert_eq!(outputs("#ifndef MIN_VERSION_other\n#error no\n#endif\na", &[]), ["a"]);
    assert_eq!(outputs("#include \"missing.h\"\n#ifdef X\na\n#endif", &[]), ["", "a"]);
    assert_eq!(outputs("X", &[Flag { text: "-DX=1".into(), certain: false }]), ["X", "1"]);
}

#[test]
fn what_never_ends_has_no_output() {
    let doubling: String = (1..60).map(|i| format!("#define M{i} M{0} M{0}\n", i - 1)).collect();
    let many: String = (0..20).map(|i| format!("#ifdef MIN_VERSION_p{i}\n#endif\n")).collect();
    let budget = &mut 10_000;
    let mut macros = Macros::default();
    doubling.lines().for_each(|line| macros.define(&line["#define ".len()..]));
    assert!(macros.expand("M59", false, budget, &mut |_| None).is_err());
    for text in ["#define A A\nA", "#define F(x) F(x)\nF(1)", "#if 1\n", "#endif", &many] {
        assert_eq!(outputs(text, &[]), [""; 0], "{text}");
    }
}

fn by_ghc(version: Version, text: &str, flags: &[&str]) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("M.hs"), format!("{text}\n")).unwrap();
    let mut ghc = version.beside("ghc");
    assert!(
        ghc.args(["-E", "-cpp", "-optP-P", "M.hs", "-o", "out"])
            .args(flags)
            .current_dir(&folder)
            .status()
            .unwrap()
            .success()
    );
    std::fs::read_to_string(folder.path().join("out")).unwrap().replace("{-# LINE 1 \"M.hs\" #-}", "")
}

#[test]
#[ignore = "needs ghc"]
fn ghc_agrees() {
    SAMPLES
        .iter()
        .for_each(|(text, expected)| assert_eq!(words(&by_ghc(Version::default(), text, &[])), *expected, "{text}"));
}

#[test]
#[ignore = "needs ghc"]
fn no_macro_of_ghcs_is_taken_to_be_undefined_or_given_another_value() {
    Version::KNOWN.into_iter().for_each(compare_macros);
}

fn compare_macros(version: Version) {
    let headers = "#include \"MachDeps.h\"\n#include \"ghcconfig.h\"\n#include \"HsBaseConfig.h\"\n";
    let listing = by_ghc(version, headers, &["-optP-dM"]);
    let names = listing.lines().filter_map(|line| Some(macros::name(line.strip_prefix("#define ")?)));
    let (mut questions, mut undefined) = (String::from(headers), Vec::new());
    // The rest only choose among the C library's features.
    for (name, rest) in names.filter(|(name, _)| !name.starts_with('_') || name.starts_with("__GLASGOW")) {
        let ours = outputs_of(version, &format!("{headers}#ifdef {name}\n{name}\n#endif"), &[]);
        undefined.extend((ours == [""]).then_some(name));
        if let ([value], false) = (&ours[..], rest.starts_with('('))
            && value.parse::<i64>().is_ok()
        {
            questions += &format!("#if {name} != {value}\nwrong_{name}\n#endif\n");
        }
        if let ([value], true) = (&ours[..], name.starts_with("VERSION_")) {
            assert_eq!(value, rest.trim(), "{name} of GHC {version}");
        }
    }
    assert_eq!(undefined, [""; 0], "GHC {version}");
    assert!(questions.lines().count() > 200);
    assert_eq!(words(&by_ghc(version, &questions, &[])), "", "GHC {version}");
}
