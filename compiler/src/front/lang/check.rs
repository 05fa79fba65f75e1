//! Reports rules that are unreachable, unproductive or cyclic, or that cannot be inlined.
//!
//! The checks run on shapes, before anything is expanded, so that they speak in the user's own names. Each cause is
//! reported once, however many rules it spoils.

use rustc_hash::FxHashSet;

use super::shape::{Kind, Production, ShapeId, Shapes};
use crate::base::{Diagnostic, Diagnostics, Id, IdVec, components};
use crate::grammar::{Grammar, GrammarBuilder, Nonterminal, NonterminalId, Properties, Symbol, TerminalId};

/// The most rules of one cycle that a message shows.
const MOST_SHOWN: usize = 6;

pub(super) fn rules(shapes: &Shapes, diagnostics: &mut Diagnostics) {
    if shapes.entry_points.is_empty() {
        return;
    }
    let outline = outline(shapes);
    let all = outline.all_rules();
    let (productive, nullable) = (outline.productive(&all), Properties::new(&outline, &all).nullable);
    diagnostics.extend(unreachable(shapes, &outline));

    let endless = |shape| !productive.contains(nonterminal(shape));
    for cycle in cycles(shapes, |from, production, at| endless(from) && endless(production.parts[at])) {
        diagnostics.push(
            show(shapes, &cycle, Diagnostic::error, "can never be complete", "this always needs")
                .help("the rule is unproductive: add an alternative that ends the recursion"),
        );
    }
    let alone = |from, production: &Production, at| {
        let mut others = production.parts.iter().enumerate().filter(|&(index, _)| index != at);
        !endless(from) && others.all(|(_, &part)| nullable.contains(nonterminal(part)))
    };
    for cycle in cycles(shapes, alone) {
        let help = match shapes.all[cycle[0].0].kind {
            Kind::List(..) => "what it repeats can be empty; make that match at least one token",
            _ => "remove an alternative, or make it read a token",
        };
        diagnostics.push(
            show(
                shapes,
                &cycle,
                Diagnostic::warning,
                "is cyclic: it can derive just itself",
                "this can be just",
            )
            .note("some inputs then have endlessly many trees")
            .help(help),
        );
    }
    for cycle in
        cycles(shapes, |from, production, at| shapes.expands(from) && shapes.expands(production.parts[at]))
    {
        diagnostics.push(
            show(shapes, &cycle, Diagnostic::error, "is inline, so it cannot hold itself", "this holds")
                .help("remove `inline`"),
        );
    }
}

fn nonterminal(shape: ShapeId) -> NonterminalId {
    NonterminalId::new(shape.index())
}

/// A grammar with a nonterminal for each shape.
fn outline(shapes: &Shapes) -> Grammar {
    let mut builder = GrammarBuilder::new();
    for shape in shapes.all.values() {
        let lhs = builder.nonterminals.push(Nonterminal {
            name: String::new(),
            hidden: true,
            copy_of: None,
            span: None,
        });
        if matches!(shape.kind, Kind::Token(_)) {
            builder.rule(lhs, vec![Symbol::Terminal(TerminalId::UNKNOWN)]);
        }
        for production in &shape.productions {
            builder.rule(
                lhs,
                production
                    .parts
                    .iter()
                    .map(|&part| Symbol::Nonterminal(nonterminal(part)))
                    .collect::<Vec<_>>(),
            );
        }
    }
    builder.finish(shapes.entry_points.iter().copied().map(nonterminal).collect::<Vec<_>>())
}

fn unreachable(shapes: &Shapes, outline: &Grammar) -> Vec<Diagnostic> {
    let mut reached = vec![false; shapes.file.rules.len()];
    for id in outline.reachable(&outline.all_rules()).iter() {
        if let Kind::Rule(index, _) = shapes.all[ShapeId::new(id.index())].kind {
            reached[index] = true;
        }
    }
    // A second definition of a name has had its own error.
    let mut seen = FxHashSet::default();
    let rules = shapes.file.rules.iter().zip(reached).filter(|(rule, _)| seen.insert(&rule.name.text));
    let idle = rules.filter(|(rule, reached)| !reached && !rule.public && !rule.name.text.starts_with('_'));
    let warnings = idle.filter(|(rule, _)| !rule.name.is_implied()).map(|(rule, _)| {
        Diagnostic::warning(format!("`{}` is unreachable", rule.name.text))
            .at(rule.name.span.clone(), "no entry point leads here")
    });
    warnings.collect()
}

/// A shape in a cycle, a production of it, and the part of that which leads on.
type Link<'a> = (ShapeId, &'a Production<'a>, ShapeId);

/// The cycles among the uses that `keep` accepts. Each lists its rules, or if it has none, its other shapes.
fn cycles<'a>(shapes: &'a Shapes, keep: impl Fn(ShapeId, &Production, usize) -> bool) -> Vec<Vec<Link<'a>>> {
    let graph: IdVec<ShapeId, _> = shapes.graph(&keep);
    let mut found: Vec<Vec<Link>> = Vec::new();
    for component in components(&graph).into_iter().filter(|component| component.cyclic) {
        let has_rule = component.members.iter().any(|&id| shapes.declaration(id).is_some());
        let shown = component.members.iter().filter(|&&id| !has_rule || shapes.declaration(id).is_some());
        let links = shown.take(MOST_SHOWN).filter_map(|&id| {
            shapes.all[id].productions.iter().find_map(|production| {
                let leads_on = |&at: &usize| {
                    keep(id, production, at) && component.members.binary_search(&production.parts[at]).is_ok()
                };
                Some((id, production, production.parts[(0..production.parts.len()).find(leads_on)?]))
            })
        });
        found.push(links.collect::<Vec<_>>());
    }
    found.sort_by_key(|cycle| shapes.all[cycle[0].0].span.range.start);
    found
}

fn show(
    shapes: &Shapes,
    cycle: &[Link],
    new: fn(String) -> Diagnostic,
    fault: &str,
    link: &str,
) -> Diagnostic {
    cycle.iter().fold(
        new(format!("`{}` {fault}", shapes.all[cycle[0].0].name)),
        |diagnostic, (_, production, next)| {
            diagnostic.at(production.span.clone(), format!("{link} `{}`", shapes.all[*next].name))
        },
    )
}
