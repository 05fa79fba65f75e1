//! Counts the conflicts that yacc's defaults settle, as bison does for `%expect`, and tells when the count changes.

use super::Contest;
use crate::analysis::lr::{Action, CoreId, Lr0, Side};
use crate::base::{BitSet, Diagnostic, Id};
use crate::grammar::{ConflictCounts, RuleId, Symbol, TerminalId, Yacc};

/// The most sets of rules in conflict that a message shows.
const MOST_SHOWN: usize = 20;

/// A choice that precedence leaves to the defaults.
pub(super) struct Defaulted {
    core: CoreId,
    token: TerminalId,
    /// The first is taken.
    actions: Vec<Action>,
}

/// Fails if the grammar expects other counts than it has.
pub(crate) fn check_count(lr0: &Lr0) -> Result<(), Diagnostic> {
    let Lr0 { grammar, rules, .. } = lr0;
    let Some((yacc, expected)) = grammar.yacc.as_ref().and_then(|yacc| Some((yacc, yacc.expected?))) else {
        return Ok(());
    };
    if *rules != grammar.useful(&grammar.all_rules()) {
        return Err(Diagnostic::error(
            "yacc's defaults hold for the whole grammar, so no rule can be dropped",
        )
        .at(yacc.span.clone(), "")
        .help("learn with `--prune none`"));
    }
    let defaulted = defaulted(lr0);
    let found = count(&defaulted);
    if found == expected {
        return Ok(());
    }
    let mut error = Diagnostic::error(format!("the grammar has {found}"))
        .at(yacc.span.clone(), format!("this expects {expected}"));
    let groups = grouped(lr0, &defaulted);
    for group in groups.iter().take(MOST_SHOWN) {
        error = describe(lr0, group, error);
    }
    if groups.len() > MOST_SHOWN {
        error = error.note(format!("{} more sets of rules are in conflict", groups.len() - MOST_SHOWN));
    }
    let declaration = Yacc::declaration(Some(found), yacc.lalr);
    let help = format!("if that is as you mean it, write `{declaration};`");
    error = error.fix(help, yacc.span.clone(), declaration);
    if !groups.is_empty() {
        error =
            error.help("with `yacc(no_defaults);` mal looks further ahead, and explains what is still open");
    }
    Err(error)
}

pub(super) fn count(defaulted: &[Defaulted]) -> ConflictCounts {
    let mut counts = ConflictCounts::default();
    for Defaulted { actions, .. } in defaulted {
        let shifts = usize::from(!matches!(actions[0], Action::Reduce(_)));
        counts.shift_reduce += shifts;
        counts.reduce_reduce += actions.len() - shifts - 1;
    }
    counts
}

/// Those of the states that precedence leaves a way into.
pub(super) fn defaulted(lr0: &Lr0) -> Vec<Defaulted> {
    let mut order: Vec<_> = (0..lr0.grammar.starts.len()).map(CoreId::new).collect();
    let mut reached = BitSet::from_ids(lr0.cores.len(), order.iter().copied());
    let (mut defaulted, mut done) = (Vec::new(), 0);
    while let Some(&core) = order.get(done) {
        done += 1;
        let mut unshifted = lr0.contested(core);
        for token in lr0.contested(core).iter() {
            let actions = Contest::new(lr0, core, token).left().actions;
            if actions.first() == Some(&Action::Shift) {
                unshifted.remove(token);
            }
            if actions.len() > 1 {
                defaulted.push(Defaulted { core, token, actions });
            }
        }
        for &(symbol, target) in &lr0.cores[core].transitions {
            if !symbol.terminal().is_some_and(|token| unshifted.contains(token)) && reached.insert(target) {
                order.push(target);
            }
        }
    }
    defaulted
}

/// The conflicts with the same actions, the smallest groups first: a new conflict is likely among those.
fn grouped<'a>(lr0: &Lr0, defaulted: &'a [Defaulted]) -> Vec<Vec<&'a Defaulted>> {
    let mut sorted = Vec::from_iter(defaulted);
    sorted.sort_by_key(|&conflict| &conflict.actions);
    let mut groups: Vec<_> = sorted.chunk_by(|a, b| a.actions == b.actions).map(<[_]>::to_vec).collect();
    groups.sort_by_key(|group| (group.len(), lr0.path(group[0].core).1.len()));
    groups
}

/// Adds the rules of a group of conflicts to `error`, and a way to the first.
fn describe(lr0: &Lr0, group: &[&Defaulted], mut error: Diagnostic) -> Diagnostic {
    let (grammar, Defaulted { core, token, actions }) = (lr0.grammar, group[0]);
    let quoted = |rule: RuleId| format!("`{}`", grammar.rule_text(rule));
    let describe = |&action: &Action| match lr0.sides(*core, *token, action).first() {
        Some(&Side::Reduce(rule)) => format!("reducing by {}", quoted(rule)),
        Some(&Side::Shift(Some(rule))) => format!("shifting for {}", quoted(rule)),
        Some(Side::Accept) => "accepting".to_owned(),
        Some(Side::Shift(None)) | None => "shifting".to_owned(),
    };
    let next = grammar.symbol_text(Symbol::Terminal(*token));
    for &action in &actions[1..] {
        if let Action::Reduce(rule) = action {
            error = error.at(grammar.rules[rule].span.clone(), format!("loses before {next}"));
        }
    }
    let mut place: Vec<_> = lr0.path(*core).1.into_iter().map(|symbol| grammar.symbol_text(symbol)).collect();
    place.extend(["•".to_owned(), next]);
    let others = if group.len() > 1 { format!(" (one of {} places)", group.len()) } else { String::new() };
    let losers: Vec<_> = actions[1..].iter().map(describe).collect();
    error.note(format!(
        "at `{}`{others}: {} wins over {}",
        place.join(" "),
        describe(&actions[0]),
        losers.join(" and ")
    ))
}
