//! The packed form of an automaton, and the look-ups into it.
//!
//! Symbols share one numbering: terminals first, then nonterminals. The compiler's `interpret::pack` is the
//! only writer. Tables that it did not write may make a parser panic, but nothing worse.

/// The terminal that ends every input.
pub const END: u32 = 0;
/// The terminal for an unknown word, or text that is no token.
pub const UNKNOWN: u32 = 1;
/// What a rejection expects at the start of a race that passes its limit. No grammar expects an unknown token.
pub const TOO_COSTLY: [u32; 1] = [UNKNOWN];

/// An action or a decision in one word: a kind in the low bits, a flag, and an operand above them.
pub mod code {
    /// The bits under the operand.
    pub const KIND_BITS: u32 = 4;

    /// The input is wrong.
    pub const REJECT: u32 = 0;
    /// Shifts the next token, if the state has a transition on it.
    pub const SHIFT: u32 = 1;
    /// Accepts, if the input has ended.
    pub const ACCEPT: u32 = 2;
    /// Reduces. The operand is an index of `Tables::moves`.
    pub const REDUCE: u32 = 3;
    /// Branches on a token. The operand is an index of `Tables::branches`.
    pub const PEEK: u32 = 4;
    /// Branches on a symbol of the stack. The operand is an index of `Tables::branches`.
    pub const STACK: u32 = 5;
    /// Since `v2`: takes the action that wins a race. The operand is the place in `Tables::candidates` of the rivals,
    /// best first. Tables that have races have neither probes nor branches on the stack.
    pub const RACE: u32 = 6;
    /// Added to one of the first four: if that action fails its trial, the state's other candidates have theirs.
    pub const PROBE: u32 = 8;

    #[inline]
    pub(crate) fn kind(code: u32) -> u32 {
        code & (PROBE - 1)
    }

    #[inline]
    pub(crate) fn operand(code: u32) -> u32 {
        code >> KIND_BITS
    }

    #[inline]
    pub(crate) fn is_branch(code: u32) -> bool {
        code & PEEK != 0
    }

    #[inline]
    pub(crate) fn is_probe(code: u32) -> bool {
        code & PROBE != 0
    }

    /// Whether it reduces whatever token is next.
    #[inline]
    pub(crate) fn is_sure_reduction(code: u32) -> bool {
        code & ((1 << KIND_BITS) - 1) == REDUCE
    }
}

/// A deterministic parser, as data.
#[derive(Clone, Copy, Debug)]
pub struct Tables<'a> {
    /// For each entry point, its first state and its start symbol.
    pub entries: &'a [[u32; 2]],
    /// For each state: the row of its decisions by next token, its decision otherwise, the row of its
    /// transitions, the set of terminals that it can shift, its place in `candidates`, and the symbol that leads
    /// to it or `END`.
    pub states: &'a [[u32; 6]],
    /// The shift of each terminal, and then the reduction by each rule. Where a symbol is always reduced at once
    /// by one unit rule, a move that makes it includes that reduction, and so on for a few more. None of
    /// their symbols is hidden.
    ///
    /// For each: how many symbols it pops, the symbol that it pushes in the end, the state that this leads to
    /// where no row says otherwise, the set of tokens that let a probe try it, the symbol that it makes first,
    /// and the move that it includes or 0.
    pub moves: &'a [[u32; 6]],
    /// For each branching decision: the row of its arms, its default, and how far away it looks.
    pub branches: &'a [[u32; 3]],
    /// Sparse rows, laid over each other. Row `r` maps `symbol` to the low `value_bits` of `cells[r + symbol]`, if
    /// the bits above those are the low bits of `symbol + 1`. Row 0 is empty.
    pub cells: &'a [u32],
    /// Fewer than 32.
    pub value_bits: u32,
    /// Lists of a probe's actions, each with the set of next tokens that allow it. `REJECT` ends a list.
    ///
    /// Tables that have races begin with `REJECT` and the limit on a race's steps, and go on with lists of rivals.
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
    /// How many symbols there are.
    pub symbols: usize,
    /// How many tokens the trial of a probe must shift; 0 if there are no probes.
    pub probe: usize,
    /// The most tokens that one decision reads; at least 1.
    pub lookahead: usize,
    /// The most reductions in a row that may leave the stack no lower; 0 if the parser cannot loop.
    pub loop_limit: usize,
    /// The most symbols that the stack may hold after a shift.
    pub max_depth: usize,
}

/// The fields of one of `Tables::states`.
#[derive(Clone, Copy)]
pub(crate) struct State<'a>(&'a [u32; 6]);

