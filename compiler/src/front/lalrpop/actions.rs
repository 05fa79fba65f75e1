//! Gives each choice its recipe, and each written action its parameters and a body without `<>`.

use super::phrases::{Choice, Make, Part, PhraseId};
use super::program::{Action, ActionId, Builtin, Callee, Recipe, Value};
use super::syntax::{self, Alternative, Binding, tuple};
use super::types::Types;
use crate::base::{Diagnostic, IdVec, Span};

/// The recipe of a choice of `phrase`. Any function that it needs is added to `actions`.
pub(super) fn recipe(
    phrase: PhraseId,
    choice: &Choice,
    types: &Types,
    actions: &mut IdVec<ActionId, Action>,
) -> Result<Recipe, Diagnostic> {
    let selected: Vec<_> = choice.selected.iter().map(|&index| Value::Symbol(index)).collect();
    let plain = |result| Ok(Recipe { calls: Vec::new(), result });
    let call = |callee, values| Ok(Recipe { calls: vec![(callee, values)], result: Value::Call(0) });
    let alternative = match choice.make {
        Make::Start | Make::End if !choice.parts.is_empty() => {
            let message = "`=>@L` and `=>@R` are only for an empty alternative";
            return Err(Diagnostic::error(message).at(choice.span.clone(), ""));
        }
        // `@L` is the start of what follows, which is where an empty phrase ends.
        Make::Start => return plain(Value::End(0)),
        Make::End => return plain(Value::Start(0)),
        Make::Builtin(Builtin::Tuple) if selected.len() == 1 => return plain(selected[0]),
        Make::Builtin(builtin) => return call(Callee::Builtin(builtin), selected),
        Make::Written(alternative) => alternative,
    };
    let (ty, patterns) =
        (types.of(&Part::Phrase(phrase)).to_owned(), patterns(alternative, |at| format!("__{at}")));
    let (body, fallible, span) = match &alternative.action {
        Some(syntax::Action::Code { code, fallible }) => {
            (body(code, alternative, &patterns)?, *fallible, code)
        }
        _ if ty == "()" => return call(Callee::Builtin(Builtin::Tuple), Vec::new()),
        _ => (
            tuple(&patterns.iter().map(|pattern| expression(pattern)).collect::<Vec<_>>()),
            false,
            &choice.span,
        ),
    };
    let argument_types = choice.selected.iter().map(|&index| types.of(&choice.parts[index]).to_owned());
    let parameters: Vec<_> = patterns.into_iter().zip(argument_types).collect();
    if let [(name, from)] = &parameters[..]
        && (name, from, fallible) == (&body, &ty, false)
    {
        return plain(selected[0]);
    }
    // A token that nothing reads need not be kept.
    let is_read =
        |(pattern, _): &(String, String)| !pattern.starts_with("__") || body.contains(pattern.as_str());
    let (parameters, values) = parameters.into_iter().zip(selected).filter(|(each, _)| is_read(each)).unzip();
    call(Callee::Action(actions.push(Action { parameters, ty, body, fallible, span: span.clone() })), values)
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

/// `code` with the names of the selected symbols for `<>`. Where those are unnamed and there are several `<>`, each
/// stands for one.
pub(super) fn body(
    code: &Span,
    alternative: &Alternative,
    patterns: &[String],
) -> Result<String, Diagnostic> {
    let names: Vec<_> = patterns.iter().map(|pattern| expression(pattern)).collect();
    let (text, holes) = (code.text(), code.text().matches("<>").count());
    if holes <= 1 || alternative.items.iter().any(|item| matches!(item.binding, Binding::Named(_))) {
        return Ok(text.replace("<>", &names.join(", ")));
    }
    if holes != names.len() {
        return Err(Diagnostic::error("with several `<>`, an action needs one for each selected symbol")
            .at(code.clone(), format!("this has {holes}"))
            .at(alternative.span.clone(), format!("this selects {}", names.len())));
    }
    Ok(names.iter().fold(text.to_owned(), |text, name| text.replacen("<>", name, 1)))
}
