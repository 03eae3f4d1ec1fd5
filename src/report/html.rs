//! One self-contained page that replays runs. The page's script builds it from JSON, as text.

use super::trace::{Entry, Narrator};
use crate::solver::{Event, Id, MAX_EVENTS, Solution};
use serde_json::{Value, json};

/// The page lists this many of a problem's constraints.
const MAX_INPUTS: usize = 2000;

/// One problem, with a [`run`] for each strategy.
pub(crate) fn problem(name: &str, runs: Vec<Value>) -> Value {
    json!({"name": name, "runs": runs})
}

pub(crate) fn run(solution: &Solution) -> Value {
    let run = &solution.run;
    let mut narrator = Narrator::new(run);
    let item = |narrator: &Narrator, id: Id| json!({"id": id.0, "flavour": run[id].equality.flavour.to_string(), "text": narrator.constraint(id)});
    let inputs: Value =
        run.derivation.ids().take(run.problem.inputs.len().min(MAX_INPUTS)).map(|id| item(&narrator, id)).collect();
    let events = run.derivation.events().iter().map(|&event| {
        let mut object = match narrator.tell(event) {
            Some(Entry { rule, text, edge }) => {
                json!({"rule": rule, "text": text, "edge": super::relation::pairs(edge)})
            }
            None => json!({}),
        };
        let moved = match event {
            Event::Selected(id) => Some((id, "current")),
            Event::Queued(id) | Event::KickedOut { id, .. } => Some((id, "work")),
            Event::Settled(id, status) => Some((id, if status.is_inert() { "inert" } else { "gone" })),
            _ => None,
        };
        if let Some((id, to)) = moved {
            (object["item"], object["to"]) = (item(&narrator, id), to.into());
        }
        object
    });
    let events: Value = events.collect();
    let cycle = run.cycle.iter().flat_map(|(_, cycle)| {
        cycle.steps.iter().take(12).map(|step| {
            let by = step.by.map(|by| format!("{} {}", run.label(by), run[by].equality.flavour));
            let printer = super::brief(&run.types).budget(8);
            json!({"from": printer.show(step.redex), "to": printer.show(step.reduct), "by": by})
        })
    });
    json!({
        "strategy": run.strategy.name(),
        "verdict": solution.verdict().to_string(),
        "edges": super::relation::pairs(run.strategy.relation().edges()),
        "inputs": inputs,
        "events": events,
        "cut": run.derivation.events().len() == MAX_EVENTS,
        "cycle": cycle.collect::<Value>(),
        "explanation": solution.explanation(),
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
