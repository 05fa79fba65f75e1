//! Named pieces of patterns: after `fragment Hex = r"[0-9a-f]";`, a pattern may hold `(?&Hex)`.
//!
//! The parsed pattern says where a use stands: on its own, inside a class, or in a comment. A fragment can use only
//! those above it, so none can hold itself.

use std::convert::Infallible;
use std::fmt::Write;
use std::ops::Range;

use regex_syntax::ast::{self, Ast, ClassSetItem};
use regex_syntax::hir::{Class, Hir, HirKind};

use super::errors::{defined_twice, too_large};
use super::patterns::end_comment;
use super::syntax::Fragment;
use crate::base::{Diagnostic, Diagnostics, Limit, Limits, Span, closest};
use crate::input::lex;

pub(super) struct Fragments<'a> {
    known: Vec<Known<'a>>,
    bytes: bool,
    limits: &'a Limits,
}

struct Known<'a> {
    fragment: &'a Fragment,
    /// With the fragments that it uses written out.
    pattern: String,
    /// The same as a class in brackets, if it always matches one character.
    class: Option<String>,
}

impl<'a> Fragments<'a> {
    pub fn new(
        fragments: &'a [Fragment],
        bytes: bool,
        limits: &'a Limits,
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let mut all = Self { known: Vec::new(), bytes, limits };
        for fragment in fragments {
            if let Some(earlier) = all.find(&fragment.name.text) {
                diagnostics.push(defined_twice(&fragment.name, Some(earlier.fragment.name.span.clone())));
            }
            let known = all.read(fragment).unwrap_or_else(|error| {
                diagnostics.push(error);
                // A character that no token has stands for it, so that its users get no errors of their own.
                Known { fragment, pattern: r"\x00".to_owned(), class: Some(r"[\x00]".to_owned()) }
            });
            all.known.push(known);
        }
        all
    }

    fn read(&self, fragment: &'a Fragment) -> Result<Known<'a>, Diagnostic> {
        let pattern = self.substitute(&fragment.pattern, &fragment.span)?;
        let hir = lex::check_syntax(&pattern, self.bytes, &fragment.span)?;
        let class = characters(&hir, self.bytes).map(|ranges| format!("[{ranges}]"));
        Ok(Known { fragment, pattern: end_comment(pattern), class })
    }

    fn find(&self, name: &str) -> Option<&Known<'a>> {
        self.known.iter().find(|known| known.fragment.name.text == name)
    }

    /// `pattern`, which is written at `span`, with each `(?&Name)` written out.
    pub fn substitute(&self, pattern: &str, span: &Span) -> Result<String, Diagnostic> {
        let (mut output, mut copied) = (String::new(), 0);
        for Use { place, in_class } in uses(pattern, self.bytes, span)? {
            let name = &pattern[place.start + 3..place.end - 1];
            let known = self.find(name).ok_or_else(|| self.not_defined(name, span))?;
            output.push_str(&pattern[copied..place.start]);
            if in_class {
                output.push_str(known.class.as_ref().ok_or_else(|| not_a_class(known.fragment, span))?);
            } else {
                // The flag `x` of the pattern around it must not eat a fragment's spaces.
                output.extend(["(?-x:", &known.pattern, ")"]);
            }
            self.limits.check(Limit::Expansion, output.len()).map_err(|error| too_large(error, span))?;
            copied = place.end;
        }
        Ok(output + &pattern[copied..])
    }

    fn not_defined(&self, name: &str, span: &Span) -> Diagnostic {
        let error = Diagnostic::error(format!("the fragment `{name}` is not defined")).at(span.clone(), "");
        let meant = closest(name, self.known.iter().map(|known| known.fragment.name.text.as_str()));
        match meant.zip(span.text().find(&format!("(?&{name})"))) {
            Some((meant, at)) => {
                let start = span.range.start + at + "(?&".len();
                error.did_you_mean(span.source.span(start..start + name.len()), meant)
            }
            None => {
                error.help(format!("define it, above any fragment that uses it: `fragment {name} = r\"…\";`"))
            }
        }
    }
}

