//! What `parse` works out for one sentence, and how it prints that.
//!
//! JSON is written as it goes: a listing may be too long to hold, a tree too deep for a recursive writer, and a
//! probability too small for an `f64`.

use std::io::{self, Write};

use serde_json::json;

use super::args::{ALL, Args, Style};
use super::conllu::conllu;
use crate::base::{Diagnostic, Limits};
use crate::chart::{Chart, Count, Edge, Failure, Forest, Probability, Rejection, TracedEdge, Tree};
use crate::driver::complaint;
use crate::grammar::{Derivation, Grammar, Sentence, Tokens};

pub(super) struct Printer<'a> {
    pub args: &'a Args,
    pub grammar: &'a Grammar,
    pub tokens: &'a Tokens,
    pub style: Style,
}

/// All that can be worked out for a sentence before its turn to be printed.
pub(super) struct Parsed<'a> {
    sentence: &'a Sentence,
    edges: Vec<Edge>,
    result: Result<Answers, Failure>,
}

/// Each is present only if it will be printed.
struct Answers {
    count: Option<Count>,
    best: Option<Derivation>,
    probability: Option<Probability>,
    forest: Option<Forest>,
}

impl<'a> Parsed<'a> {
    pub fn new(printer: &Printer<'_>, chart: &Chart, sentence: &'a Sentence, limits: &Limits) -> Self {
        let (args, grammar) = (printer.args, printer.grammar);
        let edges =
            match args.trace.then(|| chart.trace(sentence.start, &sentence.tokens, limits)).transpose() {
                Ok(edges) => edges.unwrap_or_default(),
                Err(error) => return Self { sentence, edges: Vec::new(), result: Err(error.into()) },
            };
        let result = chart.parse(sentence.start, &sentence.tokens, limits).map(|forest| Answers {
            count: (args.count || args.format.json || args.trees == Some(ALL)).then(|| forest.count()),
            best: (!args.count).then(|| forest.best(grammar)),
            probability: (args.probabilities || args.format.json)
                .then(|| forest.probability(grammar))
                .flatten(),
            forest: args.trees.map(|_| forest),
        });
        Self { sentence, edges, result }
    }

    pub fn best_tree(&self, grammar: &Grammar) -> Option<Tree> {
        Some(Tree::new(grammar, self.result.as_ref().ok()?.best.as_ref()?, self.sentence))
    }
}

