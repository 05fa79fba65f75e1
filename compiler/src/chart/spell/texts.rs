//! Draws a text for one token from its pattern, and reads texts back.

use fastrand::Rng;
use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Class, Hir, HirKind};

use crate::base::Source;
use crate::grammar::{Extent, Grammar, NonterminalId, TerminalId};
use crate::input::lex::Lexer;

/// Draws for one token before it is held to have no text, or a known one is used.
const ATTEMPTS: usize = 200;

/// A match of one of `patterns` that `is_good`. Printable ASCII comes first, so that a sample is one readable line.
pub(super) fn draw(patterns: &[Hir], random: &mut Rng, is_good: impl Fn(&[u8]) -> bool) -> Option<Vec<u8>> {
    let attempts = if patterns.is_empty() { 0 } else { ATTEMPTS };
    (0..attempts).find_map(|attempt| {
        let is_free = attempt >= ATTEMPTS / 2;
        let text = matching(&patterns[random.u32(..patterns.len() as u32) as usize], is_free, random);
        ((is_free || text.iter().all(|byte| matches!(byte, b' '..=b'~'))) && is_good(&text)).then_some(text)
    })
}

pub(super) fn lex(lexer: &Lexer, grammar: &Grammar, start: NonterminalId, text: &[u8]) -> Vec<TerminalId> {
    let span = Source::new("sample", " ".repeat(text.len())).span(0..text.len());
    let sentence = lexer.sentence_of_bytes(grammar, span, text, start).ok();
    sentence
        .filter(|sentence| sentence.marks.is_empty())
        .map_or(vec![TerminalId::UNKNOWN], |sentence| sentence.tokens)
}

/// A pattern for some of the texts of an extent.
pub(super) fn pattern(extent: &Extent, bytes: bool) -> Option<Hir> {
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
pub(super) fn matching(pattern: &Hir, is_free: bool, random: &mut Rng) -> Vec<u8> {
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
