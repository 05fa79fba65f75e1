//! Runs the shortcuts' automaton against the compiler's own lexer, which is built another way.

use mal_runtime::v1::scan::Scanner;
use mal_runtime::v2::context::{self, Opening, Sight};

use super::dfa::{Byte, Dfa, Outcome, ranges};
use super::glance::Glance;
use crate::base::Source;
use crate::grammar::testing::grammar;
use crate::grammar::{Extent, LexerEntry, LexerSpec, TerminalId};
use crate::input::lex::Lexer;

const PATTERNS: [&str; 17] = [
    "[ab]+",
    "[a-cA-C][a-cA-C0]*",
    "(?u:[a-cà-ö])+",
    "0+(\\.0+)?",
    "a(bc)*",
    "(ab|a)(c|bcb)",
    "[^a ]+",
    r#""([^"\\]|\\.)*""#,
    "é+",
    "a{2,3}",
    "c.",
    "(a|b)*abb",
    "(?i)ab?",
    r"\s+",
    " +",
    "\n[ \n]*",
    "[ \n][ \n\r]*",
];
const LITERALS: [&str; 9] = ["a", "ab", "aB", "abc", "c", ".", "..", "aé", "0"];

fn random_spec(random: &mut fastrand::Rng) -> LexerSpec {
    let span = Source::new("grammar", "").span(0..0);
    let entries = (0..random.u32(1..7)).map(|index| {
        let extent = match random.u32(..10) {
            0 => Extent::Nested { open: ".a".into(), close: "b".into() },
            1..5 => {
                Extent::Literal { text: random.choice(LITERALS).unwrap().into(), ignore_case: random.bool() }
            }
            _ => Extent::Pattern(random.choice(PATTERNS).unwrap().into()),
        };
        LexerEntry {
            manner: Default::default(),
            extent,
            terminal: (random.u32(..8) > 0).then_some(TerminalId(index + 2)),
            span: span.clone(),
        }
    });
    LexerSpec { entries: entries.collect(), bytes: random.u32(..4) == 0, preamble: None, lexing: None }
}

/// The first match in `text`, as the written code finds it: a terminal or a skip, and its end.
fn shortcut(dfa: &Dfa, text: &[u8]) -> Option<(Option<TerminalId>, usize)> {
    let (mut node, mut end) = (&dfa.nodes[Dfa::START], 0);
    while let Some(edge) =
        text.get(end).and_then(|&byte| node.edges.iter().find(|e| e.0.contains(Byte(byte.into()))))
    {
        (node, end) = (&dfa.nodes[edge.1?], end + 1);
    }
    end -= node.back;
    let keyword = dfa.keywords.iter().find(|keyword| match keyword.ignore_case {
        true => keyword.text.as_bytes() == text[..end].to_ascii_lowercase(),
        false => keyword.text.as_bytes() == &text[..end],
    });
    match node.outcome {
        Outcome::Token(terminal) => Some((Some(terminal), end)),
        Outcome::Word(terminal) => Some((Some(keyword.map_or(terminal, |keyword| keyword.terminal)), end)),
        Outcome::Skip => Some((None, end)),
        Outcome::Unsure => None,
    }
}

