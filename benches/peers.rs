//! Whole processes beside their peers, as Markdown tables: `cargo bench --bench peers [ghc|z3|yices|egg|scaling|shapes]`.
//! It needs `ghc`, `z3`, `yices-smt2` with an unlimited stack, and GNU `time`.

mod shapes;
mod workloads;

use shapes::Shape;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use workloads::Family::{Chain, Congruence, Dag, Peano, Roles, Tower};
use workloads::{Family, Order, Workload};

const ROLESOLVE: [&str; 2] = [env!("CARGO_BIN_EXE_rolesolve"), "solve"];

struct Cost {
    seconds: f64,
    megabytes: f64,
}

impl std::fmt::Display for Cost {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self.seconds {
            ..1.0 => write!(f, "{:.1} ms, {:.0} MB", self.seconds * 1000.0, self.megabytes),
            _ => write!(f, "{:.2} s, {:.0} MB", self.seconds, self.megabytes),
        }
    }
}

/// The median of `runs` runs. The first also measures memory and checks the answer; since `time`
/// adds its own start-up, it is timed only if it is the only one.
fn measure(command: &[&str], file: &Path, answer: &str, runs: usize) -> Cost {
    let start = Instant::now();
    let output =
        Command::new("time").args(["-f", "%M"]).args(command).arg(file).output().expect("GNU time is installed");
    let (first, errors) = (start.elapsed().as_secs_f64(), String::from_utf8_lossy(&output.stderr));
    assert!(
        output.status.success() && String::from_utf8_lossy(&output.stdout).contains(answer),
        "{command:?}: {errors}"
    );
    let timed = |_| {
        let start = Instant::now();
        assert!(
            Command::new(command[0])
                .args(&command[1..])
                .arg(file)
                .stdout(Stdio::null())
                .status()
                .expect("it ran before")
                .success()
        );
        start.elapsed().as_secs_f64()
    };
    let mut times: Vec<f64> = if runs == 1 { vec![first] } else { (0..runs).map(timed).collect() };
    times.sort_by(f64::total_cmp);
    Cost { seconds: times[runs / 2], megabytes: errors.trim().parse::<f64>().expect("kilobytes") / 1024.0 }
}

struct Files(tempfile::TempDir);

impl Files {
    fn write(&self, name: &str, text: String) -> PathBuf {
        let path = self.0.path().join(name);
        std::fs::write(&path, text).expect("the temporary folder is writable");
        path
    }

    fn ours(&self, workload: &Workload) -> Cost {
        self.solving(workload.problem(), 11)
    }

    fn solving(&self, problem: String, runs: usize) -> Cost {
        measure(&ROLESOLVE, &self.write("workload.eq", problem), "solved", runs)
    }
}

fn name(family: Family) -> String {
    format!("{family:?}").to_lowercase()
}

fn beside(files: &Files, peer: &str, sizes: &[(Family, usize)], theirs: impl Fn(&Workload) -> Cost) {
    println!("\n| family | size | {peer} | rolesolve | times faster |\n| --- | ---: | ---: | ---: | ---: |");
    for &(family, size) in sizes {
        let workload =
            Workload::new(family, size, if matches!(family, Tower | Dag) { Order::Ascending } else { Order::Shuffled });
        let (theirs, ours) = (theirs(&workload), files.ours(&workload));
        let ratio = theirs.seconds / ours.seconds;
        println!(
            "| {} | {size} | {theirs} | {ours} | {ratio:.digits$} |",
            name(family),
            digits = usize::from(ratio < 100.0)
        );
    }
}

fn shapes(files: &Files) {
    println!("\n| shape | 10,000 | 100,000 | time | memory |\n| --- | ---: | ---: | ---: | ---: |");
    for shape in Shape::LINEAR {
        let [small, large] = [10_000, 100_000].map(|size| files.solving(shape.problem(size), 7));
        let (time, memory) = (large.seconds / small.seconds, large.megabytes / small.megabytes);
        println!("| {} | {small} | {large} | {time:.1}× | {memory:.1}× |", format!("{shape:?}").to_lowercase());
    }
    println!("\nlookup 3000: {}", files.solving(Shape::Lookup.problem(3000), 1));
}

