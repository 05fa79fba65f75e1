//! Tells which tokens and rules one piece of code can stand for.
//!
//! Every keyword that may be read as a name has a rule and a state of its own, and they all do the same.

use rustc_hash::FxHashMap;

use super::frame::Frame;
use super::places::Edge;
use crate::analysis::lr::{Action, Decision, StateId};
use crate::base::IdVec;
use crate::grammar::{NonterminalId, RuleAction, RuleId, Symbol, TerminalId, TerminalKind, TokenValue};

/// Equal for symbols that are shifted and kept by the same code.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Kind {
    /// A token whose value, if it is kept, is its text or itself.
    Plain {
        valued: bool,
        edges: Vec<Edge>,
    },
    Own(Symbol),
}

pub(super) fn token_kind(frame: &Frame, terminal: TerminalId) -> Kind {
    let symbol = Symbol::Terminal(terminal);
    let is_plain = match frame.language.semantics.as_ref().map(|semantics| &semantics.terminals[terminal]) {
        _ if matches!(
            frame.grammar.terminals[terminal].kind,
            TerminalKind::Reserved | TerminalKind::Error
        ) =>
        {
            false
        }
        None | Some(TokenValue::Text | TokenValue::External { ty: None, .. }) => true,
        Some(_) => false,
    };
    let (valued, edges) = (frame.stacks.valued.contains(&symbol), frame.stacks.edges(symbol));
    if is_plain { Kind::Plain { valued, edges } } else { Kind::Own(symbol) }
}

/// Equal for rules that do the same, and differ at most in a last token.
#[derive(PartialEq, Eq, Hash)]
struct RuleKind {
    lhs: NonterminalId,
    symbols: Vec<Kind>,
    action: String,
}

fn rule_kind(frame: &Frame, id: RuleId) -> RuleKind {
    let rule = &frame.grammar.rules[id];
    let mut symbols: Vec<_> = rule.rhs.iter().map(|&symbol| Kind::Own(symbol)).collect();
    if let Some(&Symbol::Terminal(last)) = rule.rhs.last() {
        symbols[rule.rhs.len() - 1] = token_kind(frame, last);
    }
    RuleKind { lhs: rule.lhs, symbols, action: action_text(frame, id) }
}

/// What a symbol keeps on the stack: the index of its value's type, whether it keeps that value, and its edges.
type Slots = (Option<usize>, bool, Vec<Edge>);

/// Equal for rules that one piece of code can reduce by, where it need not know which phrase it makes.
pub(super) fn reduction_kind(frame: &Frame, id: RuleId) -> (Vec<Slots>, String) {
    let rule = &frame.grammar.rules[id];
    let symbols = rule.rhs.iter().copied().chain([Symbol::Nonterminal(rule.lhs)]);
    let slots = |symbol| {
        (frame.types.index(symbol), frame.stacks.valued.contains(&symbol), frame.stacks.edges(symbol))
    };
    (symbols.map(slots).collect(), action_text(frame, id))
}

fn action_text(frame: &Frame, id: RuleId) -> String {
    match frame.language.semantics.as_ref().map(|semantics| &semantics.actions[id]) {
        None => String::new(),
        Some(RuleAction::Forward(index)) => format!("forward {index}"),
        Some(RuleAction::Convert(terminal)) => format!("convert {terminal:?}"),
        Some(RuleAction::Code(code)) if code.body.to_string() == "()" && !code.fallible => {
            "nothing".to_owned()
        }
        Some(action) => format!("{:?} {:?}", frame.twins[id], action.arguments()),
    }
}

/// For each state that reduces as soon as its token is shifted, the first that does the same. Any other is its own.
pub(super) fn first_states(frame: &Frame) -> IdVec<StateId, StateId> {
    let (automaton, mut firsts) = (frame.automaton, FxHashMap::default());
    let mut first = |id: StateId| match (
        automaton.states[id].symbol,
        &automaton.decisions[automaton.states[id].decision],
    ) {
        (Some(Symbol::Terminal(_)), &Decision::Act(Action::Reduce(rule)))
            if !frame.grammar.rules[rule].rhs.is_empty() =>
        {
            *firsts.entry(rule_kind(frame, rule)).or_insert(id)
        }
        _ => id,
    };
    automaton.states.ids().map(&mut first).collect()
}
