//! The automaton as the tables of `mal_runtime::v2::lalrpop`.

use std::fmt::Write;

use super::lookahead::lookaheads;
use super::stacks::Stacks;
use crate::analysis::lr::{Action, Automaton, Decision, DecisionId, State, StateId};
use crate::back::emit::options::LalrpopVersion;
use crate::base::{Diagnostic, Id, IdVec, Interner, define_id};
use crate::front::lalrpop::Program;
use crate::grammar::{Grammar, Item, Properties, RuleId, TerminalId, TerminalKind, TerminalSet};

define_id!(RowId);

const ERROR: usize = 0;

/// The static `__TABLES`, and `__ENTRY_n` for each entry point. `codes` holds the number of each rule's code.
pub(super) fn tables(
    grammar: &Grammar,
    automaton: &Automaton,
    program: &Program,
    stacks: &Stacks,
    codes: &IdVec<RuleId, usize>,
    version: LalrpopVersion,
) -> Result<String, Diagnostic> {
    let mut cells = Cells { grammar, automaton, rows: Interner::default(), branches: Vec::new() };
    let entries = cells.entries()?;
    let (gotos, goto_rows) = gotos(grammar, automaton);
    let names: Vec<_> = program.terminals.values().iter().map(|info| &info.shown).collect();
    let recovery =
        grammar.terminals.values().iter().position(|terminal| terminal.kind == TerminalKind::Error);
    let stack_before = |state: &State| state.symbol.and_then(|symbol| stacks.of(symbol)).unwrap_or(0);
    let stacks_before: Vec<_> = automaton.states.values().iter().map(stack_before).collect();
    let rules =
        grammar.rules.iter().map(|(id, rule)| [rule.rhs.len(), rule.lhs.index() * gotos.len(), codes[id]]);
    let mut listed: Vec<_> = program.sorted.iter().map(|id| id.index()).collect();
    if version >= LalrpopVersion::V0_21 {
        listed.sort_unstable();
    }
    let fields = [
        format!("listed: &{listed:?}"),
        format!("expects_by_state: {}", version == LalrpopVersion::V0_19),
        format!("names: &{names:?}"),
        format!("recovery: ::core::option::Option::{recovery:?}"),
        format!("states: {}", automaton.states.len()),
        format!("rows: {}", cells.rows.len()),
        format!("cells: {}", by_column(cells.rows.into_values().values())),
        format!("gotos: {}", by_column(gotos.values())),
        format!("goto_rows: {}", numbers(&goto_rows)),
        format!("stacks: {}", numbers(&stacks_before)),
        format!("rules: &{:?}", rules.collect::<Vec<_>>()),
        format!("branches: &[{}]", cells.branches.join(", ")),
    ];
    Ok(format!(
        "{entries}static __TABLES: __rt::Tables = __rt::Tables {{\n    {},\n}};",
        fields.join(",\n    ")
    ))
}

pub(super) fn unsupported(reason: &str) -> Diagnostic {
    Diagnostic::error(format!("this parser cannot have lalrpop's interface: {reason}"))
        .help("translate the grammar with `mal-compile import`, and build the `.mal` file")
}

/// The distinct rows, and the row of each state.
fn gotos(grammar: &Grammar, automaton: &Automaton) -> (IdVec<RowId, Vec<usize>>, Vec<usize>) {
    let (mut rows, mut of_state) = (Interner::<RowId, _>::default(), Vec::new());
    for state in automaton.states.values() {
        let mut row = vec![0; grammar.nonterminals.len()];
        for &(nonterminal, target) in &state.gotos {
            row[nonterminal.index()] = target.index();
        }
        of_state.push(rows.intern(row).index());
    }
    (rows.into_values(), of_state)
}

fn by_column(rows: &[Vec<usize>]) -> String {
    let mut values = vec![0; rows.len() * rows[0].len()];
    for (index, row) in rows.iter().enumerate() {
        for (column, &value) in row.iter().enumerate() {
            values[column * rows.len() + index] = value;
        }
    }
    numbers(&values)
}

fn numbers(values: &[usize]) -> String {
    const DIGITS: &[u8; 16] = b"0123456789abcdef";
    let mut text = String::from("__rt::Numbers::new(b\"");
    for (index, &value) in values.iter().enumerate() {
        if index % 32 == 0 {
            text += "\\\n        ";
        }
        for byte in [value % 256, value / 256 % 256] {
            if byte == 0 {
                text += "\\0";
            } else {
                text += "\\x";
                text.push(DIGITS[byte / 16].into());
                text.push(DIGITS[byte % 16].into());
            }
        }
    }
    text + "\")"
}

