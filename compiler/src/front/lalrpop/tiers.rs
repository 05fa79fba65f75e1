//! Turns a rule with `#[precedence]` into a rule for each level, as lalrpop defines it.
//!
//! The loosest level keeps the rule's name, and each other has its number after that name.

use std::collections::BTreeMap;

use super::syntax::{Alternative, Binding, Item, Rule, Side, Symbol, SymbolKind};
use crate::base::Diagnostic;

/// The tiers of each rule, loosest first.
pub(super) fn expand(rules: Vec<Rule>) -> Result<Vec<Rule>, Diagnostic> {
    let mut all = Vec::new();
    for rule in rules {
        if rule.alternatives.iter().any(|each| each.level.is_some() || each.side.is_some()) {
            all.extend(tiers(&rule)?.into_iter().rev());
        } else {
            all.push(rule);
        }
    }
    Ok(all)
}

fn tiers(rule: &Rule) -> Result<Vec<Rule>, Diagnostic> {
    let levels = levels(rule)?;
    let mut tiers: Vec<Rule> = Vec::new();
    for (&level, members) in &levels {
        let is_loosest = tiers.len() + 1 == levels.len();
        let name = if is_loosest { rule.name.clone() } else { format!("{}{level}", rule.name) };
        let tighter = tiers.last().map(|tier| tier.name.as_str());
        let mut alternatives = Vec::new();
        for &(alternative, side) in members {
            if side != Side::All && tighter.is_none() {
                return Err(Diagnostic::error("the tightest level can have no associativity")
                    .at(alternative.span.clone(), "")
                    .help("give the operands a lower level of their own"));
            }
            alternatives.push(at_level(alternative, side, &rule.name, &name, tighter.unwrap_or(&name)));
        }
        alternatives.extend(tighter.map(|tighter| passing_on(rule, tighter)));
        let visibility = rule.visibility.clone().filter(|_| is_loosest);
        tiers.push(Rule { name, visibility, alternatives, ..rule.clone() });
    }
    Ok(tiers)
}

type Levels<'a> = BTreeMap<u32, Vec<(&'a Alternative, Side)>>;

/// An alternative takes the level and side of the one before it, but a new level starts with no side.
fn levels(rule: &Rule) -> Result<Levels<'_>, Diagnostic> {
    let (mut levels, mut level, mut side) = (BTreeMap::<_, Vec<_>>::new(), None, Side::All);
    for alternative in &rule.alternatives {
        if let Some((own, _)) = alternative.level {
            (level, side) = (Some(own), Side::All);
        }
        side = alternative.side.as_ref().map_or(side, |&(own, _)| own);
        let Some(level) = level else {
            return Err(Diagnostic::error("the first alternative needs a precedence, since others have one")
                .at(alternative.span.clone(), "")
                .help(r#"put `#[precedence(level = "0")]` before it"#));
        };
        levels.entry(level).or_default().push((alternative, side));
    }
    Ok(levels)
}

/// `alternative`, with each use of `rule` turned into one of the tier `own` or of the `tighter` one.
fn at_level(alternative: &Alternative, side: Side, rule: &str, own: &str, tighter: &str) -> Alternative {
    let (mut alternative, mut uses) = (alternative.clone(), Vec::new());
    for item in &mut alternative.items {
        find_uses(&mut item.symbol, rule, &mut uses);
    }
    let count = uses.len();
    for (index, name) in uses.into_iter().enumerate() {
        let recurses = match side {
            Side::Left => index == 0,
            Side::Right => index + 1 == count,
            Side::None => false,
            Side::All => true,
        };
        *name = if recurses { own } else { tighter }.to_owned();
    }
    alternative
}

fn find_uses<'a>(symbol: &'a mut Symbol, rule: &str, uses: &mut Vec<&'a mut String>) {
    match &mut symbol.kind {
        SymbolKind::Name(name, arguments) => {
            if name == rule {
                uses.push(name);
            }
            arguments.iter_mut().for_each(|argument| find_uses(argument, rule, uses));
        }
        SymbolKind::Group(items) => items.iter_mut().for_each(|item| find_uses(&mut item.symbol, rule, uses)),
        SymbolKind::Repeat(inner, _) => find_uses(inner, rule, uses),
        SymbolKind::Terminal(_) | SymbolKind::Start | SymbolKind::End => {}
    }
}

/// The alternative that is just the `tighter` tier.
fn passing_on(rule: &Rule, tighter: &str) -> Alternative {
    let symbol = |name: &str, arguments| Symbol {
        kind: SymbolKind::Name(name.to_owned(), arguments),
        span: rule.span.clone(),
    };
    let arguments = rule.parameters.iter().map(|parameter| symbol(parameter, Vec::new())).collect();
    Alternative {
        cfg: Vec::new(),
        level: None,
        side: None,
        items: vec![Item { binding: Binding::None, symbol: symbol(tighter, arguments) }],
        guard: None,
        action: None,
        span: rule.span.clone(),
    }
}
