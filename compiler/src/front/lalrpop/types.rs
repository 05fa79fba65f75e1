//! The type of each phrase, written or inferred.

use super::phrases::{Choice, Make, Part, Phrase, PhraseId, Piece, TEXT_PER_RULE};
use super::program::Basics;
use super::syntax::tuple;
use super::terminals::Terminals;
use crate::base::{Diagnostic, IdVec, Limit, Limits};

pub(super) struct Types<'a> {
    terminals: &'a Terminals,
    basics: &'a Basics,
    known: IdVec<PhraseId, Option<String>>,
}

impl<'a> Types<'a> {
    pub fn new(
        phrases: &IdVec<PhraseId, Phrase>,
        terminals: &'a Terminals,
        basics: &'a Basics,
        limits: &Limits,
    ) -> Result<Self, Diagnostic> {
        let mut types = Self { terminals, basics, known: IdVec::filled(phrases.len(), None) };
        let (mut pending, mut length): (Vec<_>, _) = (phrases.ids().collect(), 0);
        while !pending.is_empty() {
            let mut left = Vec::new();
            // Each round goes the other way, since rules may be written from the top or from the bottom.
            for &id in pending.iter().rev() {
                types.known[id] = types.of_phrase(&phrases[id]);
                match &types.known[id] {
                    Some(ty) => length += ty.len(),
                    None => left.push(id),
                }
                let at_phrase = |error: Diagnostic| error.at(phrases[id].span.clone(), "in the type of this");
                limits.check(Limit::Expansion, length / TEXT_PER_RULE).map_err(at_phrase)?;
            }
            if left.len() == pending.len() {
                left.sort_unstable();
                return Err(unknown(left.iter().map(|&id| &phrases[id]).collect()));
            }
            pending = left;
        }
        Ok(types)
    }

    pub fn of(&self, part: &Part) -> &str {
        self.so_far(part).expect("every type is known")
    }

    fn so_far(&self, part: &Part) -> Option<&str> {
        match part {
            Part::Terminal(terminal) => Some(&self.terminals.infos[*self.terminals.ids.get(terminal)?].ty),
            Part::Phrase(id) => self.known[*id].as_deref(),
        }
    }

    fn of_phrase(&self, phrase: &Phrase) -> Option<String> {
        let Some(pieces) = &phrase.ty else {
            return phrase.choices.iter().find_map(|choice| self.given(choice));
        };
        let mut ty = String::new();
        for piece in pieces {
            ty += match piece {
                Piece::Text(text) => text,
                Piece::Of(part) => self.so_far(part)?,
            };
        }
        Some(ty)
    }

    /// The type that `choice` gives, unless that takes an action.
    pub fn given(&self, choice: &Choice) -> Option<String> {
        match choice.make {
            Make::Start | Make::End => Some(self.basics.location().to_owned()),
            Make::Written(alternative) if alternative.action.is_some() => None,
            Make::Written(_) | Make::Builtin(_) => {
                let types =
                    choice.selected.iter().map(|&index| self.so_far(&choice.parts[index]).map(str::to_owned));
                Some(tuple(&types.collect::<Option<Vec<_>>>()?))
            }
        }
    }
}

/// The error for the phrase that most likely keeps the others' types unknown.
fn unknown(phrases: Vec<&Phrase>) -> Diagnostic {
    let has_action =
        |choice: &Choice| matches!(choice.make, Make::Written(written) if written.action.is_some());
    let untyped = || phrases.iter().filter(|phrase| phrase.ty.is_none() && phrase.rule.is_some());
    let phrase = untyped().find(|phrase| phrase.choices.iter().all(has_action)).or(untyped().next());
    let phrase = phrase.unwrap_or(&phrases[0]);
    Diagnostic::error(format!("the type of `{}` cannot be inferred", phrase.name))
        .at(phrase.rule.map_or(&phrase.span, |rule| &rule.span).clone(), "")
        .help("write it after the name: `Name: Type = …`")
}
