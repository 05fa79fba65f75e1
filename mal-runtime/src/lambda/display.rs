//! Terms in NLTK's notation. Each binder gets a name of its own, which no constant of the term has.

use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};
use core::fmt;

use super::{Binder, Connective, Part, Scopes, Tag, Term, View};

enum Piece<'a> {
    Part(Part<'a>),
    Text(&'static str),
    EndOfScope,
}

impl fmt::Display for Term {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut names = Names::new(self);
        let mut scope: Vec<String> = Vec::new();
        // What is left to write, the next piece last.
        let mut pieces = vec![Piece::Part(self.root())];
        while let Some(piece) = pieces.pop() {
            let mut part = match piece {
                Piece::Part(part) => part,
                Piece::Text(text) => {
                    f.write_str(text)?;
                    continue;
                }
                Piece::EndOfScope => {
                    scope.pop();
                    continue;
                }
            };
            match part.view() {
                View::Constant(name) => f.write_str(name)?,
                View::Variable(index) => f.write_str(&scope[scope.len() - 1 - index])?,
                View::Apply(..) => {
                    let mut after = ")";
                    while let View::Apply(function, argument) = part.view() {
                        pieces.extend([Piece::Text(after), Piece::Part(argument)]);
                        (part, after) = (function, ",");
                    }
                    pieces.push(Piece::Text("("));
                    push_closed(&mut pieces, part);
                }
                View::Not(operand) => {
                    f.write_str("-")?;
                    pieces.push(Piece::Part(operand));
                }
                View::Connect(connective, left, right) => {
                    f.write_str("(")?;
                    pieces.extend([Piece::Text(")"), Piece::Part(right), Piece::Text(infix(connective))]);
                    // Only `=` binds tighter than a quantifier.
                    if connective == Connective::Equals {
                        push_closed(&mut pieces, left);
                    } else {
                        pieces.push(Piece::Part(left));
                    }
                }
                View::Bind(binder, _) => {
                    let mut before = prefix(binder);
                    while let View::Bind(inner, body) = part.view()
                        && inner == binder
                    {
                        let name = names.fresh(part.at);
                        write!(f, "{before}{name}")?;
                        scope.push(name);
                        pieces.push(Piece::EndOfScope);
                        (part, before) = (body, " ");
                    }
                    f.write_str(".")?;
                    pieces.push(Piece::Part(part));
                }
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Term {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Queues `part`, in parentheses if it would take in the text after it.
#[inline]
fn push_closed<'a>(pieces: &mut Vec<Piece<'a>>, part: Part<'a>) {
    match part.view() {
        View::Bind(..) | View::Not(_) => {
            pieces.extend([Piece::Text(")"), Piece::Part(part), Piece::Text("(")])
        }
        _ => pieces.push(Piece::Part(part)),
    }
}

fn prefix(binder: Binder) -> &'static str {
    match binder {
        Binder::Lambda => "\\",
        Binder::Exists => "exists ",
        Binder::All => "all ",
        Binder::Iota => "iota ",
    }
}

fn infix(connective: Connective) -> &'static str {
    match connective {
        Connective::And => " & ",
        Connective::Or => " | ",
        Connective::Implies => " -> ",
        Connective::Iff => " <-> ",
        Connective::Equals => " = ",
    }
}

/// Hands out `x`, `y`, `z`, `x1`, … and, since NLTK wants a capital on a variable that is applied, `P`, `Q`, ….
struct Names {
    /// For each round of letters, those that a constant has taken.
    taken: Vec<[[bool; 3]; 2]>,
    /// For the node of each binder, whether its variable is applied.
    applied: Vec<bool>,
    given: [usize; 2],
}

impl Names {
    const LETTERS: [[char; 3]; 2] = [['x', 'y', 'z'], ['P', 'Q', 'R']];

    #[inline]
    fn new(term: &Term) -> Self {
        let (mut scopes, mut applied) = (Scopes::default(), vec![false; term.code.len()]);
        let mut is_function = vec![false; term.code.len()];
        for (at, &node) in term.code.iter().enumerate().rev() {
            scopes.enter(at, node);
            match Tag::decode(node) {
                (Tag::Apply, argument) => is_function[at - 1 - argument] = true,
                (Tag::Variable, index) if is_function[at] => {
                    applied[scopes.open[scopes.open.len() - 1 - index].0] = true;
                }
                _ => {}
            }
        }
        let mut taken = vec![[[false; 3]; 2]; term.code.len()];
        for name in term.names.split(' ') {
            let Some(at) = Self::LETTERS.as_flattened().iter().position(|&letter| name.starts_with(letter))
            else {
                continue;
            };
            let round = if name.len() == 1 { Some(0) } else { name[1..].parse::<usize>().ok() };
            if let Some(round) = round.and_then(|round| taken.get_mut(round)) {
                round[at / 3][at % 3] = true;
            }
        }
        Self { taken, applied, given: [0; 2] }
    }

    #[inline]
    fn fresh(&mut self, binder: usize) -> String {
        let kind = usize::from(self.applied[binder]);
        loop {
            let (round, place) = (self.given[kind] / 3, self.given[kind] % 3);
            self.given[kind] += 1;
            if !self.taken[round][kind][place] {
                let letter = Self::LETTERS[kind][place];
                return if round == 0 { letter.into() } else { format!("{letter}{round}") };
            }
        }
    }
}
