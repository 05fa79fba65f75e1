//! The trees of a message: just the phrase where two readings differ, with chains of unit rules folded.

use unicode_width::UnicodeWidthStr;

use super::layout::{WIDTH, shortened};
use super::witness::{Reading, Witness};
use crate::chart::{Subtree, Tree};
use crate::grammar::{
    Derivation, Grammar, GrammarBuilder, NonterminalId, Sentence, Step, Symbol, TerminalId,
};

/// Stands for the phrases that a chain leaves out.
const FOLD: &str = "⋮";

/// The most lines of one drawing.
const MOST_LINES: usize = 24;

impl Witness<'_> {
    /// The trees of the smallest phrase that holds all of the difference.
    pub fn trees(&self, grammar: &Grammar) -> [Tree; 2] {
        let [a, b] = self.readings.each_ref().map(|reading| &reading.derivation.0[..]);
        let before = a.iter().zip(b).take_while(|(a, b)| a == b).count();
        let after = a.iter().rev().zip(b.iter().rev()).take_while(|(a, b)| a == b).count();
        let [a_phrases, b_phrases] = [a, b].map(|steps| subtrees(grammar, steps));
        let mut pairs = a_phrases.iter().rev().zip(b_phrases.iter().rev()).take(after + 1).enumerate().rev();
        let shared = pairs.find_map(|(skipped, (&(first, name), other))| {
            let shown = name.is_some_and(|id| !grammar.nonterminals[id].hidden);
            (shown && first <= before && (first, name) == *other).then_some((first, skipped))
        });
        let (first, skipped) = shared.unwrap_or((0, 0));
        self.readings.each_ref().map(|Reading { derivation: Derivation(steps), sentence, .. }| {
            let shifted = steps[..first].iter().filter(|&&step| step == Step::Shift).count();
            let rest = Sentence { ranges: sentence.ranges[shifted..].to_vec(), ..sentence.clone() };
            self.fold(
                grammar,
                &Tree::new(grammar, &Derivation(steps[first..steps.len() - skipped].to_vec()), &rest),
                &rest,
            )
        })
    }

    /// `tree`, with only the ends of each chain and the phrases that the conflict is between.
    pub(super) fn fold(&self, grammar: &Grammar, tree: &Tree, sentence: &Sentence) -> Tree {
        let rules = self.readings.iter().filter_map(|reading| reading.rule);
        let parties: Vec<_> =
            rules.map(|rule| &*grammar.nonterminals[grammar.rules[rule].lhs].name).collect();
        // A tree is built from a derivation, so each phrase that is left gets a rule of its own.
        let (mut builder, mut steps, mut pending) = (GrammarBuilder::new(), Vec::new(), vec![tree.root()]);
        while let Some(node) = pending.pop() {
            if node.is_word() {
                steps.push(Step::Shift);
                continue;
            }
            let (labels, last) = chain(node, &parties);
            for (index, label) in labels.iter().enumerate() {
                let count = if index + 1 == labels.len() { last.children().count() } else { 1 };
                let lhs = builder.nonterminal(label);
                steps.push(Step::Reduce(
                    builder.rule(lhs, vec![Symbol::Terminal(TerminalId::UNKNOWN); count]),
                ));
            }
            pending.extend(last.children());
        }
        steps.reverse();
        let root = builder.nonterminal(tree.root().label());
        Tree::new(&builder.finish(vec![root]), &Derivation(steps), sentence)
    }
}

/// The labels to show for the chain of only children that begins at `top`, and its last phrase.
fn chain<'a>(top: Subtree<'a>, kept: &[&str]) -> (Vec<&'a str>, Subtree<'a>) {
    let (mut labels, mut skipped, mut last) = (vec![top.label()], Vec::new(), top);
    let only_child = |node: Subtree<'a>| {
        let mut children = node.children();
        children.next().filter(|child| !child.is_word() && children.next().is_none())
    };
    while let Some(child) = only_child(last) {
        if kept.contains(&child.label()) || only_child(child).is_none() {
            labels.extend(if skipped.len() > 1 { &[FOLD] } else { &skipped[..] });
            labels.push(child.label());
            skipped.clear();
        } else {
            skipped.push(child.label());
        }
        last = child;
    }
    (labels, last)
}

/// For each step, the first step of the subtree that it ends, and that phrase's name.
fn subtrees(grammar: &Grammar, steps: &[Step]) -> Vec<(usize, Option<NonterminalId>)> {
    let mut firsts = Vec::new();
    let subtree = |(index, &step): (usize, &Step)| {
        let rule = if let Step::Reduce(rule) = step { Some(&grammar.rules[rule]) } else { None };
        let first =
            firsts.drain(firsts.len() - rule.map_or(0, |rule| rule.rhs.len())..).next().unwrap_or(index);
        firsts.push(first);
        (first, rule.map(|rule| rule.lhs))
    };
    steps.iter().enumerate().map(subtree).collect()
}

/// Two trees under their headings, next to each other if they fit.
pub(super) fn side_by_side(trees: &[Tree; 2]) -> String {
    const GAP: usize = 6;
    let [left, right] = [0, 1].map(|side| format!("reading {}:\n{}", side + 1, draw(&trees[side])));
    let [left_width, right_width] =
        [&left, &right].map(|text| text.lines().map(str::width).max().unwrap_or(0));
    if left_width + GAP + right_width > WIDTH {
        return format!("{left}{right}").trim_end().to_owned();
    }
    let (mut lefts, mut rights) = (left.lines(), right.lines());
    let rows = std::iter::from_fn(|| match (lefts.next(), rights.next()) {
        (left, None) => left.map(str::to_owned),
        (left, Some(right)) => {
            let left = left.unwrap_or("");
            Some(format!("{left}{}{right}", " ".repeat(left_width + GAP - left.width())))
        }
    });
    rows.collect::<Vec<_>>().join("\n")
}

/// A picture if that is small enough, and otherwise brackets.
fn draw(tree: &Tree) -> String {
    let picture = tree.draw(WIDTH);
    if picture.lines().count() <= MOST_LINES && picture.lines().all(|line| line.width() <= WIDTH) {
        return picture;
    }
    brackets(tree) + "\n"
}

/// A tree on a few lines.
pub(super) fn brackets(tree: &Tree) -> String {
    super::layout::wrapped(&shortened(&tree.to_string(), 4 * WIDTH))
}
