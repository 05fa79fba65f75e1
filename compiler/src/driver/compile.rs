//! A language and its evidence to a deterministic parser that honours every inline example.

use std::path::{Path, PathBuf};

use super::{Kind, Loaded};
use crate::back::interpret;
use crate::base::{Diagnostic, Diagnostics, Error, Limits};
use crate::grammar::{Language, Sentence};
use crate::input::corpus;
use crate::learn::{self, Evidence, Guesses, Order, Outcome, Prune};
use crate::{chart, text};

/// Where the evidence is, and how to weigh it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Plan {
    pub corpus: Vec<PathBuf>,
    /// With neither this nor a corpus, the `.learned` file beside the grammar is used if there is one.
    pub learned: Option<PathBuf>,
    pub reading: corpus::InputFormat,
    /// The default follows the kind of grammar.
    pub prune: Option<Prune>,
    pub order: Option<Order>,
    pub deny_guesses: bool,
    /// Gives a parser to look at even though conflicts are open.
    pub leave_open: bool,
    pub limits: Limits,
    /// A folder where `automaton` keeps what it learns.
    pub cache: Option<PathBuf>,
}

#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the report shows the sentences"))]
pub(crate) struct Compiled {
    pub outcome: Outcome,
    /// Empty if the decisions came from a `.learned` file.
    pub corpus: Vec<Sentence>,
    /// The inline examples that must parse.
    pub examples: Vec<Sentence>,
}

impl Plan {
    /// The `.learned` file that will be read, if any.
    fn stored(&self, grammar: Option<&Path>) -> Option<PathBuf> {
        let beside = || Some(grammar?.with_extension("learned")).filter(|path| path.is_file());
        self.learned.clone().or_else(|| self.corpus.is_empty().then(beside)?)
    }

    /// The files and folders on which the parser depends.
    pub fn inputs(&self, grammar: Option<&Path>) -> Vec<PathBuf> {
        grammar
            .map(Path::to_owned)
            .into_iter()
            .chain(self.corpus.clone())
            .chain(self.stored(grammar))
            .collect()
    }

    pub(super) fn learning(&self, kind: Kind) -> learn::Policy {
        let mut options = learn::Policy { limits: self.limits.clone(), ..learn::Policy::default() };
        if kind == Kind::Mal {
            // A construct that the corpus lacks must still parse, and the tree matters to the actions.
            (options.prune, options.guesses) = (Prune::Conflicting, Guesses::Warn);
        }
        options.prune = self.prune.unwrap_or(options.prune);
        options.leave_open = self.leave_open;
        options.order = self.order.unwrap_or(options.order);
        if self.deny_guesses {
            options.guesses = Guesses::Deny;
        }
        options
    }
}

/// Reads the evidence that `plan` names, and decides every conflict. `progress` gets sentences done and in all.
pub(crate) fn compile(
    loaded: &Loaded,
    plan: &Plan,
    progress: &dyn Fn(usize, usize),
    diagnostics: &mut Diagnostics,
) -> Result<Compiled, Error> {
    let (corpus, stored) = match plan.stored(loaded.path.as_deref()) {
        Some(_) if !plan.corpus.is_empty() => {
            let error = Diagnostic::error("both a corpus and a `.learned` file are given");
            return Err(error
                .help("give the corpus to learn afresh, or the file to reuse what was learned")
                .into());
        }
        Some(path) => {
            // The file is always UTF-8, whatever the encoding of the grammar.
            let options = text::Decoding { encoding: None, form: text::Form::Stored };
            (Vec::new(), Some(text::read(&path, &options, &plan.limits, diagnostics)?))
        }
        None => (read_corpus(&loaded.language, plan, diagnostics)?, None),
    };
    let evidence = match &stored {
        Some(source) => Evidence::Stored(source),
        None if corpus.is_empty() => Evidence::None,
        None => Evidence::Corpus(&corpus),
    };
    let compiled = decide(loaded, plan, evidence, progress, diagnostics)?;
    Ok(Compiled { corpus, ..compiled })
}

pub(super) fn decide(
    loaded: &Loaded,
    plan: &Plan,
    evidence: Evidence<'_>,
    progress: &dyn Fn(usize, usize),
    diagnostics: &mut Diagnostics,
) -> Result<Compiled, Error> {
    let language = &loaded.language;
    let examples = corpus::examples(language, false, diagnostics)?;
    let options = plan.learning(loaded.kind);
    let outcome = learn::compile(language, &examples, evidence, &options, progress, diagnostics)?;
    check_rejections(language, &outcome, diagnostics)?;
    Ok(Compiled { outcome, corpus: Vec::new(), examples })
}

fn read_corpus(
    language: &Language,
    plan: &Plan,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<Sentence>, Error> {
    let sentences = corpus::read(language, &plan.corpus, &plan.reading, &plan.limits, diagnostics)?;
    match plan.corpus.first() {
        Some(path) if sentences.is_empty() => {
            Err(Diagnostic::error(format!("the corpus `{}` holds no sentence", text::name(path))).into())
        }
        _ => Ok(sentences),
    }
}

/// Runs the finished parser on the examples that it must reject.
fn check_rejections(
    language: &Language,
    outcome: &Outcome,
    diagnostics: &mut Diagnostics,
) -> Result<(), Error> {
    let grammar = &language.grammar;
    let forbidden = corpus::examples(language, true, diagnostics)?;
    if forbidden.is_empty() {
        return Ok(());
    }
    let parser = interpret::Parser::new(grammar, &outcome.automaton);
    let places = language.examples.iter().filter(|example| example.rejected).map(|example| &example.span);
    for (sentence, place) in forbidden.iter().zip(places) {
        if let Some(derivation) = parser.derive(sentence.start, &sentence.tokens) {
            diagnostics.push(
                Diagnostic::error("the parser accepts an example that it must reject")
                    .at(place.clone(), "")
                    .note(format!("it parses as {}", chart::brackets(grammar, &derivation, sentence)))
                    .help("change the rules that allow it, or declare its operator `nonassoc`"),
            );
        }
    }
    diagnostics.check()
}
