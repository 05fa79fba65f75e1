//! What the user can paste to settle a conflict.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::causes::{Cause, rivals, takes_on_the_left};
use super::layout::{WIDTH, filled, some_of, wrapped};
use super::operators::{hidden_operator, opens_left};
use super::witness::{Reading, Witness};
use crate::analysis::lr::{Action, Conflict, ConflictAnalysis};
use crate::base::{Diagnostic, Limit, Limits};
use crate::grammar::{Grammar, Language, NonterminalId, RuleId, Sentence, Symbol, TerminalId, Tokens};

/// How far past the limit to look for a bound on lookahead.
pub(super) const FURTHER: usize = 24;

/// How many conflicts of one cause that is done for.
const MOST_MEASURED: usize = 4;

/// Whether the grammar is written in the `.mal` language, which has `examples`, `precedence` and `inline`.
pub(super) fn is_mal(language: &Language) -> bool {
    !matches!(language.tokens, Tokens::Words)
}

/// A line of help, and the declaration that follows it, if that can go at the end of the grammar as it is.
pub(super) struct Offer {
    help: String,
    paste: Option<String>,
}

impl Offer {
    fn advice(help: impl AsRef<str>) -> Self {
        Self { help: wrapped(help.as_ref()), paste: None }
    }

    fn paste(help: &str, paste: String) -> Self {
        let gap = if paste.contains('\n') { '\n' } else { ' ' };
        Self { help: format!("{}:{gap}{paste}", wrapped(help)), paste: Some(paste) }
    }
}

/// Adds `offers` to `message`.
pub(super) fn offer(mut message: Diagnostic, language: &Language, offers: Vec<Offer>) -> Diagnostic {
    let start = &language.grammar.nonterminals[language.grammar.start()];
    let source = start.span.as_ref().map(|span| &span.source).filter(|_| is_mal(language));
    for Offer { help, paste } in offers {
        message = match source.zip(paste) {
            Some((source, paste)) => {
                message.fix(help, source.span(source.text.len()..source.text.len()), format!("\n{paste}\n"))
            }
            None => message.help(help),
        };
    }
    message
}

impl Reading {
    /// The marked example as it goes in a `.mal` grammar, or in the corpus of a word grammar.
    pub fn paste(&self, language: &Language) -> Option<String> {
        let marked = self.marked.as_ref()?;
        Some(match is_mal(language) {
            true => examples(&language.grammar, self.sentence.start, "", marked),
            false => marked.clone(),
        })
    }
}

/// A block that holds one example.
fn examples(grammar: &Grammar, start: NonterminalId, prefix: &str, text: &str) -> String {
    let is_raw = text.contains(['"', '\\']) && !text.contains("\"#") && !text.contains(char::is_control);
    let mut literal = if is_raw { format!("r#\"{text}\"#") } else { format!("{text:?}") };
    if literal.len() > 2 * WIDTH && !text.contains("  ") {
        // A backslash at the end of a line joins it to the next.
        literal = wrapped(&format!("{text:?}")).replace('\n', " \\\n");
    }
    match start == grammar.start() {
        true => format!("examples {{ {prefix}{literal} }}"),
        false => format!("examples {} {{ {prefix}{literal} }}", grammar.nonterminals[start].name),
    }
}

/// The way to accept that the parser rejects `sentence`.
pub(super) fn for_loss(language: &Language, sentence: &Sentence) -> Offer {
    let paste = examples(&language.grammar, sentence.start, "reject ", sentence.span.text());
    Offer::paste("or accept the loss, by adding", paste)
}

/// For an ambiguity of which no example was found.
pub(super) fn for_own_mark() -> Offer {
    Offer::advice("write an input that comes to this choice, and mark a phrase of the reading that you want")
}

