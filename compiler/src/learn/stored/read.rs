//! Reads a `.learned` file back against its grammar. Nothing in the file is trusted.

mod model;

use std::str::FromStr;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{MAGIC, REASONS, VERSION, rule_names, word};
use crate::analysis::lr::{
    self, Action, Advice, Automaton, ConflictAnalysis, CoreId, Cores, Effort, Feature, Guess, Habits, Lr0,
};
use crate::base::{Diagnostic, Diagnostics, Error, IdVec, Source, Span};
use crate::grammar::{Grammar, Mark, NonterminalId, RuleId, Sentence, Symbol};
use crate::learn::defer::defer;
use crate::learn::fit::DEEPEST;
use crate::learn::learned::{Learned, Summary, analyse};
use crate::learn::prune::{self, Dropped, Fates};
use crate::learn::{Guesses, Policy, Prune};

const REMEDY: &str = "run `mal-compile learn` with the corpus to write it again";

/// How many changed rules an error shows.
const SHOWN: usize = 5;

type Read<T> = Result<T, Diagnostic>;

/// A file that has been read as far as its marked sentences. The rest names states, which depend on those.
pub(crate) struct Stored<'g, 's> {
    grammar: &'g Grammar,
    reader: Reader<'s>,
    summary: Summary,
    /// With no states yet.
    blank: lr::Guesses,
    fates: Fates,
    marked: Vec<Sentence>,
}

impl<'g: 's, 's> Stored<'g, 's> {
    pub fn open(grammar: &'g Grammar, source: &'s Arc<Source>) -> Result<Self, Error> {
        let mut reader = Reader::new(grammar, source);
        reader.version()?;
        let summary = Summary {
            sentences: reader.expect("sentences")?.number()?,
            learned: reader.expect("learned")?.number()?,
            histogram: reader.expect("lookahead")?.numbers()?,
            ..Summary::default()
        };
        let mut line = reader.expect("probe")?;
        let probe = match line.number()? {
            0 => None,
            tokens @ ..=lr::Guesses::LONGEST_PROBE => Some(tokens),
            _ => return Err(line.damaged("no probe is so long").into()),
        };
        let window = reader.take("search").map(|mut line| line.setting("window", 0..=1024)).transpose()?;
        let (blank, fates) = (lr::Guesses { probe, window, ..Default::default() }, reader.fates()?);
        let mut marked = Vec::new();
        while let Some(line) = reader.take("marked") {
            marked.push(reader.marked(line)?);
        }
        Ok(Self { grammar, reader, summary, blank, fates, marked })
    }

    pub fn marked(&self) -> &[Sentence] {
        &self.marked
    }

    /// If the file holds scored decisions: the finished automaton, and what the corpus said.
    pub fn restore_scored(&mut self, policy: &Policy) -> Result<Option<(Automaton, Learned)>, Error> {
        let Some(line) = self.reader.take("model") else {
            return match policy.confidence {
                Some(_) => {
                    Err(Error::misuse("`--confidence` is for scored decisions, and this file has none"))
                }
                None => Ok(None),
            };
        };
        let mut model = self.reader.model(line)?;
        self.reader.end()?;
        model.confidence = policy.confidence.unwrap_or(model.confidence);
        let keeps_all = policy.prune == Prune::None && policy.is_prune_chosen;
        let fates = if keeps_all { prune::undropped(&self.fates) } else { self.fates.clone() };
        let mut automaton = lr::leave_open(Lr0::new(self.grammar, &prune::kept(&fates), &policy.limits)?);
        let (summary, model) = (self.summary.clone(), Some(Arc::new(model)));
        automaton.model = model.clone().map(lr::Guide::Network);
        Ok(Some((automaton, Learned { fates, summary, model, ..Learned::default() })))
    }

    /// Gives the conflicts of the rules that are kept, and what the corpus said of them.
    pub fn restore(
        self,
        advice: &Advice,
        policy: &Policy,
        diagnostics: &mut Diagnostics,
    ) -> Result<(ConflictAnalysis<'g>, Learned), Error> {
        let Self { grammar, mut reader, summary, blank, fates, marked } = self;
        let brief = blank.probe.is_some() && policy.guesses == Guesses::Allow;
        let effort = if brief { Effort::Brief } else { Effort::Thorough };
        let analyse = |fates: &Fates| analyse(grammar, fates, advice, effort, policy);
        let mut analysis = analyse(&fates)?;
        let mut guesses = blank.clone();
        while let Some(line) = reader.take("state") {
            let core = reader.state(line, &analysis.lr0)?;
            guesses.states.insert(core, reader.habits(&analysis.lr0, core)?);
        }
        reader.end()?;

        let wanted = if policy.prune == Prune::None && policy.is_prune_chosen {
            prune::undropped(&fates)
        } else if fates.values().contains(&Err(Dropped::Conflicting)) {
            prune::reconsidered(&analyse(&prune::undropped(&fates))?, &fates)
        } else {
            fates.clone()
        };
        if wanted != fates {
            let mut narrow = std::mem::replace(&mut analysis, analyse(&wanted)?);
            let known = std::mem::replace(&mut guesses, blank);
            defer(&analysis, &mut guesses, &mut narrow, &known, &policy.limits)?;
        }
        if policy.prune == Prune::None {
            diagnostics.extend(unasked_drops(grammar, reader.source, &wanted));
        }
        let learned = Learned { summary, marked, ..Learned::new(wanted, guesses, &analysis.lr0) };
        Ok((analysis, learned))
    }
}

