//! The types of rules and symbols, in terms of a macro's parameters. A `.mal` rule with an action must state its type.

use rustc_hash::FxHashMap;

use super::survey::pieces;
use crate::base::{Limit, Limits};
use crate::front::lalrpop::syntax::{
    Action, File, Item, Rule, Symbol, SymbolKind, Terminal, TypePiece, selected, tuple,
};

/// The longest type that is worth writing.
const LONGEST: usize = 10_000;

pub(super) struct Types<'a> {
    file: &'a File,
    /// By where the rule's name is, and that name. `None` while it is being inferred.
    known: FxHashMap<(usize, &'a str), Option<String>>,
    /// How many more rules may be inferred at once.
    depth: usize,
}

impl<'a> Types<'a> {
    pub fn new(file: &'a File, limits: &Limits) -> Self {
        Self { file, known: FxHashMap::default(), depth: limits.get(Limit::Nesting) }
    }

    pub fn of_rule(&mut self, rule: &'a Rule) -> Option<String> {
        let key = (rule.span.range.start, rule.name.as_str());
        if let Some(ty) = self.known.get(&key) {
            return ty.clone();
        }
        self.depth = self.depth.checked_sub(1)?;
        self.known.insert(key, None);
        let ty = self.written_or_inferred(rule).filter(|ty| ty.len() <= LONGEST);
        self.depth += 1;
        self.known.insert(key, ty.clone());
        ty
    }

    fn written_or_inferred(&mut self, rule: &'a Rule) -> Option<String> {
        let Some(written) = &rule.ty else {
            return rule.alternatives.iter().find_map(|alternative| match alternative.action {
                None => self.of_items(&alternative.items, &rule.parameters),
                Some(Action::Start | Action::End) => Some(self.location()),
                Some(Action::Code { .. }) => None,
            });
        };
        let piece = |piece: &TypePiece| match piece {
            TypePiece::Text(text) | TypePiece::Name(text) => Some(text.clone()),
            TypePiece::Of(symbol) => self.of_symbol(symbol, &rule.parameters),
        };
        written.iter().map(piece).collect()
    }

    pub fn of_items(&mut self, items: &[Item], parameters: &[String]) -> Option<String> {
        let types = selected(items).into_iter().map(|index| self.of_symbol(&items[index].symbol, parameters));
        Some(tuple(&types.collect::<Option<Vec<_>>>()?))
    }

    fn of_symbol(&mut self, symbol: &Symbol, parameters: &[String]) -> Option<String> {
        match &symbol.kind {
            SymbolKind::Start | SymbolKind::End => Some(self.location()),
            SymbolKind::Terminal(terminal) => self.of_terminal(terminal),
            SymbolKind::Group(items) => self.of_items(items, parameters),
            SymbolKind::Repeat(inner, '?') => Some(format!("Option<{}>", self.of_symbol(inner, parameters)?)),
            SymbolKind::Repeat(inner, _) => Some(format!("Vec<{}>", self.of_symbol(inner, parameters)?)),
            SymbolKind::Name(name, _) if parameters.contains(name) => Some(name.clone()),
            SymbolKind::Name(name, arguments) => match self.file.rules.iter().find(|rule| rule.name == *name)
            {
                Some(rule) => self.of_instance(rule, arguments, parameters),
                None => self.of_terminal(&Terminal::Bare(name.clone())),
            },
        }
    }

    fn of_instance(&mut self, rule: &'a Rule, arguments: &[Symbol], parameters: &[String]) -> Option<String> {
        let mut ty = String::new();
        for piece in pieces(&self.of_rule(rule)?) {
            match rule.parameters.iter().position(|name| name == piece).filter(|_| !ty.ends_with("::")) {
                Some(index) => ty += &self.of_symbol(arguments.get(index)?, parameters)?,
                None => ty += piece,
            }
        }
        Some(ty).filter(|ty| ty.len() <= LONGEST)
    }

    fn of_terminal(&self, terminal: &Terminal) -> Option<String> {
        match (terminal, self.file.enumeration()) {
            (Terminal::Recovery, enumeration) => {
                let token = enumeration.map_or("Token", |enumeration| &enumeration.ty);
                let (location, error) = (self.location(), self.file.error_type());
                Some(format!("mal_runtime::ErrorRecovery<{location}, {token}, {error}>"))
            }
            (_, None) => Some("&'input str".to_owned()),
            (_, Some(enumeration)) => {
                let types =
                    &enumeration.conversions.iter().find(|each| each.terminal == *terminal)?.pattern.types;
                Some(if types.is_empty() { enumeration.ty.clone() } else { tuple(types) })
            }
        }
    }

    fn location(&self) -> String {
        self.file.location_type().unwrap_or("()").to_owned()
    }
}
