//! Reads rules line by line, going on after a faulty one, and checks the grammar that they make.

use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::scan::{Scanner, Token};
use crate::base::{Diagnostic, Diagnostics, Error, Id, IdVec, Limit, Limits, Source};
use crate::grammar::{Grammar, GrammarBuilder, NonterminalId, Rule, RuleId, Symbol};

/// The most faults of one kind that are shown. A file that is no grammar has one on every line.
const MOST_SHOWN: usize = 10;

/// How far the probabilities of one nonterminal may be from summing to 1, as in NLTK.
const TOLERANCE: f64 = 0.01;

/// Reads a `.cfg` or `.pcfg` file. A grammar is probabilistic if any rule has a probability.
pub(crate) fn cfg(
    source: &Arc<Source>,
    limits: &Limits,
    diagnostics: &mut Diagnostics,
) -> Result<Grammar, Error> {
    limits.check(Limit::FileSize, source.text.len()).map_err(|error| error.at(source.span(0..0), ""))?;
    let mut reader = Reader {
        source,
        scanner: Scanner::new(source),
        builder: GrammarBuilder::new(),
        start: None,
        last_lhs: None,
        rhs: Vec::new(),
        by_hash: FxHashMap::default(),
        warnings: Vec::new(),
    };
    let mut faults = 0;
    while !reader.scanner.is_done() && faults < MOST_SHOWN {
        if let Err(error) = reader.line() {
            diagnostics.push(*error);
            reader.scanner.skip_rule();
            faults += 1;
        }
        reader.scanner.next_line();
    }
    diagnostics.check()?;

    let Reader { mut builder, start, warnings, .. } = reader;
    let Some(first) = builder.rules.values().first() else {
        let error = Diagnostic::error(format!("{} holds no rules", source.name));
        return Err(error.help("a rule looks like `S -> NP \"sleeps\"`").into());
    };
    let start = start.unwrap_or(first.lhs);
    diagnostics.extend(warnings);
    super::labels::apply(source, &mut builder, diagnostics);
    check_probabilities(&mut builder, diagnostics);
    diagnostics.check()?;
    let grammar = builder.finish(vec![start]);
    warn_of_undefined(&grammar, diagnostics);
    Ok(grammar)
}

struct Reader<'a> {
    source: &'a Arc<Source>,
    scanner: Scanner<'a>,
    builder: GrammarBuilder,
    start: Option<NonterminalId>,
    /// Rules come in runs with one left side.
    last_lhs: Option<(&'a str, NonterminalId)>,
    rhs: Vec<Symbol>,
    /// Finds repeated rules without a second copy of each. A taken key passes to the next.
    by_hash: FxHashMap<u64, RuleId>,
    warnings: Vec<Diagnostic>,
}

impl<'a> Reader<'a> {
    fn line(&mut self) -> Result<(), Box<Diagnostic>> {
        let error = match self.scanner.token()? {
            Token::End => return Ok(()),
            Token::Name(name) => {
                let Some(start) = self.scanner.printed_start() else { return self.rules(name) };
                self.start = Some(self.nonterminal(start));
                self.scanner.skip_rule();
                return Ok(());
            }
            Token::Directive("start") => return self.start_directive(),
            Token::Directive(name) => {
                self.scanner.error(format!("unknown directive `%{name}`")).help("the only one is `%start`")
            }
            Token::Bar => self
                .scanner
                .error("a line cannot start with `|`")
                .help("end the line before with `\\` to continue its rule"),
            _ => self.scanner.error("a rule must start with a nonterminal, without quotes"),
        };
        Err(error.into())
    }

    fn start_directive(&mut self) -> Result<(), Box<Diagnostic>> {
        if let Token::Name(name) = self.scanner.token()? {
            self.start = Some(self.nonterminal(name));
            if self.scanner.token()? == Token::End {
                return Ok(());
            }
        }
        Err(self.scanner.error("`%start` takes one nonterminal").into())
    }

    fn rules(&mut self, name: &'a str) -> Result<(), Box<Diagnostic>> {
        let lhs = match self.last_lhs {
            Some((last, id)) if last == name => id,
            _ => self.nonterminal(name),
        };
        self.last_lhs = Some((name, lhs));
        let head = self.scanner.range();
        match self.scanner.token() {
            Ok(Token::Arrow) => {}
            Err(error) if !name.contains("->") && self.scanner.meant_a_rule() => return Err(error),
            _ => return Err(self.missing_arrow(name, head).into()),
        }
        self.rhs.clear();
        let (mut range, mut probability) = (head.start..self.scanner.range().end, None);
        loop {
            let token = self.scanner.token()?;
            match token {
                Token::Name(name) => {
                    let id = self.nonterminal(name);
                    self.rhs.push(Symbol::Nonterminal(id));
                }
                Token::Word(word) => {
                    let symbol = self.word(word);
                    self.rhs.push(symbol);
                }
                Token::Probability(value) if probability.is_none() => probability = Some(value),
                Token::Probability(_) => {
                    let error = self.scanner.error("this rule has a probability already");
                    return Err(error.help("put `|` between alternatives").into());
                }
                Token::Bar | Token::End => {
                    self.add_rule(lhs, probability.take(), range);
                    if token == Token::End {
                        return Ok(());
                    }
                    range = self.scanner.range();
                }
                Token::Arrow | Token::Directive(_) => {
                    return Err(self.scanner.error("each rule or directive needs a line of its own").into());
                }
            }
            range.end = self.scanner.range().end;
        }
    }