fn queens(files: &Files) {
    let problems = rolesolve::parse("queens", &Shape::Queens.problem(7)).expect("it is well formed");
    let module = files.write("M.hs", rolesolve::to_haskell(&problems).expect("GHC can state it"));
    let theirs = measure(&["ghc", "-fno-code", "-freduction-depth=0"], &module, "", 1);
    let ours = files.solving(Shape::Queens.problem(7), 11);
    println!("| queens | 7 | {theirs} | {ours} | {:.0} |", theirs.seconds / ours.seconds);
}

/// This program is also the process that is timed for egg, which has no command of its own.
fn be_egg(file: &str) {
    let mut graph = egg::EGraph::<egg::SymbolLang, ()>::default();
    let text = std::fs::read_to_string(file).expect("the benchmark wrote it");
    let sides: Vec<egg::Id> = text.lines().map(|side| graph.add_expr(&side.parse().expect("it is a term"))).collect();
    let (givens, wanted) = sides.split_at(sides.len() - 2);
    givens.chunks(2).for_each(|given| _ = graph.union(given[0], given[1]));
    graph.rebuild();
    println!("{}", if graph.find(wanted[0]) == graph.find(wanted[1]) { "solved" } else { "stuck" });
    std::process::exit(0)
}

fn main() {
    if let [_, "--be-egg", file] =
        std::env::args().collect::<Vec<_>>().iter().map(String::as_str).collect::<Vec<_>>()[..]
    {
        return be_egg(file);
    }
    let (files, chosen) = (
        Files(tempfile::tempdir().expect("a temporary folder")),
        std::env::args().skip(1).find(|arg| !arg.starts_with('-')),
    );
    let wants = |part: &str| chosen.as_deref().is_none_or(|chosen| chosen == part);
    if wants("ghc") {
        let sizes = [(Chain, 1000), (Congruence, 300), (Roles, 500), (Tower, 10_000), (Peano, 100), (Dag, 16)];
        beside(&files, "GHC", &sizes, |workload| {
            measure(&["ghc", "-fno-code"], &files.write("M.hs", workload.haskell()), "", 1)
        });
        queens(&files);
    }
    for (peer, program) in [("z3", "z3"), ("yices", "yices-smt2")].into_iter().filter(|(peer, _)| wants(peer)) {
        beside(&files, peer, &[(Chain, 100_000), (Congruence, 100_000)], |workload| {
            measure(&[program], &files.write("workload.smt2", workload.smt()), "unsat", 3)
        });
    }
    if wants("egg") {
        let this = std::env::current_exe().expect("it is running");
        beside(&files, "egg", &[(Chain, 100_000), (Congruence, 100_000)], |workload| {
            measure(&[&this.to_string_lossy(), "--be-egg"], &files.write("sides", workload.sides()), "solved", 3)
        });
    }
    if wants("shapes") {
        shapes(&files);
    }
    if wants("scaling") {
        println!("\n| family | order | 10,000 | 100,000 | time | memory |\n| --- | --- | ---: | ---: | ---: | ---: |");
        for (family, order) in
            [Chain, Congruence, Roles, Tower].into_iter().flat_map(|family| Order::ALL.map(|order| (family, order)))
        {
            let [small, large] = [10_000, 100_000].map(|size| files.ours(&Workload::new(family, size, order)));
            let (time, memory, order) =
                (large.seconds / small.seconds, large.megabytes / small.megabytes, format!("{order:?}").to_lowercase());
            println!("| {} | {order} | {small} | {large} | {time:.1}× | {memory:.1}× |", name(family));
        }
        for (family, size) in [(Peano, 300), (Dag, 1000)] {
            println!("\n{} {size}: {}", name(family), files.ours(&Workload::new(family, size, Order::Ascending)));
        }
    }
}
