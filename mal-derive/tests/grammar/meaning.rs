//! What lowering and the macro must leave unchanged: values, their order, their places, and Rust's grouping.

use mal_runtime::{ErrorExt, ParseError};

#[test]
fn options_in_tails_keep_their_values_spans_and_order() {
    mod parser {
        mal_derive::grammar! {
            use std::ops::Range;
            state log: String;
            skip " ";
            // The second alternative clashes with an empty option, so those past the fifth go into tails.
            pub S: (String, [Range<usize>; 3]) = {
                @all "<" first:Flags @last:i:Seen<"i">? "." => (first.0 + i.unwrap_or(""), [all, first.1, last]),
                "<" "." "!" => Default::default(),
            };
            inline Flags: (String, Range<usize>) =
                @at a:Seen<"a">? b:"b"? c:"c"? d:"d"? e:Seen<"e">? f:Seen<"f">? g:"g"? h:Seen<"h">?
                => ([a, b, c, d, e, f, g, h].into_iter().flatten().collect(), at);
            inline Seen<T>: &str = text:T => { log.push_str(text); text };
        }
    }
    for chosen in 0..1 << 9 {
        let letters: String =
            ('a'..='i').enumerate().filter(|(at, _)| chosen >> at & 1 == 1).map(|(_, it)| it).collect();
        let input = letters.chars().fold("<".to_owned(), |text, letter| format!("{text} {letter}")) + " .";
        let mut log = String::new();
        let (value, [all, flags, last]) = parser::parse(&mut log, &input).unwrap();
        assert_eq!((&value, all), (&letters, 0..input.len()));
        assert_eq!(log, letters.replace(['b', 'c', 'd', 'g'], ""));
        let end = 1 + 2 * letters.trim_end_matches('i').len();
        assert_eq!(flags, end.min(2)..end, "{input}");
        assert_eq!(last, if letters.ends_with('i') { end + 1..end + 2 } else { end..end }, "{input}");
    }
}

#[test]
fn what_another_macro_passes_stays_one_piece() {
    macro_rules! parser {
        ($negative:expr, $literal:literal, $cast:expr, $choice:expr, $convert:expr, $text:ty, $shown:ty, $word:expr) => {
            mal_derive::grammar! {
                #[priority($literal)]
                token N: i32 = r"[0-9]+" => $convert;
                token W: $text = r"[a-z]";
                pub S: (Vec<i32>, &$shown) = n:N W $word? => (
                    vec![n, $negative.abs(), $literal.abs(), $cast.pow(2), { $choice - 1 }, match -3 { $literal..=0 => 1, _ => 0 }],
                    &"shown",
                );
            }
        };
    }
    mod parser {
        parser!(
            -5_i32,
            -4_i32,
            3_u8 as i32,
            if true { 8 } else { 0 },
            |text| text.parse().unwrap(),
            &str,
            dyn ToString + Send,
            "!"
        );
    }
    let (numbers, shown) = parser::parse("1a!").unwrap();
    assert_eq!((numbers, shown.to_string()), (vec![1, 5, 4, 9, 7, 1], "shown".to_owned()));
}

#[test]
fn a_failed_conversion_has_a_place() {
    macro_rules! check {
        ($backend:literal) => {{
            mod parser {
                mal_derive::grammar! {
                    #![backend = $backend]
                    skip r"\s" | "\u{feff}";
                    token N: u8 = r"[0-9]+" | keywords("many");
                    pub S: Vec<u8> = N+;
                }
            }
            let located = |input| parser::parse(input).unwrap_err().located(input).to_string();
            assert_eq!(located("1\n 999 2"), "2:2: number too large to fit in target type");
            assert_eq!(located("\u{feff}1 many"), "1:3: invalid digit found in string");
            assert!(matches!(parser::parse("1 999"), Err(ParseError::User { error }) if error.start() == Some(2)));
        }};
    }
    check!("direct");
    check!("tables");
}

#[test]
fn from_str_fails_with_any_error_type_that_can_hold_its_cause_or_a_message() {
    macro_rules! error_of {
        ($error:ty, $input:expr) => {{
            mod parser {
                mal_derive::grammar! { input &[u8]; error $error; token N: u8 = r"[^ ]+"; pub S: u8 = N; }
            }
            assert_eq!(parser::parse(b"7").ok(), Some(7));
            let Err(ParseError::User { error }) = parser::parse($input) else { panic!("it is no `u8`") };
            error
        }};
    }
    assert!(error_of!(Box<dyn std::error::Error>, b"x").is::<std::num::ParseIntError>());
    assert_eq!(error_of!(String, b"\xff"), "invalid utf-8 sequence of 1 bytes from index 0");
    assert_eq!(error_of!(&'static str, b"999"), "a token is no value of its type");
}

#[test]
fn an_action_may_fail_with_any_error_or_with_none() {
    mod parser {
        mal_derive::grammar! {
            token W = r"[0-9]+";
            pub S: u16 = {
                "a" =>? Ok(1),
                "b" w:W =>? w.parse::<u8>().map(u16::from),
                "c" w:W =>? { if w == "0" { return Err("zero"); } Ok(2) },
                "d" n:Half =>? n.checked_sub(1).ok_or("small".into()),
            };
            inline Half: u16 = w:W =>? Ok(w.parse::<u16>()? / 2);
        }
    }
    let results =
        ["a", "b7", "c0", "d9", "d1"].map(|input| parser::parse(input).map_err(|error| error.to_string()));
    assert_eq!(results, [Ok(1), Ok(7), Err("zero".into()), Ok(3), Err("small".into())]);
}