    fn missing_arrow(&self, name: &str, head: Range<usize>) -> Diagnostic {
        let error = Diagnostic::error(format!("expected `->` after `{name}`")).at(self.source.span(head), "");
        error.help(match name.contains("->") {
            true => "`-` and `>` can be part of a name, so put a space before the arrow",
            false => "if this line is a title or a remark, start it with `#`",
        })
    }

    fn nonterminal(&mut self, name: &str) -> NonterminalId {
        let id = self.builder.nonterminal(name);
        self.builder.nonterminals[id].span.get_or_insert_with(|| self.source.span(self.scanner.range()));
        id
    }

    fn word(&mut self, word: &str) -> Symbol {
        let id = self.builder.literal(word);
        if self.builder.terminals[id].span.is_none() {
            let span = self.source.span(self.scanner.range());
            if word.is_empty() {
                let warning = Diagnostic::warning("no input holds the empty word").at(span.clone(), "");
                self.warn(warning.help("for an empty rule, leave the right side blank"));
            } else if word.contains(char::is_whitespace) {
                let warning = Diagnostic::warning(format!("the word {word:?} holds a blank"));
                self.warn(
                    warning
                        .at(span.clone(), "")
                        .help("input is split at blanks, so quote each word by itself"),
                );
            }
            self.builder.terminals[id].span = Some(span);
        }
        Symbol::Terminal(id)
    }

    /// A rule that is written twice is one rule, as in NLTK's charts.
    fn add_rule(&mut self, lhs: NonterminalId, probability: Option<f64>, range: Range<usize>) {
        let span = self.source.span(range);
        let new = RuleId::new(self.builder.rules.len());
        let mut key = FxBuildHasher.hash_one((lhs, &self.rhs));
        loop {
            let id = *self.by_hash.entry(key).or_insert(new);
            if id == new {
                self.builder.rule(lhs, self.rhs.clone());
                let rule = &mut self.builder.rules[id];
                (rule.probability, rule.span) = (probability, Some(span));
                break;
            }
            let rule = &mut self.builder.rules[id];
            if rule.lhs == lhs && rule.rhs == self.rhs {
                let mut warning = Diagnostic::warning("this rule is repeated, and counts once")
                    .at(span, "")
                    .at(rule.span.clone(), "first written here");
                if let Some(probability) = probability {
                    *rule.probability.get_or_insert(0.0) += probability;
                    warning = warning.note("its probabilities are added");
                }
                self.warn(warning);
                break;
            }
            key = key.wrapping_add(1);
        }
        self.rhs.clear();
    }

    fn warn(&mut self, warning: Diagnostic) {
        if self.warnings.len() < MOST_SHOWN {
            self.warnings.push(warning);
        }
    }
}

fn check_probabilities(builder: &mut GrammarBuilder, diagnostics: &mut Diagnostics) {
    if builder.rules.values().iter().all(|rule| rule.probability.is_none()) {
        return;
    }
    let mut sums = IdVec::filled(builder.nonterminals.len(), None);
    let mut missing = Vec::new();
    for Rule { lhs, probability, span, .. } in builder.rules.values_mut() {
        if probability.is_none() && missing.len() < MOST_SHOWN {
            let warning = Diagnostic::warning("this rule has no probability, so it gets 0, as in NLTK");
            missing.push(warning.at(span.clone(), ""));
        }
        sums[*lhs].get_or_insert((0.0, &*span)).0 += *probability.get_or_insert(0.0);
    }
    diagnostics.extend(missing);
    let faults = sums.iter().filter_map(|(id, &entry): (NonterminalId, _)| {
        let (sum, span) = entry.filter(|(sum, _)| !(1.0 - TOLERANCE..=1.0 + TOLERANCE).contains(sum))?;
        let (name, sum) = (&builder.nonterminals[id].name, (sum * 1e6).round() / 1e6);
        let error = Diagnostic::error(format!("the probabilities of `{name}` sum to {sum}, not to 1"));
        Some(error.at(span.clone(), "its first rule"))
    });
    diagnostics.extend(faults.take(MOST_SHOWN));
}

fn warn_of_undefined(grammar: &Grammar, diagnostics: &mut Diagnostics) {
    let is_defined = |id| !grammar.rules_of(id).is_empty();
    let undefined: Vec<_> = grammar.nonterminals.iter().filter(|&(id, _)| !is_defined(id)).collect();
    for (index, (_, nonterminal)) in undefined.iter().enumerate().take(MOST_SHOWN) {
        let name = &nonterminal.name;
        let mut warning = Diagnostic::warning(format!("the nonterminal `{name}` has no rules"))
            .at(nonterminal.span.clone(), "so nothing matches this");
        let mut others = grammar.nonterminals.iter();
        warning = match others.find(|&(id, other)| other.name.eq_ignore_ascii_case(name) && is_defined(id)) {
            Some((_, other)) => warning.help(format!("`{}` differs only in case", other.name)),
            None if name.starts_with(char::is_lowercase) => {
                warning.help("if it is a word, put it between quotes")
            }
            None => warning,
        };
        if index + 1 == MOST_SHOWN && undefined.len() > MOST_SHOWN {
            let rest: Vec<_> = undefined[MOST_SHOWN..].iter().map(|(_, other)| other.name.as_str()).collect();
            warning = warning.note(format!("nor have these: {}", rest.join(", ")));
        }
        diagnostics.push(warning);
    }
}
