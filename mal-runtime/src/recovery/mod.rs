//! Recovery: edits the tokens until they form a sentence, and then runs the actions on that sentence.
//!
//! So actions see only whole derivations, and none runs on a phrase that a repair throws away.
//!
//! Every function here is generic or `#[inline]`, so that only a crate that uses them pays to compile them.

mod repair;

use alloc::vec::Vec;

use crate::actions::{Actions, ErrorOf, Lexeme, LexemeOf, syntax_error, too_deep};
use crate::expected::Rejection;
use crate::machine::{Halt, Machine, Step};
use crate::tables::{END, Tables};
use repair::{Ending, Piece, Repairer};

/// What a parser made of input that may be wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recovered<T, E> {
    /// The value of the input as repaired. `None` if no repair was found or an action failed.
    pub value: Option<T>,
    /// The syntax errors in order, and then any that an action returned. Empty just if the input is right.
    pub errors: Vec<E>,
}

/// Parses, repairing each error. `missing` makes a token with no text, for the terminals that may be inserted,
/// and `finish` takes the value from the actions.
pub fn parse_recovering<A: Actions<Token: Clone>, T>(
    tables: &Tables<'_>,
    entry: usize,
    lexemes: impl Iterator<Item = LexemeOf<A>>,
    missing: fn(u32) -> Option<A::Token>,
    actions: A,
    finish: impl FnOnce(A) -> T,
) -> Recovered<T, ErrorOf<A>> {
    parse_recovering_with_tokens(tables, entry, lexemes, missing, actions, |_, _| (), finish)
}

/// The same, where `hand_over` gives the actions the tokens that each `!` stands for, just before it is shifted.
pub fn parse_recovering_with_tokens<A: Actions<Token: Clone>, T>(
    tables: &Tables<'_>,
    entry: usize,
    lexemes: impl Iterator<Item = LexemeOf<A>>,
    missing: fn(u32) -> Option<A::Token>,
    mut actions: A,
    hand_over: fn(&mut A, &[LexemeOf<A>]),
    finish: impl FnOnce(A) -> T,
) -> Recovered<T, ErrorOf<A>> {
    let lexemes: Vec<_> = lexemes.collect();
    let input: Vec<_> = lexemes.iter().map(|lexeme| lexeme.terminal).chain([END]).collect();
    let insertable =
        tables.input_terminals().filter(|&terminal| terminal != END && missing(terminal).is_some());
    let mut repairer = Repairer::new(tables, entry, &input, insertable.collect());
    let ending = repairer.run();

    let end_before = |index: usize| lexemes[..index].last().map(|last| last.end.clone()).unwrap_or_default();
    let error = |Rejection { position, expected }: &Rejection| {
        syntax_error(tables, expected, lexemes.get(*position).cloned(), end_before(*position))
    };
    let mut errors: Vec<_> = repairer.rejections.iter().map(error).collect();
    if let Ending::TooDeep(position) = ending {
        errors.extend(lexemes.get(position).cloned().map(too_deep));
    }
    if ending != Ending::Accepted {
        return Recovered { value: None, errors };
    }
    let mut pieces = repairer.terminals.iter().zip(&repairer.pieces);
    let mut perform = |actions: &mut A, step: Step| {
        if let Some(rule) = step.rule() {
            return actions.reduce(rule);
        }
        let (&terminal, &Piece { first, end, rejection }) = pieces.next().expect("every shift has its token");
        let (start, stop) =
            (lexemes[first..end].first().map_or(end_before(end), |l| l.start.clone()), end_before(end));
        if terminal == tables.error_terminal {
            hand_over(actions, &lexemes[first..end]);
            actions.shift_error(error(&repairer.rejections[rejection]), start, stop);
            return Ok(());
        }
        let token = if first < end { Some(lexemes[first].token.clone()) } else { missing(terminal) };
        let lexeme = Lexeme { terminal, token: token.expect("it was insertable"), start, end: stop };
        let text = actions.text(&lexeme);
        actions.shift(lexeme, text)
    };
    let acted = match actions.has_predicates() {
        true => act_asking(Machine::new(tables, entry), &repairer.terminals, &mut actions, perform),
        false => repairer.machine.steps().try_for_each(|step| perform(&mut actions, step)).map(|()| None),
    };
    match acted {
        Ok(None) => return Recovered { value: Some(finish(actions)), errors },
        Ok(Some(Rejection { position, expected })) => {
            let position = repairer.pieces[position].first;
            errors.truncate(repairer.rejections.partition_point(|earlier| earlier.position < position));
            errors.push(error(&Rejection { position, expected }));
        }
        Err(error) => errors.push(error.into()),
    }
    Recovered { value: None, errors }
}

/// Repairs leave predicates open, so the repaired `sentence` is parsed once more, and may yet be rejected.
fn act_asking<A: Actions>(
    mut machine: Machine<'_>,
    sentence: &[u32],
    actions: &mut A,
    mut perform: impl FnMut(&mut A, Step) -> Result<(), A::Error>,
) -> Result<Option<Rejection>, A::Error> {
    machine.ask(true);
    loop {
        let (done, halt) = (machine.trail.len(), machine.run(&sentence[machine.position..]));
        machine.steps_from(done).try_for_each(|step| perform(actions, step))?;
        if !machine.has_question() {
            return Ok((halt != Halt::Accepted).then(|| machine.rejection(sentence, 0)));
        }
        machine.answer(|rule| actions.holds(rule));
    }
}
