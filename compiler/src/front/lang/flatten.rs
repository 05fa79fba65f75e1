//! Makes plain rules of expansions. Only what an entry point reaches is kept.
//!
//! An option that was put off becomes a phrase of its own, or else starts a *tail*: a hidden nonterminal for all
//! the rest of the alternative. A tail ends where its alternative does, so it forces no decision, and n options
//! take 2n rules where writing them out would take 2ⁿ.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::errors::Resolved;
use super::expand::{Everywhere, Expander, Expansion, Expansions, Slot};
use super::precedence::NO_PRECEDENCE;
use super::shape::{Kind, Make, ShapeId, Shapes};
use crate::base::{Diagnostic, Id, IdVec, Limits};
use crate::grammar::{Grammar, GrammarBuilder, NonterminalId, Precedence, RuleId, Symbol};

/// The departures from the plainest rules that a grammar needs.
#[derive(Default)]
pub(super) struct Remedies {
    pub tails: bool,
    pub uniform: FxHashMap<ShapeId, Everywhere>,
}

pub(super) struct Flattened {
    pub grammar: Grammar,
    pub phrases: IdVec<NonterminalId, Phrase>,
    pub origins: IdVec<RuleId, Origin>,
    /// The expansions of each shape that starts a tail.
    pub choices: FxHashMap<ShapeId, Expansions>,
    pub warnings: Vec<Diagnostic>,
}

/// What a nonterminal stands for.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Phrase {
    Shape(ShapeId),
    Tail(Tail),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Tail {
    /// The first was put off.
    pub symbols: Vec<Slot>,
    head: Head,
}

/// What the rules of a tail take over from the symbols before it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Head {
    /// The alternative: a shape, and the index of a production.
    shape: ShapeId,
    production: usize,
    /// From `#[prec(…)]`.
    declared: Option<Precedence>,
    /// From the tokens.
    lent: Option<Precedence>,
}

/// Where a rule comes from: an expansion of its left side, or of a tail's first symbol.
pub(super) struct Origin {
    pub expansion: Rc<Expansion>,
    /// Its place among the expansions of its shape.
    pub index: usize,
    /// The tail that the rule ends in.
    pub tail: Option<NonterminalId>,
}

/// `builder` has the terminals, and nothing else yet.
pub(super) fn flatten(
    shapes: &Shapes,
    builder: &GrammarBuilder,
    remedies: &Remedies,
    limits: &Limits,
) -> Resolved<Flattened> {
    let mut flattener = Flattener {
        shapes,
        tails: remedies.tails,
        expander: Expander::new(shapes, &builder.terminals, &remedies.uniform, limits),
        builder: builder.clone(),
        phrases: IdVec::default(),
        ids: FxHashMap::default(),
        names: FxHashSet::default(),
        origins: IdVec::default(),
        choices: FxHashMap::default(),
        warnings: Vec::new(),
        warned: FxHashSet::default(),
    };
    let starts =
        shapes.entry_points.iter().map(|&shape| flattener.nonterminal(Phrase::Shape(shape))).collect();
    let mut next = 0;
    while next < flattener.phrases.len() {
        flattener.add_rules(NonterminalId::new(next))?;
        next += 1;
    }
    let Flattener { builder, phrases, origins, choices, warnings, .. } = flattener;
    let mut grammar = builder.finish(starts);
    grammar.yacc = shapes.file.yacc.clone();
    grammar.unbounded = shapes.file.unbounded;
    Ok(Flattened { grammar, phrases, origins, choices, warnings })
}

struct Flattener<'a> {
    shapes: &'a Shapes<'a>,
    tails: bool,
    expander: Expander<'a>,
    builder: GrammarBuilder,
    phrases: IdVec<NonterminalId, Phrase>,
    ids: FxHashMap<Phrase, NonterminalId>,
    names: FxHashSet<String>,
    origins: IdVec<RuleId, Origin>,
    choices: FxHashMap<ShapeId, Expansions>,
    warnings: Vec<Diagnostic>,
    /// The places of the productions that `warnings` are about.
    warned: FxHashSet<std::ops::Range<usize>>,
}