/// The ways to settle a true ambiguity.
pub(super) fn for_ambiguity(language: &Language, cause: &Cause, witness: &Witness) -> Vec<Offer> {
    let (grammar, mut offers) = (&language.grammar, Vec::new());
    let place = if is_mal(language) { "add" } else { "add to the corpus" };
    for (number, reading) in (1..).zip(&witness.readings) {
        let help = format!("for reading {number}, {place}");
        offers.extend(reading.paste(language).map(|paste| Offer::paste(&help, paste)));
    }
    match witness.readings.iter().position(|reading| reading.marked.is_none()) {
        Some(_) if offers.is_empty() => {
            offers.push(Offer::advice("no marked example tells the two apart: change one of the rules"))
        }
        Some(side) => offers
            .push(Offer::advice(format!("no mark picks out reading {}: for that, change a rule", side + 1))),
        None => {}
    }
    // Only the operators of one phrase form a table.
    let mut rules = cause.conflicts.iter().flat_map(|conflict| reduced(rivals(conflict)));
    let is_table = rules.all(|rule| Some(grammar.rules[rule].lhs) == cause.operators);
    if is_table && cause.conflicts.len() > 2 && hidden_infix(grammar, cause).is_none() {
        offers.push(Offer::advice(
            "examples add up as precedence does, so about two for each operator settle them all",
        ));
    }
    if is_mal(language) {
        offers.extend(match cause.operators {
            Some(operand) => Some(for_operators(grammar, cause, operand)),
            None => for_shift(grammar, witness),
        });
    }
    offers
}

fn reduced(actions: &[Action]) -> impl Iterator<Item = RuleId> {
    actions.iter().filter_map(|&action| if let Action::Reduce(rule) = action { Some(rule) } else { None })
}

/// The token that gives `rule` its precedence.
fn last_token(grammar: &Grammar, rule: RuleId) -> Option<TerminalId> {
    grammar.rules[rule].rhs.iter().rev().find_map(|symbol| symbol.terminal())
}

fn level(grammar: &Grammar, associativity: &str, tokens: &[TerminalId]) -> String {
    let tokens: Vec<_> = tokens.iter().map(|&token| grammar.symbol_text(Symbol::Terminal(token))).collect();
    format!("{associativity} {};", tokens.join(" "))
}

fn has_declarations(grammar: &Grammar) -> bool {
    grammar.terminals.values().iter().any(|terminal| terminal.precedence.is_some())
}

/// The rule that reads an infix operator of `cause`, if that is not expanded where it is used.
fn hidden_infix(grammar: &Grammar, cause: &Cause) -> Option<NonterminalId> {
    let rules = cause.conflicts.iter().flat_map(|conflict| reduced(rivals(conflict)));
    rules.filter(|&rule| opens_left(grammar, rule)).find_map(|rule| hidden_operator(grammar, rule))
}

fn for_operators(grammar: &Grammar, cause: &Cause, operand: NonterminalId) -> Offer {
    if let Some(id) = hidden_infix(grammar, cause) {
        let name = &grammar.nonterminals[id].name;
        return Offer::advice(format!(
            "to give each operator a precedence of its own, first write `inline {name} = …`"
        ));
    }
    let rules: BTreeSet<_> = cause.conflicts.iter().flat_map(|conflict| reduced(rivals(conflict))).collect();
    let rules = rules.iter().copied().filter(|&rule| grammar.rules[rule].precedence.is_none());
    let (infix, prefix): (Vec<_>, Vec<_>) =
        rules.partition(|&rule| takes_on_the_left(grammar, rule, operand));
    let signs =
        |rules: &[RuleId]| rules.iter().filter_map(|&rule| last_token(grammar, rule)).collect::<Vec<_>>();
    let next: Vec<_> = cause.conflicts.iter().map(|conflict| conflict.token).collect();
    // Prefix operators usually bind tighter than infix ones, and postfix ones tighter still.
    let (mut seen, mut levels) = (FxHashSet::default(), Vec::new());
    for (tokens, associativity) in [(signs(&infix), "left"), (signs(&prefix), "right"), (next, "left")] {
        let new = tokens
            .into_iter()
            .filter(|&token| grammar.terminals[token].precedence.is_none() && seen.insert(token));
        levels.extend(new.map(|token| level(grammar, associativity, &[token])));
    }
    let tokenless = infix.iter().chain(&prefix).filter(|&&rule| last_token(grammar, rule).is_none());
    let tokenless: Vec<_> = tokenless.map(|&rule| format!("`{}`", grammar.rule_text(rule))).collect();
    let (mut or, is_whole) = ("or".to_owned(), tokenless.is_empty() && !has_declarations(grammar));
    if !tokenless.is_empty() {
        levels.push("left Tight;".to_owned());
        or = format!(
            "or write `#[prec(Tight)]` before {}, and",
            some_of(tokenless).replace("` or ", "` and ")
        );
    }
    let levels = filled(levels.iter().map(String::as_str));
    let gap = if levels.contains('\n') { '\n' } else { ' ' };
    let offer = match has_declarations(grammar) {
        true => {
            let help = format!("{or} add to `precedence`, which lists the loosest first");
            Offer::paste(&help, levels)
        }
        false => Offer::paste(
            &format!("{or} declare every operator, reordered so that the loosest is first"),
            format!("precedence {{{gap}{levels}{gap}}}"),
        ),
    };
    Offer { paste: offer.paste.filter(|_| is_whole), ..offer }
}

