//! Searches short problems for the most time per unit of fuel: `cargo bench --bench fuel`.
//!
//! After `--`, a word keeps only the kinds that have it in their names. `ROLESOLVE_SEED` picks other
//! problems, and `ROLESOLVE_SCALE` multiplies the number of mutations.

mod endless;

use fastrand::Rng;
use quickcheck::{Arbitrary, Gen};
use rolesolve::{Options, Strategy, lab::Case, parse, solve};
use std::io::{Write, read_to_string, stdin};
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::time::{Duration, Instant};

const STRATEGIES: [&str; 4] = ["solution3", "naive", "solution1", "wanted-rewrite"];
/// Each is tried only if the one before was used up, and either was small or took less than `ENOUGH`.
const FUELS: [u64; 6] = [1000, 4000, 16_000, 64_000, 256_000, 1_024_000];
const ENOUGH: Duration = Duration::from_millis(40);
/// When a measuring process gives up.
const PATIENCE: Duration = Duration::from_secs(5);
/// Less fuel than this counts as this much, so that the fixed cost of a run does not top the list.
const LEAST_FUEL: f64 = 10_000.0;
const MUTATIONS: u64 = 16;
/// The first argument of a measuring process.
const MEASURE: &str = "--measure";

/// The processor time of this thread where Linux tells it, so that a busy machine misleads less.
fn clock() -> Duration {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    // The count is brought up to date when the scheduler runs.
    std::thread::yield_now();
    let stats = std::fs::read_to_string("/proc/thread-self/schedstat").unwrap_or_default();
    stats.split(' ').next().and_then(|nanos| nanos.parse().ok()).map_or_else(|| START.elapsed(), Duration::from_nanos)
}

/// Prints the fuel spent and the nanoseconds taken, for ever more fuel. It has a process of its
/// own, since nothing else can stop a run that does not look at its fuel.
fn measure(strategy: &str) {
    let text = read_to_string(stdin()).expect("a problem");
    std::thread::spawn(|| {
        std::thread::sleep(PATIENCE);
        std::process::exit(1);
    });
    let problem = parse("problem", &text).expect("it parsed before").remove(0);
    let options = Options::default().strategy(Strategy::named(strategy).expect("a named strategy"));
    for fuel in FUELS {
        let run = || {
            let start = clock();
            let spent = solve(&problem, &options.clone().fuel(fuel)).stats().fuel;
            (clock() - start, spent)
        };
        let first = run();
        let (time, spent) = if first.0 < 8 * ENOUGH { first.min(run()) } else { first };
        println!("{} {}", spent.min(fuel), time.as_nanos());
        if time > ENOUGH && fuel as f64 > LEAST_FUEL || spent < fuel / 2 {
            break;
        }
    }
}

#[derive(Clone)]
struct Finding {
    kind: &'static str,
    sizes: [usize; 3],
    text: String,
    strategy: &'static str,
    /// The fuel spent and the nanoseconds taken, with less fuel and then with more.
    runs: [[f64; 2]; 2],
    /// Did the second run hang or crash?
    is_cut_short: bool,
}

