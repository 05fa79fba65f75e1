//! Reads a lexicon in NLTK's format, line by line. Directives are comments to NLTK, so it loads the same file.

mod categories;
mod cursor;
mod terms;

use std::sync::Arc;

use mal_runtime::lambda::Term;
use rustc_hash::{FxHashMap, FxHashSet};

use self::categories::Names;
use self::cursor::Cursor;
use super::category::{Categories, Category, Functor, Marks, Shape};
use super::combinator::Combinators;
use crate::base::{Diagnostic, Diagnostics, Error, IdVec, Limits, Source, Span, define_id};

define_id!(pub(super) EntryId);

/// After this many, the rest of the file is not read.
const MOST_ERRORS: usize = 20;

pub(super) struct Lexicon {
    pub source: Arc<Source>,
    pub categories: Categories,
    /// The category of a sentence.
    pub start: Category,
    pub primitives: Vec<(String, Category)>,
    /// In order of first sight.
    pub words: Vec<Word>,
    pub entries: IdVec<EntryId, Entry>,
    pub combinators: Option<Combinators>,
    pub unary: Vec<Declared>,
    /// The place of each word in `words`.
    #[cfg(feature = "parse")]
    pub places: FxHashMap<String, usize>,
    /// Whether any entry has semantics.
    #[cfg(feature = "parse")]
    pub has_semantics: bool,
}

pub(super) struct Word {
    pub text: String,
    pub entries: Vec<EntryId>,
}

pub(super) struct Entry {
    /// Its place in `Lexicon::words`.
    pub word: usize,
    pub category: Category,
    /// In normal form.
    pub meaning: Term,
    pub span: Span,
}

/// `#!unary name: input => output {meaning}`
pub(super) struct Declared {
    pub name: String,
    pub input: Category,
    pub output: Category,
    pub meaning: Option<Term>,
    pub span: Span,
}

pub(super) fn read(
    source: &Arc<Source>,
    start: Option<&str>,
    limits: &Limits,
    d: &mut Diagnostics,
) -> Result<Lexicon, Error> {
    // Primitives are known on every line, and families in every directive.
    let mut lines = Vec::new();
    for pass in [Line::Primitives, Line::Definition, Line::Directive] {
        lines.extend(Cursor::lines(source).filter_map(classify).filter(|&(kind, _)| kind == pass));
    }
    let mut reader = Reader {
        names: Names::default(),
        entries: Vec::new(),
        combinators: None,
        unary: Vec::new(),
        limits,
        warnings: d,
    };
    if !lines.iter().any(|&(kind, _)| kind == Line::Primitives) {
        let place = lines.first().map_or(source.span(0..0), |(_, line)| line.rest_span());
        return Err(Diagnostic::error("the lexicon declares no primitive categories")
            .at(place, "")
            .help("begin with a line such as `:- S, NP, N`, whose first name is the category of a sentence")
            .into());
    }
    let errors = lines.into_iter().filter_map(|(kind, line)| reader.line(kind, line).err());
    let errors: Vec<_> = errors.take(MOST_ERRORS).collect();
    reader.warnings.extend(errors);
    reader.warnings.check()?;
    if reader.entries.is_empty() {
        return Err(Diagnostic::error("the lexicon has no entries")
            .at(source.span(0..0), "")
            .help("write each as `word => category`")
            .into());
    }
    let start = match start {
        Some(text) => reader.start(text)?,
        None => reader.names.primitives[0].1,
    };
    Ok(reader.finish(source, start))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Line {
    Primitives,
    Definition,
    Directive,
}

fn classify(mut line: Cursor<'_>) -> Option<(Line, Cursor<'_>)> {
    let kind = if line.eat("#!") {
        line.rest().starts_with(char::is_alphabetic).then_some(Line::Directive)?
    } else if line.eat(":-") {
        Line::Primitives
    } else {
        Line::Definition
    };
    line.drop_comment();
    (kind == Line::Primitives || !line.rest().is_empty()).then_some((kind, line))
}

struct Reader<'a> {
    names: Names,
    entries: Vec<(Span, Category, Option<Term>)>,
    combinators: Option<(Combinators, Span)>,
    unary: Vec<Declared>,
    limits: &'a Limits,
    warnings: &'a mut Diagnostics,
}

