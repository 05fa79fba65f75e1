//! The tables of a parser that stands in for lalrpop's.
//!
//! Each reduction waits on a chain of loads from them. So they are stored by column: where a column starts is known
//! early, and the chain holds no multiplication.

/// Little-endian numbers of two bytes. As a byte string they cost rustc almost nothing.
#[derive(Clone, Copy)]
pub struct Numbers(&'static [[u8; 2]]);

impl Numbers {
    pub const fn new(bytes: &'static [u8]) -> Self {
        Self(bytes.as_chunks().0)
    }

    #[inline(always)]
    pub(super) fn get(self, index: usize) -> usize {
        u16::from_le_bytes(self.0[index]).into()
    }
}

/// What all entry points share. Terminals 0 and 1 are the end of the input and an unknown token.
pub struct Tables {
    /// The terminals of the input, in the order in which an error lists them.
    pub listed: &'static [usize],
    /// Whether it lists all that the state has an action for, even those that the states below would refuse.
    pub expects_by_state: bool,
    /// Of each terminal.
    pub names: &'static [&'static str],
    /// The terminal `!`.
    pub recovery: Option<usize>,
    pub states: usize,
    /// The length of a column of `cells`.
    pub rows: usize,
    /// A column for each terminal. 0 is an error; then come a reduction by each rule, a shift to each state,
    /// acceptance, and each of `branches`.
    pub cells: Numbers,
    /// A column of states for each nonterminal.
    pub gotos: Numbers,
    /// For each state, its row of `gotos`.
    pub goto_rows: Numbers,
    /// For each state, the stack that holds the value of the symbol before it, or 0.
    pub stacks: Numbers,
    pub rules: &'static [Rule],
    pub branches: &'static [Branch],
}

/// Its length, the start of its left side's column of `gotos`, and the code that makes its value, which is 0 if the
/// value is in place already.
pub type Rule = [u32; 3];

/// A choice by the next token that has not been looked at: cells by terminal, and a default.
pub type Branch = (&'static [(u16, u16)], u16);

/// An entry point. Each has its own lookahead, so that it finds an error as early as lalrpop does.
pub struct Entry {
    pub tables: &'static Tables,
    pub state: usize,
    /// For each state, its row of `Tables::cells`.
    pub rows: Numbers,
}

#[derive(Clone, Copy)]
pub(super) enum Action {
    Error,
    Shift(usize),
    Reduce(&'static Rule),
    Accept,
    Branch(&'static Branch),
}

impl Entry {
    #[inline(always)]
    pub(super) fn cell(&self, state: usize, terminal: usize) -> usize {
        self.tables.cells.get(terminal * self.tables.rows + self.rows.get(state))
    }

    /// The action, where the tokens after `terminal` are not known.
    pub(super) fn likely_action(&self, state: usize, terminal: usize) -> Action {
        let mut action = self.tables.decode(self.cell(state, terminal));
        while let Action::Branch(&(_, default)) = action {
            action = self.tables.decode(default.into());
        }
        action
    }
}

impl Tables {
    #[inline(always)]
    pub(super) fn decode(&self, cell: usize) -> Action {
        if let Some(rule) = self.rules.get(cell.wrapping_sub(1)) {
            return Action::Reduce(rule);
        }
        let accept = self.states + self.rules.len() + 1;
        match cell {
            0 => Action::Error,
            _ if cell < accept => Action::Shift(cell - self.rules.len() - 1),
            _ if cell == accept => Action::Accept,
            _ => Action::Branch(&self.branches[cell - accept - 1]),
        }
    }

    #[inline(always)]
    pub(super) fn goto(&self, row: usize, column: u32) -> usize {
        self.gotos.get(column as usize + row)
    }
}
