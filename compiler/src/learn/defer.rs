//! Makes the rules that a corpus never uses defer to those that it does.
//!
//! Without the unused rules that cause conflicts there is a narrower parser. Wherever the whole grammar leaves a choice
//! open, the wide parser prefers what the narrow one does. So keeping a rule adds sentences, and changes no tree.

use crate::analysis::lr::{
    self, Automaton, Conflict, ConflictAnalysis, CoreId, Decision, DecisionId, Feature, Guess, Guesses, Lr0,
    StateId,
};
use crate::base::{Diagnostic, Id, IdVec, Interner, Limits, define_id};
use crate::grammar::Symbol;

/// How far down the stack a guess looks, where one wide state stands for narrow ones that disagree.
const DEEPEST: u32 = 4;

define_id!(
    /// A state of the wide automaton and one of the narrow, which the same symbols lead to.
    PairId
);

/// Adds to `guesses`, which are about `wide`, the choices of the parser that `narrow` and `known` make.
pub(super) fn defer(
    wide: &ConflictAnalysis,
    guesses: &mut Guesses,
    narrow: &mut ConflictAnalysis,
    known: &Guesses,
    limits: &Limits,
) -> Result<(), Diagnostic> {
    let (automaton, cores) = lr::assemble(narrow, known, limits)?;
    let pairs = Pairs::new(&wide.lr0, &automaton);
    for (core, ids) in pairs.by_core.iter() {
        if let Some(habits) = ids.iter().find_map(|&id| known.states.get(&cores[pairs.state(id)])) {
            guesses.states.entry(core).or_insert_with(|| habits.clone());
        }
    }
    // A probe tries every action, so its habits are all that it needs.
    for conflict in wide.open().filter(|_| known.probe.is_none()) {
        let mut choices = Vec::new();
        for &id in &pairs.by_core[conflict.core] {
            let state = pairs.state(id);
            if narrow.lr0.actions(cores[state], conflict.token).next().is_some() {
                choices.push((id, as_guess(&automaton, automaton.states[state].decision, conflict)));
            }
        }
        if choices.iter().any(|choice| choice.1 != Guess::Commonest) {
            let habits = guesses.states.entry(conflict.core).or_default();
            let choices = choices.iter().map(|(id, guess)| (*id, guess)).collect();
            let guess = pairs.tell_apart(choices, 0, habits.guess_on(conflict.token));
            habits.set_guess(conflict.token, guess);
        }
    }
    Ok(())
}

/// Both automata, run side by side.
struct Pairs<'a> {
    narrow: &'a Automaton,
    pairs: Interner<PairId, (CoreId, StateId)>,
    predecessors: IdVec<PairId, Vec<PairId>>,
    by_core: IdVec<CoreId, Vec<PairId>>,
}

impl<'a> Pairs<'a> {
    fn new(wide: &Lr0, narrow: &'a Automaton) -> Self {
        let (mut pairs, mut moves) = (Interner::default(), Vec::new());
        for (index, &entry) in narrow.entries.iter().enumerate() {
            pairs.intern((CoreId::new(index), entry));
        }
        let (mut by_core, mut done) = (IdVec::filled(wide.cores.len(), Vec::new()), 0);
        while done < pairs.len() {
            let id = PairId::new(done);
            let (core, state) = pairs[id];
            by_core[core].push(id);
            let shifts = narrow.states[state].shifts.iter().map(|&(on, to)| (Symbol::Terminal(on), to));
            let gotos = narrow.states[state].gotos.iter().map(|&(on, to)| (Symbol::Nonterminal(on), to));
            for (symbol, state) in shifts.chain(gotos) {
                let core = wide.goto(core, symbol).expect("more rules allow more moves");
                moves.push((id, pairs.intern((core, state))));
            }
            done += 1;
        }
        let mut predecessors = IdVec::filled(pairs.len(), Vec::new());
        for (from, to) in moves {
            predecessors[to].push(from);
        }
        Self { narrow, pairs, predecessors, by_core }
    }

    fn state(&self, id: PairId) -> StateId {
        self.pairs[id].1
    }

    /// One guess for all `choices`, each of which holds where its pair lies `depth` places under the top of the stack.
    /// Where the stack does not tell them apart, it is `fitted`, which at least suits the corpus.
    fn tell_apart(&self, choices: Vec<(PairId, &Guess)>, depth: u32, fitted: &Guess) -> Guess {
        let first = choices[0].1;
        if choices.iter().all(|choice| choice.1 == first) {
            return first.clone();
        }
        let mut default = if *fitted == Guess::Commonest { first } else { fitted };
        if depth == DEEPEST {
            return default.clone();
        }
        let mut below = Vec::new();
        for &(id, guess) in &choices {
            for &under in &self.predecessors[id] {
                match self.narrow.states[self.state(under)].symbol {
                    Some(symbol) => below.push((symbol, under, guess)),
                    None => default = guess,
                }
            }
        }
        below.sort_by_key(|&(symbol, under, _)| (symbol, under));
        below.dedup();
        let mut arms = Vec::new();
        for group in below.chunk_by(|a, b| a.0 == b.0) {
            let choices = group.iter().map(|&(_, under, guess)| (under, guess)).collect();
            arms.push((group[0].0, self.tell_apart(choices, depth + 1, fitted)));
        }
        branch(Feature::Behind(depth + 1), arms, default.clone())
    }
}

/// What `decision` does on the token of `conflict`.
fn as_guess(automaton: &Automaton, decision: DecisionId, conflict: &Conflict) -> Guess {
    let guess = |next| as_guess(automaton, next, conflict);
    match &automaton.decisions[decision] {
        // An action that lost to a declaration or an example stays lost.
        Decision::Act(action) if conflict.actions[..conflict.contenders].contains(action) => {
            Guess::Prefer(*action)
        }
        Decision::Peek { offset: 0, arms, default } => {
            guess(arms.iter().find(|arm| arm.0 == conflict.token).map_or(*default, |arm| arm.1))
        }
        Decision::Peek { offset, arms, default } => {
            let arms = arms.iter().map(|&(token, next)| (Symbol::Terminal(token), guess(next)));
            branch(Feature::Ahead(*offset), arms.collect(), guess(*default))
        }
        Decision::Stack { depth, arms, default } => {
            let arms = arms.iter().map(|&(symbol, next)| (symbol, guess(next)));
            branch(Feature::Behind(*depth), arms.collect(), guess(*default))
        }
        _ => Guess::Commonest,
    }
}

fn branch(on: Feature, mut arms: Vec<(Symbol, Guess)>, default: Guess) -> Guess {
    arms.retain(|arm| arm.1 != default);
    if arms.is_empty() { default } else { Guess::Branch { on, arms, default: Box::new(default) } }
}