impl State<'_> {
    #[inline]
    pub fn arms(self) -> u32 {
        self.0[0]
    }

    #[inline]
    pub fn peeks(self) -> bool {
        self.arms() != 0
    }

    #[inline]
    pub fn default(self) -> u32 {
        self.0[1]
    }

    #[inline]
    pub fn transitions(self) -> u32 {
        self.0[2]
    }

    #[inline]
    pub fn shifts(self) -> u32 {
        self.0[3]
    }

    #[inline]
    pub fn first_candidate(self) -> u32 {
        self.0[4]
    }

    #[inline]
    pub fn symbol(self) -> u32 {
        self.0[5]
    }
}

/// The fields of one of `Tables::moves`.
#[derive(Clone, Copy)]
pub(crate) struct Move<'a>(&'a [u32; 6]);

impl Move<'_> {
    #[inline]
    pub fn len(self) -> usize {
        self.0[0] as usize
    }

    #[inline]
    pub fn pushed(self) -> u32 {
        self.0[1]
    }

    #[inline]
    pub fn usual_target(self) -> u32 {
        self.0[2]
    }

    #[inline]
    pub fn followers(self) -> u32 {
        self.0[3]
    }

    #[inline]
    pub fn symbol(self) -> u32 {
        self.0[4]
    }

    #[inline]
    pub fn included(self) -> Option<u32> {
        Some(self.0[5]).filter(|&index| index != 0)
    }
}

/// The sets that one terminal is in.
#[derive(Clone, Copy)]
pub(crate) struct Membership<'a> {
    members: &'a [u32],
    start: u32,
}

impl Membership<'_> {
    #[inline]
    pub fn is_in(self, set: u32) -> bool {
        self.members[(self.start + set / 32) as usize] >> (set % 32) & 1 == 1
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

    #[inline]
    pub(crate) fn move_at(&self, index: u32) -> Move<'a> {
        Move(&self.moves[index as usize])
    }

    /// A move, and those that it includes.
    #[inline]
    pub(crate) fn chain(&self, index: u32) -> impl Iterator<Item = u32> {
        core::iter::successors(Some(index), |&index| self.move_at(index).included())
    }

    /// The left side and the length.
    #[inline]
    pub(crate) fn rule(&self, rule: u32) -> (u32, usize) {
        let reduction = self.move_at(self.terminals.len() as u32 + rule);
        (reduction.symbol(), reduction.len())
    }

    #[inline]
    pub(crate) fn membership(&self, terminal: u32) -> Membership<'a> {
        Membership { members: self.members, start: self.terminals[terminal as usize] }
    }

    /// What `row` maps `symbol` to, or else `default`.
    #[inline]
    pub(crate) fn cell(&self, row: u32, symbol: u32, default: u32) -> u32 {
        let value = self.cells[row as usize + symbol as usize] ^ ((symbol + 1) << self.value_bits);
        core::hint::select_unpredictable(value < 1 << self.value_bits, value, default)
    }

    /// The terminals that `row` has a cell for, each with its value.
    #[inline]
    pub(crate) fn arms(&self, row: u32) -> impl Iterator<Item = (u32, u32)> + use<'a> {
        let (cells, bits) = (&self.cells[row as usize..][..self.terminals.len()], self.value_bits);
        let values = (0..)
            .zip(cells)
            .map(move |(terminal, &cell): (u32, _)| (terminal, cell ^ ((terminal + 1) << bits)));
        values.filter(move |&(_, value)| value < 1 << bits)
    }

    /// Where a move leads, if `state` is under what it pops and it leads somewhere.
    #[inline]
    pub(crate) fn target(&self, state: State<'_>, made: Move<'_>) -> u32 {
        self.cell(state.transitions(), made.pushed(), made.usual_target())
    }

    /// The candidates from the place `first` to the end of their list.
    #[inline]
    pub(crate) fn candidates(&self, first: u32) -> impl Iterator<Item = [u32; 2]> + use<'a> {
        self.candidates[first as usize..].iter().copied().take_while(|&[action, _]| action != code::REJECT)
    }

    /// The first of those that `terminal` allows, other than `tried`, and the place after it.
    #[inline]
    pub(crate) fn next_allowed(&self, first: u32, terminal: u32, tried: u32) -> Option<(u32, u32)> {
        let (membership, mut candidates) =
            (self.membership(terminal), self.candidates(first).zip(first + 1..));
        let found = candidates.find(|&([action, set], _)| membership.is_in(set) & (action != tried));
        found.map(|([action, _], after)| (action, after))
    }

    /// The most steps that a race may take beyond a few for each token; 0 if there are no races.
    #[inline]
    pub(crate) fn race_limit(&self) -> u32 {
        match self.candidates.first() {
            Some(&[code::REJECT, limit]) => limit,
            _ => 0,
        }
    }

    #[inline]
    pub(crate) fn has_races(&self) -> bool {
        self.race_limit() != 0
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
