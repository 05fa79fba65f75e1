//! A run that can be stopped after any step and resumed, and the text that holds its state.
//!
//! The first line of a checkpoint gives its version, and the last a hash of all before it. Tags are numbers, in
//! order of first appearance in the corpus. Counts are written so that they read back exactly.

use std::fmt::Write;
use std::str::{FromStr, SplitWhitespace};

use super::learner::{Learner, State};
use super::pcfg::Headed;
use super::retrain::Retrainer;
use super::rules::{Rule, Tag};
use super::{Constraints, Corpus, Induced, Options, Progress};
use crate::base::{Diagnostic, Diagnostics, Id, Source};
use crate::front::nltk;
use crate::grammar::Grammar;

const MAGIC: &str = "mal checkpoint ";
const VERSION: u32 = 1;

pub(crate) struct Run<'a> {
    job: Job<'a>,
    /// A hash of all that the result depends on.
    inputs: u64,
}

enum Job<'a> {
    Learn(Box<Learner<'a>>),
    Retrain(Retrainer<'a>),
}

impl<'a> Run<'a> {
    /// Whether `induce` can carry on from this grammar, and not only `retrain` it.
    pub fn can_extend(grammar: &Grammar, corpus: &Corpus) -> bool {
        Headed::new(grammar, &mut corpus.tags.clone()).is_some()
    }

    pub fn induce(
        corpus: &'a Corpus,
        constraints: Option<&Constraints>,
        from: Option<&Grammar>,
        options: &'a Options,
        diagnostics: &mut Diagnostics,
    ) -> Result<Self, Diagnostic> {
        let mut tags = corpus.tags.clone();
        let from = from.and_then(|grammar| Headed::new(grammar, &mut tags)).map(|headed| (headed, tags));
        let learner = Learner::new(corpus, constraints, from, options, diagnostics)?;
        let Options {
            threshold,
            max_rule_length,
            construction,
            distance,
            restarts,
            seed,
            window,
            retain,
            ..
        } = options;
        let mut inputs = Hash::of_corpus(corpus);
        let switches = [options.negatives, options.reduce, options.regroup];
        _ = write!(
            inputs,
            "{threshold} {max_rule_length} {construction:?} {switches:?} {distance} {restarts} "
        );
        _ = write!(
            inputs,
            "{seed} {window:?} {retain} {:?} {}",
            learner.allowed.weights,
            state_text(&learner.state)
        );
        Ok(Self { job: Job::Learn(Box::new(learner)), inputs: inputs.0 })
    }

    pub fn retrain(
        grammar: &'a Grammar,
        corpus: &'a Corpus,
        options: &Options,
        diagnostics: &mut Diagnostics,
    ) -> Result<Self, Diagnostic> {
        let mut inputs = Hash::of_corpus(corpus);
        _ = inputs.write_str(&nltk::write_cfg(grammar, &grammar.all_rules()));
        let retrainer = Retrainer::new(grammar, corpus, &options.limits, diagnostics)?;
        Ok(Self { job: Job::Retrain(retrainer), inputs: inputs.0 })
    }

    /// None when there is nothing left to do.
    pub fn step(&mut self) -> Result<Option<Progress>, Diagnostic> {
        match &mut self.job {
            Job::Learn(learner) => learner.step(),
            Job::Retrain(retrainer) => Ok(retrainer.step()),
        }
    }

    pub fn finish(self) -> Result<Induced, Diagnostic> {
        match self.job {
            Job::Learn(learner) => learner.finish(),
            Job::Retrain(retrainer) => Ok(retrainer.finish()),
        }
    }

    pub fn checkpoint(&self) -> String {
        let state = match &self.job {
            Job::Learn(learner) => state_text(&learner.state),
            Job::Retrain(Retrainer { steps, probabilities, .. }) => probabilities
                .iter()
                .fold(format!("steps {steps}\n"), |text, p| text + &format!("probability {p:?}\n")),
        };
        let body = format!("{MAGIC}{VERSION}\ninputs {:016x}\n{state}", self.inputs);
        body.clone() + &seal(&body)
    }

    /// Whether the text is, or began as, a checkpoint of any version.
    pub fn is_checkpoint(text: &str) -> bool {
        text.starts_with(MAGIC) || MAGIC.starts_with(text.trim_end())
    }

    /// Takes up the state in a checkpoint. On failure nothing has changed.
    pub fn resume(&mut self, source: &Source) -> Result<(), Diagnostic> {
        let refuse = |why: &str| Diagnostic::error(format!("cannot resume from `{}`: {why}", source.name));
        let start_again = "run without `--resume` to start again";
        let damaged = || refuse("it is cut short or damaged").help(start_again);
        if !Self::is_checkpoint(&source.text) {
            return Err(refuse("it is not a checkpoint").help("name another file with `--checkpoint`"));
        }
        let version =
            source.text.lines().next().and_then(|line| line.strip_prefix(MAGIC)?.parse::<u32>().ok());
        if let Some(version) = version.filter(|&version| version > VERSION) {
            let why = format!("it has version {version}, and this mal-compile reads up to {VERSION}");
            return Err(refuse(&why).help(format!("use a newer mal-compile, or {start_again}")));
        }
        let text = source.text.trim_end();
        let (body, last) = text.split_at(text.rfind('\n').map_or(0, |at| at + 1));
        if last != seal(body).trim_end() {
            return Err(damaged());
        }
        let mut lines = body.lines().skip(1);
        if lines.next() != Some(&format!("inputs {:016x}", self.inputs)) {
            return Err(refuse("the corpus, the constraints, the starting grammar or an option has changed")
                .help(format!("repeat the interrupted command, or {start_again}")));
        }
        let lines = lines.map(|line| Fields(line.split_whitespace()));
        match &mut self.job {
            Job::Learn(learner) => learner.state = read_state(lines, learner).ok_or_else(damaged)?,
            Job::Retrain(retrainer) => {
                let state =
                    read_probabilities(lines).filter(|state| state.1.len() == retrainer.probabilities.len());
                (retrainer.steps, retrainer.probabilities) = state.ok_or_else(damaged)?;
            }
        }
        Ok(())
    }
}

fn seal(body: &str) -> String {
    let mut hash = Hash::new();
    _ = hash.write_str(body);
    format!("end {:016x}\n", hash.0)
}

fn state_text(State { start, length, table, set_aside }: &State) -> String {
    let rule_text = |rule: &Rule| {
        let dependents: String = rule.dependents().map(|(_, tag)| format!(" {}", tag.index())).collect();
        format!("{} {}{dependents}", rule.head.index(), rule.left.len())
    };
    let mut text = format!("at {start} {length}\n");
    for index in table.live() {
        let (count, retained) = (table.counts[index], table.retained[index]);
        _ = writeln!(text, "rule {count:?} {retained:?} {}", rule_text(&table.rules[index]));
    }
    for (sentence, needed) in set_aside {
        _ = match needed {
            Some((rule, probability)) => {
                writeln!(text, "rare {sentence} {probability:?} {}", rule_text(rule))
            }
            None => writeln!(text, "impossible {sentence}"),
        };
    }
    text
}

fn read_state<'t>(lines: impl Iterator<Item = Fields<'t>>, learner: &Learner<'_>) -> Option<State> {
    let (mut state, sentences, tags) = (State::default(), learner.corpus.len(), learner.tags.len());
    for mut line in lines {
        match line.0.next()? {
            "at" => (state.start, state.length) = (line.below(sentences)?, line.next()?),
            "rule" => {
                let (count, retained) = (line.weight()?, line.weight()?);
                let index = state.table.add(line.rule(tags)?, count);
                state.table.retained[index] = retained;
            }
            "rare" => {
                let (sentence, probability) = (line.below(sentences)?, line.weight()?);
                state.set_aside.push((sentence, Some((line.rule(tags)?, probability))));
            }
            "impossible" => state.set_aside.push((line.below(sentences)?, None)),
            _ => return None,
        }
    }
    Some(state)
}