impl Printer<'_> {
    /// Returns the error to show, if there is one.
    pub fn print(&self, mut parsed: Parsed<'_>, out: &mut impl Write) -> io::Result<Option<Diagnostic>> {
        let sentence = parsed.sentence;
        let error = match &mut parsed.result {
            Ok(Answers { count: Some(count), forest, .. })
                if count.is_infinite() && self.args.trees == Some(ALL) =>
            {
                *forest = None;
                let error = Diagnostic::error("cannot list all trees: a cycle of rules makes them endless");
                Some(error.at(sentence.token_span(0), "").help("`--trees N` lists the first N"))
            }
            Ok(_) => None,
            Err(Failure::Limit(error)) => Some(error.clone().at(sentence.token_span(0), "in this input")),
            Err(Failure::Rejected { position, expected }) => {
                Some(complaint(self.grammar, self.tokens, sentence, *position, expected))
            }
        };
        if self.args.format.json {
            self.json(&parsed, out)?;
        } else if self.args.conllu {
            let best = parsed.result.ok().and_then(|answers| answers.best);
            out.write_all(conllu(self.grammar, sentence, best.as_ref()).as_bytes())?;
        } else {
            self.text(&parsed, out)?;
        }
        Ok(error)
    }

    /// The trees that `--trees` asks for, or else the best.
    fn trees<'a>(&'a self, sentence: &'a Sentence, answers: &'a Answers) -> impl Iterator<Item = Tree> {
        let grammar = self.grammar;
        let listed = answers.forest.iter().flat_map(|forest| forest.ranked(grammar));
        let best = answers.best.iter().filter(|_| self.args.trees.is_none()).cloned();
        let derivations = listed.take(self.args.trees.unwrap_or(0)).chain(best);
        derivations.map(|derivation| Tree::new(grammar, &derivation, sentence))
    }

    fn text(
        &self,
        &Parsed { sentence, ref edges, ref result }: &Parsed<'_>,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let length = sentence.tokens.len();
        let digits = length.to_string().len();
        for edge in edges {
            let (rule, Edge { start, end, cause, .. }) = (self.grammar.item_text(edge.rule, edge.dot), edge);
            writeln!(out, "{}{start:>digits$}..{end:<digits$}  {cause:<13}  {rule}", bar(edge, length))?;
        }
        let answers = match result {
            Ok(answers) => answers,
            Err(Failure::Rejected { .. }) if self.args.count => {
                return writeln!(out, "0{}", if self.args.probabilities { "\t0" } else { "" });
            }
            Err(_) => return writeln!(out),
        };
        let total = answers.probability.map(|total| format!("\t{total}")).unwrap_or_default();
        if let Some(count) = answers.count.as_ref().filter(|_| self.args.count) {
            return writeln!(out, "{count}{total}");
        }
        for tree in self.trees(sentence, answers) {
            let own = tree.probability().filter(|_| self.args.probabilities);
            let numbers = own.map(|own| format!("\t{own}{total}")).unwrap_or_default();
            match self.style {
                Style::Brackets => writeln!(out, "{tree}{numbers}")?,
                Style::Json => writeln!(out, "{}{numbers}", tree.to_json())?,
                Style::Drawing { width } => writeln!(out, "{}{}", tree.draw(width), numbers.trim_start())?,
            }
        }
        if self.args.trees.is_some() { writeln!(out) } else { Ok(()) }
    }

    fn json(
        &self,
        &Parsed { sentence, ref edges, ref result }: &Parsed<'_>,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let grammar = self.grammar;
        write!(out, "{{\"accepted\":{}", result.is_ok())?;
        match result {
            Err(Failure::Limit(error)) => write!(out, ",\"trees\":null,\"error\":{}", json!(error.message))?,
            Err(Failure::Rejected { position, expected }) => {
                let word = |at| sentence.token_text(at);
                let why = Rejection::new(grammar, &sentence.tokens, word, *position, expected);
                let (expected, unknown) = (json!(Vec::from_iter(why.expected())), json!(why.unknown()));
                write!(
                    out,
                    ",\"trees\":\"0\",\"position\":{position},\"expected\":{expected},\"unknown\":{unknown}"
                )?;
            }
            Ok(answers) => {
                if let Some(count) = &answers.count {
                    write!(out, ",\"trees\":\"{count}\"")?;
                }
                if let Some(best) = &answers.best {
                    write!(out, ",")?;
                    self.tree_fields(&Tree::new(grammar, best, sentence), out)?;
                }
                probability_fields("sentence_", answers.probability, out)?;
                if self.args.trees.is_some() {
                    write!(out, ",\"listed\":[")?;
                    for (index, tree) in self.trees(sentence, answers).enumerate() {
                        write!(out, "{}{{", if index > 0 { "," } else { "" })?;
                        self.tree_fields(&tree, out)?;
                        write!(out, "}}")?;
                    }
                    write!(out, "]")?;
                }
            }
        }
        if self.args.trace {
            write!(out, ",\"edges\":[")?;
            for (index, edge) in edges.iter().enumerate() {
                let TracedEdge { span, rule, cause } = TracedEdge::new(grammar, edge);
                let edge = json!({"rule": rule, "start": span.start, "end": span.end, "cause": cause});
                write!(out, "{}{edge}", if index > 0 { "," } else { "" })?;
            }
            write!(out, "]")?;
        }
        writeln!(out, ",\"file\":{},\"line\":{}}}", json!(sentence.span.source.name), sentence.span.line())
    }

    fn tree_fields(&self, tree: &Tree, out: &mut impl Write) -> io::Result<()> {
        write!(out, "\"tree\":{}", json!(tree.to_string()))?;
        if self.style == Style::Json {
            write!(out, ",\"structure\":{}", tree.to_json())?;
        }
        probability_fields("", tree.probability(), out)
    }
}

/// Most readers of JSON round a tiny number to 0, so its logarithm comes too. JSON has no infinity but `null`.
fn probability_fields(
    prefix: &str,
    probability: Option<Probability>,
    out: &mut impl Write,
) -> io::Result<()> {
    let Some(probability) = probability else { return Ok(()) };
    let value = if probability.to_f64().is_finite() { probability.to_string() } else { "null".to_owned() };
    write!(out, ",\"{prefix}probability\":{value},\"{prefix}log_probability\":{}", json!(probability.ln()))
}

/// A picture of an edge's span, for sentences short enough to have one.
fn bar(edge: &Edge, length: usize) -> String {
    if length > 20 {
        return String::new();
    }
    let mark = |column: usize| match (column.cmp(&(2 * edge.start)), column.cmp(&(2 * edge.end))) {
        (from, to) if from.is_eq() && to.is_eq() => '│',
        (from, _) if from.is_eq() => '├',
        (_, to) if to.is_eq() => '┤',
        (from, to) if from.is_gt() && to.is_lt() => '─',
        _ if column.is_multiple_of(2) => '·',
        _ => ' ',
    };
    (0..=2 * length).map(mark).chain([' '; 2]).collect()
}