struct Cells<'a> {
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    rows: Interner<RowId, Vec<usize>>,
    /// As Rust.
    branches: Vec<String>,
}

impl Cells<'_> {
    /// Makes the rows of every entry point, and gives the statics that name them.
    fn entries(&mut self) -> Result<String, Diagnostic> {
        let (grammar, automaton, mut code) = (self.grammar, self.automaton, String::new());
        let properties = Properties::new(grammar, &automaton.rules);
        for (index, &entry) in automaton.entries.iter().enumerate() {
            let mut rows = vec![0; automaton.states.len()];
            for (state, reductions) in lookaheads(grammar, automaton, &properties, entry).iter() {
                if let Some(reductions) = reductions {
                    let row = self.row(state, reductions)?;
                    rows[state.index()] = self.rows.intern(row).index();
                }
            }
            let fields = format!("tables: &__TABLES, state: {}, rows: {}", entry.index(), numbers(&rows));
            _ = writeln!(code, "static __ENTRY_{index}: __rt::Entry = __rt::Entry {{ {fields} }};\n");
        }
        let largest = self.rows.len().max(self.accept() + self.branches.len()).max(grammar.terminals.len());
        if largest > usize::from(u16::MAX) {
            return Err(unsupported("its tables are too large"));
        }
        Ok(code)
    }

    fn reduce(&self, rule: RuleId) -> usize {
        1 + rule.index()
    }

    fn shift(&self, target: StateId) -> usize {
        1 + self.grammar.rules.len() + target.index()
    }

    fn accept(&self) -> usize {
        1 + self.automaton.states.len() + self.grammar.rules.len()
    }

    fn row(&mut self, id: StateId, reductions: &[(RuleId, TerminalSet)]) -> Result<Vec<usize>, Diagnostic> {
        let (state, mut row) = (&self.automaton.states[id], vec![ERROR; self.grammar.terminals.len()]);
        for &(terminal, target) in &state.shifts {
            row[terminal.index()] = self.shift(target);
        }
        if state.kernel.iter().any(|item| matches!(item, Item::Entry { done: true, .. })) {
            row[TerminalId::END.index()] = self.accept();
        }
        for (rule, terminals) in reductions {
            for terminal in terminals.iter() {
                row[terminal.index()] = match row[terminal.index()] {
                    ERROR => self.reduce(*rule),
                    _ => self.decided(id, terminal, state.decision)?,
                };
            }
        }
        Ok(row)
    }

    /// The cell for what `decision` does in a state where `next` allows several actions.
    fn decided(
        &mut self,
        state: StateId,
        next: TerminalId,
        decision: DecisionId,
    ) -> Result<usize, Diagnostic> {
        let automaton = self.automaton;
        match &automaton.decisions[decision] {
            Decision::Reject => Ok(ERROR),
            Decision::Act(Action::Shift) => {
                Ok(automaton.states[state].shift(next).map_or(ERROR, |target| self.shift(target)))
            }
            Decision::Act(Action::Reduce(rule)) => Ok(self.reduce(*rule)),
            Decision::Act(Action::Accept) => Ok(if next == TerminalId::END { self.accept() } else { ERROR }),
            Decision::Peek { offset: 0, arms, default } => {
                self.decided(state, next, arms.iter().find(|arm| arm.0 == next).map_or(*default, |arm| arm.1))
            }
            Decision::Peek { arms, default, .. } => {
                let mut cells = Vec::new();
                for &(terminal, arm) in arms {
                    cells.push((terminal.index(), self.decided(state, next, arm)?));
                }
                // Where the later token is wrong, any action will come to it, and the error is reported there.
                cells.retain(|&(_, cell)| cell != ERROR);
                let default = match self.decided(state, next, *default)? {
                    ERROR => cells.first().map_or(ERROR, |&(_, cell)| cell),
                    cell => cell,
                };
                self.branches.push(format!("(&{cells:?}, {default})"));
                Ok(self.accept() + self.branches.len())
            }
            _ => Err(unsupported("some choices need more than a few tokens")),
        }
    }
}
