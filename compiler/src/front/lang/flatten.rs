//! Makes plain rules of shapes.
//!
//! A reduction forces a decision, so groups, options and `inline` rules are expanded where they are used:
//! `A? B` becomes `A B` and `B`. A rule of single tokens is expanded where it is an operator, so that each operator
//! has a rule, and so a precedence, of its own. Only what an entry point reaches is kept.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::precedence::NO_PRECEDENCE;
use super::resolve::{Resolved, too_large};
use super::shape::{Kind, Make, Production, ShapeId, Shapes};
use crate::base::{Diagnostic, Diagnostics, Id, IdVec, Limit, Limits, Span};
use crate::grammar::{Grammar, GrammarBuilder, NonterminalId, Precedence, RuleId, Symbol};

/// The most rules that options and groups may multiply one alternative into. Later ones become nonterminals.
const MOST_VARIANTS: usize = 32;

/// How many symbols count as one rule against the `expansion` limit. Inline rules can double a length at each step.
const SYMBOLS_PER_RULE: usize = 32;

/// How many rules of single tokens may stand between an operator and its tokens.
const DEEPEST_CLASS: usize = 4;

pub(super) struct Flattened {
    pub grammar: Grammar,
    pub shapes: IdVec<NonterminalId, ShapeId>,
    pub expansions: IdVec<RuleId, Rc<Expansion>>,
}

/// A production with some of its parts replaced by their own productions.
#[derive(Clone)]
pub(super) struct Expansion {
    pub shape: ShapeId,
    pub production: usize,
    /// For each part, its expansion, or `None` where it stays a symbol.
    pub children: Vec<Option<Rc<Expansion>>>,
    pub symbols: Vec<ShapeId>,
    /// From the outermost `#[prec(…)]`.
    precedence: Option<Precedence>,
}

pub(super) fn flatten(
    shapes: &Shapes,
    builder: GrammarBuilder,
    limits: &Limits,
    diagnostics: &mut Diagnostics,
) -> Resolved<Flattened> {
    let mut expander = Expander {
        shapes,
        builder,
        limits,
        known: FxHashMap::default(),
        classes: FxHashMap::default(),
        expanded: 0,
    };
    let mut placed = Placed::default();
    let starts: Vec<_> =
        shapes.entry_points.iter().map(|&shape| placed.nonterminal(shape, &mut expander)).collect();
    let (mut expansions, mut next, mut reported) = (IdVec::default(), 0, FxHashSet::default());
    while let Some(&shape) = placed.shapes.values().get(next) {
        let mut seen = FxHashMap::default();
        for expansion in expander.expansions(shape, false, 0)?.iter() {
            let production = &shapes.all[shape].productions[expansion.production];
            // To yacc, equal alternatives are a conflict, in which each has its own precedence.
            let key = (expansion.symbols.clone(), shapes.file.yacc.as_ref().map(|_| expansion.production));
            if let Some(&earlier) = seen.get(&key) {
                let is_new = reported.insert(production.span.range.clone());
                if is_new {
                    diagnostics.push(repeated(&expander.builder, earlier, expansion, shapes));
                }
                continue;
            }
            let symbol = |&part: &ShapeId| match shapes.all[part].kind {
                Kind::Token(terminal) => Symbol::Terminal(terminal),
                _ => Symbol::Nonterminal(placed.nonterminal(part, &mut expander)),
            };
            let rhs: Vec<_> = expansion.symbols.iter().map(symbol).collect();
            let precedence = expander.rule_precedence(expansion);
            let id = expander.builder.rule(NonterminalId::new(next), rhs);
            let rule = &mut expander.builder.rules[id];
            rule.yields = matches!(production.make, Make::Keyword);
            (rule.precedence, rule.span) =
                (precedence.filter(|_| !rule.yields), Some(production.span.clone()));
            seen.insert(key, id);
            expansions.push(Rc::clone(expansion));
        }
        next += 1;
    }
    let mut grammar = expander.builder.finish(starts);
    grammar.yacc = shapes.file.yacc.clone();
    Ok(Flattened { grammar, shapes: placed.shapes, expansions })
}

fn repeated(builder: &GrammarBuilder, earlier: RuleId, expansion: &Expansion, shapes: &Shapes) -> Diagnostic {
    let span = &shapes.all[expansion.shape].productions[expansion.production].span;
    let symbols: Vec<_> = expansion.symbols.iter().map(|&part| shapes.all[part].name.as_str()).collect();
    let text = if symbols.is_empty() { "nothing".to_owned() } else { format!("`{}`", symbols.join(" ")) };
    let warning =
        Diagnostic::warning(format!("`{}` can match {text} in two ways", shapes.all[expansion.shape].name));
    match builder.rules[earlier].span.clone().filter(|earlier| earlier.range != span.range) {
        Some(earlier) => warning.at(span.clone(), "never used for that").at(earlier, "this is used"),
        None => warning.at(span.clone(), "the way that fills the earlier parts is used"),
    }
}

/// The shapes that have become nonterminals.
#[derive(Default)]
struct Placed {
    shapes: IdVec<NonterminalId, ShapeId>,
    ids: FxHashMap<ShapeId, NonterminalId>,
    names: FxHashSet<String>,
}

impl Placed {
    fn nonterminal(&mut self, shape: ShapeId, expander: &mut Expander) -> NonterminalId {
        *self.ids.entry(shape).or_insert_with(|| {
            // Groups that differ only in the values that they keep are spelt alike.
            let mut name = expander.shapes.all[shape].name.clone();
            while !self.names.insert(name.clone()) {
                name.push('\'');
            }
            let id = expander.builder.nonterminal(&name);
            expander.builder.nonterminals[id].hidden =
                expander.shapes.declaration(shape).is_none_or(|rule| rule.name.is_mid_rule());
            expander.builder.nonterminals[id].span = Some(expander.shapes.all[shape].span.clone());
            self.shapes.push(shape)
        })
    }
}

