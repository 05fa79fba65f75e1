//! The generic tree.

use mal_runtime::Event;
use mal_tests::{data_direct, data_tables, shell_tables};

#[test]
fn nodes_know_their_names_children_text_and_spans() {
    let tree = data_tables::parse(" [1, (nil)] ").unwrap();
    let list = tree.root().children().next().unwrap();
    assert_eq!((list.name(), list.text(), list.span()), ("List", None, 1..11));
    let children: Vec<_> = list.children().map(|child| child.name()).collect();
    assert_eq!(children, [r#""[""#, "Value", r#"",""#, "Value", r#""]""#]);

    let second = list.children().nth(3).unwrap();
    assert_eq!(second.tokens().collect::<Vec<_>>(), ["(", "nil", ")"]);
    let show = |event| match event {
        Event::Enter(_) => "<",
        Event::Token(token) => token.text().unwrap(),
        Event::Leave(_) => ">",
    };
    assert_eq!(second.walk().map(show).collect::<String>(), "<(<nil>)>");
}

#[test]
fn an_empty_phrase_lies_at_the_end_of_the_token_before_it() {
    let tree = shell_tables::parse("  for w do   done ;").unwrap();
    let empty = tree.root().descendants().filter(|node| node.tokens().len() == 0);
    assert_eq!(empty.map(|node| node.span()).collect::<Vec<_>>(), [0..0, 10..10]);
    assert_eq!(shell_tables::parse("").unwrap().to_string(), "(Lines)");
}

#[test]
fn equality_ignores_only_places() {
    let parse = |input| data_tables::parse(input).unwrap();
    assert_eq!(parse("[1,2]"), parse(" [ 1 , 2 ]"));
    assert_ne!(parse("[1,2]"), parse("[1,3]"));
}

#[test]
fn any_depth_is_safe() {
    const DEPTH: usize = 100_000;
    let input = "[".repeat(DEPTH) + &"]".repeat(DEPTH);
    let tree = data_tables::parse(&input).unwrap();
    assert!(tree.clone() == data_direct::parse(&input).unwrap());
    assert_eq!(tree.to_string().len(), "(Value (List [ ])) ".len() * DEPTH - 1);
}
