//! Gives each choice its recipe, and each written action its parameters and a body without `<>`.

use super::phrases::{Choice, Make, Part, PhraseId};
use super::program::{Action, ActionId, Builtin, Callee, Recipe, Value};
use super::syntax::{self, Alternative, Binding, tuple};
use super::types::Types;
use crate::base::{Diagnostic, IdVec};

/// The recipe of a choice of `phrase`. Any function that it needs is added to `actions`.
pub(super) fn recipe(
    phrase: PhraseId,
    choice: &Choice,
    types: &Types,
    actions: &mut IdVec<ActionId, Action>,
) -> Result<Recipe, Diagnostic> {
    Ok(match choice.make {
        Make::Start | Make::End if !choice.parts.is_empty() => {
            let message = "`=>@L` and `=>@R` are only for an empty alternative";
            return Err(Diagnostic::error(message).at(choice.span.clone(), ""));
        }
        // `@L` is the start of what follows, which is where an empty phrase ends.
        Make::Start => Recipe::plain(Value::End(0)),
        Make::End => Recipe::plain(Value::Start(0)),
        Make::Builtin(Builtin::Tuple) if choice.selected.len() == 1 => {
            Recipe::plain(Value::Symbol(choice.selected[0]))
        }
        Make::Builtin(builtin) => Recipe::call(
            Callee::Builtin(builtin),
            choice.selected.iter().copied().map(Value::Symbol).collect(),
        ),
        Make::Written(alternative) => {
            written(alternative, types.of(&Part::Phrase(phrase)), choice, types, actions)
        }
    })
}

/// The recipe of the `choice` that was written as `alternative`, in a rule of type `ty`.
fn written(
    alternative: &Alternative,
    ty: &str,
    choice: &Choice,
    types: &Types,
    actions: &mut IdVec<ActionId, Action>,
) -> Recipe {
    let patterns = patterns(alternative, |at| format!("__{at}"));
    let (body, fallible, span) = match &alternative.action {
        Some(syntax::Action::Code { code, fallible }) => {
            (body(code.text(), alternative, &patterns), *fallible, code)
        }
        _ if ty == "()" => return Recipe::call(Callee::Builtin(Builtin::Tuple), Vec::new()),
        _ => (expression(&tuple(&patterns)), false, &choice.span),
    };
    if let ([name], &[index]) = (&patterns[..], &choice.selected[..])
        && *name == body
        && types.of(&choice.parts[index]) == ty
        && !fallible
    {
        return Recipe::plain(Value::Symbol(index));
    }
    let (mut parameters, mut values) = (Vec::new(), Vec::new());
    for (pattern, &index) in patterns.into_iter().zip(&choice.selected) {
        // A token that nothing reads need not be kept.
        if !pattern.starts_with("__") || body.contains(&pattern) {
            parameters.push((pattern, types.of(&choice.parts[index]).to_owned()));
            values.push(Value::Symbol(index));
        }
    }
    let action = Action { parameters, ty: ty.to_owned(), body, fallible, span: span.clone() };
    Recipe::call(Callee::Action(actions.push(action)), values)
}

/// The patterns that bind the selected symbols. `unnamed` makes one for the selected symbol at an index.
pub(super) fn patterns(alternative: &Alternative, unnamed: impl Fn(usize) -> String) -> Vec<String> {
    let pattern = |(at, index): (usize, usize)| match &alternative.items[index].binding {
        Binding::Named(pattern) => pattern.clone(),
        Binding::None | Binding::Chosen => unnamed(at),
    };
    syntax::selected(&alternative.items).into_iter().enumerate().map(pattern).collect()
}

/// The value that `pattern` took apart.
fn expression(pattern: &str) -> String {
    pattern.trim_start_matches("mut ").replace("(mut ", "(").replace(" mut ", " ")
}

/// `code` with the names of the selected symbols for each `<>`. But where those are unnamed and there is a `<>` for
/// each, each `<>` stands for one.
pub(super) fn body(code: &str, alternative: &Alternative, patterns: &[String]) -> String {
    let names: Vec<_> = patterns.iter().map(|pattern| expression(pattern)).collect();
    let is_named = alternative.items.iter().any(|item| matches!(item.binding, Binding::Named(_)));
    if is_named || code.matches("<>").count() != names.len() {
        return code.replace("<>", &names.join(", "));
    }
    names.iter().fold(code.to_owned(), |code, name| code.replacen("<>", name, 1))
}