type Expansions = Rc<[Rc<Expansion>]>;

struct Expander<'a> {
    shapes: &'a Shapes<'a>,
    builder: GrammarBuilder,
    limits: &'a Limits,
    known: FxHashMap<(ShapeId, bool), Expansions>,
    classes: FxHashMap<(ShapeId, usize), Option<bool>>,
    expanded: usize,
}

impl Expander<'_> {
    /// The expansions of all of a shape's productions. Those of an `operator` go all the way down to tokens.
    fn expansions(&mut self, shape: ShapeId, operator: bool, depth: usize) -> Resolved<Expansions> {
        if let Some(known) = self.known.get(&(shape, operator)) {
            return Ok(Rc::clone(known));
        }
        let shapes = self.shapes;
        self.limits
            .check(Limit::Nesting, depth)
            .map_err(|error| too_large(error, &shapes.all[shape].span))?;
        let mut all = Vec::new();
        for (index, production) in shapes.all[shape].productions.iter().enumerate() {
            let precedence = production.precedence;
            let mut variants = vec![Expansion {
                shape,
                production: index,
                children: Vec::new(),
                symbols: Vec::new(),
                precedence,
            }];
            for (at, &part) in production.parts.iter().enumerate() {
                let is_token = matches!(shapes.all[part].kind, Kind::Token(_));
                let operator = !is_token && (operator || self.is_operator(shape, production, at));
                let options =
                    (operator || shapes.expands(part)).then(|| self.expansions(part, operator, depth + 1));
                let required = operator || shapes.declaration(part).is_some() || variants.len() == 1;
                match options
                    .transpose()?
                    .filter(|options| required || variants.len() * options.len() <= MOST_VARIANTS)
                {
                    Some(options) => variants = self.multiply(&variants, &options, production)?,
                    None => variants.iter_mut().for_each(|variant| {
                        variant.children.push(None);
                        variant.symbols.push(part);
                    }),
                }
            }
            all.extend(variants.into_iter().map(Rc::new));
        }
        Ok(Rc::clone(self.known.entry((shape, operator)).or_insert(all.into())))
    }

    fn multiply(
        &mut self,
        variants: &[Expansion],
        options: &Expansions,
        production: &Production,
    ) -> Resolved<Vec<Expansion>> {
        self.spend(variants.len() * (options.len() - 1), &production.span)?;
        let mut product = Vec::new();
        for (variant, option) in
            variants.iter().flat_map(|variant| options.iter().map(move |option| (variant, option)))
        {
            self.spend((variant.symbols.len() + option.symbols.len()) / SYMBOLS_PER_RULE, &production.span)?;
            let mut longer = variant.clone();
            longer.children.push(Some(Rc::clone(option)));
            longer.symbols.extend(&option.symbols);
            longer.precedence = production.precedence.or(option.precedence).or(variant.precedence);
            product.push(longer);
        }
        Ok(product)
    }

    fn spend(&mut self, rules: usize, span: &Span) -> Resolved<()> {
        self.expanded += rules;
        self.limits.check(Limit::Expansion, self.expanded).map_err(|error| too_large(error, span))
    }

    /// Whether the part at `at` is a choice of tokens that decides how far `production` reaches to the right.
    fn is_operator(&mut self, shape: ShapeId, production: &Production, at: usize) -> bool {
        let parts = &production.parts[..];
        let before_operand =
            at + 2 == parts.len() && !matches!(self.shapes.all[parts[at + 1]].kind, Kind::Token(_));
        let infix = parts == [shape, parts[at], shape];
        before_operand
            && self.shapes.file.yacc.is_none()
            && production.precedence.is_none()
            && self.class(parts[at], DEEPEST_CLASS).is_some_and(|has_precedence| has_precedence || infix)
    }

    /// If `shape` is a choice of single tokens, whether any has a precedence.
    fn class(&mut self, shape: ShapeId, depth: usize) -> Option<bool> {
        let shapes = self.shapes;
        match shapes.all[shape].kind {
            Kind::Token(_) => return Some(self.precedence(shape).is_some()),
            Kind::Rule(..) | Kind::Group(_) if depth > 0 => {}
            _ => return None,
        }
        if let Some(&known) = self.classes.get(&(shape, depth)) {
            return known;
        }
        let class = shapes.all[shape].productions.iter().try_fold(false, |found, production| {
            let [part] = production.parts[..] else { return None };
            Some(found | self.class(part, depth - 1)? | production.precedence.is_some())
        });
        self.classes.insert((shape, depth), class);
        class
    }

    /// That of `#[prec(…)]`, or of the last token that has one. Yacc looks at the last token only.
    fn rule_precedence(&self, expansion: &Expansion) -> Option<Precedence> {
        if let Some(precedence) = expansion.precedence {
            return Some(precedence).filter(|&precedence| precedence != NO_PRECEDENCE);
        }
        let is_token =
            |&&part: &&ShapeId| matches!(self.shapes.all[part].kind, Kind::Token(_) | Kind::Word(_));
        let mut tokens = expansion.symbols.iter().rev().filter(is_token);
        match self.shapes.file.yacc {
            Some(_) => self.precedence(*tokens.next()?),
            None => tokens.find_map(|&token| self.precedence(token)),
        }
    }

    fn precedence(&self, shape: ShapeId) -> Option<Precedence> {
        let Kind::Token(terminal) = self.shapes.all[shape].kind else { return None };
        self.builder.terminals[terminal].precedence
    }
}