/// A declaration for a reduction against a shift, such as the dangling `else`.
fn for_shift(grammar: &Grammar, witness: &Witness) -> Option<Offer> {
    let [Action::Reduce(rule), Action::Shift] = witness.readings.each_ref().map(|reading| reading.action)
    else {
        return None;
    };
    let mut tokens = vec![last_token(grammar, rule)?, witness.conflict.token];
    tokens.dedup();
    let free = |&token: &TerminalId| grammar.terminals[token].precedence.is_none();
    (grammar.rules[rule].precedence.is_none() && tokens.iter().all(free)).then(|| {
        let level = level(grammar, "right", &tokens);
        Offer::paste("or declare reading 2 (with `left`, reading 1)", format!("precedence {{ {level} }}"))
    })
}

/// The way to let a choice read as far as it must.
fn for_unbounded(language: &Language) -> Offer {
    let help = "or let the parser read as far as it must";
    match is_mal(language) {
        true => Offer::paste(&format!("{help}, by adding"), "lookahead unbounded;".to_owned()),
        false => Offer::advice(format!("{help}: pass `--unbounded`, or `.unbounded(true)` in build.rs")),
    }
}

/// The limit that would let the grammar settle all of `conflicts`.
pub(super) fn lookahead_needed(
    analysis: &ConflictAnalysis,
    conflicts: &[&Conflict],
    limits: &Limits,
) -> Option<usize> {
    let most = limits.get(Limit::Lookahead).saturating_add(FURTHER);
    let mut conflicts = conflicts.iter().take(MOST_MEASURED);
    conflicts.try_fold(0, |needed, conflict| Some(analysis.lookahead_needed(conflict, most)?.max(needed)))
}

/// The ways to choose between `actions` past the limit on lookahead, by `needed` tokens if that is known.
pub(super) fn for_lookahead(language: &Language, actions: [Action; 2], needed: Option<usize>) -> Vec<Offer> {
    let (grammar, mut offers) = (&language.grammar, Vec::new());
    if let Some(tokens) = needed {
        offers.push(Offer::advice(format!(
            "{tokens} tokens decide it: pass `--limit lookahead={tokens}`, or `.limit(Limit::Lookahead, {tokens})` in build.rs"
        )));
    }
    let ended: Vec<_> = reduced(&actions).map(|rule| &grammar.rules[rule]).collect();
    let phrases = ended.iter().map(|rule| &grammar.nonterminals[rule.lhs]);
    let mut names: Vec<_> = phrases.clone().map(|phrase| format!("`{}`", phrase.name)).collect();
    names.dedup();
    // Only a rule of the user's own can be `inline`, and only if it does not hold itself.
    let can_inline = is_mal(language)
        && phrases.clone().all(|phrase| !phrase.hidden)
        && ended.iter().all(|rule| {
            grammar
                .rules_of(rule.lhs)
                .iter()
                .all(|&own| grammar.nonterminals_in(own).all(|id| id != rule.lhs))
        });
    let (names, or) = (names.join(" and "), if needed.is_some() { "or " } else { "" });
    offers.push(Offer::advice(match can_inline {
        true => format!("{or}put the choice off, by writing `inline` before {names}"),
        false if is_mal(language) => {
            format!("{or}put the choice off, by letting one rule read what both begin with")
        }
        false => {
            format!("{or}put the choice off, by writing out the alternatives of {names} where they are used")
        }
    }));
    offers.push(for_unbounded(language));
    offers
}
