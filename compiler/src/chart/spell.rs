//! Turns tokens into text. Under a lexer, each token's text is drawn from its pattern, and kept only if the lexer
//! reads it back: a name must not be a keyword, and neighbours must not run together.

mod context;

use fastrand::Rng;
use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Class, Hir, HirKind};

use self::context::InContext;
use crate::base::{Error, IdVec, Source};
use crate::grammar::{Extent, Grammar, Language, LexerSpec, NonterminalId, TerminalId, Tokens};
use crate::input::lex::Lexer;

/// Draws for one token before it is held to have no text, or a known one is used.
const ATTEMPTS: usize = 200;

pub(crate) struct Speller<'a> {
    grammar: &'a Grammar,
    lexed: Option<Lexed<'a>>,
    /// In place of `lexed`, if tokens depend on their context.
    in_context: Option<InContext<'a>>,
    /// Whether a literal that holds white space can be written in quotes.
    quotes: bool,
}

struct Lexed<'a> {
    grammar: &'a Grammar,
    lexer: Lexer,
    patterns: IdVec<TerminalId, Vec<Hir>>,
    /// For each terminal, a text that is known to lex as it.
    known: IdVec<TerminalId, Option<Vec<u8>>>,
    /// What may stand between tokens, best first.
    separators: Vec<Vec<u8>>,
}

impl<'a> Speller<'a> {
    pub fn new(Language { grammar, tokens, .. }: &'a Language) -> Result<Self, Error> {
        let (lexed, in_context) = match tokens {
            Tokens::Lexed(spec) if let Some(lexing) = &spec.lexing => {
                (None, Some(InContext::new(grammar, spec, lexing)?))
            }
            Tokens::Lexed(spec) => (Some(Lexed::new(grammar, spec)?), None),
            Tokens::Words | Tokens::External => (None, None),
        };
        Ok(Self { grammar, lexed, in_context, quotes: matches!(tokens, Tokens::External) })
    }

    #[cfg(feature = "cli")]
    pub fn can_spell(&self, token: TerminalId) -> bool {
        match &self.lexed {
            Some(lexed) => lexed.known[token].is_some(),
            None if let Some(in_context) = &self.in_context => in_context.can_spell(token),
            None => is_word(&self.grammar.terminals[token]) || self.is_quoted(token),
        }
    }

    fn is_quoted(&self, token: TerminalId) -> bool {
        self.quotes && self.grammar.terminals[token].name.contains(char::is_whitespace)
    }

    /// A text that gives `tokens`, in an input for `start`.
    pub fn text(&self, start: NonterminalId, tokens: &[TerminalId], random: &mut Rng) -> Option<Vec<u8>> {
        if let Some(in_context) = &self.in_context {
            return in_context.text(start, tokens, random);
        }
        let Some(lexed) = &self.lexed else {
            let word = |&token: &TerminalId| {
                let terminal = &self.grammar.terminals[token];
                if self.is_quoted(token) { terminal.quoted() } else { terminal.name.clone() }
            };
            let words: Vec<_> = tokens.iter().map(word).collect();
            return Some(words.join(" ").into_bytes());
        };
        let spell = |&token: &TerminalId| lexed.draw(token, random).or_else(|| lexed.known[token].clone());
        let texts: Vec<_> = tokens.iter().map(spell).collect::<Option<Vec<_>>>()?;
        lexed
            .separators
            .iter()
            .map(|separator| texts.join(&separator[..]))
            .find(|text| lexed.lex(text) == tokens)
    }
}

impl<'a> Lexed<'a> {
    fn new(grammar: &'a Grammar, spec: &LexerSpec) -> Result<Self, Error> {
        let (mut patterns, mut skips) = (IdVec::filled(grammar.terminals.len(), Vec::new()), Vec::new());
        for entry in &spec.entries {
            entry
                .terminal
                .map_or(&mut skips, |token| &mut patterns[token])
                .extend(pattern(&entry.extent, spec.bytes));
        }
        let lexer = Lexer::new(spec)?;
        let mut lexed = Self { grammar, lexer, patterns, known: IdVec::default(), separators: Vec::new() };
        let random = &mut Rng::with_seed(0);
        lexed.known = grammar.terminals.ids().map(|token| lexed.draw(token, random)).collect();

        let mut separators = [" ", "\t", "", "\n"].map(Vec::from).to_vec();
        separators.extend(skips.iter().map(|skip| matching(skip, false, random)));
        separators.retain(|separator| lexed.lex(separator).is_empty());
        Ok(Self { separators, ..lexed })
    }

    fn draw(&self, token: TerminalId, random: &mut Rng) -> Option<Vec<u8>> {
        draw(&self.patterns[token], random, |text| self.lex(text) == [token])
    }

    fn lex(&self, text: &[u8]) -> Vec<TerminalId> {
        lex(&self.lexer, self.grammar, self.grammar.start(), text)
    }
}

