//! Which tags may depend on which: the constraints file, and its meaning for one corpus.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::corpus::Tags;
use super::rules::{Rule, Side, Tag};
use crate::base::{Diagnostic, Diagnostics, Error, Id, Source, Span};
use crate::input::tagged::range_of;

/// What training multiplies a tree's weight by for each dependency that is allowed only `rarely`.
const RARELY: f64 = 0.01;

/// A constraints file: for each head, the tags that may depend on it.
///
/// ```
/// use mal_compile::induce::Constraints;
///
/// assert!("ROOT: verb\nverb: noun\nnoun left: det adj".parse::<Constraints>().is_ok());
/// assert!("verb -> noun".parse::<Constraints>().is_err());
/// ```
#[derive(Clone, Debug)]
pub struct Constraints {
    lines: Vec<Line>,
    /// Where a bare `#` began a comment after some tags.
    trailing_comment: Option<Span>,
}

#[derive(Clone, Debug)]
struct Line {
    /// None for `ROOT`.
    head: Option<Span>,
    side: Option<Side>,
    rarely: bool,
    dependents: Vec<Span>,
}

impl std::str::FromStr for Constraints {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::read(&Source::new("constraints", text.trim_start_matches('\u{feff}')))
    }
}

impl Constraints {
    pub(crate) fn read(source: &Arc<Source>) -> Result<Self, Error> {
        let mut constraints = Self { lines: Vec::new(), trailing_comment: None };
        let mut errors = Diagnostics::default();
        for text in source.text.lines().filter(|line| !line.trim_start().starts_with('#')) {
            let mut tokens: Vec<_> = text.split_whitespace().collect();
            if let Some(comment) = tokens.iter().position(|token| token.starts_with('#')) {
                constraints.trailing_comment = Some(source.span(range_of(source, tokens[comment])));
                tokens.truncate(comment);
            }
            if !tokens.is_empty() {
                match read_line(source, text, &tokens) {
                    Ok(line) => constraints.lines.push(line),
                    Err(error) => errors.push(error),
                }
            }
        }
        errors.check()?;
        if !constraints.lines.iter().any(|line| line.head.is_none() && !line.dependents.is_empty()) {
            let near = constraints.lines.iter().filter_map(|line| line.head.clone());
            let near = near.into_iter().find(|head| head.text().eq_ignore_ascii_case("ROOT"));
            let error = Diagnostic::error(format!("`{}` lets no tag head a sentence", source.name))
                .at(near, "only `ROOT`, in capitals, stands for the sentence")
                .help("add a line such as `ROOT: VERB NOUN`");
            return Err(error.into());
        }
        Ok(constraints)
    }

    /// Warns of tags that only the constraints have, and of those that only the corpus has.
    pub(super) fn resolve(&self, tags: &Tags, diagnostics: &mut Diagnostics) -> Allowed {
        let mut weights = vec![0.0; 2 * tags.len() * tags.len()];
        let mut absent: Vec<Span> = Vec::new();
        let mut named = FxHashSet::default();
        let mut find = |span: &Span| {
            let tag = tags.get(span.text());
            if tag.is_none() && absent.iter().all(|other| other.text() != span.text()) {
                absent.push(span.clone());
            }
            tag
        };
        for line in &self.lines {
            let head = line.head.as_ref().map_or(Some(Tag::ROOT), &mut find);
            for dependent in line.dependents.iter().filter_map(&mut find) {
                named.insert(dependent);
                let Some(head) = head else { continue };
                for side in Side::BOTH.into_iter().filter(|&side| line.side.is_none_or(|only| only == side)) {
                    let weight = &mut weights[index(tags.len(), head, side, dependent)];
                    *weight = f64::max(*weight, if line.rarely { RARELY } else { 1.0 });
                }
            }
        }
        for span in absent {
            let warning = Diagnostic::warning(format!("the corpus has no tag `{}`", span.text()));
            diagnostics.push(match likely_cause(span.text(), tags) {
                Some(cause) => warning.at(span, cause),
                None => warning.at(span, ""),
            });
        }
        let unnamed: Vec<_> =
            tags.all().filter(|tag| !named.contains(tag)).map(|tag| tags.name(tag)).collect();
        if !unnamed.is_empty() {
            let more = if unnamed.len() > 10 { ", …" } else { "" };
            let list = unnamed[..unnamed.len().min(10)].join("`, `");
            let comment = self.trailing_comment.clone().filter(|_| unnamed.contains(&"#"));
            let warning =
                Diagnostic::warning(format!("the constraints let `{list}`{more} depend on nothing"))
                    .at(comment, "this begins a comment; write the tag as \"#\"")
                    .note("every sentence with such a tag is an exception")
                    .help("allow it under some head, or remove it with `--drop-tag`");
            diagnostics.push(warning);
        }
        Allowed::new(tags.len(), weights)
    }
}

