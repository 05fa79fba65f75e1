//! Keeps the grouping of what a `macro_rules!` macro passes as `$x:expr`, `$x:ty` or `$x:pat`.
//!
//! Such a group is invisible, and text has no way to spell that. Parentheses keep an operand whole, but are wrong
//! around much else: a literal in a rule, a block, an attribute, the end of a range. So they go only where they matter.

use proc_macro2::{Delimiter, Group, Spacing, TokenTree};
use syn::parse::Parser;
use syn::{Expr, Pat, Type};

/// Whether the invisible `group` needs parentheses, with `next` after it.
pub(super) fn needs_parentheses(group: &Group, next: Option<&TokenTree>) -> bool {
    if let Ok(expression) = syn::parse2(group.stream()) {
        return could_come_apart(&expression, next);
    }
    match syn::parse2(group.stream()) {
        Ok(Type::TraitObject(object)) => object.bounds.len() > 1,
        Ok(Type::ImplTrait(opaque)) => opaque.bounds.len() > 1,
        _ => matches!(Pat::parse_multi.parse2(group.stream()), Ok(Pat::Or(_))),
    }
}

fn could_come_apart(expression: &Expr, next: Option<&TokenTree>) -> bool {
    let ends =
        next.is_none() || matches!(next, Some(TokenTree::Punct(punct)) if ",;".contains(punct.as_char()));
    match expression {
        Expr::Group(group) => could_come_apart(&group.expr, next),
        Expr::Binary(_) | Expr::Assign(_) | Expr::Cast(_) | Expr::Range(_) | Expr::Struct(_) => true,
        // These take in all that follows.
        Expr::Closure(_) | Expr::Return(_) | Expr::Break(_) => !ends,
        // At the start of a statement, these would end it.
        Expr::If(_) | Expr::Match(_) | Expr::Loop(_) | Expr::Unsafe(_) | Expr::Const(_) => {
            !ends && (is_postfix(next) || matches!(next, Some(TokenTree::Punct(_))) || is_word(next, "as"))
        }
        // A block may also end an alternative, and the next may begin with `(`, `!`, `@` or `#`.
        Expr::Block(_) => {
            is_word(next, "as")
                || matches!(next, Some(TokenTree::Punct(punct)) if "+-*/%^&<>=.?".contains(punct.as_char()))
        }
        Expr::Unary(_) | Expr::Reference(_) | Expr::RawAddr(_) | Expr::Field(_) => is_postfix(next),
        Expr::Lit(literal) => is_postfix(next) && quote::quote!(#literal).to_string().starts_with('-'),
        _ => false,
    }
}

/// Whether `token` begins a call, an index, a field or `?`, which bind tighter than any prefix.
fn is_postfix(token: Option<&TokenTree>) -> bool {
    match token {
        Some(TokenTree::Group(group)) => {
            matches!(group.delimiter(), Delimiter::Parenthesis | Delimiter::Bracket)
        }
        Some(TokenTree::Punct(punct)) => {
            punct.as_char() == '?' || punct.as_char() == '.' && punct.spacing() == Spacing::Alone
        }
        _ => false,
    }
}

fn is_word(token: Option<&TokenTree>, word: &str) -> bool {
    matches!(token, Some(TokenTree::Ident(ident)) if ident == word)
}