/// The warning that a file drops rules from a grammar which would keep them all.
fn unasked_drops(grammar: &Grammar, file: &Source, fates: &Fates) -> Option<Diagnostic> {
    let is_dropped = |&rule: &RuleId| fates[rule].is_err_and(|reason| reason != Dropped::Useless);
    let dropped: Vec<_> = fates.ids().filter(is_dropped).collect();
    let count = match dropped.len() {
        0 => return None,
        1 => "a rule".to_owned(),
        count => format!("{count} rules"),
    };
    let mut warning = Diagnostic::warning(format!("`{}` drops {count} of the grammar", file.name));
    for &rule in dropped.iter().take(SHOWN) {
        let label = format!("the parser lacks `{}`", grammar.rule_text(rule));
        warning = warning.at(grammar.rules[rule].span.clone(), label);
    }
    Some(
        warning.help(format!(
            "to keep every rule, {REMEDY}; if this is meant, pass the `--prune` that wrote it"
        )),
    )
}

/// A line that is not blank, of which `rest` is still unread.
struct Line<'a> {
    span: Span,
    rest: &'a str,
}

impl<'a> Line<'a> {
    fn damaged(&self, cause: impl Into<String>) -> Diagnostic {
        Diagnostic::error("this `.learned` file is damaged").at(self.span.clone(), cause).help(REMEDY)
    }

    fn next(&mut self) -> Option<&'a str> {
        let (word, rest) = self.rest.split_once(' ').unwrap_or((self.rest, ""));
        self.rest = rest;
        Some(word).filter(|word| !word.is_empty())
    }

    fn number<T: FromStr>(&mut self) -> Read<T> {
        self.next()
            .and_then(|word| word.parse().ok())
            .ok_or_else(|| self.damaged("a number is missing or out of range"))
    }

    /// Counts fit in 32 bits, so that no sum of them overflows.
    fn count(&mut self) -> Read<u64> {
        self.number::<u32>().map(u64::from)
    }

    fn numbers(&mut self) -> Read<Vec<u64>> {
        std::iter::from_fn(|| (!self.rest.is_empty()).then(|| self.count())).collect::<Result<Vec<_>, _>>()
    }

    fn skip(&mut self, word: &str) -> Read<()> {
        if self.next() == Some(word) { Ok(()) } else { Err(self.damaged(format!("expected `{word}`"))) }
    }
}

struct Reader<'a> {
    grammar: &'a Grammar,
    source: &'a Arc<Source>,
    /// The next line is last.
    lines: Vec<Line<'a>>,
    symbols: FxHashMap<String, Symbol>,
    rules: FxHashMap<String, RuleId>,
}