/// A match of one of `patterns` that `is_good`. Printable ASCII comes first, so that a sample is one readable line.
fn draw(patterns: &[Hir], random: &mut Rng, is_good: impl Fn(&[u8]) -> bool) -> Option<Vec<u8>> {
    let attempts = if patterns.is_empty() { 0 } else { ATTEMPTS };
    (0..attempts).find_map(|attempt| {
        let is_free = attempt >= ATTEMPTS / 2;
        let text = matching(&patterns[random.u32(..patterns.len() as u32) as usize], is_free, random);
        ((is_free || text.iter().all(|byte| matches!(byte, b' '..=b'~'))) && is_good(&text)).then_some(text)
    })
}

fn lex(lexer: &Lexer, grammar: &Grammar, start: NonterminalId, text: &[u8]) -> Vec<TerminalId> {
    let span = Source::new("sample", " ".repeat(text.len())).span(0..text.len());
    let sentence = lexer.sentence_of_bytes(grammar, span, text, start).ok();
    sentence
        .filter(|sentence| sentence.marks.is_empty())
        .map_or(vec![TerminalId::UNKNOWN], |sentence| sentence.tokens)
}

/// Whether input that is split at blanks can hold this terminal.
#[cfg(feature = "parse")]
pub(super) fn is_word(terminal: &crate::grammar::Terminal) -> bool {
    terminal.kind != crate::grammar::TerminalKind::Error
        && !terminal.name.is_empty()
        && !terminal.name.contains(char::is_whitespace)
}

/// A pattern for some of the texts of an extent.
fn pattern(extent: &Extent, bytes: bool) -> Option<Hir> {
    let filled = |open: &str, close: &str| {
        format!("{}[a-z]*{}", regex_syntax::escape(open), regex_syntax::escape(close))
    };
    let pattern = match extent {
        Extent::Literal { text, .. } => return Some(Hir::literal(text.as_bytes())),
        Extent::Pattern(pattern) => pattern.clone(),
        Extent::Nested { open, close } => filled(open, close),
        Extent::Fenced { open, fill, close } => {
            let fenced =
                |fill: &str| filled(&[&open.0, fill, &open.1].concat(), &[&close.0, fill, &close.1].concat());
            format!("{}|{}", fenced(""), fenced(&fill.to_string()))
        }
    };
    let is_bytes = bytes && matches!(extent, Extent::Pattern(_));
    ParserBuilder::new().unicode(!is_bytes).utf8(!is_bytes).build().parse(&pattern).ok()
}

/// A short random match. Unless `is_free`, a class gives a letter or digit, or failing that printable ASCII.
fn matching(pattern: &Hir, is_free: bool, random: &mut Rng) -> Vec<u8> {
    let (mut text, mut pending) = (Vec::new(), vec![pattern]);
    while let Some(pattern) = pending.pop() {
        match pattern.kind() {
            HirKind::Empty | HirKind::Look(_) => {}
            HirKind::Literal(literal) => text.extend(&literal.0),
            HirKind::Class(Class::Bytes(class)) => {
                let ranges: Vec<_> =
                    class.iter().map(|range| (range.start().into(), range.end().into())).collect();
                text.extend(member(&ranges, is_free, random).map(|byte| byte as u8));
            }
            HirKind::Class(Class::Unicode(class)) => {
                let ranges: Vec<_> =
                    class.iter().map(|range| (range.start().into(), range.end().into())).collect();
                text.extend(
                    String::from_iter(member(&ranges, is_free, random).and_then(char::from_u32)).bytes(),
                );
            }
            HirKind::Repetition(repetition) => {
                // Nested repetitions multiply, so a long text takes no more than it must.
                let most = repetition.min.saturating_add(if text.len() < 32 { 2 } else { 0 });
                let count = random.u32(repetition.min..=repetition.max.map_or(most, |max| max.min(most)));
                pending.extend(std::iter::repeat_n(&*repetition.sub, count as usize));
            }
            HirKind::Capture(capture) => pending.push(&capture.sub),
            HirKind::Concat(parts) => pending.extend(parts.iter().rev()),
            HirKind::Alternation(parts) => pending.push(&parts[random.u32(..parts.len() as u32) as usize]),
        }
    }
    text
}

fn member(ranges: &[(u32, u32)], is_free: bool, random: &mut Rng) -> Option<u32> {
    let holds = |code: &u8| {
        ranges.iter().take_while(|range| range.0 <= u32::from(*code)).any(|range| u32::from(*code) <= range.1)
    };
    let printable: Vec<_> = (b' '..=b'~').filter(|code| !is_free && holds(code)).collect();
    let plain: Vec<_> = printable.iter().copied().filter(u8::is_ascii_alphanumeric).collect();
    if let Some(codes) = [plain, printable].iter().find(|codes| !codes.is_empty()) {
        return Some(codes[random.u32(..codes.len() as u32) as usize].into());
    }
    let &(start, end) = ranges.get(random.u32(..ranges.len().max(1) as u32) as usize)?;
    Some(random.u32(start..=end))
}
