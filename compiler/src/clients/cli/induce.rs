//! The `induce` command.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use serde_json::json;

use super::args::{FormatArgs, TagArgs};
use super::messages::MessageFormat;
use super::{Console, Exit, Failure, Status};
use crate::base::{Diagnostic, Error, Severity, Source};
use crate::front::nltk;
use crate::input::tagged;
use crate::linguistics::induce::{
    Constraints, Construction, Corpus, ExceptionKind, Induced, Options, Run, Smoothing,
};
use crate::text;

const EXAMPLES: &str = "\
Examples:
  mal-compile induce tags.txt --constraints my.constraints -o my.pcfg
  mal-compile induce train.conllu --constraints ud.constraints --drop-tag PUNCT --max-length 10 -o en.pcfg
  mal-compile induce brown.txt --tag-map en-brown.map --window 2000 --retain 1 -o brown.pcfg
  mal-compile induce more.txt --from my.pcfg -o next.pcfg      carry on from a grammar, or retrain any PCFG";

const LEARNING: &str = "Learning";
const LONG_RUNS: &str = "Large corpora and long runs";
/// How many exceptions are shown when no file is given for them.
const SHOWN: usize = 5;

/// Induce a probabilistic dependency grammar from tagged text
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    corpus: CorpusArgs,
    /// Where to write the grammar
    #[arg(short, long, value_name = "FILE.pcfg")]
    output: PathBuf,
    /// Which tags may depend on which, as lines like `noun: det adj` [default: any on any]
    #[arg(long, value_name = "FILE")]
    constraints: Option<PathBuf>,
    /// Carry on from this grammar; one that is no dependency grammar is only retrained
    #[arg(long, value_name = "FILE.pcfg")]
    from: Option<PathBuf>,
    /// Only refit the probabilities of the `--from` grammar
    #[arg(long, requires = "from", conflicts_with_all = ["constraints", "window"])]
    retrain_only: bool,
    /// List here every sentence that was set aside, with the reason
    #[arg(long, value_name = "FILE")]
    exceptions: Option<PathBuf>,
    #[command(flatten)]
    format: FormatArgs,
    #[command(flatten)]
    settings: Settings,
    /// Where the state is kept during the run [default: the output's name with .checkpoint added]
    #[arg(long, value_name = "FILE", help_heading = LONG_RUNS)]
    checkpoint: Option<PathBuf>,
    /// Fail unless the checkpoint can be resumed; without this, one that does not fit is replaced
    #[arg(long, help_heading = LONG_RUNS)]
    resume: bool,
}

#[derive(clap::Args)]
struct Settings {
    /// Drop rules less probable than this
    #[arg(long, value_name = "P", default_value_t = Options::default().threshold, help_heading = LEARNING)]
    threshold: f64,
    /// The most symbols on the right of a new rule
    #[arg(long, value_name = "N", default_value_t = Options::default().max_rule_length, help_heading = LEARNING)]
    max_rule_length: usize,
    /// Which rules to make for a sentence that does not parse
    #[arg(long, value_name = "WHICH", default_value = "auto", help_heading = LEARNING)]
    construct: Construction,
    /// Do not learn from pseudo-negative examples
    #[arg(long, help_heading = LEARNING)]
    no_negatives: bool,
    /// Do not remove rules that explain too little
    #[arg(long, help_heading = LEARNING)]
    no_reduce: bool,
    /// Do not try moving dependents between phrases
    #[arg(long, help_heading = LEARNING)]
    no_regroup: bool,
    /// When to add rules for unseen sentences
    #[arg(long, value_name = "WHEN", default_value = "auto", help_heading = LEARNING)]
    smooth: Smoothing,
    /// How strongly the valence model prefers near dependents
    #[arg(long, value_name = "POWER", default_value_t = Options::default().distance, help_heading = LEARNING)]
    distance: f64,
    /// Train this many more times from disturbed probabilities, and keep the best
    #[arg(long, value_name = "N", default_value_t = 0, help_heading = LEARNING)]
    restarts: usize,
    /// The seed of every random choice
    #[arg(long, value_name = "S", default_value_t = 0, help_heading = LEARNING)]
    seed: u64,
    /// Train on this many sentences at a time, in the order of the corpus
    #[arg(long, value_name = "N", help_heading = LONG_RUNS)]
    window: Option<usize>,
    /// The weight that earlier sentences, or the `--from` grammar, keep at each slide: 0 forgets, 1 keeps all
    #[arg(long, value_name = "SHARE", default_value_t = 0.0, help_heading = LONG_RUNS)]
    retain: f64,
}

