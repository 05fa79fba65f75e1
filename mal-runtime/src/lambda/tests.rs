//! The machine against reduction by substitution, and terms too deep for recursion.

use alloc::boxed::Box;
use alloc::string::ToString;

use super::*;

fn reduce(term: &Term, steps: usize) -> Result<Term, StepLimit> {
    super::reduce([(term, 0)], steps)
}

fn lambda(body: Term) -> Term {
    body.bind(Binder::Lambda)
}

#[derive(Clone, PartialEq)]
enum Plain {
    Constant(&'static str),
    Variable(usize),
    Bind(Binder, Box<Plain>),
    /// An application if there is no connective.
    Pair(Option<Connective>, Box<Plain>, Box<Plain>),
}

impl Plain {
    fn random(seed: &mut u64, depth: usize, bound: usize) -> Self {
        *seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        let choice = (*seed >> 33) as usize;
        let mut below = |binds| Box::new(Self::random(seed, depth - 1, bound + binds));
        match if depth == 0 { choice % 3 } else { choice % 12 } {
            0 | 1 if bound > 0 => Self::Variable(choice / 12 % bound),
            0..=2 => Self::Constant(["x", "sees"][choice / 12 % 2]),
            3..=5 => Self::Bind(Binder::Lambda, below(1)),
            6 => Self::Bind(Binder::Exists, below(1)),
            7 => Self::Pair(Some(Connective::And), below(0), below(0)),
            _ => Self::Pair(None, below(0), below(0)),
        }
    }

    fn term(&self) -> Term {
        match self {
            Self::Constant(name) => Term::constant(name),
            Self::Variable(index) => Term::variable(*index),
            Self::Bind(binder, body) => body.term().bind(*binder),
            Self::Pair(None, left, right) => left.term().apply(&right.term()),
            Self::Pair(Some(connective), left, right) => left.term().connect(*connective, &right.term()),
        }
    }

    /// Replaces each free variable by `with(its index outside, binders passed)`.
    fn map(&self, depth: usize, with: &dyn Fn(usize, usize) -> Self) -> Self {
        match self {
            Self::Variable(index) if *index >= depth => with(index - depth, depth),
            Self::Bind(binder, body) => Self::Bind(*binder, Box::new(body.map(depth + 1, with))),
            Self::Pair(how, a, b) => {
                Self::Pair(*how, Box::new(a.map(depth, with)), Box::new(b.map(depth, with)))
            }
            _ => self.clone(),
        }
    }

    fn substitute(&self, value: &Self) -> Self {
        self.map(0, &|index, depth| match index {
            0 => value.map(0, &|index, inner| Self::Variable(index + inner + depth)),
            _ => Self::Variable(index - 1 + depth),
        })
    }

    /// One β or η step, leftmost and outermost.
    fn step(&self) -> Option<Self> {
        match self {
            Self::Pair(how, left, right) => match (how, &**left) {
                (None, Self::Bind(Binder::Lambda, body)) => Some(body.substitute(right)),
                _ => (left.step().map(|left| Self::Pair(*how, Box::new(left), right.clone())))
                    .or_else(|| Some(Self::Pair(*how, left.clone(), Box::new(right.step()?)))),
            },
            Self::Bind(binder, body) => {
                if let (Binder::Lambda, Self::Pair(None, function, last)) = (binder, &**body) {
                    let [one, other] = ["1", "2"].map(|name| function.substitute(&Self::Constant(name)));
                    if **last == Self::Variable(0) && one == other {
                        return Some(one);
                    }
                }
                Some(Self::Bind(*binder, Box::new(body.step()?)))
            }
            _ => None,
        }
    }
}

#[test]
fn the_machine_agrees_with_substitution() {
    let (mut seed, mut reduced) = (1, 0);
    for _ in 0..4000 {
        let start = Plain::random(&mut seed, 6, 0);
        let (steps, last) =
            core::iter::successors(Some(start.clone()), Plain::step).take(20).enumerate().last().unwrap();
        if last.step().is_none() {
            assert_eq!(reduce(&start.term(), 100_000), Ok(last.term()), "{}", start.term());
            reduced += usize::from(steps > 1);
        }
    }
    assert!(reduced > 500, "{reduced}");
}

#[test]
fn a_term_with_no_normal_form_passes_the_limit() {
    let twice = lambda(Term::variable(0).apply(&Term::variable(0)));
    let endless = twice.clone().apply(&twice);
    assert_eq!(reduce(&endless, 10_000), Err(StepLimit));
    assert_eq!(reduce(&lambda(Term::constant("a")).apply(&endless), 10), Ok(Term::constant("a")));
}

#[test]
fn names_of_variables_avoid_constants_and_each_other() {
    let sees =
        Term::variable(2).apply(&Term::variable(1)).apply(&Term::variable(0)).apply(&Term::constant("x"));
    let term = lambda(sees.negate().bind(Binder::All).bind(Binder::Exists));
    assert_eq!(term.to_string(), r"\P.exists y.all z.-P(y,z,x)");
    let some = Term::variable(0).bind(Binder::Exists);
    assert_eq!(some.clone().connect(Connective::Equals, &some).to_string(), "((exists x.x) = exists y.y)");
}

#[test]
fn a_deep_derivation_is_reduced_shown_and_dropped() {
    let rule = |name, meaning| -> &'static Rule { Box::leak(Box::new(Rule { name, meaning })) };
    let apply = rule("fa>", lambda(lambda(Term::variable(1).apply(&Term::variable(0)))));
    let (very, old) = (rule("very", Term::constant("very")), rule("old", Term::constant("old")));
    let mut phrase = Derivation::entry("A", old, "old");
    for _ in 0..50_000 {
        phrase = Derivation::phrase("A", apply, [Derivation::entry("A/A", very, "very"), phrase]);
    }
    assert_eq!(phrase.to_string(), "(A (A/A very) ".repeat(50_000) + "(A old)" + &")".repeat(50_000));
    let meaning = phrase.meaning_within(20_000).unwrap();
    assert_eq!(meaning.to_string(), "very(".repeat(50_000) + "old" + &")".repeat(50_000));
    assert_eq!((phrase.rule(), phrase.children()[0].word()), (Some("fa>"), Some("very")));
}
