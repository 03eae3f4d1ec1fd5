//! A strategy's can-rewrite relation as a table, as DOT and as JSON.

use crate::strategy::{Criterion, Extension, Habit, KickOut, Ring, Strategy, Violation};
use crate::types::FlavourRole;
use petgraph::dot::{Config, Dot};
use petgraph::graphmap::DiGraphMap;
use serde_json::{Value, json};
use std::fmt::Write;

pub(crate) fn pairs(pairs: impl IntoIterator<Item = (FlavourRole, FlavourRole)>) -> Value {
    pairs.into_iter().map(|(from, to)| json!([from.to_string(), to.to_string()])).collect()
}

/// The condition that fails, and the three flavours that show it.
fn witness(violation: Violation) -> (u8, [FlavourRole; 3]) {
    match violation {
        Violation::Incomparable { first, second, target } => (1, [first, second, target]),
        Violation::Intransitive { from, via, to } => (2, [from, via, to]),
    }
}

/// `diverging` is a ring of the strategy, with a problem that was seen to go round it.
pub(crate) fn text(strategy: &Strategy, diverging: Option<(Ring, String)>) -> String {
    let relation = strategy.relation();
    let mut rows = vec![[String::new()].into_iter().chain(FlavourRole::ALL.map(|to| to.to_string())).collect()];
    for by in FlavourRole::ALL {
        let marks = FlavourRole::ALL.map(|to| if relation.can_rewrite(by, to) { " ✓ " } else { " · " }.to_owned());
        rows.push([by.to_string()].into_iter().chain(marks).collect());
    }
    let (name, edges) = (strategy.name(), relation.edges().count());
    let mut out = format!("{name}: {edges} edges; a row rewrites the columns marked\n{}", super::text::table(&rows, 1));
    for (from, to) in &strategy.copies {
        let _ = writeln!(out, "each inert {from} is copied to {to}");
    }
    for flavour in strategy.forbidden.members() {
        let _ = writeln!(out, "each {flavour} is dropped");
    }
    for extension in Extension::ALL.into_iter().filter(|&extension| !strategy.uses(extension)) {
        let _ = writeln!(out, "the extension `{extension}` is off");
    }
    for habit in Habit::ALL.into_iter().filter(|&habit| strategy.has(habit)) {
        let _ = writeln!(out, "the habit `{habit}` is on");
    }
    out.extend((strategy.kick_out() != KickOut::Minimal).then(|| format!("kick-out: {}\n", kick_out(strategy))));
    out.extend(strategy.deriveds_as_wanteds.then_some("each Derived is a Wanted whose evidence nobody needs\n"));
    out.extend(
        strategy
            .unwrap_in_rewriter
            .then_some("the rewriter unwraps newtypes, so it can loop whatever the conditions\n"),
    );
    for (condition, name) in [(1, "comparable"), (2, "transitive")] {
        let broken: Vec<_> = relation.violations().iter().filter(|&&v| witness(v).0 == condition).collect();
        let _ = writeln!(out, "condition {condition} ({name}): {}", if broken.is_empty() { "holds" } else { "fails" });
        out.extend(broken.iter().map(|violation| format!("  {violation}\n")));
    }
    out + &termination(strategy, diverging)
}

/// `ghc, without K2`.
pub(super) fn kick_out(strategy: &Strategy) -> String {
    let off = Criterion::ALL.into_iter().filter(|&criterion| !strategy.switches.criteria[criterion as usize]);
    off.fold(strategy.kick_out().to_string(), |text, criterion| format!("{text}, without {criterion}"))
}

fn termination(strategy: &Strategy, diverging: Option<(Ring, String)>) -> String {
    let (ring, witness) = match (diverging, strategy.rings().into_iter().next()) {
        (None, _) if !strategy.is_covered() => {
            return "the termination theorem does not cover this strategy\n".to_owned();
        }
        (_, None) => return "rewriting terminates for every inert set\n".to_owned(),
        (Some((ring, text)), _) => (ring, format!("this problem diverges:\n{text}")),
        (None, Some((ring, _))) => (ring, "the strategy's copies keep the solver from holding that ring\n".to_owned()),
    };
    let cycle: Vec<String> = ring.flavours.iter().chain(ring.flavours.first()).map(ToString::to_string).collect();
    format!(
        "rewriting does not terminate at {}: among its rewriters, each of {} cannot be rewritten by the next\n{}",
        ring.target,
        cycle.join(", "),
        witness.trim_end().replace('\n', "\n  ") + "\n"
    )
}

pub(crate) fn json(strategy: &Strategy, diverging: Option<String>) -> Value {
    let relation = strategy.relation();
    let violations = relation.violations().iter().map(|&violation| {
        let (condition, flavours) = witness(violation);
        json!({"condition": condition, "flavours": flavours.map(|f| f.to_string()), "message": violation.to_string()})
    });
    let mut object = json!({
        "strategy": strategy.name(),
        "terminates": (strategy.is_covered() || diverging.is_some()).then(|| strategy.terminates()),
        "kick_out": strategy.kick_out().name(),
        "edges": pairs(relation.edges()),
        "comparable": relation.is_comparable(),
        "transitive": relation.is_transitive(),
        "violations": violations.collect::<Value>(),
        "copies": pairs(strategy.copies.iter().copied()),
        "forbidden": strategy.forbidden.members().map(|f| f.to_string()).collect::<Value>(),
    });
    if !strategy.terminates() {
        object["witness"] = diverging.into();
    }
    object
}

/// The edges that a violation names are red.
pub(crate) fn dot(strategy: &Strategy) -> String {
    let relation = strategy.relation();
    let mut graph = DiGraphMap::<FlavourRole, &str>::new();
    for flavour in FlavourRole::ALL {
        graph.add_node(flavour);
    }
    graph.extend(relation.edges().map(|(by, to)| (by, to, "")));
    for &violation in relation.violations() {
        let (condition, [a, b, c]) = witness(violation);
        graph.extend([(a, if condition == 1 { c } else { b }, "color = red "), (b, c, "color = red ")]);
    }
    let config = [Config::EdgeNoLabel, Config::GraphContentOnly];
    let body = Dot::with_attr_getters(&graph, &config, &|_, (_, _, style)| (*style).to_owned(), &|_, _| String::new());
    let label = strategy.name().replace('\\', "\\\\").replace('"', "\\\"").replace(['\n', '\r'], "\\n");
    format!("digraph {{\n    label = \"{}\"\n{body}}}\n", label.replace('&', "&amp;"))
}
