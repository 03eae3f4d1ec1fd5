//! The figures of EXPERIMENTS.md. Every one counts the solver's work and never its time, so they
//! are the same on any machine.

mod cost;
mod plot;
mod power;
mod switches;

use crate::source::Error;
use crate::strategy::Strategy;
use crate::types::Problem;
use rayon::prelude::*;

/// The document as released, for a folder that has none.
pub(crate) const DOCUMENT: &str = include_str!("../../../EXPERIMENTS.md");

/// The first row has the headings.
type Table = Vec<Vec<String>>;

struct Figure {
    table: Table,
    svg: Option<String>,
}

impl From<Table> for Figure {
    fn from(table: Table) -> Self {
        Figure { table, svg: None }
    }
}

type Experiment = fn() -> Figure;

const FIGURES: [(&str, Experiment); 16] = [
    ("dr-loop", cost::dr_loop),
    ("doubling", cost::doubling),
    ("pairs", cost::pairs),
    ("improvement", power::improvement),
    ("lost", power::lost),
    ("copying", cost::copying),
    ("census", power::census),
    ("second-repair", power::second_repair),
    ("unwrapping", power::unwrapping),
    ("head-rewriting", switches::head_rewriting),
    ("kick-out", switches::kick_out),
    ("models", switches::models),
    ("versions", switches::versions),
    ("extensions", switches::extensions),
    ("order", power::order),
    ("kind-role", power::kind_role),
];

/// Each file's path and contents: the plots, and `document` with its marked tables replaced.
pub(crate) fn regenerate(document: &str) -> Result<Vec<(String, String)>, Error> {
    let (mut text, mut files) = (document.to_owned(), Vec::new());
    let place = |text: &str, name: &str| {
        let marker = format!("<!-- figure {name} -->\n");
        let range = text
            .find(&marker)
            .map(|at| at + marker.len())
            .and_then(|start| Some(start..start + text[start..].find("<!-- end -->")?));
        let range = range.filter(|range| !text[range.clone()].contains("<!--"));
        range.ok_or_else(|| Error::plain(format!("EXPERIMENTS.md has no `{}` with an `<!-- end -->`", marker.trim())))
    };
    FIGURES.iter().try_for_each(|(name, _)| place(&text, name).map(drop))?;
    for (name, Figure { table, svg }) in FIGURES.par_iter().map(|(name, figure)| (name, figure())).collect::<Vec<_>>() {
        text.replace_range(place(&text, name)?, &markdown(&table));
        files.extend(svg.map(|svg| (format!("docs/plots/{name}.svg"), svg)));
    }
    files.push(("EXPERIMENTS.md".to_owned(), text));
    Ok(files)
}

fn markdown(table: &Table) -> String {
    let line = |row: &Vec<String>| format!("| {} |\n", row.join(" | "));
    let is_numeric = |column: usize| table[1..].iter().all(|row| row[column].parse::<f64>().is_ok());
    let rule = (0..table[0].len()).map(|column| if is_numeric(column) { "---:" } else { "---" }.to_owned()).collect();
    [line(&table[0]), line(&rule)].into_iter().chain(table[1..].iter().map(line)).collect()
}

fn row<T: ToString>(label: impl ToString, cells: impl IntoIterator<Item = T>) -> Vec<String> {
    [label.to_string()].into_iter().chain(cells.into_iter().map(|cell| cell.to_string())).collect()
}

fn problems(text: &str) -> Vec<Problem> {
    crate::parse("experiment", text).expect("the experiments' problems are well formed")
}

fn named(name: &str) -> Strategy {
    Strategy::named(name).expect("a named strategy")
}