/// The tagged text that `induce` and `score` read.
#[derive(clap::Args)]
pub(super) struct CorpusArgs {
    /// Files or folders of plain tags, `word/TAG`, columns, CoNLL-U or bracketed trees; `-` is standard input
    #[arg(value_name = "CORPUS", required = true)]
    pub paths: Vec<PathBuf>,
    /// Read `word/TAG`, whatever the text looks like
    #[arg(long, help_heading = "Reading corpora and inputs")]
    pub tags: bool,
    /// Take tags that differ only in case as one
    #[arg(long, help_heading = "Reading corpora and inputs")]
    pub ignore_case: bool,
    #[command(flatten)]
    tagged: TagArgs,
}

impl CorpusArgs {
    pub fn format(&self, console: &mut Console) -> Result<tagged::TagFormat, Error> {
        let format = self.tags.then_some(tagged::Format::Slashed);
        Ok(tagged::TagFormat { format, ..self.tagged.options(console)? })
    }

    /// Gives `each` one file at a time.
    fn read(
        &self,
        console: &mut Console,
        mut each: impl FnMut(&Arc<Source>, &mut tagged::Reader<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let options = self.format(console)?;
        let mut reader = tagged::Reader::new(&options);
        for path in text::files(&self.paths)? {
            each(&console.read(&path)?, &mut reader)?;
        }
        reader.finish(&mut console.diagnostics);
        Ok(())
    }
}

pub(super) fn run(args: Args, console: &mut Console) -> Exit {
    let options = args.settings.options(console);
    options.check().map_err(|error| Failure::Usage(error.message))?;
    let checkpoint = args.check_outputs(console)?;
    let constraints =
        args.constraints.as_ref().map(|path| Constraints::read(&console.read(path)?)).transpose()?;
    let from = args.from.as_ref().map(|path| console.read(path)).transpose()?;
    let from =
        from.map(|source| nltk::cfg(&source, &console.limits, &mut console.diagnostics)).transpose()?;
    let mut corpus = Corpus::new(args.corpus.ignore_case);
    args.corpus.read(console, |source, reader| corpus.read(source, reader))?;

    let mut run =
        match from.as_ref().filter(|grammar| args.retrain_only || !Run::can_extend(grammar, &corpus)) {
            Some(_) if constraints.is_some() || options.window.is_some() => {
                let why = "the `--from` grammar is no dependency grammar, so it can only be retrained";
                return Err(Failure::Usage(format!("{why}, without `--constraints` or `--window`")));
            }
            Some(grammar) => Run::retrain(grammar, &corpus, &options, &mut console.diagnostics)?,
            None => {
                Run::induce(&corpus, constraints.as_ref(), from.as_ref(), &options, &mut console.diagnostics)?
            }
        };
    console.flush_diagnostics();
    if let Some(path) = &checkpoint {
        resume(&mut run, path, args.resume, console)?;
        announce_interruption(path, console.format);
    }
    loop {
        if let Some(path) = &checkpoint {
            let _writing = WRITING.lock().unwrap_or_else(PoisonError::into_inner);
            text::write_atomic(path, run.checkpoint().as_bytes())?;
        }
        let Some(progress) = run.step()? else { break };
        let entropy = progress
            .bits_per_word
            .map_or("no parse yet".to_owned(), |bits| format!("cross-entropy {bits:.4} bits/word"));
        let (length, rules, seen, all) = (progress.length, progress.rules, progress.sentences, corpus.len());
        console
            .remark(&format!("length {length:>3}: {rules:>5} rules, {entropy}, {seen} of {all} sentences\n"));
    }
    let induced = run.finish()?;

    let _writing = WRITING.lock().unwrap_or_else(PoisonError::into_inner);
    console.write(&args.output, induced.to_pcfg())?;
    if let Some(path) = &args.exceptions {
        console.write(path, induced.exceptions().iter().map(|one| format!("{one}\n")).collect::<String>())?;
    }
    if let Some(path) = &checkpoint
        && let Err(error) = fs::remove_file(path)
        && error.kind() != std::io::ErrorKind::NotFound
    {
        return Err(text::io_error("remove", path, &error).into());
    }
    report(&args, &induced, corpus.len(), console)
}

impl Settings {
    fn options(&self, console: &Console) -> Options {
        let Self { threshold, max_rule_length, distance, restarts, seed, window, retain, .. } = *self;
        Options {
            threshold,
            max_rule_length,
            construction: self.construct,
            negatives: !self.no_negatives,
            reduce: !self.no_reduce,
            regroup: !self.no_regroup,
            smoothing: self.smooth,
            distance,
            restarts,
            seed,
            window,
            retain,
            limits: console.limits.clone(),
        }
    }
}

impl Args {
    /// Refuses outputs that would replace an input or each other. Returns the checkpoint's path, if it has one.
    fn check_outputs(&self, console: &Console) -> Result<Option<PathBuf>, Failure> {
        let is_file = !text::is_standard_output(&self.output)
            && !fs::symlink_metadata(&self.output).is_ok_and(|found| !found.is_file());
        let checkpoint = self
            .checkpoint
            .clone()
            .or_else(|| is_file.then(|| self.output.with_added_extension("checkpoint")));
        if checkpoint.as_deref().map_or(self.resume, text::is_standard_output) {
            return Err(Failure::Usage(
                "a checkpoint must be a file: name one with `--checkpoint`".to_owned(),
            ));
        }
        if self.format.json
            && [&self.output].into_iter().chain(&self.exceptions).any(|path| text::is_standard_output(path))
        {
            return Err(Failure::Usage("`--json` needs standard output, so no file can go there".to_owned()));
        }
        let named = [&self.constraints, &self.from, &self.corpus.tagged.tag_map];
        let inputs = self.corpus.paths.iter().chain(named.into_iter().flatten());
        let outputs: Vec<_> = [&self.output].into_iter().chain(&self.exceptions).chain(&checkpoint).collect();
        for (index, &output) in outputs.iter().enumerate() {
            console.protect(output, inputs.clone())?;
            let same = |other: &&PathBuf| std::path::absolute(other).ok() == std::path::absolute(output).ok();
            if outputs[..index].iter().any(same) {
                return Err(Failure::Usage(format!("`{}` is named for two outputs", output.display())));
            }
        }
        Ok(checkpoint)
    }
}

/// A checkpoint that fits is always taken up, since the result is the same.
fn resume(run: &mut Run<'_>, path: &Path, required: bool, console: &mut Console) -> Result<(), Error> {
    if !required && !path.exists() {
        return Ok(());
    }
    let source = console.read(path)?;
    match run.resume(&source) {
        Ok(()) => console.remark(&format!("resuming from {}\n", path.display())),
        // Some other file must not be replaced.
        Err(error) if required || !Run::is_checkpoint(&source.text) => return Err(error.into()),
        Err(error) => {
            let warning = Diagnostic { severity: Severity::Warning, help: Vec::new(), ..error };
            console.show(warning.note("starting again"));
        }
    }
    Ok(())
}

/// Held while a file is written, so that an interruption leaves no temporary one.
static WRITING: Mutex<()> = Mutex::new(());

fn announce_interruption(checkpoint: &Path, format: MessageFormat) {
    const INTERRUPTED: i32 = 130;
    let message = format!("interrupted; run the same command to resume from {}", checkpoint.display());
    // Without a handler the checkpoint is there all the same.
    _ = ctrlc::try_set_handler(move || {
        let _writing = WRITING.lock();
        match format {
            MessageFormat::Human => _ = writeln!(io::stderr(), "{message}"),
            MessageFormat::Json => format.show(&Diagnostic::warning(&message)),
        }
        std::process::exit(INTERRUPTED);
    });
}

fn report(args: &Args, induced: &Induced, sentences: usize, console: &mut Console) -> Exit {
    let (rules, exceptions) = (induced.grammar().rules.len(), induced.exceptions());
    if args.format.json {
        let exceptions = exceptions.iter().map(|exception| {
            let kind = if exception.kind == ExceptionKind::Rare { "rare" } else { "impossible" };
            json!({ "place": exception.place, "tags": exception.tags, "kind": kind, "reason": exception.reason })
        });
        console.json(
            &json!({ "sentences": sentences, "rules": rules, "exceptions": Vec::from_iter(exceptions) }),
        )?;
        return Ok(Status::Done);
    }
    if args.exceptions.is_none() && !exceptions.is_empty() {
        let mut warning =
            Diagnostic::warning(format!("{} of {sentences} sentences set aside", exceptions.len()));
        for kind in [ExceptionKind::Impossible, ExceptionKind::Rare] {
            let shown = exceptions.iter().filter(|exception| exception.kind == kind).take(SHOWN);
            warning.notes.extend(shown.map(ToString::to_string));
        }
        if warning.notes.len() < exceptions.len() {
            warning = warning.help("`--exceptions FILE` lists them all");
        }
        console.show(warning);
    }
    console
        .remark(&format!("{rules} rules from {sentences} sentences, with {} set aside\n", exceptions.len()));
    Ok(Status::Done)
}
