//! Expressions: the steps from each sort into its parts, down to a `coerce`.

use super::is_sought;
use super::site::{Demand, Site, Step, Term, Use};
use super::tree::{chain, field, fields, is_constructor, parts, spine};
use super::walk::Walker;
use crate::haskell::Found;
use tree_sitter::Node;

/// The parser reads these whatever extensions are on, so each may really be an operator and its operands.
const BY_EXTENSION: [&str; 5] = ["projection", "splice", "label", "implicit_variable", "projection_selector"];
const UNSURE: &str = "how the term around it is read depends on an extension";
const REBOUND: &str = "the syntax around it may be rebound to a function that brings Givens";

fn is_plain(node: Node) -> bool {
    let (head, arguments) = spine(node);
    !arguments.iter().chain([&head]).any(|part| BY_EXTENSION.contains(&part.kind()))
}

impl Walker<'_, '_, '_> {
    pub(super) fn expression(&mut self, node: Node) -> Option<()> {
        let node = Self::bare(node);
        let is_sugar = matches!(
            node.kind(),
            "conditional" | "do" | "list" | "list_comprehension" | "arithmetic_sequence" | "negation"
        );
        if is_sugar && self.extension("RebindableSyntax") != Some(false)
            || self.parsed.tokens(node).word(0).ends_with(".do")
        {
            self.path.extend([Step::Elsewhere, Step::Doubt(REBOUND)]);
        }
        match node.kind() {
            "variable" | "constructor" | "qualified" | "apply" => self.application(node),
            "infix" => {
                let (operands, operators) = chain(node);
                self.operators(&operands, &operators);
            }
            "left_section" | "right_section" => self.section(node)?,
            "signature" => {
                let ty = field(node, "type")?;
                self.settle(ty);
                let signature = self.signature(self.parsed.tokens(ty), true);
                self.after(field(node, "expression")?, |_| vec![Step::Annotation(signature)]);
            }
            "lambda" => {
                self.parameters(&parts(field(node, "patterns")?))?;
                self.after(field(node, "expression")?, |_| Vec::new());
            }
            "let_in" => {
                self.local_bindings(node)?;
                self.after(field(node, "expression")?, |_| Vec::new());
            }
            "conditional" => {
                self.after(field(node, "if")?, |_| vec![Step::Elsewhere]);
                [field(node, "then")?, field(node, "else")?]
                    .into_iter()
                    .for_each(|arm| self.after(arm, |_| Vec::new()));
            }
            "multi_way_if" => self.right_side(node)?,
            "case" => {
                let scrutinee = *parts(node).first()?;
                self.after(scrutinee, |_| vec![Step::Elsewhere]);
                let value = self.matched_term(scrutinee);
                self.alternatives(node, Some(value));
            }
            "lambda_case" | "lambda_cases" => self.alternatives(node, None),
            // In `mdo`, a name is in scope before its line.
            "do" if !self.parsed.tokens(node).word(0).ends_with("mdo") => {
                self.statements(&fields(node, "statement"))?
            }
            "list_comprehension" => {
                let [qualifiers] = fields(node, "qualifiers")[..] else { return None };
                self.statements(&parts(qualifiers))?;
                self.after(field(node, "expression")?, |_| vec![Step::Elsewhere]);
            }
            "tuple" | "list" | "arithmetic_sequence" | "negation" | "unboxed_tuple" | "unboxed_sum" => {
                parts(node).into_iter().for_each(|part| self.after(part, |_| vec![Step::Elsewhere]));
            }
            "record" => {
                self.after(field(node, "expression")?, |_| vec![Step::Elsewhere]);
                for value in fields(node, "field").into_iter().filter_map(|update| field(update, "expression")) {
                    self.after(value, |_| vec![Step::ArgumentOf(Term::Unknown)]);
                }
            }
            "quote" | "typed_quote" | "splice" => self.leave(node, "it is in a quote or a splice"),
            "th_quoted_name" => _ = self.settle(node),
            _ => return None,
        }
        Some(())
    }

    /// Without a `value` to match, each alternative has parameters.
    fn alternatives(&mut self, node: Node, value: Option<Term>) {
        for alternative in field(node, "alternatives").map(parts).unwrap_or_default() {
            self.within(alternative, |this| {
                let patterns = field(alternative, "patterns").map_or_else(|| fields(alternative, "pattern"), parts);
                match &value {
                    Some(value) => this.pattern(*patterns.first()?, value.clone())?,
                    None => this.parameters(&patterns)?,
                }
                this.right_side(alternative)
            });
        }
    }

    /// What `node` tells of its own type.
    pub(super) fn term(&mut self, node: Node) -> Term {
        let (head, arguments) = spine(Self::bare(node));
        let function = match Self::bare(head) {
            _ if !is_plain(Self::bare(node)) => Term::Unknown,
            head if head.kind() == "signature" => {
                let ty = field(head, "type").and_then(|ty| self.written(self.parsed.tokens(ty), true).ok());
                ty.map_or(Term::Unknown, |ty| Term::Typed(ty, self.path.len()))
            }
            head => self.named(head),
        };
        match arguments.iter().filter(|argument| argument.kind() != "type_application").count() {
            // A type argument decides a variable that would be taken to be free.
            0 if arguments.is_empty() => function,
            count => Term::Applied(Box::new(function), count),
        }
    }

    /// A pattern takes a polymorphic term at one type, which any use of its variables may decide.
    pub(super) fn matched_term(&mut self, node: Node) -> Term {
        Term::Applied(Box::new(self.term(node)), 0)
    }

    fn application(&mut self, node: Node) {
        if !is_plain(node) {
            return self.leave(node, UNSURE);
        }
        let (head, arguments) = spine(node);
        let (types, values): (Vec<Node>, Vec<Node>) =
            arguments.iter().partition(|part| part.kind() == "type_application");
        types.iter().for_each(|&ty| _ = self.settle(ty));
        for (index, &value) in values.iter().enumerate() {
            self.after(value, |this| vec![Step::ArgumentOf(Term::Applied(Box::new(this.term(head)), index))]);
        }
        self.within(head, |this| {
            let steps = Vec::from_iter(values.iter().rev().map(|&value| Step::AppliedTo(this.term(value))));
            this.path.extend(steps);
            match this.parsed.name(Self::bare(head)) {
                Some(_) => this.name(Self::bare(head), arguments.starts_with(&types).then_some(&types)?),
                None => types.is_empty().then(|| this.expression(head))?,
            }
        });
    }

    /// Each operand of `a + b * c`, and each operator.
    fn operators(&mut self, operands: &[Node], operators: &[Node]) {
        let names =
            Vec::from_iter(operators.iter().map(|&node| self.parsed.name(node).filter(|name| !self.is_own(name))));
        let composed = names.iter().take_while(|&&name| name == Some(".")).count();
        let assumes = |name: &str| Step::Assumes(name.to_owned());
        match (operands, operators) {
            _ if !operands.iter().all(|&operand| is_plain(operand) && operand.kind() != "infix") => {
                operands.iter().for_each(|&operand| self.leave(operand, UNSURE))
            }
            (&[only], _) => self.after(only, |_| Vec::new()),
            // No operator binds more loosely than `$`, so all that follows it is its argument.
            _ if names.get(composed) == Some(&Some("$")) => {
                let (function, argument) = operands.split_at(composed + 1);
                self.among(function, |this| {
                    let value = if let [only] = *argument { this.term(only) } else { Term::Unknown };
                    this.path.extend([Step::AppliedTo(value), assumes("$")]);
                    this.operators(function, &operators[..composed]);
                });
                self.among(argument, |this| {
                    let callee = if let [only] = *function { this.term(only) } else { Term::Imported(".".to_owned()) };
                    this.path.extend([Step::ArgumentOf(callee), assumes("$")]);
                    this.operators(argument, &operators[composed + 1..]);
                });
            }
            _ if composed == operators.len() => {
                for (index, &operand) in operands.iter().enumerate() {
                    self.after(operand, |this| {
                        let mut neighbour = |at: usize| operands.get(at).map(|&node| this.term(node));
                        vec![
                            Step::Composed { outer: neighbour(index.wrapping_sub(1)), inner: neighbour(index + 1) },
                            assumes("."),
                        ]
                    });
                }
            }
            (&[left, right], &[operator]) => {
                for (index, operand) in [left, right].into_iter().enumerate() {
                    self.after(operand, |this| {
                        vec![Step::ArgumentOf(Term::Applied(Box::new(this.named(operator)), index))]
                    });
                }
                self.within(operator, |this| {
                    let steps = [right, left].map(|operand| Step::AppliedTo(this.term(operand)));
                    this.path.extend(steps);
                    this.name(operator, &[])
                });
            }
            // However they group, the Prelude's operators bring no Givens. But `$` passes on those of its function.
            _ => {
                let distinct = std::collections::BTreeSet::from_iter(names.iter().filter(|&&name| name != Some(":")));
                let step = |name: &Option<&str>| match *name {
                    Some(name) if name != "$" => assumes(name),
                    _ => Step::ArgumentOf(Term::Unknown),
                };
                let steps = Vec::from_iter([Step::Elsewhere].into_iter().chain(distinct.into_iter().map(step)));
                operands.iter().for_each(|&operand| self.after(operand, |_| steps.clone()));
            }
        }
    }

    fn among(&mut self, nodes: &[Node], visit: impl FnOnce(&mut Self)) {
        if let Some(&node) = nodes.iter().find(|&&node| self.has_pending(node)) {
            self.within(node, |this| {
                visit(this);
                Some(())
            });
        }
    }

    /// `(x +)` or `(+ y)`.
    fn section(&mut self, node: Node) -> Option<()> {
        let (index, both) = (usize::from(node.kind() == "right_section"), <[Node; 2]>::try_from(parts(node)).ok()?);
        let (operand, operator) = (both[index], both[1 - index]);
        self.after(operand, |this| vec![Step::ArgumentOf(Term::Applied(Box::new(this.named(operator)), index))]);
        Some(())
    }

    /// A variable or a constructor, with its type arguments.
    fn name(&mut self, node: Node, arguments: &[Node]) -> Option<()> {
        let name = self.parsed.name(node).filter(|name| is_sought(name))?;
        let mut types = Vec::new();
        for &argument in arguments {
            let ty = self.parsed.tokens(argument).slice(1..);
            types.push(if ty.text() == "_" { None } else { Some(self.written(ty, true).ok()?) });
        }
        let token = self.settle(node).pop()?;
        if self.is_own(name) {
            return Some(());
        }
        // A branch or a lambda leaves no step, so the words are counted too.
        let words =
            self.parsed.tokens(self.parsed.declaration()).words().filter(|word| !"()!~$".contains(word)).count();
        let passes_on = match self.path[..] {
            [Step::Signature(_)] => words == 3,
            [Step::Signature(_), Step::Parameter, Step::AppliedTo(Term::Parameter(_)), ref rest @ ..] => {
                words == 5 && rest.len() <= 1
            }
            _ => false,
        };
        let usage = Use {
            path: self.path.clone(),
            is_witness: is_constructor(name),
            is_plain: passes_on && !is_constructor(name),
            impredicative: self.extension("ImpredicativeTypes"),
            deep_subsumption: self.extension("DeepSubsumption") != Some(false),
            types,
        };
        let site = Site { name: self.binding.to_owned(), span: token.span(), demand: Demand::Use(usage) };
        self.reader.module.sites.push(Found::Use(name.to_owned(), token.span(), Ok(site)));
        Some(())
    }
}