#[test]
fn a_shortcut_gives_the_longest_match_or_nothing() {
    let (mut random, grammar) = (fastrand::Rng::with_seed(1), grammar("S -> a b c d e f g"));
    let (mut sure, mut keywords) = (0, 0);
    let mut backing = 0;
    for round in 0..200 {
        let mut spec = random_spec(&mut random);
        let dfa = if round % 2 == 0 { Dfa::new(&spec) } else { Dfa::new(&spec).refined() };
        keywords += dfa.keywords.len();
        backing += dfa.nodes.values().iter().filter(|node| node.back > 0).count();
        // The reference shows skips as a token of their own.
        let skip = TerminalId(8);
        spec.entries.iter_mut().for_each(|entry| _ = entry.terminal.get_or_insert(skip));
        let lexer = Lexer::new(&spec).unwrap();
        for _ in 0..100 {
            let letters = ['a', 'a', 'b', 'b', 'c', 'A', 'B', '0', '.', ' ', '"', '\\', 'é', '語'];
            let text: String = (0..random.usize(1..7)).map(|_| random.choice(letters).unwrap()).collect();
            let Some((terminal, end)) = shortcut(&dfa, text.as_bytes()) else { continue };
            let span = Source::new("input", text.clone()).span(0..text.len());
            let expected = lexer.input(&grammar, span, text.as_bytes(), grammar.start());
            let found = (terminal.unwrap_or(skip), text.ceil_char_boundary(end));
            assert_eq!(
                found,
                (expected.tokens[0], expected.ranges[0].end),
                "{text:?} under {:?}",
                spec.entries
            );
            assert!(spec.bytes || text.is_char_boundary(end));
            sure += 1;
        }
    }
    assert!(sure > 3000 && keywords > 5, "{sure} matches and {keywords} keywords");
    assert!(backing > 10, "{backing} nodes back up");
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Token(TerminalId);

impl Scanner for Token {
    type Input = str;
    const END: Self = Self(TerminalId::END);
    const UNKNOWN: Self = Self(TerminalId::UNKNOWN);

    fn terminal(self) -> u32 {
        self.0.0
    }

    fn scan(_: &str, start: usize) -> (usize, Self, usize) {
        (start, Self::UNKNOWN, start)
    }
}

/// A lexicon whose last pattern is a skip, as a lexer that heeds lines has it.
fn random_lexicon(random: &mut fastrand::Rng) -> Dfa {
    let mut spec = random_spec(random);
    let (pattern, terminal) = match random.choice(&PATTERNS[13..]).unwrap() {
        &" +" => (" +", None),
        other => (*other, Some(TerminalId::END)),
    };
    spec.entries.push(LexerEntry {
        extent: Extent::Pattern(pattern.into()),
        terminal,
        ..spec.entries[0].clone()
    });
    let mut dfa = Dfa::new(&spec).refined();
    dfa.keywords.clear();
    dfa
}

#[test]
fn a_glance_agrees_with_the_automaton() {
    let (mut random, mut tokens, mut breaks) = (fastrand::Rng::with_seed(1), 0, 0);
    for _ in 0..150 {
        let dfa = random_lexicon(&mut random);
        let plan = Glance::new(&dfa, &["\n".into(), "\r".into()]);
        let openings = plan.groups.iter().map(|group| Opening {
            token: Token(group.terminal),
            shape: group.shape,
            firsts: ranges(&group.firsts, true).leak(),
            extenders: ranges(&group.extenders, true).leak(),
        });
        let glance = context::Glance::new(&Vec::from_iter(openings));
        for _ in 0..100 {
            let parts = ["a", "b", "c", "A", "0", ".", " ", "\n", "\r", "é", "abababab", "         "];
            let text: String = (0..18).map(|_| random.choice(parts).unwrap()).collect();
            let (text, is_letter) = (text.as_bytes(), |byte: u8| plan.letters.contains(Byte(byte.into())));
            let is_skip = |range: std::ops::Range<usize>| {
                let mut at = range.start;
                while at < range.end
                    && let Some((None | Some(TerminalId::END), length)) = shortcut(&dfa, &text[at..])
                {
                    at += length;
                }
                at == range.end
            };
            match glance.read(text, 0, plan.skips_space, is_letter, ()) {
                Sight::Token(start, token, end) => {
                    assert!(is_skip(0..start));
                    assert_eq!(shortcut(&dfa, &text[start..]), Some((Some(token.0), end - start)));
                    tokens += 1;
                }
                Sight::Break { line, end } => {
                    assert!(is_skip(0..end) && b"\n\r".contains(&text[line - 1]));
                    assert!(text[line..end].iter().all(|&byte| byte == b' '));
                    breaks += 1;
                }
                Sight::Nothing => {}
            }
        }
    }
    assert!(tokens > 1000 && breaks > 300, "{tokens} tokens and {breaks} breaks");
}
