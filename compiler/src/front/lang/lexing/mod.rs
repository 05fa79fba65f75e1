//! Makes the lexer, with the declarations for tokens that depend on their context.

mod modes;
mod named;
mod tight;

use self::named::{token, tokens};
pub(super) use self::tight::tighten;
use super::fragments::Fragments;
use super::syntax::{File, Insertion, LayoutDeclaration, Refinement, Term};
use super::vocabulary::Vocabulary;
use crate::base::{Diagnostic, Diagnostics, Limits, Span};
use crate::grammar::{Closer, Layout, LexerEntry, LexerSpec, Lexing, Scanner, TerminalId, Tokens};
use crate::input::lex;

/// The most bytes of trailing context. It is read again at each place where a token could end.
const LONGEST_CONTEXT: usize = 64;

/// Where the tokens of `file` come from.
pub(super) fn source(
    file: &File,
    vocabulary: &Vocabulary,
    limits: &Limits,
    diagnostics: &mut Diagnostics,
) -> Result<Tokens, Diagnostic> {
    let mut spec = match (vocabulary.lexer(), &file.lexing.first) {
        (Some(spec), _) => spec,
        (None, None) => return Ok(Tokens::External),
        (None, Some(first)) => {
            return Err(Diagnostic::error("this grammar reads your own tokens, so it has no lexer")
                .at(first.clone(), ""));
        }
    };
    if file.lexing.first.is_some() {
        lower(file, vocabulary, &mut spec, limits, diagnostics)?;
    } else {
        let (entries, all) = (&vocabulary.entries, Vec::from_iter(0..vocabulary.entries.len()));
        let order = lex::order(entries, &all, spec.bytes, &mut Vec::new(), limits, diagnostics)?;
        spec.entries = order.into_iter().map(|index| entries[index].0.clone()).collect();
    }
    Ok(Tokens::Lexed(spec))
}

/// Gives `spec` its entries and its `Lexing`.
fn lower(
    file: &File,
    vocabulary: &Vocabulary,
    spec: &mut LexerSpec,
    limits: &Limits,
    diagnostics: &mut Diagnostics,
) -> Result<(), Diagnostic> {
    let declared = &file.lexing;
    let mut entries = vocabulary.entries.clone();
    // The vocabulary has reported their errors.
    let fragments = Fragments::new(&file.fragments, spec.bytes, limits, &mut Diagnostics::default());
    for (place, refinement) in &declared.refinements {
        for (entry, _) in entries.iter_mut().filter(|(entry, _)| entry.span.range == place.range) {
            refine(entry, refinement, vocabulary, &fragments, spec.bytes)?;
        }
    }
    for term in &declared.contextual {
        make_contextual(&mut entries, token(vocabulary, term)?);
    }

    let line_breaks = declared.line_breaks.clone().unwrap_or_else(|| vec!["\n".to_owned(), "\r".to_owned()]);
    let mut lexing = Lexing { line_breaks, ..Lexing::default() };
    modes::lower(declared, vocabulary, &entries, &mut lexing)?;
    let mut found = Diagnostics::default();
    lex::order_lexicons(&mut entries, &mut lexing, spec.bytes, limits, &mut found)?;
    report_once(found, diagnostics);

    lexing.layout = declared.layout.as_ref().map(|declared| layout(declared, vocabulary)).transpose()?;
    for (term, insertion) in &declared.insertions {
        insert(&mut lexing, term, insertion, vocabulary)?;
    }
    if let Some((ty, terms, span)) = &declared.scanner {
        lexing.scanner =
            Some(Scanner { ty: ty.to_string(), terminals: tokens(vocabulary, terms)?, span: span.clone() });
    }
    spec.entries = entries.into_iter().map(|(entry, _)| entry).collect();
    spec.lexing = Some(Box::new(lexing));
    Ok(())
}

fn make_contextual(entries: &mut [(LexerEntry, i32)], terminal: TerminalId) {
    for (entry, _) in entries.iter_mut().filter(|(entry, _)| entry.terminal == Some(terminal)) {
        entry.manner.is_contextual = true;
    }
}

