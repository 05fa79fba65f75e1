//! Tells where a rule of single tokens, a *class*, is an operator, and where it is only a list of names.
//!
//! An operator is written out, so that each of its tokens has a rule, and so a precedence, of its own.

use rustc_hash::FxHashMap;

use super::precedence::NO_PRECEDENCE;
use super::shape::{Kind, Production, ShapeId, Shapes};
use crate::base::IdVec;
use crate::grammar::{Terminal, TerminalId, TerminalKind};

/// How many rules of single tokens may stand between an operator and its tokens.
const DEEPEST_CLASS: usize = 4;

/// What the tokens of a class have in common.
#[derive(Clone, Copy)]
struct Class {
    any_has_precedence: bool,
    all_have_precedence: bool,
    any_is_literal: bool,
}

pub(super) struct Operators<'a> {
    shapes: &'a Shapes<'a>,
    terminals: &'a IdVec<TerminalId, Terminal>,
    classes: FxHashMap<(ShapeId, usize), Option<Class>>,
}

impl<'a> Operators<'a> {
    pub fn new(shapes: &'a Shapes<'a>, terminals: &'a IdVec<TerminalId, Terminal>) -> Self {
        Self { shapes, terminals, classes: FxHashMap::default() }
    }

    /// Whether the part at `at` is a class that decides how far `production`, of `shape`, reaches to the right.
    pub fn is_operator(&mut self, shape: ShapeId, production: &Production, at: usize) -> bool {
        let parts = &production.parts[..];
        let before_operand =
            at + 2 == parts.len() && !matches!(self.shapes.all[parts[at + 1]].kind, Kind::Token(_));
        if !before_operand || production.precedence.is_some() || self.shapes.file.yacc.is_some() {
            return false;
        }
        let Some(class) = self.class(parts[at], DEEPEST_CLASS) else { return false };
        if class.all_have_precedence || parts == [shape, parts[at], shape] {
            return true;
        }
        // After a keyword, as in `"fn" Word Expr`, it is a list of names, of which some are operators elsewhere.
        class.any_has_precedence && (at == 0 || at == 1 && self.is_operand(parts[0]))
    }

    fn is_operand(&mut self, shape: ShapeId) -> bool {
        match self.class(shape, DEEPEST_CLASS) {
            Some(class) => !class.any_has_precedence && !class.any_is_literal,
            None => !self.shapes.expands(shape),
        }
    }

    /// `None` unless `shape` is a token or a choice of single tokens.
    fn class(&mut self, shape: ShapeId, depth: usize) -> Option<Class> {
        match self.shapes.all[shape].kind {
            Kind::Token(terminal) => {
                let Terminal { precedence, kind, .. } = &self.terminals[terminal];
                Some(Class {
                    any_has_precedence: precedence.is_some(),
                    all_have_precedence: precedence.is_some(),
                    any_is_literal: *kind == TerminalKind::Literal,
                })
            }
            Kind::Rule(..) | Kind::Group(_) if depth > 0 => {
                if let Some(&known) = self.classes.get(&(shape, depth)) {
                    return known;
                }
                let class = self.union(&self.shapes.all[shape].productions, depth - 1);
                self.classes.insert((shape, depth), class);
                class
            }
            _ => None,
        }
    }

    fn union(&mut self, productions: &[Production], depth: usize) -> Option<Class> {
        let mut union = Class { any_has_precedence: false, all_have_precedence: true, any_is_literal: false };
        for production in productions {
            let [part] = production.parts[..] else { return None };
            let class = self.class(part, depth)?;
            let declared = production.precedence.is_some_and(|precedence| precedence != NO_PRECEDENCE);
            union.any_has_precedence |= declared || class.any_has_precedence;
            union.all_have_precedence &= declared || class.all_have_precedence;
            union.any_is_literal |= class.any_is_literal;
        }
        Some(union)
    }
}
