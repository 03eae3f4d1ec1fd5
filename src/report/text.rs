//! Results as plain text.

use crate::inspect::{Consistency, NormalForm, Solution};
use crate::types::{EqualityRef, Problem, TypeRef, share_budget};
use std::fmt::Write;

/// What to print besides the verdict.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Detail {
    pub explanation: bool,
    pub evidence: bool,
    pub trace: bool,
}

/// Each variable with its value. Many values share one printing budget. A second implication's
/// `?y` is `?y#2`.
pub(super) fn bindings<'a>(substitution: impl Iterator<Item = (&'a str, TypeRef<'a>)>) -> Vec<(String, String)> {
    let (all, mut uses) = (Vec::from_iter(substitution), rustc_hash::FxHashMap::<&str, u32>::default());
    let budget = share_budget(all.len());
    let binding =
        |(name, value): (&'a str, TypeRef)| match *uses.entry(name).and_modify(|count| *count += 1).or_insert(1) {
            1 => (name.to_owned(), value.show(budget)),
            count => (format!("{name}#{count}"), value.show(budget)),
        };
    all.into_iter().map(binding).collect()
}

pub(super) fn equations<'a>(equalities: impl Iterator<Item = EqualityRef<'a>>, tagged: bool) -> Vec<String> {
    let all: Vec<_> = equalities.collect();
    let budget = share_budget(all.len());
    let show = |equality: EqualityRef| {
        let tag = if tagged { format!("[{}] ", equality.flavour()) } else { String::new() };
        format!("{tag}{} ~ {}", equality.lhs().show(budget), equality.rhs().show(budget))
    };
    all.into_iter().map(show).collect()
}

fn indented(out: &mut String, lines: impl IntoIterator<Item = String>) {
    for line in lines {
        line.lines().for_each(|line| out.extend(["  ", line, "\n"]));
    }
}

/// ` (expected stuck)`, if an expectation is not met.
fn surprise(solution: &Solution) -> String {
    let unmet: Vec<String> = solution.unmet().collect();
    if unmet.is_empty() { String::new() } else { format!(" (expected {})", unmet.join(" and ")) }
}

pub(crate) fn solution(solution: &Solution, detail: Detail) -> String {
    let mut out = format!("{}: {}{}\n", solution.problem().name(), solution.verdict(), surprise(solution));
    indented(&mut out, remarks(solution, detail));
    out
}

fn remarks(solution: &Solution, detail: Detail) -> Vec<String> {
    let mut lines = if detail.trace { super::trace(solution) } else { Vec::new() };
    if detail.explanation {
        lines.extend(bindings(solution.substitution()).into_iter().map(|(name, value)| format!("{name} := {value}")));
        lines.extend(super::explanation(solution));
    }
    if detail.evidence {
        lines.extend(super::evidence(solution).map(|(name, coercion)| format!("evidence {name} = {coercion}")));
    }
    lines
}

/// Columns of text, with the first `left` of them aligned left and the others right.
pub(crate) fn table(rows: &[Vec<String>], left: usize) -> String {
    let width = |column: usize| rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max();
    let widths: Vec<usize> = (0..).map_while(width).collect();
    let mut out = String::new();
    for row in rows {
        for (i, (cell, width)) in row.iter().zip(&widths).enumerate() {
            let _ = if i < left { write!(out, "  {cell:width$}") } else { write!(out, "  {cell:>width$}") };
        }
        out.truncate(out.trim_end_matches(' ').len());
        out.push('\n');
    }
    out
}

/// A table of runs, then each explanation once, under the strategies that share it.
#[derive(Default)]
pub(crate) struct Comparison {
    rows: Vec<Vec<String>>,
    shared: indexmap::IndexMap<Vec<String>, Vec<String>>,
}

/// One run's cells in the table, and its explanation.
pub(crate) struct Row(Vec<String>, Vec<String>);

impl Row {
    pub fn of(solution: &Solution, detail: Detail) -> Self {
        let (stats, name) = (solution.stats(), solution.strategy().name());
        let counts = [stats.steps, stats.rewrites, stats.kick_outs, stats.copies, stats.peak_inert];
        let words = [name.to_owned(), format!("{}{}", solution.verdict(), surprise(solution))];
        Row(words.into_iter().chain(counts.map(|count| count.to_string())).collect(), remarks(solution, detail))
    }
}

impl Comparison {
    pub fn add(&mut self, Row(cells, remarks): Row) {
        self.shared.entry(remarks).or_default().push(cells[0].clone());
        self.rows.push(cells);
    }

    pub fn text(mut self, problem: &Problem) -> String {
        let heads = ["strategy", "verdict", "steps", "rewrites", "kick-outs", "copies", "peak inert"];
        self.rows.insert(0, heads.map(String::from).to_vec());
        let mut out = format!("{}\n{}\n", problem.name(), table(&self.rows, 2));
        for (lines, names) in self.shared.into_iter().filter(|(lines, _)| !lines.is_empty()) {
            let _ = writeln!(out, "  {}:", names.join(", "));
            indented(&mut out, lines.into_iter().map(|line| format!("  {line}")));
            out.push('\n');
        }
        out
    }
}

pub(crate) fn normal_form(problem: &Problem, form: &NormalForm) -> String {
    let mut out = format!("{}: {}\n", problem.name(), form.verdict());
    indented(&mut out, bindings(form.substitution()).into_iter().map(|(name, value)| format!("{name} := {value}")));
    indented(&mut out, equations(form.stuck(), false).into_iter().map(|equation| format!("stuck: {equation}")));
    indented(&mut out, why_not_normal(form));
    out
}

pub(super) fn why_not_normal(form: &NormalForm) -> Option<String> {
    let contradiction = equations(form.contradiction().into_iter(), false).pop();
    let limit =
        (form.verdict() == Consistency::Limit).then(|| "reduction did not end; --fuel raises the limit".to_owned());
    contradiction.map(|equation| format!("the equations imply {equation}, which cannot hold")).or(limit)
}
