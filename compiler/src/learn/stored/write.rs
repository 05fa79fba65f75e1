//! Writes a `.learned` file.

mod model;

use std::fmt::{Result, Write};

use super::{MAGIC, REASONS, VERSION, rule_names, word, words};
use crate::analysis::lr::{Action, Feature, Guess};
use crate::base::IdVec;
use crate::grammar::{Grammar, RuleId, Sentence, Symbol};
use crate::learn::learned::Learned;

impl Learned {
    /// The text of the `.learned` file.
    pub fn text(&self, grammar: &Grammar) -> String {
        let mut writer = Writer { grammar, rules: rule_names(grammar), text: String::new() };
        writer.file(self).expect("writing to a string cannot fail");
        writer.text
    }
}

struct Writer<'a> {
    grammar: &'a Grammar,
    rules: IdVec<RuleId, String>,
    text: String,
}

impl Writer<'_> {
    fn file(&mut self, learned: &Learned) -> Result {
        let (summary, window) = (&learned.summary, learned.guesses.window);
        let version = if learned.model.is_some() || window.is_some() { VERSION } else { 1 };
        writeln!(
            self.text,
            "{MAGIC} {version}\nsentences {}\nlearned {}",
            summary.sentences, summary.learned
        )?;
        writeln!(
            self.text,
            "lookahead{}",
            summary.histogram.iter().map(|n| format!(" {n}")).collect::<String>()
        )?;
        writeln!(self.text, "probe {}", learned.guesses.probe.unwrap_or(0))?;
        window.iter().try_for_each(|window| writeln!(self.text, "search window {window}"))?;
        writeln!(self.text)?;
        for (rule, fate) in learned.fates.iter() {
            match fate {
                Ok(uses) => write!(self.text, "keep {uses}")?,
                Err(reason) => {
                    let (_, name) =
                        REASONS.iter().find(|(other, _)| other == reason).expect("every reason is named");
                    write!(self.text, "drop {name}")?;
                }
            }
            writeln!(self.text, " {}", self.rules[rule])?;
        }
        learned.marked.iter().try_for_each(|sentence| self.marked(sentence))?;

        for (habits, (start, symbols)) in learned.guesses.states.values().zip(&learned.paths) {
            let (start, symbols) = (Symbol::Nonterminal(*start), symbols.iter().copied());
            writeln!(self.text, "\nstate {} :{}", word(self.grammar, start), words(self.grammar, symbols))?;
            for &(action, count) in &habits.counts {
                writeln!(self.text, "  took {count} {}", self.action(action))?;
            }
            habits.guess.iter().try_for_each(|guess| self.guess(guess, 1))?;
        }
        learned.model.iter().try_for_each(|model| self.model(model))?;
        writeln!(self.text, "\nend")
    }

    fn marked(&mut self, sentence: &Sentence) -> Result {
        let tokens = words(self.grammar, sentence.tokens.iter().map(|&token| Symbol::Terminal(token)));
        writeln!(
            self.text,
            "\nmarked {} :{tokens}",
            word(self.grammar, Symbol::Nonterminal(sentence.start))
        )?;
        for mark in &sentence.marks {
            let phrase = words(self.grammar, mark.phrase.map(Symbol::Nonterminal));
            let not = if mark.is_absent { " not" } else { "" };
            writeln!(self.text, "  mark{not} {} {}{phrase}", mark.tokens.start, mark.tokens.end)?;
        }
        Ok(())
    }

    fn action(&self, action: Action) -> String {
        match action {
            Action::Shift => "shift".to_owned(),
            Action::Accept => "accept".to_owned(),
            Action::Reduce(rule) => format!("reduce {}", self.rules[rule]),
        }
    }

    fn guess(&mut self, guess: &Guess, depth: usize) -> Result {
        let indent = "  ".repeat(depth);
        let (on, arms, default) = match guess {
            Guess::Prefer(action) => return writeln!(self.text, "{indent}prefer {}", self.action(*action)),
            Guess::Commonest => return writeln!(self.text, "{indent}commonest"),
            Guess::Branch { on, arms, default } => (on, arms, default),
        };
        let on = match on {
            Feature::Ahead(offset) => format!("ahead {offset}"),
            Feature::Behind(depth) => format!("behind {depth}"),
        };
        let mut groups: Vec<(&Guess, Vec<Symbol>)> = Vec::new();
        for (symbol, guess) in arms {
            match groups.iter_mut().find(|group| group.0 == guess) {
                Some((_, symbols)) => symbols.push(*symbol),
                None => groups.push((guess, vec![*symbol])),
            }
        }
        for (guess, symbols) in groups {
            writeln!(self.text, "{indent}if {on} is{}", words(self.grammar, symbols))?;
            self.guess(guess, depth + 1)?;
        }
        writeln!(self.text, "{indent}else")?;
        self.guess(default, depth + 1)
    }
}
