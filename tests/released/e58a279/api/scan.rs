//! `mal_runtime::v1::scan`, which is also `mal_runtime::scan`.

use std::fmt::Display;
use std::ops::Range;
use std::panic::RefUnwindSafe;

use mal_runtime::v1;
use mal_runtime::v1::scan;

use super::Auto;

fn converted_into_result<S: scan::Converted<T, E>, T, E>(this: S) -> Result<T, E> {
    S::into_result(this)
}

fn failure_traits(value: scan::Failure) -> impl Auto {
    value
}

fn failure_from<E: Display>(value: scan::Failure) -> impl From<E> {
    value
}

fn convert<Text, T, E, R: scan::Converted<T, E>>(text: Text, with: impl FnOnce(Text) -> R) -> Result<T, E> {
    scan::convert(text, with)
}

fn convert_to<Text, R>(text: Text, with: impl FnOnce(Text) -> R) -> R {
    scan::convert_to(text, with)
}

fn keep<T, Cause: Into<E>, E>(result: Result<T, Cause>, error: &mut Option<E>) -> Option<T> {
    scan::keep(result, error)
}

fn pop<T>(stack: &mut Vec<T>) -> T {
    scan::pop(stack)
}

fn fence_fields(opener: usize, before: &'static str, fill: &'static str, after: &'static str) -> scan::Fence {
    scan::Fence { opener, before, fill, after }
}

fn fence_traits(value: scan::Fence) -> impl Auto {
    value
}

fn fenced<'input, T: mal_runtime::logos::Logos<'input, Source: AsRef<[u8]>>>(
    lexer: &mut mal_runtime::logos::Lexer<'input, T>,
    fence: &scan::Fence,
) -> Result<(), ()> {
    scan::fenced(lexer, fence)
}

fn nested<'input, T: mal_runtime::logos::Logos<'input, Source: AsRef<[u8]>>>(
    lexer: &mut mal_runtime::logos::Lexer<'input, T>,
    open: &str,
    close: &str,
) -> Result<(), ()> {
    scan::nested(lexer, open, close)
}

fn cursor_fields<'input, T: scan::Scanner>(
    input: &'input T::Input,
    token: T,
    start: usize,
    end: usize,
) -> scan::Cursor<'input, T> {
    scan::Cursor { input, token, start, end }
}

fn cursor_new<'input, T: scan::Scanner>(input: &'input T::Input) -> scan::Cursor<'input, T> {
    scan::Cursor::<'input, T>::new(input)
}

fn cursor_take<'input, T: scan::Scanner>(this: &mut scan::Cursor<'input, T>, found: (usize, T, usize)) -> T {
    scan::Cursor::<'input, T>::take(this, found)
}

fn cursor_advance<'input, T: scan::Scanner>(this: &mut scan::Cursor<'input, T>) -> T {
    scan::Cursor::<'input, T>::advance(this)
}

fn cursor_text<'input, T: scan::Scanner>(this: &scan::Cursor<'input, T>) -> &'input T::Input {
    scan::Cursor::<'input, T>::text(this)
}

fn cursor_auto_traits<'input, T: scan::Scanner + Auto>(value: scan::Cursor<'input, T>) -> impl Auto
where
    T::Input: Sync + RefUnwindSafe,
{
    value
}

fn cursor_clone<T: scan::Scanner>(
    value: scan::Cursor<'_, T>,
) -> impl Clone + Iterator<Item = v1::Lexeme<T, usize>> {
    value
}

fn lookahead_peek<T: scan::Scanner, const N: usize>(
    this: &mut scan::Lookahead<T, N>,
    lexer: &scan::Cursor<'_, T>,
    offset: usize,
) -> T {
    scan::Lookahead::<T, N>::peek(this, lexer, offset)
}

fn lookahead_auto_traits<T: Auto, const N: usize>(value: scan::Lookahead<T, N>) -> impl Auto {
    value
}

fn lookahead_default<T: scan::Scanner, const N: usize>(value: scan::Lookahead<T, N>) -> impl Default {
    value
}

fn match_variants<T>(value: scan::Match<T>) {
    match value {
        scan::Match::Token(a, b) => {
            let _: (T, usize) = (a, b);
        }
        scan::Match::Word(a, b) => {
            let _: (T, usize) = (a, b);
        }
        scan::Match::Skip(a) => {
            let _: usize = a;
        }
        scan::Match::Unsure => {}
    }
}

