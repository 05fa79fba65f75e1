//! Named pieces of patterns: after `fragment Hex = r"[0-9a-f]";`, a pattern may hold `(?&Hex)`.
//!
//! A fragment can use only those above it, so none can hold itself.

use super::resolve::too_large;
use super::syntax::Fragment;
use super::vocabulary::defined_twice;
use crate::base::{Diagnostic, Diagnostics, Limit, Limits, Span, closest};
use crate::input::lex;

pub(super) struct Fragments<'a> {
    /// Each with the others that it uses written out.
    known: Vec<(&'a Fragment, String)>,
    limits: &'a Limits,
}

impl<'a> Fragments<'a> {
    pub fn new(
        fragments: &'a [Fragment],
        bytes: bool,
        limits: &'a Limits,
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let mut all = Self { known: Vec::new(), limits };
        for fragment in fragments {
            if let Some((earlier, _)) = all.find(&fragment.name.text) {
                diagnostics.push(defined_twice(&fragment.name, Some(earlier.name.span.clone())));
            }
            let checked = all.substitute(&fragment.pattern, &fragment.span).and_then(|pattern| {
                lex::check_syntax(&pattern, bytes, &fragment.span)?;
                Ok(pattern)
            });
            // A character that no token has stands for a faulty fragment, so that its users get no errors of their own.
            let pattern =
                checked.map_err(|error| diagnostics.push(error)).unwrap_or_else(|()| r"\x00".to_owned());
            all.known.push((fragment, pattern));
        }
        all
    }

    fn find(&self, name: &str) -> Option<&(&'a Fragment, String)> {
        self.known.iter().find(|(fragment, _)| fragment.name.text == name)
    }

    /// `pattern`, which is written at `span`, with each `(?&Name)` written out.
    pub fn substitute(&self, pattern: &str, span: &Span) -> Result<String, Diagnostic> {
        let (mut output, mut rest) = (String::new(), pattern);
        while let Some((before, after)) = rest.split_once("(?&") {
            output.push_str(before);
            let escaped = (before.len() - before.trim_end_matches('\\').len()) % 2 == 1;
            let is_name = |name: &str| {
                !name.is_empty() && name.chars().all(|each| each.is_alphanumeric() || each == '_')
            };
            let Some((name, after)) = after.split_once(')').filter(|(name, _)| !escaped && is_name(name))
            else {
                output.push_str("(?&");
                rest = after;
                continue;
            };
            let (_, inner) = self.find(name).ok_or_else(|| self.not_defined(name, span))?;
            // The flag `x` of the pattern around it must not eat a fragment's spaces, nor its own a bracket.
            let comment_ends = if inner.starts_with("(?x)") { "\n" } else { "" };
            output.extend(["(?-x:", inner, comment_ends, ")"]);
            self.limits.check(Limit::Expansion, output.len()).map_err(|error| too_large(error, span))?;
            rest = after;
        }
        Ok(output + rest)
    }

    fn not_defined(&self, name: &str, span: &Span) -> Diagnostic {
        let help = match closest(name, self.known.iter().map(|(fragment, _)| fragment.name.text.as_str())) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => format!("define it, above any fragment that uses it: `fragment {name} = r\"…\";`"),
        };
        Diagnostic::error(format!("the fragment `{name}` is not defined")).at(span.clone(), "").help(help)
    }
}
