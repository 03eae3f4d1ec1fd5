//! A batch gets the answers that its problems get alone.

use crate::lab::compiler::Compiler;
use crate::strategy::Answer::{Accepts, Overflows, Rejects};
use std::time::Duration;

pub(super) fn ghc() -> Compiler {
    Compiler::new(&["ghc"], Duration::from_secs(20)).unwrap()
}

#[test]
#[ignore = "needs ghc"]
fn ghc_has_its_default_depth_and_no_error_hides_another() {
    let call = |depth| format!("[W/N] Peel {}Int{} ~ Int", "[".repeat(depth), "]".repeat(depth));
    let goals = ["[W/N] Loop Int ~ Int", "[W/N] Int ~ Bool", &call(100), "[W/R] a ~ b", "[W/R] a ~ a"];
    let problems: String = goals.iter().enumerate().map(|(i, goal)| format!("problem p{i}\n{goal}\n")).collect();
    let families = "type family Loop a where\n  Loop a = Loop [a]\n\
                    type family Peel a where\n  Peel [a] = Peel a\n  Peel a = a\n";
    let problems = crate::parse("file", &format!("{families}{problems}")).unwrap();
    assert_eq!(ghc().judge(&problems).unwrap(), [Overflows, Rejects, Accepts, Rejects, Accepts]);
}

/// It acts on the names of a module's variables, and announces each module with its first argument.
#[cfg(unix)]
const MOCK: &str = r#"
[ "$1" = --numeric-version ] && exec echo 9.0.2
status=0
for file in *.hs; do
  $0 "[1 of 1] Compiling ${file%.hs} ( $file, nothing )"
  grep -q hangs "$file" && sleep 600
  grep -q fills "$file" && exit 251
  grep -q fails "$file" && echo "$file:1:1: error:" >&2 && status=1
done
exit $status"#;

#[test]
#[cfg(unix)]
fn a_compiler_that_hangs_or_dies_spoils_only_that_problem() {
    let names = ["fails", "a", "hangs", "b", "fills", "fails", "c"];
    let problems = names.map(|name| crate::parse("file", &format!("[W/N] {name} ~ Int")).unwrap().remove(0));
    for announce in ["echo", "true"] {
        let compiler = Compiler::new(&["sh", "-c", MOCK, announce], Duration::from_secs(1)).unwrap();
        assert_eq!(
            compiler.judge(&problems).unwrap(),
            [Rejects, Accepts, Overflows, Accepts, Overflows, Rejects, Accepts],
            "{announce}"
        );
    }
}
