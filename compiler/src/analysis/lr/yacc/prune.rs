//! Drops the states that only a shift which lost its conflict led to.

use crate::analysis::lr::{Action, Automaton, CoreId, Decision, DecisionId, State, StateId};
use crate::base::{Id, IdVec};
use crate::grammar::TerminalId;

pub(crate) fn drop_unreachable(automaton: &mut Automaton, cores: &mut IdVec<StateId, CoreId>) {
    let numbers = renumbering(automaton);
    if numbers.values().iter().all(Option::is_some) {
        return;
    }
    let (all_states, all_cores) = (std::mem::take(&mut automaton.states), std::mem::take(cores));
    for (id, state) in all_states.iter().filter(|&(id, _)| numbers[id].is_some()) {
        let mut state = state.clone();
        retarget(&mut state, &numbers);
        automaton.states.push(state);
        cores.push(all_cores[id]);
    }
}

/// The new number of each state that can be reached. They keep their order.
fn renumbering(automaton: &Automaton) -> IdVec<StateId, Option<StateId>> {
    let mut reached = IdVec::filled(automaton.states.len(), false);
    let mut pending = automaton.entries.clone();
    while let Some(id) = pending.pop() {
        if std::mem::replace(&mut reached[id], true) {
            continue;
        }
        let state = &automaton.states[id];
        for &(token, target) in state.shifts.iter().filter(|&&(_, target)| !reached[target]) {
            if !matches!(
                decision_on(automaton, state.decision, token),
                Decision::Reject | Decision::Act(Action::Reduce(_))
            ) {
                pending.push(target);
            }
        }
        pending.extend(state.gotos.iter().map(|&(_, target)| target));
    }
    let (mut numbers, mut count) = (IdVec::default(), 0);
    for &is_reached in reached.values() {
        numbers.push(is_reached.then(|| StateId::new(count)));
        count += usize::from(is_reached);
    }
    numbers
}

fn retarget(state: &mut State, numbers: &IdVec<StateId, Option<StateId>>) {
    for (token, target) in std::mem::take(&mut state.shifts) {
        if let Some(target) = numbers[target] {
            state.shifts.push((token, target));
        } else if let Some((_, tokens)) = state.candidates.iter_mut().find(|each| each.0 == Action::Shift) {
            tokens.remove(token);
        }
    }
    state.candidates.retain(|(action, tokens)| *action != Action::Shift || !tokens.is_empty());
    for (_, target) in &mut state.gotos {
        *target = numbers[*target].expect("the gotos of a state that is reached are followed");
    }
}

/// What `decision` comes to once it has read `token`.
pub(super) fn decision_on(automaton: &Automaton, decision: DecisionId, token: TerminalId) -> &Decision {
    match &automaton.decisions[decision] {
        Decision::Peek { offset: 0, arms, default } => {
            let arm = arms.binary_search_by_key(&token, |arm| arm.0);
            &automaton.decisions[arm.map_or(*default, |at| arms[at].1)]
        }
        other => other,
    }
}
