//! Takes patterns apart and makes them fit to be joined, by what their parse shows.

use regex_syntax::ast::parse::Parser;
use regex_syntax::ast::{AssertionKind, Ast, Span};

/// One or more alternatives of a pattern.
pub(super) struct Branch {
    /// Without its `\A`.
    pub pattern: String,
    /// Whether it began with `\A`.
    pub anchored: bool,
}

/// `pattern` with a line end if its last line is a comment, which would swallow what is joined to it.
pub(super) fn end_comment(mut pattern: String) -> String {
    let comments = Parser::new().parse_with_comments(&pattern).map_or(Vec::new(), |parsed| parsed.comments);
    if comments.last().is_some_and(|last| last.span.end.offset == pattern.len()) && !pattern.ends_with('\n') {
        pattern.push('\n');
    }
    pattern
}

/// The alternatives of `pattern`, each on its own, if any begins with `\A`. Otherwise all of it.
pub(super) fn split_anchored(pattern: String) -> Vec<Branch> {
    let text = |span: &Span| &pattern[span.start.offset..span.end.offset];
    let parsed = Parser::new().parse(&pattern);
    let alternatives = match &parsed {
        Ok(Ast::Alternation(alternation)) => &alternation.asts[..],
        _ => parsed.as_ref().map_or(&[][..], std::slice::from_ref),
    };
    // Flags such as `(?i)` go on into the later alternatives.
    let (mut branches, mut flags) = (Vec::new(), String::new());
    for alternative in alternatives {
        let items = match alternative {
            Ast::Concat(concat) => &concat.asts[..],
            only => std::slice::from_ref(only),
        };
        let mut own = text(alternative.span()).to_owned();
        let first = items.iter().find(|item| !matches!(item, Ast::Flags(_)));
        let anchor =
            first.filter(|first| matches!(first, Ast::Assertion(it) if it.kind == AssertionKind::StartText));
        if let Some(anchor) = anchor {
            let start = anchor.span().start.offset - alternative.span().start.offset;
            own.replace_range(start..start + r"\A".len(), "");
        }
        branches.push(Branch { pattern: end_comment(format!("{flags}{own}")), anchored: anchor.is_some() });
        flags.extend(items.iter().filter(|item| matches!(item, Ast::Flags(_))).map(|item| text(item.span())));
    }
    if branches.iter().any(|branch| branch.anchored) {
        branches
    } else {
        vec![Branch { pattern, anchored: false }]
    }
}
