//! The packed form of an automaton, and the look-ups into it.
//!
//! Symbols share one numbering: terminals first, then nonterminals. The compiler's `interpret::pack` is the
//! only writer. Tables that it did not write may make a parser panic, but nothing worse.

/// The terminal that ends every input.
pub const END: u32 = 0;
/// The terminal for an unknown word, or text that is no token.
pub const UNKNOWN: u32 = 1;

/// An action or a decision in one word: a kind in the low bits, and its operand above them.
pub mod code {
    /// The bits that hold the kind.
    pub const KIND_BITS: u32 = 3;

    /// The input is wrong.
    pub const REJECT: u32 = 0;
    /// Shifts the next token, if the state has a transition on it.
    pub const SHIFT: u32 = 1;
    /// Accepts, if the input has ended.
    pub const ACCEPT: u32 = 2;
    /// Reduces by the rule in the operand.
    pub const REDUCE: u32 = 3;
    /// Branches on a token. The operand is an index of `Tables::branches`.
    pub const PEEK: u32 = 4;
    /// Branches on a symbol of the stack. The operand is an index of `Tables::branches`.
    pub const STACK: u32 = 5;
    /// Tries actions. The operand is an index of `Tables::branches`.
    pub const PROBE: u32 = 6;

    #[inline]
    pub(crate) fn split(code: u32) -> (u32, u32) {
        (code & ((1 << KIND_BITS) - 1), code >> KIND_BITS)
    }
}

/// A deterministic parser, as data.
#[derive(Clone, Copy, Debug)]
pub struct Tables<'a> {
    /// For each entry point, its first state and its start symbol.
    pub entries: &'a [[u32; 2]],
    /// For each state: its decision, the row of its transitions, the set of terminals that it can shift,
    /// its place in `candidates`, and the symbol that leads to it.
    pub states: &'a [[u32; 5]],
    /// For each rule, its left side and its length.
    pub rules: &'a [[u32; 2]],
    /// For each symbol, the state that it leads to where no row says otherwise.
    pub targets: &'a [u32],
    /// For each branching decision: the row of its arms, its default, and how far away it looks.
    /// For each probe: an empty row, the preferred action or `REJECT`, and how many tokens it tries.
    pub branches: &'a [[u32; 3]],
    /// Sparse rows, laid over each other. Row `r` maps `symbol` to `value` if `cells[r + symbol]` is
    /// `[symbol + 1, value]`.
    pub cells: &'a [[u32; 2]],
    /// Lists of actions, each with the set of next tokens that allow it. `REJECT` ends a list.
    pub candidates: &'a [[u32; 2]],
    /// For each terminal, where its bits start in `members`.
    pub terminals: &'a [u32],
    /// A bit for each set that a terminal is in. Terminals that are in the same sets share their bits.
    pub members: &'a [u32],
    /// A bit for each symbol that trees leave out.
    pub hidden: &'a [u32],
    /// The name of each symbol.
    pub names: &'a [&'a str],
    /// The `!` of error recovery, or `END` if there is none.
    pub error_terminal: u32,
    /// The most tokens that one decision reads; at least 1.
    pub lookahead: usize,
    /// The most reductions in a row that may leave the stack no lower; 0 if the parser cannot loop.
    pub loop_limit: usize,
    /// The most symbols that the stack may hold after a shift.
    pub max_depth: usize,
}

/// The fields of one of `Tables::states`.
#[derive(Clone, Copy)]
pub(crate) struct State<'a>(&'a [u32; 5]);

impl State<'_> {
    #[inline]
    pub fn decision(self) -> u32 {
        self.0[0]
    }

    #[inline]
    pub fn row(self) -> u32 {
        self.0[1]
    }

    #[inline]
    pub fn first_candidate(self) -> u32 {
        self.0[3]
    }

    #[inline]
    pub fn shifts(self) -> u32 {
        self.0[2]
    }

    #[inline]
    pub fn symbol(self) -> u32 {
        self.0[4]
    }
}

/// The sets that one terminal is in.
#[derive(Clone, Copy)]
pub(crate) struct Membership<'a>(&'a [u32]);

impl Membership<'_> {
    #[inline]
    pub fn is_in(self, set: u32) -> bool {
        bit(self.0, set)
    }

    #[inline]
    pub fn shifts_in(self, state: State<'_>) -> bool {
        self.is_in(state.shifts())
    }
}

#[inline]
pub(crate) fn bit(bits: &[u32], index: u32) -> bool {
    bits[index as usize / 32] >> (index % 32) & 1 == 1
}

impl<'a> Tables<'a> {
    #[inline]
    pub(crate) fn state(&self, state: u32) -> State<'a> {
        State(&self.states[state as usize])
    }

    /// The left side and the length.
    #[inline]
    pub(crate) fn rule(&self, rule: u32) -> (u32, usize) {
        let [lhs, len] = self.rules[rule as usize];
        (lhs, len as usize)
    }

    #[inline]
    pub(crate) fn membership(&self, terminal: u32) -> Membership<'a> {
        Membership(&self.members[self.terminals[terminal as usize] as usize..])
    }

    #[inline]
    pub(crate) fn cell(&self, row: u32, symbol: u32) -> Option<u32> {
        match self.cells.get(row as usize + symbol as usize) {
            Some(&[key, value]) if key == symbol + 1 => Some(value),
            _ => None,
        }
    }

    /// Where `symbol` leads from `state`, given that it leads somewhere.
    #[inline]
    pub(crate) fn target(&self, state: State<'_>, symbol: u32) -> u32 {
        self.target_in(state.row(), symbol)
    }

    /// The same for the state whose transitions are in `row`.
    #[inline]
    pub(crate) fn target_in(&self, row: u32, symbol: u32) -> u32 {
        let usual = self.targets[symbol as usize];
        let Some(&[key, value]) = self.cells.get(row as usize + symbol as usize) else { return usual };
        core::hint::select_unpredictable(key == symbol + 1, value, usual)
    }

    /// The candidates of `state`, then `REJECT`, then those of other states.
    #[inline]
    pub(crate) fn candidates(&self, state: State<'_>) -> &'a [[u32; 2]] {
        &self.candidates[state.first_candidate() as usize..]
    }

    /// The candidates of `state` that `terminal` allows.
    #[inline]
    pub(crate) fn allowed(&self, state: State<'_>, terminal: u32) -> impl Iterator<Item = u32> + use<'a> {
        let membership = self.membership(terminal);
        let listed = self.candidates(state).iter().take_while(|candidate| candidate[0] != code::REJECT);
        listed.filter(move |candidate| membership.is_in(candidate[1])).map(|candidate| candidate[0])
    }

    /// The terminals that input can hold, and `END`.
    pub(crate) fn input_terminals(&self) -> impl Iterator<Item = u32> + use<> {
        let error = self.error_terminal;
        (0..self.terminals.len() as u32).filter(move |&t| t == END || t != UNKNOWN && t != error)
    }
}

/// The token `offset` places into `input`. Past an `END` there is `END`; past other input, nothing is known.
#[inline]
pub(crate) fn peek(input: &[u32], offset: usize) -> Option<u32> {
    match input.get(offset) {
        Some(&terminal) => Some(terminal),
        None => input.last().copied().filter(|&last| last == END),
    }
}

/// A flat list of numbers as rows of `N`.
pub const fn chunks<const N: usize>(numbers: &[u32]) -> &[[u32; N]] {
    numbers.as_chunks().0
}