fn match_auto_traits<T: Auto>(value: scan::Match<T>) -> impl Auto {
    value
}

fn scanner_end<S: scan::Scanner>() -> S {
    S::END
}

fn scanner_unknown<S: scan::Scanner>() -> S {
    S::UNKNOWN
}

fn scanner_terminal<S: scan::Scanner>(this: S) -> u32 {
    S::terminal(this)
}

fn scanner_preamble<S: scan::Scanner>(input: &S::Input) -> usize {
    S::preamble(input)
}

fn scanner_scan<S: scan::Scanner>(input: &S::Input, start: usize) -> (usize, S, usize) {
    S::scan(input, start)
}

const fn by_byte<T: scan::Scanner>(tokens: &[(u8, T)]) -> [T; 256] {
    scan::by_byte(tokens)
}

fn by_logos<'input, T: scan::Scanner + mal_runtime::logos::Logos<'input, Source = T::Input, Extras = ()>>(
    input: &'input T::Input,
    start: usize,
) -> (usize, T, usize)
where
    T::Input: mal_runtime::logos::Source,
{
    scan::by_logos(input, start)
}

fn reject<T>() -> Option<T> {
    scan::reject()
}

fn place_and<L: Clone>(this: &scan::Place<L>, next: &scan::Place<L>) -> scan::Place<L> {
    scan::Place::<L>::and(this, next)
}

fn place_before<L: Clone>(this: &scan::Place<L>) -> scan::Place<L> {
    scan::Place::<L>::before(this)
}

fn place_range<L: Clone>(this: &scan::Place<L>) -> Range<L> {
    scan::Place::<L>::range(this)
}

fn place_auto_traits<L: Auto>(value: scan::Place<L>) -> impl Auto {
    value
}

fn place_clone<L: Clone>(value: scan::Place<L>) -> impl Clone {
    value
}

fn places_fields<L>(value: scan::Places<L>) {
    let _: Vec<scan::Place<L>> = value.stack;
}

fn places_shift<L: Clone>(this: &mut scan::Places<L>, start: L, end: L) -> scan::Place<L> {
    scan::Places::<L>::shift(this, start, end)
}

fn places_here<L: Clone>(this: &scan::Places<L>) -> scan::Place<L> {
    scan::Places::<L>::here(this)
}

fn places_auto_traits<L: Auto>(value: scan::Places<L>) -> impl Auto {
    value
}

fn places_default<L: Default>(value: scan::Places<L>) -> impl Default {
    value
}

fn run_until<const N: usize>(bytes: &[u8], at: usize, ranges: [(u8, u8); N]) -> usize {
    scan::run_until(bytes, at, ranges)
}

fn run_while<const N: usize>(bytes: &[u8], at: usize, ranges: [(u8, u8); N]) -> usize {
    scan::run_while(bytes, at, ranges)
}

fn word(input: &str, at: usize) -> (usize, usize) {
    scan::word(input, at)
}

const fn words_new<T: Copy, const SLOTS: usize, const FOLD: bool>(
    words: &'static [(&'static str, T)],
) -> scan::Words<T, SLOTS, FOLD> {
    scan::Words::<T, SLOTS, FOLD>::new(words)
}

fn words_find<T: Copy, const SLOTS: usize, const FOLD: bool>(
    this: &scan::Words<T, SLOTS, FOLD>,
    bytes: &[u8],
    start: usize,
    end: usize,
) -> Option<T> {
    scan::Words::<T, SLOTS, FOLD>::find(this, bytes, start, end)
}

fn words_find_lowercase<T: Copy, const SLOTS: usize>(
    this: &scan::Words<T, SLOTS, true>,
    word: &str,
) -> Option<T> {
    scan::Words::<T, SLOTS, true>::find_lowercase(this, word)
}

fn words_auto_traits<T: Auto, const SLOTS: usize, const FOLD: bool>(
    value: scan::Words<T, SLOTS, FOLD>,
) -> impl Auto {
    value
}

fn shorter_path(error: mal_runtime::scan::ActionError) -> scan::Vec<scan::ActionError> {
    vec![error]
}
