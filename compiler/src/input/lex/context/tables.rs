//! The owned form of the runtime's `Lexis`.

use mal_runtime::v2::DeadEnds;
use mal_runtime::v2::context::{Candidate, Guarded, Layout, Lexicon, Lexis, Reach, effect};

use super::neighbours::{Side, pairs};
use crate::base::{Diagnostic, Id};
use crate::grammar::{Closer, Extent, Grammar, LexerEntry, LexerSpec, Lexing, Mode, TerminalId, Transition};
use crate::input::lex::dfa::table;
use crate::input::lex::pattern::may_hold;
use crate::input::lex::table::Table;

const NONE: u32 = TerminalId::END.0;

/// The part that does not depend on the rules.
pub(crate) struct Automata {
    entries: Vec<LexerEntry>,
    lexing: Lexing,
    bytes: bool,
    asks_parser: bool,
    /// One for each lexicon, and then the others.
    pub tables: Vec<Table>,
    preamble: Option<usize>,
    /// For each entry that is guarded, the places in `tables` of its automaton and of its trailing context's.
    pub guards: Vec<Option<(usize, Option<usize>)>>,
    /// For each entry, its `Candidate::terminal`.
    pub terminals: Vec<Option<TerminalId>>,
}

impl Automata {
    pub fn new(spec: &LexerSpec, lexing: &Lexing) -> Result<Self, Diagnostic> {
        let mut tables = lexing.tables.clone();
        let mut add = |extents: Vec<&Extent>| {
            tables.push(table(extents.into_iter(), spec.bytes)?);
            Ok::<_, Diagnostic>(tables.len() - 1)
        };
        let mut guards = vec![None; spec.entries.len()];
        for (guard, entry) in
            guards.iter_mut().zip(&spec.entries).filter(|(_, entry)| entry.manner.is_guarded())
        {
            let trailing = entry
                .manner
                .trailing
                .as_ref()
                .map(|(pattern, _)| add(vec![&Extent::Pattern(pattern.clone())]));
            *guard = Some((add(vec![&entry.extent])?, trailing.transpose()?));
        }
        let preamble =
            spec.preamble.as_ref().map(|pattern| add(vec![&Extent::Pattern(pattern.clone())])).transpose()?;
        let heeds_lines = lexing.layout.is_some()
            || !lexing.terminators.is_empty()
            || lexing.stuck.is_some()
            || lexing.same_line.is_some();
        let terminal = |entry: &LexerEntry| {
            let breaks = || heeds_lines && may_break_line(entry, lexing, spec.bytes);
            entry.terminal.or_else(|| breaks().then_some(TerminalId::END))
        };
        let (entries, terminals) = (spec.entries.clone(), spec.entries.iter().map(terminal).collect());
        Ok(Self {
            entries,
            lexing: lexing.clone(),
            bytes: spec.bytes,
            asks_parser: spec.asks_parser(),
            tables,
            preamble,
            guards,
            terminals,
        })
    }

    /// As `Lexer::wins`. A guarded entry does unless another that matches all of `text` comes before it.
    pub(in crate::input::lex) fn wins(&self, lexicon: usize, index: usize, text: &[u8]) -> bool {
        let entries = &self.lexing.lexicons[lexicon];
        let found = self.tables[lexicon].patterns().longest(text, 0, &mut DeadEnds::default());
        let Some((pattern, _)) = found.ok().filter(|&(_, end)| end == text.len()) else {
            return self.guards[index].is_some();
        };
        let rival = entries.iter().filter(|&&entry| self.guards[entry].is_none()).nth(pattern);
        let first = entries.iter().find(|&entry| *entry == index || Some(entry) == rival);
        first.is_some_and(|&first| self.entries[first].terminal == self.entries[index].terminal)
    }

    fn candidates(&self, lexicon: &[usize]) -> (Vec<Candidate<'_>>, Vec<Guarded<'_>>) {
        let (mut candidates, mut guarded) = (Vec::new(), Vec::new());
        for (rank, &index) in (0..).zip(lexicon) {
            let (entry, terminal) = (&self.entries[index], self.terminals[index].map(|terminal| terminal.0));
            let candidate = Candidate { terminal, rank, reach: reach(entry) };
            let Some((automaton, trailing)) = self.guards[index] else {
                candidates.push(candidate);
                continue;
            };
            let trailing = trailing.zip(entry.manner.trailing.as_ref().map(|(_, is_wanted)| *is_wanted));
            guarded.push(Guarded {
                automaton,
                candidate,
                is_contextual: entry.manner.is_contextual,
                trailing,
            });
        }
        (candidates, guarded)
    }
}

fn may_break_line(skip: &LexerEntry, lexing: &Lexing, bytes: bool) -> bool {
    let is_delimited =
        skip.manner.closer.is_some() || matches!(skip.extent, Extent::Nested { .. } | Extent::Fenced { .. });
    !skip.manner.joins_lines
        && (is_delimited || lexing.line_breaks.iter().any(|text| may_hold(&skip.extent, text, bytes)))
}

