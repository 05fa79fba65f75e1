//! The values that each construct gives an action.

use mal_derive::grammar;
use mal_runtime::ParseError;

#[test]
fn precedence_and_conversions() {
    mod parser {
        super::grammar! {
            skip r"\s+";
            token Num: i64 = r"[0-9]+" => |text| text.parse();
            precedence { left "+" "-"; left "*" "/"; }
            pub Expr: i64 = { l:Expr "+" r:Expr => l + r, l:Expr "*" r:Expr => l * r, "(" e:Expr ")" => e, Num };
        }
    }
    assert_eq!(parser::parse("1 + 2 * (3 + 4) + 5"), Ok(20));
    assert!(matches!(parser::parse("99999999999999999999"), Err(ParseError::User { .. })));
}

mod operators {
    super::grammar! {
        skip " ";
        token N: u8 = r"[0-9]";
        token W = r"[a-z]+";

        pub Optional: (Option<u8>, bool) = n:N? dot:"."? => (n, dot.is_some());
        pub Star: Vec<u8> = N*;
        pub Separated = "[" N **? "," "]";
        pub Pairs: Vec<(&str, u8)> = (W "=" N) ++ ";";
        pub Inner: (u8, Vec<u8>, Option<&str>) = first:N ("," rest:N)* ("as" name:W)? => (first, rest, name);
        pub Choice: String = sign:("+" | "-") (a, b):(N "." N) => format!("{sign}{a}{b}");
        pub Changed: Vec<u8> = mut all:N+ => { all.reverse(); all };
        pub Instances: (Vec<u8>, Vec<(&str, u8)>) = Bracketed<N+> Bracketed<Table<W, N>>;
        pub Wide = "a"? "b"? "c"? "d"? "e"? N? W?;

        Bracketed<T>: T = "(" T ")";
        Table<K, V>: Vec<(K, V)> = (K ":" V) ** ",";
    }
}

#[test]
fn options_lists_and_groups() {
    assert_eq!(operators::parse_optional("7"), Ok((Some(7), false)));
    assert_eq!(operators::parse_optional("."), Ok((None, true)));
    assert_eq!(operators::parse_star(""), Ok(vec![]));
    assert_eq!(operators::parse_star("1 2 3"), Ok(vec![1, 2, 3]));
    assert_eq!(operators::parse_separated("[1, 2,]"), Ok(vec![1, 2]));
    assert_eq!(operators::parse_separated("[]"), Ok(vec![]));
    assert!(operators::parse_separated("[,]").is_err());
    assert_eq!(operators::parse_pairs("x=1; y=2"), Ok(vec![("x", 1), ("y", 2)]));
    assert_eq!(operators::parse_inner("1, 2, 3 as x"), Ok((1, vec![2, 3], Some("x"))));
    assert_eq!(operators::parse_choice("-1.2").unwrap(), "-12");
    assert_eq!(operators::parse_changed("1 2"), Ok(vec![2, 1]));
    assert_eq!(operators::parse_wide("b x"), Ok((None, Some("b"), None, None, None, None, Some("x"))));
}

#[test]
fn parameters_stand_for_symbols_and_their_types() {
    assert_eq!(operators::parse_instances("(1 2) (x: 3)"), Ok((vec![1, 2], vec![("x", 3)])));
}

#[test]
fn an_unordered_group_gives_its_values_in_the_order_written() {
    mod parser {
        super::grammar! {
            skip " ";
            token N: u8 = r"[0-9]";
            pub Give: (u8, Option<u8>) = "give" ("what" what:N & ("to" whom:N)?) => (what, whom);
            pub Five = ("a" N & "b" N & ("c" N)? & ("d" N)* & "e" N);
        }
    }
    assert_eq!(parser::parse("give to 2 what 1"), Ok((1, Some(2))));
    assert_eq!(parser::parse("give what 1"), Ok((1, None)));
    assert!(parser::parse("give to 2").is_err());
    assert_eq!(parser::parse_five("e 5 d 4 d 6 a 1 c 3 b 2"), Ok((1, 2, Some(3), vec![4, 6], 5)));
    assert_eq!(parser::parse_five("b 2 e 5 a 1"), Ok((1, 2, None, vec![], 5)));
    assert!(parser::parse_five("b 2 e 5 a 1 b 2").is_err());
}

