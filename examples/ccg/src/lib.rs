//! Answers English questions: a generated parser gives each its logical form, which is evaluated over a table.

mod table;

use std::error::Error;

use mal_runtime::lambda::{Binder, Connective, Part, Term, View};

mal_runtime::include_parser!(pub questions);

/// Each nested quantifier multiplies the work by the size of the table.
const MOST_QUANTIFIERS: usize = 6;

/// The answer to `whether(formula)` or `which(\x.formula)`.
pub fn answer(question: &Term) -> Result<String, Box<dyn Error>> {
    let View::Apply(kind, body) = question.root().view() else { return Err("this is no question".into()) };
    match (kind.view(), body.view()) {
        (View::Constant("whether"), _) => Ok(if holds(body, &[])? { "yes" } else { "no" }.to_owned()),
        (View::Constant("which"), View::Bind(Binder::Lambda, formula)) => {
            let found = satisfying(formula, &[])?;
            Ok(if found.is_empty() { "none".to_owned() } else { found.join(", ") })
        }
        _ => Err("this is no question".into()),
    }
}

/// `scope` has the values of the bound variables, the innermost first.
fn holds<'a>(formula: Part<'a>, scope: &[&'a str]) -> Result<bool, Box<dyn Error>> {
    Ok(match formula.view() {
        View::Not(inner) => !holds(inner, scope)?,
        View::Connect(Connective::And, a, b) => holds(a, scope)? && holds(b, scope)?,
        View::Connect(Connective::Or, a, b) => holds(a, scope)? || holds(b, scope)?,
        View::Connect(Connective::Implies, a, b) => !holds(a, scope)? || holds(b, scope)?,
        View::Bind(Binder::Exists, body) => !satisfying(body, scope)?.is_empty(),
        View::Bind(Binder::All, body) => satisfying(body, scope)?.len() == table::things().count(),
        _ => table::has(&atom(formula, scope)?),
    })
}

/// The values of the innermost variable for which `body` holds.
fn satisfying<'a>(body: Part<'a>, scope: &[&'a str]) -> Result<Vec<&'a str>, Box<dyn Error>> {
    if scope.len() >= MOST_QUANTIFIERS {
        return Err("the question has too many nested clauses".into());
    }
    let mut found = Vec::new();
    for thing in table::things() {
        if holds(body, &[&[thing], scope].concat())? {
            found.push(thing);
        }
    }
    Ok(found)
}

/// A predicate and then its arguments.
fn atom<'a>(part: Part<'a>, scope: &[&'a str]) -> Result<Vec<&'a str>, Box<dyn Error>> {
    match part.view() {
        View::Constant(name) => Ok(vec![name]),
        View::Variable(index) => Ok(vec![scope[index]]),
        View::Apply(function, argument) => Ok([atom(function, scope)?, atom(argument, scope)?].concat()),
        _ => Err("the table holds only plain facts".into()),
    }
}
