//! Each kind of token, and each kind of input.

use mal_derive::grammar;

#[test]
fn comments_nest_fences_match_and_keywords_ignore_case() {
    mod parser {
        super::grammar! {
            skip r"\s+" | nested("(*", "*)") | r"\A#!.*";
            token Raw = fenced("r#'", '#', "'#");
            pub S: Vec<&str> = "print"i Raw*;
        }
    }
    let input = "#!/bin/x\nPRINT (* a (* b *) r'c' *) r'd' r##'e'#'##";
    assert_eq!(parser::parse(input), Ok(vec!["r'd'", "r##'e'#'##"]));
    assert!(parser::parse("print (* (* *)").is_err());
    assert!(parser::parse("print #!x").is_err());
}

#[test]
fn a_keyword_is_a_name_wherever_the_keyword_is_impossible() {
    mod parser {
        super::grammar! {
            skip " ";
            token Name: String = r"[a-z]+" | keywords("select", "from") => str::to_uppercase;
            pub Query: (Vec<String>, String) = "select" Name ++ "," "from" Name;
        }
    }
    let (columns, table) = parser::parse("select from, select, x from from").unwrap();
    assert_eq!((columns.join(" ").as_str(), table.as_str()), ("FROM SELECT X", "FROM"));
}

#[test]
fn a_rejected_token_is_not_split() {
    mod parser {
        super::grammar! {
            skip " ";
            reject Glued = r"[0-9]+[a-z]+";
            pub S = r"[0-9]+" r"[a-z]+";
        }
    }
    assert_eq!(parser::parse("3 x").unwrap().to_string(), "(S 3 x)");
    assert!(parser::parse("3x").is_err());
}

#[test]
fn bytes_need_not_be_utf8() {
    mod parser {
        super::grammar! {
            input &[u8];
            token Data = r"[^<>]+";
            token Size: usize = r"[0-9]+<" => |text| text.len() - 1;
            pub S: &[u8] = "<" Data ">";
            pub Sized: usize = Size;
        }
    }
    assert_eq!(parser::parse(b"<\xFF\x00>"), Ok(&b"\xFF\x00"[..]));
    assert_eq!(parser::parse_sized(b"12<"), Ok(2));
}

#[derive(Clone, Debug, PartialEq)]
pub enum Tok<'a> {
    Minus,
    Number(i32),
    Word { text: &'a str },
}

#[test]
fn tokens_may_be_the_users_own() {
    mod parser {
        super::grammar! {
            use super::Tok;
            input Tok<'input> at u16;
            token "-" = Tok::Minus;
            token Number: i32 = Tok::Number(n);
            token Word: &str = Tok::Word { text };
            pub E: i32 = { l:E "-" r:E => l - r, Number, @at w:Word => w.len() as i32 * i32::from(at.start) };
            examples { "⟦Number - Number⟧ - Word" }
        }
    }
    let tokens = [Tok::Number(20), Tok::Minus, Tok::Word { text: "abc" }, Tok::Minus, Tok::Number(1)];
    assert_eq!(parser::parse((0..).zip(tokens).map(|(at, token)| (at, token, at + 1))), Ok(13));
}