impl Reader<'_> {
    fn line(&mut self, kind: Line, mut line: Cursor<'_>) -> Result<(), Diagnostic> {
        match kind {
            Line::Primitives => self.names.declare(&mut line),
            Line::Definition => self.definition(line),
            Line::Directive => self.directive(line),
        }
    }

    fn definition(&mut self, mut line: Cursor<'_>) -> Result<(), Diagnostic> {
        let name = line.headword()?;
        if line.eat("::") {
            let body = self.right_side(&mut line);
            // A family that failed is still known, so that its uses add no errors.
            self.names.define(&name, body.as_ref().ok().map(|body| body.0), self.warnings);
            if body?.1.is_some() {
                let warning = Diagnostic::warning("the semantics of a family are ignored, as in NLTK");
                self.warnings.push(warning.at(name, "").help("write them on each word"));
            }
            return Ok(());
        }
        line.eat_arrow();
        let (category, meaning) = self.right_side(&mut line)?;
        let text = name.text();
        if text.chars().count() > 2
            && text.starts_with(['"', '\'', '“', '‘'])
            && text.ends_with(['"', '\'', '”', '’'])
        {
            let warning = Diagnostic::warning("these quotes are part of the word");
            self.warnings.push(warning.at(name.clone(), "").help("a lexicon's words are written bare"));
        }
        self.entries.push((name, mark_coordinator(&mut self.names.table, category), meaning));
        Ok(())
    }

    /// `category {meaning}`, up to the end of the line.
    fn right_side(&mut self, line: &mut Cursor<'_>) -> Result<(Category, Option<Term>), Diagnostic> {
        let category = self.names.category(line, self.limits, self.warnings)?;
        let meaning = line.rest().starts_with('{').then(|| terms::read(line, self.limits, self.warnings));
        let meaning = meaning.transpose()?;
        match line.rest() {
            "" => Ok((category, meaning)),
            rest if rest.starts_with(['|', ',']) => Err(line
                .expected("the end of the line")
                .help("give each category of a word a line of its own")),
            _ if meaning.is_some() => Err(line.expected("the end of the line")),
            _ => Err(line.expected("a slash, `{` or the end of the line")),
        }
    }

    fn directive(&mut self, mut line: Cursor<'_>) -> Result<(), Diagnostic> {
        let keyword = line.take_while(char::is_alphabetic);
        match keyword.text() {
            "combinators" => {
                line.eat(":");
                let set =
                    line.rest().parse().map_err(|cause| Diagnostic::error(cause).at(line.rest_span(), ""))?;
                match self.combinators.replace((set, keyword.clone())) {
                    Some((_, first)) => Err(Diagnostic::error("the combinators are declared twice")
                        .at(keyword, "")
                        .at(first, "first here")),
                    None => Ok(()),
                }
            }
            "unary" => self.unary(line),
            unknown => {
                let warning =
                    Diagnostic::warning(format!("`#!{unknown}` is no directive, and is read as a comment"));
                self.warnings
                    .push(warning.at(keyword, "").help("the directives are `#!combinators` and `#!unary`"));
                Ok(())
            }
        }
    }

    fn unary(&mut self, mut line: Cursor<'_>) -> Result<(), Diagnostic> {
        const FORM: &str = "write `#!unary name: input => output`, with an optional `{meaning}`";
        let span = line.take_while(|c| c.is_alphanumeric() || c == '_');
        if span.range.is_empty() || !line.eat(":") {
            return Err(line.expected("a name and `:`").help(FORM));
        }
        let input = self.names.category(&mut line, self.limits, self.warnings)?;
        if !line.eat_arrow() {
            return Err(line.expected("`=>`").help(FORM));
        }
        let (output, meaning) = self.right_side(&mut line)?;
        let name = span.text().to_owned();
        if let Some(first) = self.unary.iter().find(|rule| rule.name == name) {
            let error = Diagnostic::error(format!("two unary rules are named `{name}`"));
            return Err(error.at(span, "").at(first.span.clone(), "first here"));
        }
        self.unary.push(Declared { name, input, output, meaning, span });
        Ok(())
    }

    /// The category that `--start` names.
    fn start(&mut self, text: &str) -> Result<Category, Error> {
        let source = Source::new("--start", text.replace('\n', " "));
        let mut line = Cursor::lines(&source).next().expect("any text has a line");
        let wrong = |cause: &str| Error::misuse(format!("`{text}` is no category of the lexicon: {cause}"));
        match self.names.category(&mut line, self.limits, self.warnings) {
            Ok(category) if line.rest().is_empty() => Ok(category),
            Ok(_) => Err(wrong("text follows its end")),
            Err(error) => Err(wrong(&error.message)),
        }
    }

    fn finish(self, source: &Arc<Source>, start: Category) -> Lexicon {
        let (mut seen, mut places) = (FxHashSet::default(), FxHashMap::default());
        let mut by_word: Vec<Vec<_>> = Vec::new();
        for entry @ (span, category, meaning) in &self.entries {
            if !seen.insert((span.text(), category, meaning)) {
                self.warnings
                    .push(Diagnostic::warning("this entry repeats an earlier one").at(span.clone(), ""));
                continue;
            }
            let place = *places.entry(span.text().to_owned()).or_insert(by_word.len());
            by_word.resize_with(by_word.len().max(place + 1), Vec::new);
            by_word[place].push(entry);
        }

        let (mut words, mut entries) = (Vec::new(), IdVec::default());
        for (word, of_word) in by_word.iter().enumerate() {
            let text = of_word[0].0.text().to_owned();
            let ids = of_word.iter().enumerate().map(|(index, (span, category, meaning))| {
                let meaning = meaning.clone().unwrap_or_else(|| match of_word.len() {
                    1 => Term::constant(&text),
                    _ => Term::constant(&format!("{text}_{}", index + 1)),
                });
                entries.push(Entry { word, category: *category, meaning, span: span.clone() })
            });
            words.push(Word { entries: ids.collect::<Vec<_>>(), text });
        }
        Lexicon {
            source: Arc::clone(source),
            categories: self.names.table,
            start,
            primitives: self.names.primitives,
            words,
            entries,
            combinators: self.combinators.map(|(set, _)| set),
            unary: self.unary,
            #[cfg(feature = "parse")]
            places,
            #[cfg(feature = "parse")]
            has_semantics: self.entries.iter().any(|(_, _, meaning)| meaning.is_some()),
        }
    }
}

/// Marks the slashes of `(var\var)/var` or its mirror image.
fn mark_coordinator(table: &mut Categories, category: Category) -> Category {
    let Some(outer) = table.as_functor(category) else { return category };
    let Some(inner) = table.as_functor(outer.result) else { return category };
    let is_variable = |part: Category| matches!(table[part].shape, Shape::Variable(_));
    if inner.side == outer.side
        || ![inner.result, inner.argument, outer.argument].into_iter().all(is_variable)
    {
        return category;
    }
    let result = table.functor(Functor { marks: inner.marks.with(Marks::COORDINATING), ..inner });
    table.functor(Functor { result, marks: outer.marks.with(Marks::COORDINATING), ..outer })
}