impl Flattener<'_> {
    fn nonterminal(&mut self, phrase: Phrase) -> NonterminalId {
        if let Some(&id) = self.ids.get(&phrase) {
            return id;
        }
        let all = &self.shapes.all;
        let (mut name, span, hidden) = match &phrase {
            &Phrase::Shape(shape) => {
                let hidden = self.shapes.declaration(shape).is_none_or(|rule| rule.name.is_implied());
                (all[shape].name.clone(), &all[shape].span, hidden)
            }
            Phrase::Tail(Tail { symbols, head }) => (
                format!("({})", self.spell(symbols)),
                &all[head.shape].productions[head.production].span,
                true,
            ),
        };
        // Groups that differ only in the values that they keep are spelt alike.
        while !self.names.insert(name.clone()) {
            name.push('\'');
        }
        let id = self.builder.nonterminal(&name);
        self.builder.nonterminals[id].hidden = hidden;
        self.builder.nonterminals[id].span = Some(span.clone());
        self.ids.insert(phrase.clone(), id);
        self.phrases.push(phrase)
    }

    fn add_rules(&mut self, lhs: NonterminalId) -> Resolved<()> {
        let (shape, rest, head) = match self.phrases[lhs].clone() {
            Phrase::Shape(shape) => (shape, Vec::new(), None),
            Phrase::Tail(Tail { symbols, head }) => (symbols[0].shape, symbols[1..].to_vec(), Some(head)),
        };
        let expansions = self.expander.expand(shape)?;
        if let Some(head) = head {
            let span = &self.shapes.all[head.shape].productions[head.production].span;
            self.expander.spend(expansions.len(), expansions.len() * rest.len(), span)?;
            self.choices.insert(shape, Rc::clone(&expansions));
        }
        let mut seen = FxHashMap::default();
        for (index, expansion) in expansions.iter().enumerate() {
            // To yacc, equal alternatives are a conflict, in which each has its own precedence.
            let alternative = self.shapes.file.yacc.as_ref().map(|_| expansion.production);
            let symbols: Vec<_> = expansion.symbols.iter().map(|slot| slot.shape).collect();
            let first = *seen.entry((symbols, alternative)).or_insert(index);
            if first != index {
                self.warn_of_repeat(expansion, &expansions[first]);
                continue;
            }
            let mut head =
                head.unwrap_or(Head { shape, production: expansion.production, declared: None, lent: None });
            head.declared = head.declared.or(expansion.precedence);
            let tail = self.add_rule(lhs, &[&expansion.symbols[..], &rest].concat(), head);
            self.origins.push(Origin { expansion: Rc::clone(expansion), index, tail });
        }
        Ok(())
    }

    /// Gives the tail that the rule ends in.
    fn add_rule(&mut self, lhs: NonterminalId, symbols: &[Slot], mut head: Head) -> Option<NonterminalId> {
        let shapes = self.shapes;
        let cut = symbols.iter().position(|slot| self.tails && shapes.expands(slot.shape));
        let mut rhs = Vec::new();
        for slot in &symbols[..cut.unwrap_or(symbols.len())] {
            let symbol = match shapes.all[slot.shape].kind {
                Kind::Token(terminal) => Symbol::Terminal(terminal),
                _ => Symbol::Nonterminal(self.nonterminal(Phrase::Shape(slot.shape))),
            };
            // The last token that has a precedence gives it. Yacc looks at the last token only.
            let precedence = symbol.terminal().and_then(|token| self.builder.terminals[token].precedence);
            if slot.lends && (precedence.is_some() || shapes.file.yacc.is_some()) {
                head.lent = precedence;
            }
            rhs.push(symbol);
        }
        let tail =
            cut.map(|cut| self.nonterminal(Phrase::Tail(Tail { symbols: symbols[cut..].to_vec(), head })));
        rhs.extend(tail.map(Symbol::Nonterminal));

        let production = &shapes.all[head.shape].productions[head.production];
        let id = self.builder.rule(lhs, rhs);
        let rule = &mut self.builder.rules[id];
        rule.yields = matches!(production.make, Make::Keyword);
        rule.precedence = head.declared.or(head.lent).filter(|&own| own != NO_PRECEDENCE && !rule.yields);
        rule.has_own_precedence = head.declared.is_some() && rule.precedence.is_some();
        rule.span = Some(production.span.clone());
        tail
    }

    fn warn_of_repeat(&mut self, later: &Expansion, earlier: &Expansion) {
        let shape = &self.shapes.all[later.shape];
        let [span, used] = [later, earlier].map(|each| shape.productions[each.production].span.clone());
        if !self.warned.insert(span.range.clone()) {
            return;
        }
        let text = match &later.symbols[..] {
            [] => "nothing".to_owned(),
            symbols => format!("`{}`", self.spell(symbols)),
        };
        let warning = Diagnostic::warning(format!("`{}` can match {text} in two ways", shape.name));
        self.warnings.push(if used.range == span.range {
            warning.at(span, "the way that fills the earlier parts is used")
        } else {
            warning.at(span, "never used for that").at(used, "this is used")
        });
    }

    fn spell(&self, symbols: &[Slot]) -> String {
        let names: Vec<_> = symbols.iter().map(|slot| self.shapes.all[slot.shape].name.as_str()).collect();
        names.join(" ")
    }
}
