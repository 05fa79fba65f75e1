//! Writes out shapes where they are used.
//!
//! A reduction forces a decision, so groups, options and `inline` rules are replaced by their productions: `A? B`
//! becomes `A B` and `B`. So are operators. An option or group that would multiply one alternative too far is
//! *put off*: it stays a symbol, for `flatten` to deal with.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::errors::{Resolved, too_large};
use super::operators::Operators;
use super::shape::{Kind, Production, ShapeId, Shapes};
use crate::base::{IdVec, Limit, Limits, Span};
use crate::grammar::{Precedence, Terminal, TerminalId};

/// The most rules that options and groups may multiply one alternative into.
const MOST_VARIANTS: usize = 32;

/// How many symbols count as one rule against the `expansion` limit. Inline rules can double a length at each step.
const SYMBOLS_PER_RULE: usize = 32;

/// A production with some of its parts replaced by their own productions.
#[derive(Clone)]
pub(super) struct Expansion {
    pub shape: ShapeId,
    pub production: usize,
    /// For each part, its expansion, or `None` where it stays a symbol.
    pub children: Vec<Option<Rc<Expansion>>>,
    pub symbols: Vec<Slot>,
    /// From the outermost `#[prec(…)]`.
    pub precedence: Option<Precedence>,
}

impl Expansion {
    /// How many symbols come before the part at `index`.
    pub fn offset(&self, index: usize) -> usize {
        self.children[..index].iter().map(|child| child.as_ref().map_or(1, |child| child.symbols.len())).sum()
    }
}

/// A symbol of an expansion.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Slot {
    pub shape: ShapeId,
    /// Whether it is a token that may give the rule its precedence.
    pub lends: bool,
}

pub(super) type Expansions = Rc<[Rc<Expansion>]>;

/// How to treat every use of a shape, where the usual treatment makes a conflict.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Everywhere {
    Phrase,
    WrittenOut,
}

pub(super) struct Expander<'a> {
    shapes: &'a Shapes<'a>,
    operators: Operators<'a>,
    uniform: &'a FxHashMap<ShapeId, Everywhere>,
    limits: &'a Limits,
    known: FxHashMap<(ShapeId, bool), Expansions>,
    spent: usize,
}

impl<'a> Expander<'a> {
    pub fn new(
        shapes: &'a Shapes<'a>,
        terminals: &'a IdVec<TerminalId, Terminal>,
        uniform: &'a FxHashMap<ShapeId, Everywhere>,
        limits: &'a Limits,
    ) -> Self {
        let operators = Operators::new(shapes, terminals);
        Self { shapes, operators, uniform, limits, known: FxHashMap::default(), spent: 0 }
    }

    /// The expansions of all of a shape's productions.
    pub fn expand(&mut self, shape: ShapeId) -> Resolved<Expansions> {
        self.expansions(shape, false, 0)
    }

    /// Counts `rules`, and `length` symbols, against the `expansion` limit.
    pub fn spend(&mut self, rules: usize, length: usize, span: &Span) -> Resolved<()> {
        self.spent += rules + length / SYMBOLS_PER_RULE;
        self.limits.check(Limit::Expansion, self.spent).map_err(|error| too_large(error, span))
    }

    /// Those of an `operator` go all the way down to tokens.
    fn expansions(&mut self, shape: ShapeId, operator: bool, depth: usize) -> Resolved<Expansions> {
        if let Some(known) = self.known.get(&(shape, operator)) {
            return Ok(Rc::clone(known));
        }
        let span = &self.shapes.all[shape].span;
        self.limits.check(Limit::Nesting, depth).map_err(|error| too_large(error, span))?;
        let mut all = Vec::new();
        for index in 0..self.shapes.all[shape].productions.len() {
            all.extend(self.variants(shape, index, operator, depth)?.into_iter().map(Rc::new));
        }
        Ok(Rc::clone(self.known.entry((shape, operator)).or_insert(all.into())))
    }

    fn variants(
        &mut self,
        shape: ShapeId,
        index: usize,
        within_operator: bool,
        depth: usize,
    ) -> Resolved<Vec<Expansion>> {
        let shapes = self.shapes;
        let production = &shapes.all[shape].productions[index];
        let mut variants = vec![Expansion {
            shape,
            production: index,
            children: Vec::new(),
            symbols: Vec::new(),
            precedence: production.precedence,
        }];
        for (at, &part) in production.parts.iter().enumerate() {
            let everywhere = self.uniform.get(&part).copied();
            let operator = !matches!(shapes.all[part].kind, Kind::Token(_))
                && everywhere != Some(Everywhere::Phrase)
                && (within_operator || self.operators.is_operator(shape, production, at));
            let as_name = !operator && everywhere == Some(Everywhere::WrittenOut);
            if operator || as_name || shapes.expands(part) {
                let options = self.expansions(part, operator, depth + 1)?;
                let required =
                    operator || as_name || shapes.declaration(part).is_some() || variants.len() == 1;
                if required || variants.len() * options.len() <= MOST_VARIANTS {
                    variants = self.multiply(&variants, &options, production, !as_name)?;
                    continue;
                }
            }
            let lends = matches!(shapes.all[part].kind, Kind::Token(_) | Kind::Word(_) | Kind::Less(..));
            for variant in &mut variants {
                variant.children.push(None);
                variant.symbols.push(Slot { shape: part, lends });
            }
        }
        Ok(variants)
    }

    /// Each variant followed by each option, which only if it `lends` can change the variant's precedence.
    fn multiply(
        &mut self,
        variants: &[Expansion],
        options: &Expansions,
        production: &Production,
        lends: bool,
    ) -> Resolved<Vec<Expansion>> {
        self.spend(variants.len() * (options.len() - 1), 0, &production.span)?;
        let mut product = Vec::new();
        for variant in variants {
            for option in options.iter() {
                self.spend(0, variant.symbols.len() + option.symbols.len(), &production.span)?;
                let mut longer = variant.clone();
                longer.children.push(Some(Rc::clone(option)));
                let slots = option.symbols.iter().map(|&slot| Slot { lends: lends && slot.lends, ..slot });
                longer.symbols.extend(slots);
                if lends {
                    longer.precedence = production.precedence.or(option.precedence).or(variant.precedence);
                }
                product.push(longer);
            }
        }
        Ok(product)
    }
}
