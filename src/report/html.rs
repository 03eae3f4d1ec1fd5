//! One self-contained page that replays runs. The page's script builds it from JSON, as text.

use super::trace::{Entry, Narrator};
use crate::inspect::{Constraint, Event, Solution};
use serde_json::{Value, json};

/// One problem, with a [`run`] for each strategy.
pub(crate) fn problem(name: &str, runs: Vec<Value>) -> Value {
    json!({"name": name, "runs": runs})
}

pub(crate) fn run(solution: &Solution) -> Value {
    let mut narrator = Narrator::new(solution.problem());
    let events = solution.events().map(|event| {
        let mut object =
            narrator.tell(event).map_or_else(|| json!({}), |Entry { rule, text }| json!({"rule": rule, "text": text}));
        let mut moved = |item: Constraint, to: &str| {
            let flavour = item.equality().flavour().to_string();
            object["item"] = json!({"id": item.number(), "flavour": flavour, "text": narrator.constraint(item)});
            object["to"] = to.into();
        };
        match event {
            Event::Selected(item) => moved(item, "current"),
            Event::Queued(item) | Event::KickedOut(item, _) => moved(item, "work"),
            Event::Settled(item, status) => moved(item, if status.is_inert() { "inert" } else { "gone" }),
            Event::Rewrote(step) => object["edge"] = super::relation::pairs(super::trace::edge(step)),
            _ => {}
        }
        object
    });
    let events: Value = events.collect();
    let cycle = solution.rewriting_loop().into_iter().flat_map(|cycle| cycle.steps).take(12).map(|step| {
        let by = step.by.map(|by| format!("{} {}", by.label(), by.equality().flavour()));
        json!({"from": step.redex.show(8), "to": step.reduct.show(8), "by": by})
    });
    json!({
        "strategy": solution.strategy().name(),
        "kickOut": super::relation::kick_out(solution.strategy()),
        "verdict": solution.verdict().to_string(),
        "edges": super::relation::pairs(solution.strategy().relation().edges()),
        "events": events,
        "cut": solution.trace_cut_at().is_some(),
        "cycle": cycle.collect::<Value>(),
        "explanation": super::explanation(solution),
    })
}

pub(crate) fn page(problems: Vec<Value>) -> String {
    // Inside a script element only `<` can end the text.
    let data = Value::from(problems).to_string().replace('<', "\\u003c");
    format!(
        include_str!("page/page.html"),
        style = include_str!("page/page.css"),
        script = include_str!("page/page.js"),
        data = data
    )
}