/// Modes that share tokens would repeat what is wrong with them.
fn report_once(mut found: Diagnostics, diagnostics: &mut Diagnostics) {
    let mut seen = Vec::new();
    for diagnostic in found.take() {
        let key = (diagnostic.message.clone(), diagnostic.place().map(|place| place.range.clone()));
        if !seen.contains(&key) {
            seen.push(key);
            diagnostics.push(diagnostic);
        }
    }
}

fn refine(
    entry: &mut LexerEntry,
    refinement: &Refinement,
    vocabulary: &Vocabulary,
    fragments: &Fragments,
    bytes: bool,
) -> Result<(), Diagnostic> {
    let manner = &mut entry.manner;
    match refinement {
        Refinement::Join => manner.joins_lines = true,
        Refinement::Tagged { margins, close } => {
            manner.closer = Some(Closer::Tagged { margins: *margins, close: close.clone() });
        }
        Refinement::Heredoc { margins, body } => {
            let body = body.as_ref().map(|body| token(vocabulary, body)).transpose()?;
            manner.closer = Some(Closer::Heredoc { margins: *margins, body });
        }
        Refinement::Trailing { pattern, is_wanted, span } => {
            let pattern = fragments.substitute(pattern, span)?;
            check_trailing(&pattern, bytes, span)?;
            manner.trailing = Some((pattern, *is_wanted));
        }
    }
    Ok(())
}

fn check_trailing(pattern: &str, bytes: bool, span: &Span) -> Result<(), Diagnostic> {
    lex::check_pattern(pattern, bytes, span)?;
    let longest = lex::check_syntax(pattern, bytes, span)?.properties().maximum_len();
    if longest.is_some_and(|longest| longest <= LONGEST_CONTEXT) {
        return Ok(());
    }
    Err(Diagnostic::error(format!("trailing context cannot be longer than {LONGEST_CONTEXT} bytes"))
        .at(span.clone(), "")
        .note("it is read wherever the token could end, and lexing must take linear time")
        .help("bound the repetition, as in `{1,8}`, or leave the choice to the rules"))
}

fn layout(declared: &LayoutDeclaration, vocabulary: &Vocabulary) -> Result<Layout, Diagnostic> {
    let blocks = match &declared.blocks {
        Some([indent, dedent]) => Some([token(vocabulary, indent)?, token(vocabulary, dedent)?]),
        None => None,
    };
    let brackets = tokens(vocabulary, &declared.brackets)?.as_chunks().0.to_vec();
    if let Some(index) = brackets.iter().position(|[open, _]| brackets.iter().any(|[_, close]| open == close))
    {
        return Err(Diagnostic::error("a bracket cannot both open and close")
            .at(declared.brackets[2 * index].span.clone(), "")
            .help("give what lies between two of them a mode"));
    }
    Ok(Layout { newline: token(vocabulary, &declared.newline)?, blocks, brackets })
}

fn insert(
    lexing: &mut Lexing,
    term: &Term,
    insertion: &Insertion,
    vocabulary: &Vocabulary,
) -> Result<(), Diagnostic> {
    let inserted = token(vocabulary, term)?;
    let is_repeated = match insertion {
        Insertion::After(terms) => {
            let after = tokens(vocabulary, terms)?;
            let is_repeated = lexing.terminators.iter().any(|(token, _)| after.contains(token));
            lexing.terminators.extend(after.into_iter().map(|token| (token, inserted)));
            is_repeated
        }
        Insertion::Stuck { before } => {
            lexing.stuck.replace((inserted, tokens(vocabulary, before)?)).is_some()
        }
        Insertion::SameLine => lexing.same_line.replace(inserted).is_some(),
        Insertion::Adjacent => lexing.adjacent.replace(inserted).is_some(),
    };
    if is_repeated {
        return Err(Diagnostic::error("another token is already inserted there").at(term.span.clone(), ""));
    }
    Ok(())
}