fn read_probabilities<'t>(mut lines: impl Iterator<Item = Fields<'t>>) -> Option<(usize, Vec<f64>)> {
    let steps = lines.next()?.after("steps")?.next()?;
    Some((steps, lines.map(|line| line.after("probability")?.weight()).collect::<Option<_>>()?))
}

struct Fields<'t>(SplitWhitespace<'t>);

impl Fields<'_> {
    fn after(mut self, word: &str) -> Option<Self> {
        (self.0.next()? == word).then_some(self)
    }

    fn next<T: FromStr>(&mut self) -> Option<T> {
        self.0.next()?.parse().ok()
    }

    fn below(&mut self, end: usize) -> Option<usize> {
        self.next().filter(|&number| number < end)
    }

    fn weight(&mut self) -> Option<f64> {
        self.next().filter(|weight| (0.0..1e18).contains(weight))
    }

    /// The head, how many dependents are on the left, and all of them.
    fn rule(mut self, tags: usize) -> Option<Rule> {
        let (head, on_left) = (Tag::new(self.below(tags)?), self.next()?);
        let dependent = |field: &str| field.parse().ok().filter(|tag| (1..tags).contains(tag)).map(Tag::new);
        let dependents: Vec<_> = self.0.map(dependent).collect::<Option<_>>()?;
        let (left, right) = dependents.split_at_checked(on_left)?;
        let well_formed = head != Tag::ROOT || (left.len(), right.len()) == (0, 1);
        well_formed.then(|| Rule { head, left: left.to_vec(), right: right.to_vec() })
    }
}

/// FNV-1a, which unlike the standard library's hashes is the same in every release.
struct Hash(u64);

impl Hash {
    fn new() -> Self {
        Self(0xcbf2_9ce4_8422_2325)
    }

    fn of_corpus(corpus: &Corpus) -> Self {
        let mut hash = Self::new();
        (0..corpus.len()).for_each(|index| _ = writeln!(hash, "{}", corpus.text(index)));
        hash
    }
}

impl Write for Hash {
    fn write_str(&mut self, text: &str) -> std::fmt::Result {
        self.0 =
            text.bytes().fold(self.0, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
        Ok(())
    }
}
