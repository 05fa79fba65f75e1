//! Reads a grammar's files into one `File`. An `include` stands for the declarations of the file that it names.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use proc_macro2::{Delimiter, TokenTree};

use super::cursor::{Cursor, Parsed, Text};
use crate::base::{Diagnostic, Diagnostics, Error, Limit, Limits, Source, Span};
use crate::front::lang::accents::{Accents, Composed};
use crate::front::lang::syntax::{File, Input, RuleDeclaration};

/// Gives the file that an `include` at some place names, or `None` if the grammar has it already.
type Include<'a> = dyn FnMut(&str, &Span, &mut Diagnostics) -> Parsed<Option<Arc<Source>>> + 'a;

/// All that the meaning of a grammar's text depends on.
#[derive(Default)]
pub(crate) struct Surroundings<'a> {
    pub accents: Accents,
    /// The Cargo features that are on.
    pub features: &'a [String],
    /// `None` where the text is no file.
    pub include: Option<&'a mut Include<'a>>,
}

pub(in crate::front::lang) fn file(
    source: &Arc<Source>,
    surroundings: Surroundings,
    limits: &Limits,
    diagnostics: &mut Diagnostics,
) -> Result<File, Error> {
    let mut file = declarations(source, surroundings, limits, diagnostics)?;
    diagnostics.check()?;
    super::lexing::declare_tokens(&mut file)?;
    if let (None, Some(Input::Tokens { failure, .. })) = (&file.error, &file.input) {
        file.error = failure.as_deref().cloned();
    }
    Ok(file)
}

/// Those that have no syntax error, as they were written.
pub(in crate::front::lang) fn declarations(
    source: &Arc<Source>,
    surroundings: Surroundings,
    limits: &Limits,
    diagnostics: &mut Diagnostics,
) -> Result<File, Error> {
    let mut reader =
        Reader { file: File::default(), implied: Rc::default(), surroundings, limits, diagnostics };
    reader.read(source, 0)?;
    let Reader { mut file, implied, .. } = reader;
    file.rules.append(&mut implied.borrow_mut());
    Ok(file)
}

/// The names after each `include` in `source`.
pub(crate) fn includes(source: &Arc<Source>, limits: &Limits) -> Vec<String> {
    let mut names = Vec::new();
    if source.text.contains("include")
        && let Ok(mut cursor) = Cursor::new(source, limits)
    {
        while !cursor.is_done() {
            match cursor.include() {
                Some(name) => names.extend(name.map(|name| name.value)),
                None => cursor.at += 1,
            }
        }
    }
    names
}

struct Reader<'a, 'b> {
    file: File,
    implied: Rc<RefCell<Vec<RuleDeclaration>>>,
    surroundings: Surroundings<'a>,
    limits: &'b Limits,
    diagnostics: &'b mut Diagnostics,
}

impl Reader<'_, '_> {
    /// After a syntax error it goes on from the next `;`.
    fn read(&mut self, source: &Arc<Source>, depth: usize) -> Parsed<()> {
        let composed = Composed::new(source, self.surroundings.accents);
        let mut cursor = Cursor::new(&composed.source, self.limits)?;
        (cursor.features, cursor.mid_rules) = (self.surroundings.features, Rc::clone(&self.implied));
        self.file.sources.extend(cursor.peek(0).map(|first| (Arc::clone(&composed.source), first.span())));
        while !cursor.is_done() {
            let start = cursor.at;
            if let Err(error) = self.declaration(&mut cursor, depth) {
                self.diagnostics.push(error);
                // A declaration that ends in braces needs no `;`.
                let past_braces = cursor.at > start
                    && matches!(&cursor.tokens[cursor.at - 1], TokenTree::Group(g) if g.delimiter() == Delimiter::Brace);
                if !past_braces {
                    cursor.skip_to(&[";"]);
                }
            }
            while cursor.eat(";") {}
        }
        composed.restore(&mut self.file);
        Ok(())
    }

    fn declaration(&mut self, cursor: &mut Cursor, depth: usize) -> Parsed<()> {
        let (before, attributes) = (cursor.at, cursor.attributes(&["cfg", "priority", "name", "tight"])?);
        match cursor.include() {
            Some(name) if attributes.is_off => name.map(drop),
            Some(name) => self.include(name?, depth + 1),
            None if attributes.is_off && cursor.punct_at(1, "+=") => {
                cursor.at += 3;
                cursor.body().map(drop)
            }
            None if attributes.is_off => cursor.declaration(attributes, before, &mut File::default()),
            None => cursor.declaration(attributes, before, &mut self.file),
        }
    }

    fn include(&mut self, Text { value, span, .. }: Text, depth: usize) -> Parsed<()> {
        self.limits.check(Limit::Nesting, depth).map_err(|error| error.at(span.clone(), ""))?;
        let Some(include) = &mut self.surroundings.include else {
            return Err(Diagnostic::error("only a file can include another")
                .at(span, "")
                .help(r#"put the grammar in a file, and write `grammar!("src/name.mal")`"#));
        };
        match include(&value, &span, self.diagnostics)? {
            Some(source) => self.read(&source, depth),
            None => Ok(()),
        }
    }
}

impl Cursor<'_> {
    /// Reads `include "name"`, if that comes next.
    fn include(&mut self) -> Option<Parsed<Text>> {
        let found = matches!(self.peek(1), Some(TokenTree::Literal(_))) && self.eat_word("include");
        found.then(|| self.text("a file's name in quotes"))
    }
}