fn read_line(source: &Arc<Source>, text: &str, tokens: &[&str]) -> Result<Line, Diagnostic> {
    let span = |part: &str| source.span(range_of(source, part));
    // The colon ends a token, which lets `::` be the head `:`; or it is glued to both sides, as in `a:b`.
    let alone = |at: usize| tokens[at] == ":" && at == 0;
    let (mut before, mut after) = (tokens.to_vec(), Vec::new());
    if let Some(at) = (0..tokens.len()).find(|&at| tokens[at].ends_with(':') && !alone(at)) {
        after = before.split_off(at + 1);
        before[at] = &tokens[at][..tokens[at].len() - 1];
    } else if let Some((at, (end, start))) =
        tokens.iter().enumerate().find_map(|(at, t)| Some((at, t.split_once(':')?)))
    {
        after = before.split_off(at + 1);
        before[at] = end;
        after.insert(0, start);
    } else {
        before.clear();
    }
    before.retain(|token| !token.is_empty());
    let Some((&head, qualifiers)) = before.split_first() else {
        return Err(Diagnostic::error("expected a head, a colon, and the tags that may depend on it")
            .at(span(text.trim()), "")
            .help("write `noun: det adj`, or begin a comment with `#`"));
    };
    let tag = |token: &str| {
        let quoted = token.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        span(quoted.filter(|tag| !tag.is_empty()).unwrap_or(token))
    };
    let dependents = after.into_iter().filter(|token| !token.is_empty()).map(tag).collect();
    let mut line = Line { head: (head != "ROOT").then(|| tag(head)), side: None, rarely: false, dependents };
    for &qualifier in qualifiers {
        let takes_side = line.head.is_some() && line.side.is_none();
        match qualifier {
            "left" if takes_side => line.side = Some(Side::Left),
            "right" if takes_side => line.side = Some(Side::Right),
            "rarely" => line.rarely = true,
            _ => {
                return Err(Diagnostic::error(format!("unexpected `{qualifier}` before the colon"))
                    .at(span(qualifier), "")
                    .note(
                        "a line has one head, then perhaps `left` or `right` (not for `ROOT`), and `rarely`",
                    ));
            }
        }
    }
    Ok(line)
}

fn likely_cause(name: &str, tags: &Tags) -> Option<String> {
    let bare = name.trim_matches([',', ';', '\'', '“', '”', '‘', '’']);
    if bare != name && tags.get(bare).is_some() {
        return Some(format!("write `{bare}` bare, with spaces between tags"));
    }
    let mut names = tags.all().map(|tag| tags.name(tag));
    names
        .find(|tag| tag.to_lowercase() == bare.to_lowercase())
        .map(|tag| format!("it has `{tag}`, and case matters"))
}

/// The weight of each dependency in training: 1, `RARELY` or 0.
#[derive(Clone, Debug)]
pub(super) struct Allowed {
    pub tags: usize,
    pub weights: Vec<f64>,
    /// For each head, the nats that it takes to name one symbol of a rule.
    pub choice: Vec<f64>,
}

fn index(tags: usize, head: Tag, side: Side, dependent: Tag) -> usize {
    (2 * head.index() + side as usize) * tags + dependent.index()
}

impl Allowed {
    fn new(tags: usize, weights: Vec<f64>) -> Self {
        let choice =
            |weights: &[f64]| (weights.iter().filter(|&&weight| weight > 0.0).count() as f64 / 2.0).ln_1p();
        Self { tags, choice: weights.chunks(2 * tags).map(choice).collect(), weights }
    }

    pub fn everything(tags: usize) -> Self {
        Self::new(tags, (0..2 * tags * tags).map(|index| f64::from(index % tags != 0)).collect())
    }

    pub fn weight(&self, head: Tag, side: Side, dependent: Tag) -> f64 {
        self.weights[index(self.tags, head, side, dependent)]
    }

    pub fn allows(&self, head: Tag, side: Side, dependent: Tag) -> bool {
        self.weight(head, side, dependent) > 0.0
    }

    pub fn rule_weight(&self, rule: &Rule) -> f64 {
        rule.dependents().map(|(side, tag)| self.weight(rule.head, side, tag)).product()
    }
}
