//! Large and hostile input. Fuel counts work, so these tests need no clock.

#[path = "../../benches/workloads.rs"]
mod workloads;

use crate::{Folder, assert_contains, piped, run, solve};
use workloads::{Family, Order, Workload};

fn fuel(family: Family, size: usize, order: Order) -> u64 {
    let line =
        piped(&["solve", "--json", "-"], Workload::new(family, size, order).problem()).succeeded().lines().remove(0);
    line["stats"]["fuel"].as_u64().unwrap()
}

#[test]
fn work_is_near_linear_in_any_order() {
    for family in [Family::Chain, Family::Congruence, Family::Roles, Family::Tower, Family::Dag] {
        for order in Order::ALL {
            assert!(fuel(family, 5000, order) <= 12 * fuel(family, 500, order), "{family:?} {order:?}");
        }
    }
    assert!(fuel(Family::Peano, 60, Order::Shuffled) <= 10 * fuel(Family::Peano, 20, Order::Shuffled));
}

#[test]
fn apartness_and_arithmetic_pay_for_their_work() {
    let fuel = |file: &str| {
        let line = run(&["solve", "--json", &format!("tests/data/heavy/{file}.eq")]).succeeded().lines().remove(0);
        ["fuel", "rewrites"].map(|key| line["stats"][key].as_u64().unwrap())
    };
    // The two lists have 2^17 elements, and each round of the other reads 8,451 digits.
    assert!((1 << 17..100 << 17).contains(&fuel("long-apartness")[0]));
    let [spent, rewrites] = fuel("long-literals");
    assert!(spent > 1000 * rewrites, "{spent} for {rewrites}");
}

#[test]
fn the_workloads_translate_for_the_peers() {
    let workload = Workload::new(Family::Congruence, 1, Order::Ascending);
    assert_contains(&workload.haskell(), &["((F a0) ~ a1) =>", "a1 :~: b1"]);
    assert_contains(&workload.smt(), &["(assert (= (F b0) b1))", "(assert (not (= a1 b1)))"]);
}

#[test]
fn deep_types_are_normal_input() {
    let nest = |inner: &str| format!("{}{inner}{}", "[".repeat(100_000), "]".repeat(100_000));
    let output = piped(
        &["solve", "--trace", "--evidence", "-"],
        format!("newtype Age = A Int\n{} ~R {}", nest("Age"), nest("Int")),
    );
    assert!(output.succeeded().out.len() < 20_000_000);
    assert_contains(&solve(&format!("{} ~ {}", nest("Int"), nest("Bool"))).out, &["insoluble", "`Int` and `Bool`"]);
}

#[test]
fn each_limit_is_named() {
    solve(&format!("a ~ {}", "(".repeat(500_001))).refused(&["nesting limit of 500000"]);
    solve(&format!("a ~ f{}", " a".repeat(1001))).refused(&["limit of 1000 arguments"]);
    solve(&" ".repeat((64 << 20) + 1)).refused(&["input size limit of 64 MiB"]);
    let doubling: String = (1..40).map(|i| format!("type S{i} a = S{0} (S{0} a)\n", i - 1)).collect();
    solve(&format!("type S0 a = [a]\n{doubling}")).refused(&["limit", "synonyms"]);
    let endless = "type family Grow a\ntype instance Grow a = Grow [a]\nGrow Int ~ Int\nproblem next\na ~ a";
    for command in ["solve", "normalize"] {
        assert_contains(&piped(&[command, "--fuel", "10000", "-"], endless).out, &["stdin: limit", "--fuel", "next: "]);
    }
}

#[test]
fn exponential_types_are_cut_short_in_every_format() {
    let (folder, givens) =
        (Folder::with(&[]), (0..200).map(|i| format!("[G] a{i} ~ (a{0}, a{0})\n", i + 1)).collect::<String>());
    let fills: String = (0..200).map(|i| format!("[W] ?x{i} ~ (?x{0}, ?x{0})\n", i + 1)).collect();
    let (text, page) = (format!("{givens}{fills}[W] a0 ~ ?x0\n[W] b ~ a0"), folder.path("page.html"));
    for args in [
        &["solve", "--trace", "--evidence", "--html", &page][..],
        &["solve", "--json"],
        &["compare"],
        &["normalize"],
        &["normalize", "--json"],
    ] {
        let out = piped(&[args, &["-"]].concat(), &text).out;
        assert!(out.contains('…') && out.len() < 20_000_000, "{args:?}");
    }
    assert!(folder.read("page.html").len() < 20_000_000);
    let synonyms: String = (1..60).map(|i| format!("type T{i} = (T{0}, T{0})\n", i - 1)).collect();
    piped(&["export", "-"], format!("type T0 = Int\n{synonyms}T59 ~ a")).refused(&["limit of 1000000 nodes"]);
}

#[test]
fn shared_and_deep_foralls_are_kind_checked_once() {
    let tower = |first: &str, step: &dyn Fn(usize) -> String, height: usize| {
        let steps: String = (1..=height).map(|i| format!("type T{i} a = {}\n", step(i - 1))).collect();
        solve(&format!("type T0 a = {first}\n{steps}newtype N = N (T{height} Int)\nN ~ N"))
    };
    tower("a", &|i| format!("(forall b. (a, T{i} b), forall b. ([a], T{i} b))"), 40).succeeded();
    tower("Maybe (forall b. (b, a))", &|i| format!("T{i} (T{i} a)"), 14).succeeded();
    let two_kinds = |i| format!("(forall b. T{i} (b, a), forall (b :: Bool). T{i} (Proxy b, a))");
    tower("a", &two_kinds, 40).refused(&["limit"]);
}

#[test]
fn wanteds_share_their_proofs() {
    let wanteds: String = (0..3000).map(|i| format!("\n[W/R] a{i} ~ b{i}")).collect();
    piped(
        &["solve", "--fuel", "1000000", "-"],
        Workload::new(Family::Roles, 3000, Order::Shuffled).problem() + &wanteds,
    )
    .succeeded();
}

#[test]
fn a_large_family_is_indexed_below_its_common_constructors() {
    let instances: String = (0..8000).map(|i| format!("data T{i}\ntype instance F Int [T{i}] = T{i}\n")).collect();
    let family = format!("type family F a b\ntype instance F Bool b = b\n{instances}");
    solve(&format!("{family}F Int [T7] ~ T7\nF Bool [T7] ~ [T7]\nF Int [?x] ~ T9\n?x ~ T9")).succeeded();
    solve(&format!("{family}type instance F Int (f T5) = Int")).refused(&["conflicting instances"]);
}

#[test]
fn the_output_is_the_same_on_any_number_of_threads() {
    let files = ["tests/data/corpus/nested.eq", "no-such.eq", "tests/data/cases/kinds.eq", "tests/data/cases/loops.eq"];
    for command in [&["solve", "--evidence"][..], &["compare"], &["compare", "--json", "-q"]] {
        let [one, many] = ["1", "5"].map(|threads| crate::run(&[command, &files, &["--threads", threads]].concat()));
        assert!(one.out.lines().count() > 500 && one.code == 2);
        assert!((one.code, &one.out, &one.err) == (many.code, &many.out, &many.err), "{command:?}");
    }
}

#[test]
fn endless_problems_on_many_threads_all_end() {
    let problems = String::from_iter((0..6).map(|i| format!("problem p{i}\n  F Int ~ Bool\n")));
    let text = format!("type family F a\ntype instance F a = F [a]\n{problems}");
    let output = crate::piped(&["solve", "--json", "--threads", "6", "-"], text);
    assert_eq!(output.column("verdict"), ["limit"; 6]);
}
