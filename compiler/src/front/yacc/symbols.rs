//! The symbols of a yacc file: which spellings are one symbol, which are tokens, and which can be complete.

use rustc_hash::{FxHashMap, FxHashSet};

use super::syntax::{Alternative, Class, File, Mention, Spelling};
use crate::base::{Diagnostic, Diagnostics, Error, Id, IdVec, Span, closest, define_id};
use crate::grammar::{self, GrammarBuilder, Nonterminal, NonterminalId, TerminalId};

define_id!(pub(super) SymbolId);

/// How many undefined names get a suggestion, each of which costs a pass over all names.
const MOST_SUGGESTIONS: usize = 50;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Token,
    /// The token `error`.
    Recovery,
    Nonterminal,
    /// A name that nothing has declared or defined so far.
    Undefined,
}

pub(super) struct Symbol {
    /// Where it first appears, by its own spelling and not by an alias.
    pub mention: Mention,
    pub role: Role,
    pub tag: Option<Span>,
    pub number: Option<usize>,
    pub alias: Option<Span>,
    pub has_precedence: bool,
}

#[derive(Default)]
pub(super) struct Symbols {
    pub all: IdVec<SymbolId, Symbol>,
    pub starts: Vec<SymbolId>,
    ids: FxHashMap<Spelling, SymbolId>,
    /// The symbols that no text can complete. Yacc drops them, with all that needs them.
    unproductive: FxHashSet<SymbolId>,
}

impl Symbols {
    pub fn new(file: &File, diagnostics: &mut Diagnostics) -> Result<Self, Error> {
        let mut symbols = Self::default();
        symbols.join_aliases(file, diagnostics);
        symbols.declare(file, diagnostics);
        symbols.define(file, diagnostics);
        symbols.check_uses(file, diagnostics);
        diagnostics.check()?;
        symbols.find_productive(file, diagnostics);
        diagnostics.check()?;
        Ok(symbols)
    }

    pub fn id(&self, mention: &Mention) -> SymbolId {
        self.ids[&mention.spelling]
    }

    pub fn is_productive(&self, alternative: &Alternative) -> bool {
        alternative.mentions().all(|mention| !self.unproductive.contains(&self.id(mention)))
    }

    fn intern(&mut self, mention: &Mention) -> SymbolId {
        if let Some(&id) = self.ids.get(&mention.spelling) {
            return id;
        }
        let (role, number) = match &mention.spelling {
            Spelling::Name(name) => match name.as_str() {
                "error" | "YYerror" => (Role::Recovery, None),
                "YYEOF" => (Role::Token, Some(0)),
                "YYUNDEF" => (Role::Token, None),
                _ => (Role::Undefined, None),
            },
            Spelling::Character(_) | Spelling::Text(_) => (Role::Token, None),
        };
        let symbol =
            Symbol { mention: mention.clone(), role, tag: None, number, alias: None, has_precedence: false };
        let id = self.all.push(symbol);
        self.ids.insert(mention.spelling.clone(), id);
        id
    }

    /// Comes first, since a string may be used above the `%token` that makes it an alias.
    fn join_aliases(&mut self, file: &File, diagnostics: &mut Diagnostics) {
        for declared in
            file.declared.iter().filter(|each| !matches!(each.mention.spelling, Spelling::Text(_)))
        {
            let id = self.intern(&declared.mention);
            let Some(alias) = &declared.alias else { continue };
            let owner = self.ids.get(&alias.spelling).copied();
            if owner.is_none() && self.all[id].alias.is_none() {
                self.ids.insert(alias.spelling.clone(), id);
                self.all[id].alias = Some(alias.span.clone());
            } else if owner != Some(id) {
                diagnostics.push(
                    Diagnostic::warning("a token has one alias, and an alias one token")
                        .at(alias.span.clone(), "ignored, as it is by bison")
                        .at(self.all[owner.unwrap_or(id)].alias.clone(), "this holds"),
                );
            }
        }
    }

    fn declare(&mut self, file: &File, diagnostics: &mut Diagnostics) {
        for declared in &file.declared {
            let id = match declared.class {
                Class::Token => self.give_role(&declared.mention, Role::Token, diagnostics),
                Class::Nonterminal => self.give_role(&declared.mention, Role::Nonterminal, diagnostics),
                Class::Either => self.intern(&declared.mention),
            };
            let symbol = &mut self.all[id];
            symbol.tag = declared.tag.clone().or(symbol.tag.take());
            symbol.number = declared.number.or(symbol.number);
        }
        let mut ranked = FxHashMap::default();
        for token in file.levels.iter().flat_map(|level| &level.tokens) {
            let id = self.id(token);
            self.all[id].has_precedence = true;
            if let Some(earlier) = ranked.insert(id, token.span.clone()) {
                diagnostics.push(
                    Diagnostic::error("a token is given a precedence twice")
                        .at(token.span.clone(), "here")
                        .at(earlier, "and here"),
                );
            }
        }
    }