fn reach(entry: &LexerEntry) -> Reach<'_> {
    match (&entry.manner.closer, &entry.extent) {
        (Some(Closer::Tagged { margins, close }), _) => {
            Reach::Tagged { margins: *margins, close: [&close[0], &close[1]] }
        }
        (&Some(Closer::Heredoc { margins, body }), _) => Reach::Heredoc { margins, body: number(body) },
        (None, Extent::Nested { open, close }) => Reach::Nested(open, close),
        (None, Extent::Fenced { open, fill, close }) => {
            Reach::Fenced { opener: open.0.len() + open.1.len(), fill: *fill, close: [&close.0, &close.1] }
        }
        (None, Extent::Literal { .. } | Extent::Pattern(_)) => Reach::Match,
    }
}

fn number(terminal: Option<TerminalId>) -> u32 {
    terminal.map_or(NONE, |terminal| terminal.0)
}

/// The part that does.
#[derive(Default)]
pub(crate) struct ContextTables {
    terminals: usize,
    effects: Vec<u32>,
    terminators: Vec<u32>,
    rows: Vec<u32>,
    pairs: Vec<u8>,
    followers: Vec<u32>,
}

impl ContextTables {
    pub fn new(grammar: &Grammar, automata: &Automata) -> Self {
        let (lexing, terminals) = (&automata.lexing, grammar.terminals.len());
        let effects = lexing.modes.iter().flat_map(|mode| effects(lexing, mode, terminals)).collect();
        let mut tables = Self { terminals, effects, ..Self::default() };
        for &(token, terminator) in &lexing.terminators {
            tables.terminators.resize(terminals, NONE);
            tables.terminators[token.index()] = terminator.0;
        }
        if automata.asks_parser {
            tables.add_neighbours(grammar, lexing);
        }
        tables
    }

    fn add_neighbours(&mut self, grammar: &Grammar, lexing: &Lexing) {
        let right = Side::new(grammar, false);
        for row in pairs(&right, lexing).values() {
            let known = self.pairs.chunks(self.terminals).position(|other| other == row);
            self.rows.push(known.map_or(self.pairs.len(), |index| index * self.terminals) as u32);
            if known.is_none() {
                self.pairs.extend(row);
            }
        }
        self.followers = vec![0; (grammar.nonterminals.len() * self.terminals).div_ceil(32)];
        for (nonterminal, followers) in right.beyond.iter() {
            for bit in
                followers.iter().map(|terminal| nonterminal.index() * self.terminals + terminal.index())
            {
                self.followers[bit / 32] |= 1 << (bit % 32);
            }
        }
    }

    pub fn with_lexis<T>(&self, automata: &Automata, work: impl FnOnce(&Lexis) -> T) -> T {
        let lexing = &automata.lexing;
        let candidates: Vec<_> = lexing.lexicons.iter().map(|lexicon| automata.candidates(lexicon)).collect();
        let lexicons = candidates.iter().enumerate();
        let lexicons =
            lexicons.map(|(automaton, (candidates, guarded))| Lexicon { automaton, candidates, guarded });
        let layout = lexing.layout.as_ref().map(|layout| {
            let [indent, dedent] = layout.blocks.unwrap_or([TerminalId::END; 2]);
            Layout { newline: layout.newline.0, indent: indent.0, dedent: dedent.0 }
        });
        let scanned = lexing.scanner.iter().flat_map(|scanner| &scanner.terminals);
        work(&Lexis {
            utf8: !automata.bytes,
            terminals: self.terminals,
            automata: &automata.tables.iter().map(Table::patterns).collect::<Vec<_>>(),
            preamble: automata.preamble,
            lexicons: &lexicons.collect::<Vec<_>>(),
            modes: &lexing.modes.iter().map(|mode| mode.lexicon as u32).collect::<Vec<_>>(),
            effects: &self.effects,
            line_breaks: &lexing.line_breaks.iter().map(String::as_str).collect::<Vec<_>>(),
            layout,
            terminators: &self.terminators,
            stuck: number(lexing.stuck.as_ref().map(|(terminator, _)| *terminator)),
            adjacent: number(lexing.adjacent),
            same_line: number(lexing.same_line),
            scanned: &scanned.map(|terminal| terminal.0).collect::<Vec<_>>(),
            rows: &self.rows,
            pairs: &self.pairs,
            followers: &self.followers,
        })
    }
}

/// The `effect` of each terminal in `mode`.
fn effects(lexing: &Lexing, mode: &Mode, terminals: usize) -> Vec<u32> {
    let mut effects = vec![0; terminals];
    effects[TerminalId::END.index()] = effect::RESERVED | effect::ENDS_STATEMENT;
    effects[TerminalId::UNKNOWN.index()] = effect::RESERVED;
    for [open, close] in lexing.layout.iter().flat_map(|layout| &layout.brackets) {
        effects[open.index()] |= effect::OPENS;
        effects[close.index()] |= effect::CLOSES;
    }
    for token in lexing.stuck.iter().flat_map(|(_, before)| before) {
        effects[token.index()] |= effect::ENDS_STATEMENT;
    }
    for &(token, transition) in &mode.transitions {
        effects[token.index()] |= match transition {
            Transition::Push(mode) => effect::PUSHES | (mode as u32) << effect::MODE_SHIFT,
            Transition::Pop => effect::POPS,
            Transition::Switch(mode) => effect::SWITCHES | (mode as u32) << effect::MODE_SHIFT,
        };
    }
    effects
}