impl Finding {
    /// `None` unless the text is a problem of under 100 lines.
    fn new(kind: &'static str, sizes: [usize; 3], text: String, strategy: &'static str) -> Option<Self> {
        (text.lines().count() < 100 && text.len() < 8000 && parse("problem", &text).ok()?.len() == 1).then_some(())?;
        let mut command = Command::new(std::env::current_exe().expect("the benchmark's own path"));
        let mut child =
            command.args([MEASURE, strategy]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("a process");
        child.stdin.take().expect("it is piped").write_all(text.as_bytes()).expect("the process reads its problem");
        let output = child.wait_with_output().expect("the process ends");
        let numbers: Vec<f64> =
            String::from_utf8_lossy(&output.stdout).split_whitespace().flat_map(str::parse).collect();
        let (mut runs, is_cut_short) = (numbers.as_chunks().0.to_vec(), !output.status.success());
        let fuel = FUELS[runs.len().min(FUELS.len() - 1)];
        runs.extend(is_cut_short.then_some([fuel as f64, PATIENCE.as_nanos() as f64]));
        let runs = [runs[runs.len().saturating_sub(2)], *runs.last()?];
        Some(Finding { kind, sizes, text, strategy, runs, is_cut_short })
    }

    /// Nanoseconds for each unit of fuel.
    fn cost(&self) -> f64 {
        let [fuel, time] = self.runs[1];
        time / fuel.max(LEAST_FUEL)
    }

    /// The power of the fuel that the time grows as: 1 if linear. Zero if the problem ends too soon to tell.
    fn growth(&self) -> f64 {
        let [[less, sooner], [more, later]] = self.runs;
        if more < LEAST_FUEL || more < 1.5 * less { 0.0 } else { (later / sooner).ln() / (more / less).ln() }
    }

    /// With another size, or with one constraint changed.
    fn mutant(&self, random: &mut Rng) -> Option<Self> {
        let mut sizes = self.sizes;
        let text = match endless::KINDS.iter().find(|kind| kind.name == self.kind).filter(|_| random.bool()) {
            Some(kind) => {
                let size = &mut sizes[random.usize(..3)];
                *size = random.choice([*size / 2, *size + 1, *size * 2, *size * 3])?.clamp(1, 16);
                (kind.text)(sizes)
            }
            None => mutate(&self.text, random)?,
        };
        (text != self.text).then(|| Finding::new(self.kind, sizes, text, self.strategy))?
    }
}

/// Changes a variable or the role of one constraint, and may keep the old one too.
fn mutate(text: &str, random: &mut Rng) -> Option<String> {
    let mut lines: Vec<String> = text.lines().map(str::to_owned).collect();
    let index = random.choice(Vec::from_iter((0..lines.len()).filter(|&i| lines[i].trim_start().starts_with('['))))?;
    let line = lines[index].clone();
    let words = line.split(|c: char| !c.is_alphanumeric() && c != '?');
    let variables: Vec<&str> = words.filter(|word| word.starts_with(|c: char| c.is_lowercase() || c == '?')).collect();
    lines[index] = match random.choice(&variables).zip(random.choice(&variables)).filter(|_| random.u8(..4) > 0) {
        Some((old, new)) => {
            let (at, _) = random.choice(Vec::from_iter(line.match_indices(old)))?;
            let new =
                random.choice([new.to_string(), format!("[{new}]"), format!("({old}, {new})"), format!("?{new}")])?;
            format!("{}{new}{}", &line[..at], &line[at + old.len()..])
        }
        None => {
            let (indent, equality) = (&line[..line.find('[')?], line.split_once(']')?.1);
            format!("{indent}[{}/{}]{equality}", random.choice(['G', 'W', 'D'])?, random.choice(['N', 'R'])?)
        }
    };
    if random.bool() {
        lines.insert(index, line);
    }
    Some(lines.join("\n") + "\n")
}

/// The costliest of the problems under any strategy, and then of its mutants.
fn climb(kind: &'static str, starts: Vec<([usize; 3], String)>, mutations: u64, random: &mut Rng) -> Finding {
    let under = |(sizes, text): ([usize; 3], String)| {
        STRATEGIES.map(|strategy| Finding::new(kind, sizes, text.clone(), strategy))
    };
    let worst = starts.into_iter().flat_map(under).flatten().max_by(|a, b| a.cost().total_cmp(&b.cost()));
    let mut worst = worst.unwrap_or_else(|| panic!("no problem of the kind {kind} is well formed"));
    for _ in 0..mutations {
        if worst.is_cut_short {
            break;
        }
        let mutant = (0..20).find_map(|_| worst.mutant(random));
        worst = mutant.filter(|mutant| mutant.cost() > worst.cost()).unwrap_or(worst);
    }
    worst
}

fn rank(findings: &mut [Finding], title: &str, key: fn(&Finding) -> f64) {
    findings.sort_by(|a, b| key(b).total_cmp(&key(a)));
    println!("\nBy {title}:\n{:<24}{:<16}{:>10}{:>10}{:>8}", "kind", "strategy", "fuel", "ns/unit", "growth");
    for finding @ Finding { kind, strategy, runs: [_, [fuel, _]], is_cut_short, .. } in findings.iter() {
        let note = if *is_cut_short { "  hung or crashed" } else { "" };
        println!("{kind:<24}{strategy:<16}{fuel:>10}{:>10.0}{:>8.2}{note}", finding.cost(), finding.growth());
    }
}

fn main() {
    let args: Vec<String> = std::env::args().skip(1).collect();
    if args.first().is_some_and(|first| first == MEASURE) {
        return measure(&args[1]);
    }
    let setting = |name, default| std::env::var(name).map_or(default, |value| value.parse().expect("a number"));
    let (seed, mutations) = (setting("ROLESOLVE_SEED", 7), MUTATIONS * setting("ROLESOLVE_SCALE", 1));
    let (mut random, mut source) = (Rng::with_seed(seed), Gen::from_size_and_seed(40, seed));
    let generated = (0..4 * mutations).map(|_| ([1; 3], Case::arbitrary(&mut source).to_string())).collect();
    let starts =
        |kind: &endless::Kind| (kind.name, [[1; 3], [4, 2, 4]].map(|sizes| (sizes, (kind.text)(sizes))).into());
    let is_chosen = |name: &str| args.iter().filter(|arg| !arg.starts_with('-')).all(|word| name.contains(word));
    let kinds = endless::KINDS.iter().map(starts).chain([("generated", generated)]).filter(|(name, _)| is_chosen(name));
    let mut findings: Vec<Finding> = kinds.map(|(kind, starts)| climb(kind, starts, mutations, &mut random)).collect();
    for Finding { kind, strategy, text, .. } in &findings {
        println!("-- {kind}, under {strategy}\n{text}");
    }
    rank(&mut findings, "how time grows with fuel", Finding::growth);
    rank(&mut findings, "time for each unit of fuel", Finding::cost);
}