fn not_a_class(fragment: &Fragment, span: &Span) -> Diagnostic {
    let name = &fragment.name.text;
    Diagnostic::error(format!("the fragment `{name}` cannot stand inside a class"))
        .at(span.clone(), "")
        .at(fragment.span.clone(), "this can match more or less than one character")
        .help(format!("write a choice: `(?:(?&{name})|[…])`"))
}

/// What `hir` matches, as the inside of a class, if that is always one character.
fn characters(hir: &Hir, bytes: bool) -> Option<String> {
    let of_bytes = |start: u8, end: u8| format!(r"\x{start:02x}-\x{end:02x}");
    let of_characters = |start: char, end: char| format!(r"\x{{{:x}}}-\x{{{:x}}}", start as u32, end as u32);
    match hir.kind() {
        HirKind::Literal(literal) => match literal.0[..] {
            [byte] if bytes => Some(of_bytes(byte, byte)),
            _ => std::str::from_utf8(&literal.0).ok()?.parse().ok().map(|only| of_characters(only, only)),
        },
        HirKind::Class(Class::Bytes(class)) if !class.ranges().is_empty() => {
            Some(class.iter().map(|range| of_bytes(range.start(), range.end())).collect())
        }
        HirKind::Class(Class::Unicode(class)) => {
            Some(class.iter().map(|range| of_characters(range.start(), range.end())).collect())
        }
        HirKind::Capture(_) | HirKind::Alternation(_) => {
            hir.kind().subs().iter().map(|each| characters(each, bytes)).collect()
        }
        _ => None,
    }
}

/// A `(?&Name)` in a pattern.
struct Use {
    place: Range<usize>,
    in_class: bool,
}

fn uses(pattern: &str, bytes: bool, span: &Span) -> Result<Vec<Use>, Diagnostic> {
    // `\p{Name}` is as long as `(?&Name)`, and the parser takes it wherever a fragment may stand.
    let (mut disguised, mut starts) = (String::new(), Vec::new());
    while let Some(character) = pattern[disguised.len()..].chars().next() {
        let rest = &pattern[disguised.len()..];
        if let Some(name) = name_used(rest) {
            starts.push(disguised.len());
            let _ = write!(disguised, r"\p{{{name}}}");
        } else {
            disguised.extend(rest.chars().take(if character == '\\' { 2 } else { 1 }));
        }
    }
    if starts.is_empty() {
        return Ok(Vec::new());
    }
    let Ok(parsed) = ast::parse::Parser::new().parse(&disguised) else {
        return lex::check_syntax(&disguised, bytes, span).map(|_| Vec::new());
    };
    let Ok(uses) = ast::visit(&parsed, Finder { pattern, starts, uses: Vec::new() });
    Ok(uses)
}

/// The name, if `text` starts with `(?&Name)`.
fn name_used(text: &str) -> Option<&str> {
    let rest = text.strip_prefix("(?&")?;
    let (name, after) = rest.split_at(rest.find(|each: char| !each.is_alphanumeric() && each != '_')?);
    (!name.is_empty() && after.starts_with(')')).then_some(name)
}

struct Finder<'a> {
    pattern: &'a str,
    /// Where the disguised uses start, in ascending order.
    starts: Vec<usize>,
    uses: Vec<Use>,
}

impl Finder<'_> {
    fn found(&mut self, class: &ast::ClassUnicode, in_class: bool) {
        let start = class.span.start.offset;
        if self.starts.binary_search(&start).is_ok()
            && let Some(name) = name_used(&self.pattern[start..])
        {
            self.uses.push(Use { place: start..start + name.len() + "(?&)".len(), in_class });
        }
    }
}

impl ast::Visitor for Finder<'_> {
    type Output = Vec<Use>;
    type Err = Infallible;

    fn finish(self) -> Result<Vec<Use>, Infallible> {
        Ok(self.uses)
    }

    fn visit_pre(&mut self, node: &Ast) -> Result<(), Infallible> {
        if let Ast::ClassUnicode(class) = node {
            self.found(class, false);
        }
        Ok(())
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), Infallible> {
        if let ClassSetItem::Unicode(class) = item {
            self.found(class, true);
        }
        Ok(())
    }
}
