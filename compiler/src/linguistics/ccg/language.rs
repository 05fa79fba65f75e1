//! The compiled grammar as a `Language`. Production `i` is rule `i`, and its action builds a
//! `mal_runtime::lambda::Derivation`.

use mal_runtime::lambda::Term;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};
use rustc_hash::FxHashMap;

use super::base::Base;
use super::category::Notation;
use super::closed::Body;
use super::compiled::Compiled;
use crate::base::{Diagnostic, Id, IdVec};
use crate::grammar::{Code, Grammar, GrammarBuilder, Language, RuleAction, Semantics, Symbol, TokenValue};

/// The words, and a start symbol with no rules.
pub(super) fn vocabulary(base: &Base) -> Grammar {
    let mut builder = words(base);
    let start = builder.nonterminal(&base.lexicon.categories.text(base.start(), Notation::Label));
    builder.finish(vec![start])
}

fn words(base: &Base) -> GrammarBuilder {
    let mut builder = GrammarBuilder::new();
    for word in &base.lexicon.words {
        let terminal = builder.literal(&word.text);
        builder.terminals[terminal].span = Some(base.lexicon.entries[word.entries[0]].span.clone());
    }
    builder
}

pub(super) fn no_sentences(base: &Base) -> Diagnostic {
    let start = base.lexicon.categories.text(base.start(), Notation::Lexicon);
    Diagnostic::error(format!("no words of `{}` combine to `{start}`", base.lexicon.source.name)).note(
        format!("a sentence is the first primitive, with no features; the combinators are {}", base.set),
    )
}

pub(super) fn grammar(base: &Base, compiled: &Compiled) -> Result<Grammar, Diagnostic> {
    let root = *compiled.closed.roots.first().ok_or_else(|| no_sentences(base))?;
    let mut builder = words(base);
    let ids: IdVec<_, _> = compiled.names.values().iter().map(|name| builder.nonterminal(name)).collect();
    let rhs = |body: Body| match body {
        Body::Word(entry) => vec![Symbol::Terminal(Base::terminal(base.lexicon.entries[entry].word))],
        _ => body.children().map(|child| Symbol::Nonterminal(ids[child])).collect::<Vec<_>>(),
    };
    let (mut alike, mut detours) = (FxHashMap::default(), Vec::new());
    for &(phrase, body) in &compiled.closed.productions {
        *alike.entry((phrase, rhs(body))).or_insert(0) += 1;
    }
    for &(phrase, body) in &compiled.closed.productions {
        let (mut lhs, key) = (ids[phrase], (phrase, rhs(body)));
        // Rules that differ only in meaning get names of their own, so that a written grammar keeps each and a
        // marked example can choose one.
        if alike[&key] > 1 {
            lhs = builder.nonterminal(&format!("{}@{}", compiled.names[phrase], detours.len() + 1));
            builder.nonterminals[lhs].hidden = true;
            detours.push((ids[phrase], lhs));
        }
        let rule = builder.rule(lhs, key.1);
        if let Body::Word(entry) = body {
            builder.rules[rule].span = Some(base.lexicon.entries[entry].span.clone());
        }
    }
    for (lhs, hidden) in detours {
        builder.rule(lhs, vec![Symbol::Nonterminal(hidden)]);
    }
    Ok(builder.finish(vec![ids[root]]))
}

pub(super) fn language(base: &Base, compiled: &Compiled) -> Result<Language, Diagnostic> {
    let grammar = grammar(base, compiled)?;
    let mut items = TokenStream::new();
    let entries: IdVec<_, _> = (base.lexicon.entries.iter())
        .map(|(id, entry)| {
            define(&mut items, format_ident!("CCG_ENTRY_{}", id.index()), base.word(id), &entry.meaning)
        })
        .collect();
    let schemas: IdVec<_, _> = (compiled.schemas.iter())
        .map(|(id, rule)| {
            define(&mut items, format_ident!("CCG_RULE_{}", id.index()), &rule.name, &rule.meaning)
        })
        .collect();

    let actions = compiled.closed.productions.iter().map(|&(phrase, body)| {
        let label = &compiled.names[phrase];
        let (build, rule, bindings, children) = match body {
            Body::Word(entry) => (quote!(entry), &entries[entry], vec![quote!(word)], quote!(word)),
            Body::Unary(schema, _) => {
                (quote!(phrase), &schemas[schema], vec![quote!(input)], quote!([input]))
            }
            Body::Binary(schema, ..) => {
                (quote!(phrase), &schemas[schema], vec![quote!(left), quote!(right)], quote!([left, right]))
            }
        };
        let body = quote!(::mal_runtime::lambda::Derivation::#build(#label, &#rule, #children));
        let bindings: Vec<_> = bindings.into_iter().map(Some).collect();
        RuleAction::Code(Code { bindings, spans: Vec::new(), body, fallible: false })
    });
    let detours = std::iter::repeat_with(|| RuleAction::Forward(0));
    let semantics = Semantics {
        items,
        error: None,
        generics: Default::default(),
        parameters: Vec::new(),
        recovers_tokens: false,
        predicates: Vec::new(),
        external: None,
        terminals: IdVec::filled(grammar.terminals.len(), TokenValue::Text),
        types: IdVec::filled(
            grammar.nonterminals.len(),
            syn::parse_quote!(::mal_runtime::lambda::Derivation<'input>),
        ),
        actions: actions.chain(detours).take(grammar.rules.len()).collect(),
    };
    Ok(Language { semantics: Some(semantics), ..Language::of_words(grammar) })
}

/// Adds the static for one entry or rule. Learning may drop all of its uses.
fn define(items: &mut TokenStream, ident: Ident, name: &str, meaning: &Term) -> Ident {
    let (code, names) = meaning.code();
    let code = code.iter().map(|&node| Literal::u64_unsuffixed(node));
    let comment = format!(" {}", format!("{name}: {meaning}").replace('\\', "λ").escape_debug());
    items.extend(quote! {
        #[doc = #comment]
        #[allow(dead_code)]
        static #ident: ::mal_runtime::lambda::Rule = ::mal_runtime::lambda::Rule {
            name: #name,
            meaning: ::mal_runtime::lambda::Term::from_code(&[#(#code),*], #names),
        };
    });
    ident
}
