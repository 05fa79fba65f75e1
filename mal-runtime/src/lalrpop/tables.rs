//! The tables of a parser that stands in for lalrpop's.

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
    /// Of each terminal.
    pub names: &'static [&'static str],
    /// The terminal `!`.
    pub recovery: Option<usize>,
    pub states: usize,
    pub nonterminals: usize,
    /// Rows with a cell for each terminal. 0 is an error; then come a shift to each state, a reduction by each rule,
    /// acceptance, and each of `branches`.
    pub cells: Numbers,
    /// Rows with a state for each nonterminal.
    pub gotos: Numbers,
    /// For each state, its row of `gotos`.
    pub goto_rows: Numbers,
    /// For each state, the stack that holds the value of the symbol before it, or 0.
    pub stacks: Numbers,
    pub rules: &'static [Rule],
    pub branches: &'static [Branch],
}

/// Its length, its left side, and the code that makes its value, which is 0 if the value is in place already.
pub type Rule = [u16; 3];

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
    Reduce(Rule),
    Accept,
    Branch(&'static Branch),
}

impl Entry {
    #[inline(always)]
    pub(super) fn action(&self, state: usize, terminal: usize) -> Action {
        let tables = self.tables;
        tables.decode(tables.cells.get(self.rows.get(state) * tables.names.len() + terminal))
    }

    /// The action, where the tokens after `terminal` are not known.
    pub(super) fn likely_action(&self, state: usize, terminal: usize) -> Action {
        let mut action = self.action(state, terminal);
        while let Action::Branch(&(_, default)) = action {
            action = self.tables.decode(default.into());
        }
        action
    }
}

impl Tables {
    #[inline(always)]
    pub(super) fn decode(&self, cell: usize) -> Action {
        if let Some(&rule) = self.rules.get(cell.wrapping_sub(self.states + 1)) {
            return Action::Reduce(rule);
        }
        let accept = self.states + self.rules.len() + 1;
        match cell {
            0 => Action::Error,
            _ if cell <= self.states => Action::Shift(cell - 1),
            _ if cell == accept => Action::Accept,
            _ => Action::Branch(&self.branches[cell - accept - 1]),
        }
    }

    #[inline(always)]
    pub(super) fn goto(&self, state: usize, nonterminal: u16) -> usize {
        self.gotos.get(self.goto_rows.get(state) * self.nonterminals + usize::from(nonterminal))
    }
}