    fn define(&mut self, file: &File, diagnostics: &mut Diagnostics) {
        for rule in &file.rules {
            self.give_role(&rule.name, Role::Nonterminal, diagnostics);
        }
        // `%prec` declares its token.
        for alternative in file.rules.iter().flat_map(|rule| &rule.alternatives) {
            if let Some(token) = &alternative.precedence {
                self.give_role(token, Role::Token, diagnostics);
            }
        }
        let first = std::slice::from_ref(&file.rules[0].name);
        for start in if file.starts.is_empty() { first } else { &file.starts } {
            let id = self.intern(start);
            if self.all[id].role != Role::Nonterminal {
                let message = format!("the start symbol `{}` has no rules", start.span.text());
                diagnostics.push(Diagnostic::error(message).at(start.span.clone(), ""));
            }
            self.starts.push(id);
        }
    }

    fn give_role(&mut self, mention: &Mention, role: Role, diagnostics: &mut Diagnostics) -> SymbolId {
        let id = self.intern(mention);
        let symbol = &mut self.all[id];
        if symbol.role == Role::Undefined {
            symbol.role = role;
        } else if (symbol.role == Role::Nonterminal) != (role == Role::Nonterminal) {
            let message = format!("`{}` cannot be both a token and a rule", mention.span.text());
            let first = Some(symbol.mention.span.clone()).filter(|first| first.range != mention.span.range);
            diagnostics.push(
                Diagnostic::error(message).at(mention.span.clone(), "").at(first, "it first appears here"),
            );
        }
        id
    }

    fn check_uses(&mut self, file: &File, diagnostics: &mut Diagnostics) {
        let mut first_uses = FxHashMap::default();
        for mention in file.rules.iter().flat_map(|rule| &rule.alternatives).flat_map(Alternative::mentions) {
            let id = self.intern(mention);
            first_uses.entry(id).or_insert(&mention.span);
        }
        let mut undefined = 0;
        for (id, symbol) in self.all.iter() {
            let Some(&span) = first_uses.get(&id) else { continue };
            if symbol.role == Role::Undefined {
                undefined += 1;
                diagnostics.push(self.not_defined(span, undefined <= MOST_SUGGESTIONS));
            } else if symbol.number == Some(0) {
                diagnostics.push(
                    Diagnostic::warning("a rule of mal cannot read the end of input")
                        .at(span.clone(), "this becomes an ordinary token")
                        .help("have your lexer give it last, where these rules expect it"),
                );
            }
        }
    }

    fn not_defined(&self, span: &Span, suggest: bool) -> Diagnostic {
        let defined = self.all.values().iter().filter(|symbol| suggest && symbol.role != Role::Undefined);
        let error = Diagnostic::error(format!("`{}` is not defined", span.text())).at(span.clone(), "");
        match closest(span.text(), defined.map(|symbol| symbol.mention.span.text())) {
            Some(meant) => error.did_you_mean(span.clone(), meant),
            None => error.help("declare it with `%token`, or give it rules"),
        }
    }

    fn find_productive(&mut self, file: &File, diagnostics: &mut Diagnostics) {
        // In this outline every symbol is a nonterminal.
        let nonterminal = |id: SymbolId| NonterminalId::new(id.index());
        let mut builder = GrammarBuilder::new();
        for symbol in self.all.values() {
            let lhs = builder.nonterminals.push(Nonterminal {
                name: String::new(),
                hidden: true,
                copy_of: None,
                span: None,
            });
            if symbol.role != Role::Nonterminal {
                builder.rule(lhs, vec![grammar::Symbol::Terminal(TerminalId::UNKNOWN)]);
            }
        }
        for rule in &file.rules {
            for alternative in &rule.alternatives {
                let rhs = alternative
                    .mentions()
                    .map(|each| grammar::Symbol::Nonterminal(nonterminal(self.id(each))));
                builder.rule(nonterminal(self.id(&rule.name)), rhs.collect());
            }
        }
        let outline = builder.finish(vec![nonterminal(self.starts[0])]);
        let productive = outline.productive(&outline.all_rules());
        for (id, Symbol { mention, .. }) in self.all.iter() {
            if productive.contains(nonterminal(id)) {
                continue;
            }
            self.unproductive.insert(id);
            let message = format!("`{}` can never be complete", mention.span.text());
            if self.starts.contains(&id) {
                diagnostics.push(
                    Diagnostic::error(message).at(mention.span.clone(), "so the grammar has no sentence"),
                );
            } else {
                let label = "yacc drops it with all that needs it, so those are kept as comments";
                diagnostics.push(Diagnostic::warning(message).at(mention.span.clone(), label));
            }
        }
    }
}
