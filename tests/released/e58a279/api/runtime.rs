//! The root of `mal_runtime`.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Range;
use std::panic::RefUnwindSafe;

use mal_runtime::v1::scan;
use mal_runtime::{ActionError, ErrorExt, Event, Located, Node, Parsed, Recovered, Text, Tree};

use super::Auto;

fn parsed_fields<T>(value: Parsed<T>) {
    let _: T = value.value;
    let _: bool = value.fallback;
}

fn parsed_auto_traits<T: Auto>(value: Parsed<T>) -> impl Auto {
    value
}

fn parsed_clone<T: Clone>(value: Parsed<T>) -> impl Clone {
    value
}

fn parsed_debug<T: Debug>(value: Parsed<T>) -> impl Debug {
    value
}

fn parsed_partial_eq<T: PartialEq>(value: Parsed<T>) -> impl PartialEq {
    value
}

fn parsed_eq<T: Eq>(value: Parsed<T>) -> impl Eq {
    value
}

fn error_ext_located<S: ErrorExt>(this: &S, input: &(impl AsRef<[u8]> + ?Sized)) -> Located {
    S::located(this, input)
}

fn error_ext_for_parse_error<T, E: Display>(value: mal_runtime::ParseError<usize, T, E>) -> impl ErrorExt {
    value
}

fn located_fields(value: Located) {
    let _: Option<(usize, usize)> = value.place;
    let _: String = value.message;
}

fn located_traits(
    value: Located,
) -> impl Clone + Debug + Display + Eq + PartialEq + std::error::Error + Auto {
    value
}

fn recovered_fields<T, E>(value: Recovered<T, E>) {
    let _: Option<T> = value.value;
    let _: Vec<E> = value.errors;
}

fn recovered_auto_traits<T: Auto, E: Auto>(value: Recovered<T, E>) -> impl Auto {
    value
}

fn recovered_clone<T: Clone, E: Clone>(value: Recovered<T, E>) -> impl Clone {
    value
}

fn recovered_debug<T: Debug, E: Debug>(value: Recovered<T, E>) -> impl Debug {
    value
}

fn recovered_partial_eq<T: PartialEq, E: PartialEq>(value: Recovered<T, E>) -> impl PartialEq {
    value
}

fn recovered_eq<T: Eq, E: Eq>(value: Recovered<T, E>) -> impl Eq {
    value
}

fn action_error_traits(
    value: ActionError,
) -> impl Clone + Debug + Display + Eq + From<scan::Failure> + Hash + PartialEq + std::error::Error + Auto {
    value
}

fn text_for_str(value: &str) -> &(impl Text + ?Sized) {
    value
}

fn text_for_u8(value: &[u8]) -> &(impl Text + ?Sized) {
    value
}

fn event_variants<'tree, 'input, S: ?Sized>(value: Event<'tree, 'input, S>) {
    match value {
        Event::Enter(a) => {
            let _: Node<'tree, 'input, S> = a;
        }
        Event::Token(a) => {
            let _: Node<'tree, 'input, S> = a;
        }
        Event::Leave(a) => {
            let _: Node<'tree, 'input, S> = a;
        }
    }
}

fn event_auto_traits<'tree, 'input, S: Sync + ?Sized + RefUnwindSafe>(
    value: Event<'tree, 'input, S>,
) -> impl Auto {
    value
}

fn event_debug<S: Text + ?Sized>(value: Event<'_, '_, S>) -> impl Debug {
    value
}

fn node_name<'tree, 'input, S: Text + ?Sized>(this: Node<'tree, 'input, S>) -> &'static str {
    Node::<'tree, 'input, S>::name(this)
}

fn node_text<'tree, 'input, S: Text + ?Sized>(this: Node<'tree, 'input, S>) -> Option<&'input S> {
    Node::<'tree, 'input, S>::text(this)
}

fn node_span<'tree, 'input, S: Text + ?Sized>(this: Node<'tree, 'input, S>) -> Range<usize> {
    Node::<'tree, 'input, S>::span(this)
}

fn node_tokens<'tree, 'input, S: Text + ?Sized>(
    this: Node<'tree, 'input, S>,
) -> impl DoubleEndedIterator<Item = &'input S> + ExactSizeIterator {
    Node::<'tree, 'input, S>::tokens(this)
}

fn node_children<'tree, 'input, S: Text + ?Sized>(
    this: Node<'tree, 'input, S>,
) -> impl Iterator<Item = Node<'tree, 'input, S>> + Clone {
    Node::<'tree, 'input, S>::children(this)
}

fn node_descendants<'tree, 'input, S: Text + ?Sized>(
    this: Node<'tree, 'input, S>,
) -> impl Iterator<Item = Node<'tree, 'input, S>> {
    Node::<'tree, 'input, S>::descendants(this)
}

fn node_walk<'tree, 'input, S: Text + ?Sized>(
    this: Node<'tree, 'input, S>,
) -> impl Iterator<Item = Event<'tree, 'input, S>> {
    Node::<'tree, 'input, S>::walk(this)
}

fn node_auto_traits<'tree, 'input, S: Sync + ?Sized + RefUnwindSafe>(
    value: Node<'tree, 'input, S>,
) -> impl Auto {
    value
}

fn node_display<S: Text + ?Sized>(value: Node<'_, '_, S>) -> impl Debug + Display {
    value
}

fn node_clone<S: ?Sized>(value: Node<'_, '_, S>) -> impl Clone + Copy {
    value
}

fn tree_root<'this, 'input, S: Text + ?Sized>(this: &'this Tree<'input, S>) -> Node<'this, 'input, S> {
    Tree::<'input, S>::root(this)
}

fn tree_auto_traits<'input, S: Sync + ?Sized + RefUnwindSafe>(value: Tree<'input, S>) -> impl Auto {
    value
}

fn tree_display<S: Text + ?Sized>(value: Tree<'_, S>) -> impl Debug + Display + Eq + PartialEq {
    value
}

fn tree_clone<S: ?Sized>(value: Tree<'_, S>) -> impl Clone {
    value
}

fn text_is_the_default<'a>(tree: Tree<'a>, node: Node<'a, 'a>, event: Event<'a, 'a>) {
    let _: (Tree<'a, str>, Node<'a, 'a, str>, Event<'a, 'a, str>) = (tree, node, event);
}

fn parse_error_variants<L, T, E>(value: mal_runtime::ParseError<L, T, E>) {
    use mal_runtime::ParseError::*;
    match value {
        InvalidToken { location } => drop::<L>(location),
        UnrecognizedEof { location, expected } => drop::<(L, Vec<String>)>((location, expected)),
        UnrecognizedToken { token, expected } => drop::<((L, T, L), Vec<String>)>((token, expected)),
        ExtraToken { token } => drop::<(L, T, L)>(token),
        User { error } => drop::<E>(error),
    }
}