impl<'a> Reader<'a> {
    fn new(grammar: &'a Grammar, source: &'a Arc<Source>) -> Self {
        let line = |text: &'a str| {
            let rest = text.trim_start_matches('\u{feff}').trim_ascii();
            let start = rest.as_ptr() as usize - source.text.as_ptr() as usize;
            (!rest.is_empty()).then(|| Line { span: source.span(start..start + rest.len()), rest })
        };
        let terminals = grammar.terminals.ids().map(Symbol::Terminal);
        let symbols = terminals.chain(grammar.nonterminals.ids().map(Symbol::Nonterminal));
        Self {
            grammar,
            source,
            lines: source.text.rsplit(['\n', '\r']).filter_map(line).collect::<Vec<_>>(),
            symbols: symbols.map(|symbol| (word(grammar, symbol), symbol)).collect(),
            rules: rule_names(grammar).iter().map(|(rule, name)| (name.clone(), rule)).collect(),
        }
    }

    /// The next line, past its first word, if that is `keyword`.
    fn take(&mut self, keyword: &str) -> Option<Line<'a>> {
        let mut line = self.lines.pop_if(|line| line.rest.split(' ').next() == Some(keyword))?;
        line.next();
        Some(line)
    }

    fn expect(&mut self, keyword: &str) -> Read<Line<'a>> {
        self.take(keyword).ok_or_else(|| self.unexpected(&format!("`{keyword}`")))
    }

    fn unexpected(&self, expected: &str) -> Diagnostic {
        let last = Line { span: self.source.span(self.source.text.len()..self.source.text.len()), rest: "" };
        self.lines.last().unwrap_or(&last).damaged(format!("expected {expected}"))
    }

    fn end(&mut self) -> Read<()> {
        self.expect("end")?;
        self.lines.pop().map_or(Ok(()), |line| Err(line.damaged("this comes after the end")))
    }

    fn version(&mut self) -> Read<()> {
        let end = self.source.text.trim_end().len();
        let whole = self.lines.first().is_some_and(|line| line.rest == "end");
        let cut = Diagnostic::error("this `.learned` file is truncated").help(REMEDY);
        let cut = cut.at(self.source.span(end..end), "it stops before its last line, `end`");
        if !whole && format!("{MAGIC} ").starts_with(&self.source.text[..end]) {
            return Err(cut);
        }
        let Some(mut line) = self.take(MAGIC) else {
            let error = Diagnostic::error("this is not a `.learned` file").help(REMEDY);
            return Err(error.at(self.source.span(0..0), format!("it does not begin with `{MAGIC}`")));
        };
        match line.number()? {
            1..=VERSION if whole => Ok(()),
            1..=VERSION => Err(cut),
            0 => Err(line.damaged("there is no version 0")),
            version => Err(Diagnostic::error("this `.learned` file is from a newer version of mal")
                .at(line.span, format!("it has format {version}, and this version reads up to {VERSION}"))
                .help(format!("upgrade mal-compile, or {REMEDY}"))),
        }
    }

    fn fates(&mut self) -> Read<Fates> {
        let mut fates = IdVec::filled(self.grammar.rules.len(), None);
        let mut changes = Vec::new();
        loop {
            let (fate, line) = if let Some(mut line) = self.take("keep") {
                (Ok(line.count()?), line)
            } else if let Some(mut line) = self.take("drop") {
                let name = line.next();
                let reason = REASONS.iter().find(|reason| Some(reason.1) == name);
                (Err(reason.ok_or_else(|| line.damaged("no such reason to drop a rule"))?.0), line)
            } else {
                break;
            };
            match self.rules.get(line.rest) {
                Some(&rule) => fates[rule] = Some(fate),
                None => changes.push((Some(line.span), "the grammar no longer has this rule".to_owned())),
            }
        }
        if !self.lines.last().is_some_and(|line| {
            ["marked ", "state ", "model ", "end"].iter().any(|k| line.rest.starts_with(k))
        }) {
            return Err(self.unexpected("a rule, a state or `end`"));
        }
        let added = fates.ids().filter(|&rule| fates[rule].is_none());
        changes.extend(added.map(|rule| {
            (self.grammar.rules[rule].span.clone(), format!("`{}` is new", self.grammar.rule_text(rule)))
        }));
        let fates: Fates = fates.values().iter().flatten().copied().collect();
        if changes.is_empty() && self.grammar.useful(&prune::kept(&fates)) != prune::kept(&fates) {
            changes.push((None, "its entry points no longer reach all the rules that were kept".to_owned()));
        }
        if changes.is_empty() { Ok(fates) } else { Err(self.stale(changes)) }
    }

    fn stale(&self, changes: Vec<(Option<Span>, String)>) -> Diagnostic {
        let message = format!("`{}` is stale: the rules have changed since it was learned", self.source.name);
        let more = changes.len().saturating_sub(SHOWN);
        let error =
            changes.into_iter().take(SHOWN).fold(Diagnostic::error(message), |error, (span, change)| {
                if span.is_some() { error.at(span, change) } else { error.note(change) }
            });
        if more > 0 { error.note(format!("{more} more rules have changed")) } else { error }.help(REMEDY)
    }

    fn symbols(&self, line: &mut Line) -> Read<Vec<Symbol>> {
        let words: Vec<_> = std::iter::from_fn(|| line.next()).collect();
        let symbol = |word| {
            self.symbols.get(word).copied().ok_or_else(|| line.damaged(format!("no symbol is `{word}`")))
        };
        words.into_iter().map(symbol).collect::<Result<Vec<_>, _>>()
    }

    /// Reads `Start :`.
    fn start(&self, line: &mut Line) -> Read<NonterminalId> {
        let start = line.next().and_then(|word| self.symbols.get(word)?.nonterminal());
        line.skip(":")?;
        let start = start.filter(|start| self.grammar.starts.contains(start));
        start.ok_or_else(|| {
            self.stale(vec![(Some(line.span.clone()), "this is no longer an entry point".to_owned())])
        })
    }

    fn marked(&mut self, mut line: Line) -> Read<Sentence> {
        let start = self.start(&mut line)?;
        let tokens: Option<Vec<_>> =
            self.symbols(&mut line)?.into_iter().map(Symbol::terminal).collect::<Option<Vec<_>>>();
        let tokens = tokens.ok_or_else(|| line.damaged("expected only tokens"))?;
        let mut marks = Vec::new();
        while let Some(mut line) = self.take("mark") {
            let is_absent = line.rest.starts_with("not ") && line.next().is_some();
            let range = line.number()?..line.number()?;
            if range.start > range.end || range.end > tokens.len() {
                return Err(line.damaged("the sentence has no such tokens"));
            }
            let phrase = self.symbols(&mut line)?.first().and_then(|symbol| symbol.nonterminal());
            if is_absent && phrase.is_none() {
                return Err(line.damaged("expected the name of a phrase"));
            }
            marks.push(Mark { tokens: range, phrase, is_absent, span: line.span });
        }
        let ranges = vec![line.span.range.clone(); tokens.len()];
        Ok(Sentence { marks, ..Sentence::new(tokens, ranges, start, line.span) })
    }

    fn state(&self, mut line: Line, lr0: &Lr0) -> Read<CoreId> {
        let entry = Cores::entry(self.grammar, self.start(&mut line)?);
        let core =
            self.symbols(&mut line)?.into_iter().try_fold(entry, |core, symbol| lr0.goto(core, symbol));
        core.ok_or_else(|| line.damaged("the kept rules lead to no such state"))
    }

    fn habits(&mut self, lr0: &Lr0, core: CoreId) -> Read<Habits> {
        let mut counts = Vec::new();
        while let Some(mut line) = self.take("took") {
            let count = line.count()?;
            counts.push((self.action(line, lr0, core)?, count));
        }
        let guessed = self.lines.last().is_some_and(|line| line.rest.starts_with("if ahead 0 "));
        let guess = guessed.then(|| self.guess(lr0, core, 0)).transpose()?;
        Ok(Habits { counts, guess })
    }

    fn action(&self, mut line: Line, lr0: &Lr0, core: CoreId) -> Read<Action> {
        let action = match line.next() {
            Some("shift") => Some(Action::Shift),
            Some("accept") => Some(Action::Accept),
            Some("reduce") => self.rules.get(line.rest).map(|&rule| Action::Reduce(rule)),
            _ => None,
        };
        let possible =
            |action: &Action| lr0.cores[core].candidates.iter().any(|candidate| candidate.0 == *action);
        action.filter(possible).ok_or_else(|| line.damaged("the state has no such action"))
    }

    /// A guess that lies `depth` branches down.
    fn guess(&mut self, lr0: &Lr0, core: CoreId, depth: usize) -> Read<Guess> {
        if let Some(line) = self.take("prefer") {
            return self.action(line, lr0, core).map(Guess::Prefer);
        }
        if self.take("commonest").is_some() {
            return Ok(Guess::Commonest);
        }
        let (mut branch, mut arms) = (None, Vec::new());
        while let Some(mut line) = self.take("if") {
            let on = match (line.next(), line.number()?) {
                (Some("ahead"), offset) if offset as usize <= DEEPEST => Feature::Ahead(offset),
                (Some("behind"), below) if (below as usize) < DEEPEST => Feature::Behind(below),
                _ => return Err(line.damaged("a guess cannot look there")),
            };
            if depth > DEEPEST || *branch.get_or_insert(on) != on {
                return Err(line.damaged("this test is out of place"));
            }
            line.skip("is")?;
            let (symbols, guess) = (self.symbols(&mut line)?, self.guess(lr0, core, depth + 1)?);
            arms.extend(symbols.into_iter().map(|symbol| (symbol, guess.clone())));
            arms.sort_by_key(|arm| arm.0);
            if arms.windows(2).any(|pair| pair[0].0 == pair[1].0) {
                return Err(line.damaged("a symbol is tested twice"));
            }
        }
        let on = branch.ok_or_else(|| self.unexpected("`if`, `prefer` or `commonest`"))?;
        self.expect("else")?;
        Ok(Guess::Branch { on, arms, default: Box::new(self.guess(lr0, core, depth + 1)?) })
    }
}
