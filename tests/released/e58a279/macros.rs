//! `grammar!` with every setting, and `include_parser!` after a build script.

mod sum {
    mal_derive::grammar! {
        #![deny_guesses, push, recovery, max_depth = 8, backend = "tables", limit(lookahead = 2)]
        skip r"\s+";
        token Num: i64 = r"[0-9]+" => |text| text.parse();
        pub Expr: i64 = { l:Expr "-" r:Expr => l - r, "(" e:Expr ")" => e, Num };
        examples { "⟦3 - 2⟧ - 1" }
    }
}

mod from_corpus {
    mal_derive::grammar! {
        #![corpus = "e58a279/tagged.txt", tags, lines, ignore_case, start = "S", encoding = "latin-1"]
        #![prune = "unused", order = "corpus", fallback]
        "e58a279/generated/attach.pcfg"
    }
}

mod from_lexicon {
    mal_derive::grammar! {
        #![corpus = "e58a279/generated/meanings.txt", combinators = "fa>,fa<", backend = "tables"]
        "e58a279/generated/meanings.ccg"
    }
}

// `garden.learned` lies beside it.
mod from_file {
    mal_derive::grammar!("e58a279/generated/garden.cfg");
}

mod from_learned {
    mal_derive::grammar! {
        #![learned = "e58a279/generated/garden.learned"]
        "e58a279/generated/garden.cfg"
    }
}

mal_runtime::include_parser!(
    /// It takes attributes and a visibility.
    pub(crate) e58a279_garden
);

#[test]
fn settings_for_the_generated_code() {
    assert_eq!(sum::parse("10 - 4 - 3"), Ok(3));
    assert_eq!(sum::parse_recovering("(10 - 4").value, Some(6));
    assert_eq!(sum::push().expected(), [sum::Token::Num, sum::Token::LeftParen]);
    assert!(matches!(sum::parse("((((((((((1))))))))))"), Err(mal_runtime::ParseError::ExtraToken { .. })));
}

#[test]
fn settings_for_learning() {
    assert_eq!(from_corpus::parse("I saw glasses").unwrap().to_string(), "(S I (VP saw (NP glasses)))");
    assert!(from_corpus::parse_with_fallback("i saw stars").unwrap().fallback);
    let derivation = from_lexicon::parse("Ann sleeps").unwrap();
    assert_eq!(derivation.meaning().unwrap().to_string(), "whether(sleep(ann))");
}

#[test]
fn a_released_learned_file_gives_the_same_parser() {
    for parse in [
        |input| from_file::parse(input).ok(),
        |input| from_learned::parse(input).ok(),
        |input| e58a279_garden::parse(input).ok(),
    ] {
        let tree = "(S (NP horses) (VP (Verb raced) (Places (Place past barns))))";
        assert_eq!(parse("horses raced past barns").unwrap().to_string(), tree);
        assert_eq!(parse("boats fell"), None);
    }
    assert!(e58a279_garden::parse_with_fallback("boats fell").unwrap().fallback);
}
