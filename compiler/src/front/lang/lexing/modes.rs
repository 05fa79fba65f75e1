//! Gives each mode its entries and its transitions.

use super::named::token;
use crate::base::{Diagnostic, closest};
use crate::front::lang::errors::defined_twice;
use crate::front::lang::syntax::{self, MAIN_MODE, ModeChange, ModeDeclaration, Name, Term};
use crate::front::lang::vocabulary::Vocabulary;
use crate::grammar::{LexerEntry, Lexing, Mode, TerminalId, Transition};

/// A mode whose entries are not yet in order.
#[derive(Clone, Default)]
struct Draft {
    entries: Vec<usize>,
    transitions: Vec<(TerminalId, Transition)>,
}

struct Modes<'a> {
    declared: &'a syntax::Lexing,
    vocabulary: &'a Vocabulary,
    entries: &'a [(LexerEntry, i32)],
    /// Of every mode, `main` first.
    names: Vec<&'a str>,
    /// Of those that are finished.
    drafts: Vec<Draft>,
}

pub(super) fn lower(
    declared: &syntax::Lexing,
    vocabulary: &Vocabulary,
    entries: &[(LexerEntry, i32)],
    lexing: &mut Lexing,
) -> Result<(), Diagnostic> {
    let (mains, others): (Vec<_>, Vec<_>) =
        declared.modes.iter().partition(|mode| mode.name.text == MAIN_MODE);
    let mut modes = Modes { declared, vocabulary, entries, names: vec![MAIN_MODE], drafts: Vec::new() };
    for (index, mode) in others.iter().enumerate() {
        if let Some(first) = others[..index].iter().find(|first| first.name.text == mode.name.text) {
            return Err(defined_twice(&mode.name, Some(first.name.span.clone())));
        }
        modes.names.push(&mode.name.text);
    }
    let mut main = Draft { entries: modes.own(None), transitions: Vec::new() };
    for mode in mains {
        modes.base(mode)?;
        modes.amend(&mut main, mode)?;
    }
    modes.drafts.push(main);
    for mode in others {
        let mut draft = modes.base(mode)?;
        draft.entries.extend(modes.own(Some(&mode.name.text)));
        modes.amend(&mut draft, mode)?;
        modes.drafts.push(draft);
    }
    for Draft { mut entries, transitions } in modes.drafts {
        entries.sort();
        entries.dedup();
        let lexicon =
            lexing.lexicons.iter().position(|other| *other == entries).unwrap_or(lexing.lexicons.len());
        if lexicon == lexing.lexicons.len() {
            lexing.lexicons.push(entries);
        }
        lexing.modes.push(Mode { lexicon, transitions });
    }
    Ok(())
}

impl Modes<'_> {
    /// The entries that are declared in the block of `mode`, or in none.
    fn own(&self, mode: Option<&str>) -> Vec<usize> {
        (0..self.entries.len())
            .filter(|&index| self.declared.mode_at(&self.entries[index].0.span) == mode)
            .collect()
    }

    fn find(&self, name: &Name) -> Result<usize, Diagnostic> {
        self.names.iter().position(|other| *other == name.text).ok_or_else(|| {
            let error =
                Diagnostic::error(format!("there is no mode `{}`", name.text)).at(name.span.clone(), "");
            match closest(&name.text, self.names.iter().copied()) {
                Some(meant) => error.did_you_mean(name.span.clone(), meant),
                None => error.help(format!("declare it: `mode {} {{ … }}`", name.text)),
            }
        })
    }

    fn base(&self, mode: &ModeDeclaration) -> Result<Draft, Diagnostic> {
        let Some(base) = &mode.base else { return Ok(Draft::default()) };
        self.drafts.get(self.find(base)?).cloned().ok_or_else(|| {
            Diagnostic::error("a mode can start only from one above it, and `main` from none")
                .at(base.span.clone(), "")
        })
    }

    fn amend(&self, draft: &mut Draft, mode: &ModeDeclaration) -> Result<(), Diagnostic> {
        for term in &mode.without {
            let terminal = token(self.vocabulary, term)?;
            // Its own entries stay, so that a mode can give a token other patterns.
            let is_own = |entry: &LexerEntry| mode.span.range.contains(&entry.span.range.start);
            draft.entries.retain(|&index| {
                self.entries[index].0.terminal != Some(terminal) || is_own(&self.entries[index].0)
            });
        }
        for term in &mode.with {
            self.borrow(draft, term)?;
        }
        let mut seen = Vec::new();
        for (terms, change) in &mode.transitions {
            let transition = match change {
                ModeChange::Push(name) => Transition::Push(self.find(name)?),
                ModeChange::Pop => Transition::Pop,
                ModeChange::Switch(name) => Transition::Switch(self.find(name)?),
            };
            for term in terms {
                let terminal = token(self.vocabulary, term)?;
                if seen.contains(&terminal) {
                    return Err(Diagnostic::error("this mode already says what comes after this token")
                        .at(term.span.clone(), ""));
                }
                seen.push(terminal);
                if !draft.entries.iter().any(|&index| self.entries[index].0.terminal == Some(terminal)) {
                    self.borrow(draft, term)?;
                }
                draft.transitions.retain(|(other, _)| *other != terminal);
                draft.transitions.push((terminal, transition));
            }
        }
        Ok(())
    }

    /// Adds the entries that `main` has for a token. One of the user's scanner needs none.
    fn borrow(&self, draft: &mut Draft, term: &Term) -> Result<(), Diagnostic> {
        let terminal = Some(token(self.vocabulary, term)?);
        let mut found = self.own(None);
        found.retain(|&index| self.entries[index].0.terminal == terminal);
        let mut scanned = self.declared.scanner.iter().flat_map(|(_, terms, _)| terms);
        if found.is_empty() && !scanned.any(|term| self.vocabulary.terminal(term) == terminal) {
            return Err(Diagnostic::error(format!(
                "neither this mode nor `main` has the token `{}`",
                term.span.text()
            ))
            .at(term.span.clone(), "")
            .help("declare it in this block too, with its pattern"));
        }
        draft.entries.extend(found);
        Ok(())
    }
}
