//! The syntax of categories. Slashes associate to the left, and parentheses only group.

use rustc_hash::FxHashMap;

use super::cursor::Cursor;
use crate::base::{Diagnostic, Diagnostics, Limit, Limits, Span, slips};
use crate::linguistics::ccg::category::{Categories, Category, Functor, Marks, Side};

/// The primitives and families met so far.
#[derive(Default)]
pub(super) struct Names {
    pub table: Categories,
    pub primitives: Vec<(String, Category)>,
    known: FxHashMap<String, Named>,
}

#[derive(Clone, Copy)]
enum Named {
    Primitive,
    Family(Category),
}

impl Names {
    /// The list after `:-`.
    pub fn declare(&mut self, line: &mut Cursor<'_>) -> Result<(), Diagnostic> {
        loop {
            let span = name(line, "the name of a primitive category")?;
            let text = span.text();
            if text == "var" {
                return Err(
                    Diagnostic::error("`var` is the category variable, and cannot be declared").at(span, "")
                );
            }
            if self.known.insert(text.to_owned(), Named::Primitive).is_none() {
                self.primitives.push((text.to_owned(), self.table.primitive(text, Vec::new())));
            }
            let comma = line.eat(",");
            if line.rest().is_empty() {
                return Ok(());
            } else if !comma {
                return Err(line.expected("`,`"));
            }
        }
    }

    pub fn define(&mut self, family: &Span, category: Option<Category>, d: &mut Diagnostics) {
        let category = category.unwrap_or_else(|| self.table.variable(0));
        if self.known.insert(family.text().to_owned(), Named::Family(category)).is_some() {
            let warning =
                Diagnostic::warning(format!("`{}` has another meaning from here on", family.text()));
            d.push(warning.at(family.clone(), "already a family or a primitive"));
        }
    }

    pub fn category(
        &mut self,
        line: &mut Cursor<'_>,
        limits: &Limits,
        d: &mut Diagnostics,
    ) -> Result<Category, Diagnostic> {
        let first = line.here();
        // For each open parenthesis: its place, and the functor that waits for the group as its argument.
        let mut groups = Vec::new();
        let mut waiting: Option<(Category, Side, Marks)> = None;
        loop {
            while line.rest().starts_with('(') {
                groups.push((line.here(), waiting.take()));
                limits.check(Limit::Nesting, groups.len()).map_err(|error| error.at(line.here(), ""))?;
                line.eat("(");
            }
            let mut category = self.named(line, d)?;
            loop {
                if let Some((result, side, marks)) = waiting.take() {
                    category = self.table.functor(Functor { result, side, marks, argument: category });
                    (limits.check(Limit::Nesting, self.table[category].slashes))
                        .map_err(|error| error.at(line.since(&first), "each slash counts as a level"))?;
                }
                let Some((_, outer)) = groups.pop_if(|_| line.eat(")")) else { break };
                waiting = outer;
            }
            match (slash(line)?, groups.last()) {
                (Some((side, marks)), _) => waiting = Some((category, side, marks)),
                (None, Some((open, _))) => {
                    return Err(line.expected("a slash or `)`").at(open.clone(), "opened here"));
                }
                (None, None) => return Ok(category),
            }
        }
    }

    fn named(&mut self, line: &mut Cursor<'_>, d: &mut Diagnostics) -> Result<Category, Diagnostic> {
        let span = name(line, "a category")?;
        let features = features(line)?;
        let category = match (span.text(), self.known.get(span.text())) {
            ("var", _) => self.table.variable(0),
            (name, Some(Named::Primitive)) => return Ok(self.table.primitive(name, features)),
            (_, Some(&Named::Family(category))) => category,
            (_, None) => return Err(self.undeclared(span)),
        };
        if !features.is_empty() {
            let warning = Diagnostic::warning(format!(
                "`{}` is no primitive, so its features are ignored",
                span.text()
            ));
            d.push(warning.at(line.since(&span), ""));
        }
        Ok(category)
    }

    fn undeclared(&self, span: Span) -> Diagnostic {
        let name = span.text().to_lowercase();
        let distance = |known: &str| match known.len().abs_diff(name.len()) {
            0..=2 => slips(&known.to_lowercase(), &name),
            far => far,
        };
        let near =
            self.known.keys().map(String::as_str).chain(["var"]).map(|known| (distance(known), known)).min();
        let help = match near {
            Some((0, known)) => format!("`{known}` differs only in case"),
            Some((1, known)) if name.len() > 2 => format!("did you mean `{known}`?"),
            _ => "add it to the `:-` line, or define it with `::` above this line".to_owned(),
        };
        Diagnostic::error(format!("`{}` is neither a declared primitive nor a family", span.text()))
            .at(span, "")
            .help(help)
    }
}

fn name(line: &mut Cursor<'_>, wanted: &str) -> Result<Span, Diagnostic> {
    if !line.rest().starts_with(char::is_alphabetic) {
        return Err(line.expected(wanted));
    }
    Ok(line.take_while(|c| c.is_alphanumeric() || c == '_'))
}

fn features(line: &mut Cursor<'_>) -> Result<Vec<String>, Diagnostic> {
    let mut features = Vec::new();
    if !line.eat("[") {
        return Ok(features);
    }
    loop {
        let feature = line.take_while(|c| c.is_alphanumeric() || "_+-=".contains(c));
        if feature.range.is_empty() {
            return Err(line.expected("a feature"));
        }
        features.push(feature.text().to_owned());
        if line.eat("]") {
            return Ok(features);
        } else if !line.eat(",") {
            return Err(line.expected("`,` or `]`"));
        }
    }
}

fn slash(line: &mut Cursor<'_>) -> Result<Option<(Side, Marks)>, Diagnostic> {
    if line.rest().starts_with("\\\\") {
        return Err(Diagnostic::error("a backslash is doubled")
            .at(line.here(), "")
            .help("that is how a Python string spells it; in a file, write one"));
    }
    let Some((_, side)) =
        [("/", Side::Right), ("\\", Side::Left)].into_iter().find(|(sign, _)| line.eat(sign))
    else {
        return Ok(None);
    };
    if line.eat("_") {
        return Ok(Some((side, Marks::ANY)));
    }
    let signs = line.take_while(|c| c == '.' || c == ',');
    let mark = |sign| if sign == '.' { Marks::NO_CROSSING } else { Marks::NO_COMPOSING };
    Ok(Some((side, signs.text().chars().map(mark).fold(Marks::default(), Marks::with))))
}