#[test]
fn a_rule_of_operators_has_their_precedence() {
    mod parser {
        super::grammar! {
            token N: i32 = r"[0-9]";
            precedence { left "+" "-"; left "*"; right Negation; }
            pub E: i32 = { l:E op:Op r:E => op(l, r), #[prec(Negation)] "-" e:E => -e, N };
            Op: fn(i32, i32) -> i32 = { "+" => |l, r| l + r, "-" => |l, r| l - r, "*" => |l, r| l * r };
        }
    }
    assert_eq!(parser::parse("9-2*3--1+2"), Ok(6));
}

#[test]
fn inline_actions_run_in_order_and_see_only_their_own_names() {
    mod parser {
        super::grammar! {
            state log: Vec<u8>;
            error String;
            token N: u8 = r"[0-9]" => |text| text.as_bytes()[0] - b'0';
            pub S: u8 = {
                n:N Logged m:Logged? => { log.push(0); n + m.unwrap_or(0) },
                "/" n:Even =>? 8u8.checked_div(n).ok_or("zero".to_owned()),
                "+" n:Even => n,
            };
            inline Logged: u8 = n:N => { log.push(n); if n == 9 { return 0; } n };
            inline Even: u8 = n:N =>? if n.is_multiple_of(2) { Ok(n) } else { Err(format!("{n} is odd")) };
        }
    }
    let mut log = Vec::new();
    assert_eq!(parser::parse(&mut log, "193"), Ok(4));
    assert_eq!(log, [9, 3, 0]);
    assert_eq!(parser::parse(&mut log, "/4"), Ok(2));
    assert_eq!(parser::parse(&mut log, "/0"), Err(ParseError::User { error: "zero".to_owned() }));
    assert_eq!(parser::parse(&mut log, "+3"), Err(ParseError::User { error: "3 is odd".to_owned() }));
}

#[test]
fn with_no_error_type_an_action_fails_with_anything_that_displays() {
    mod parser {
        super::grammar! {
            token W = r"[0-9a-z]+";
            pub S: u8 = n:Number "!" =>? n.checked_add(1).ok_or("too large");
            inline Number: u8 = w:W =>? w.parse();
        }
    }
    assert_eq!(parser::parse("7!"), Ok(8));
    assert_eq!(parser::parse("255!").unwrap_err().to_string(), "too large");
    assert_eq!(parser::parse("x!").unwrap_err().to_string(), "invalid digit found in string");
}

#[test]
fn spans_cover_tokens_and_are_empty_for_empty_phrases() {
    mod parser {
        super::grammar! {
            use std::ops::Range;
            skip " ";
            token W = r"[a-z]+";
            pub S: [Range<usize>; 3] = @all "(" @words:W* @rest:Rest ")" => [all, words, rest];
            pub Each: Vec<(Range<usize>, &str)> = (@at:word:W)+;
            Rest = () | ".";
        }
    }
    assert_eq!(parser::parse(" ( ab c  . ) "), Ok([1..12, 3..7, 9..10]));
    assert_eq!(parser::parse(" (   ) "), Ok([1..6, 2..2, 2..2]));
    assert_eq!(parser::parse_each("a  bc"), Ok(vec![(0..1, "a"), (3..5, "bc")]));
}

#[test]
fn recovery_gives_an_action_the_error() {
    mod parser {
        super::grammar! {
            token N: u8 = r"[0-9]";
            pub S: Vec<Option<u8>> = (Line ";")*;
            Line: Option<u8> = { n:N => Some(n), "?" error:!? => error.map(|_| 0), ! => None };
        }
    }
    let recovered = parser::parse_recovering("1;2 2 2 2;3;");
    assert_eq!((recovered.value, recovered.errors.len()), (Some(vec![Some(1), None, Some(3)]), 1));
}

mod surroundings {
    #[derive(Debug, PartialEq)]
    pub struct Letter(pub char);

    macro_rules! letter_parser {
        ($text:literal, $code:expr) => {
            super::grammar! {
                /// A doc comment is several tokens in one place.
                pub S: $crate::values::surroundings::Letter = $text => Letter(char::from($code * 2));
            }
        };
    }
    letter_parser!("b", 40 + 9);
}

#[test]
fn actions_see_the_items_around_the_macro_even_within_another() {
    assert_eq!(surroundings::parse("b"), Ok(surroundings::Letter('b')));
}
