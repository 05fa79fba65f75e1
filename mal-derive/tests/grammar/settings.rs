//! Files, corpora and the settings that add entry points.

use mal_derive::grammar;

#[test]
fn a_file_learns_from_a_corpus() {
    mod parser {
        super::grammar! {
            #![corpus = "tests/grammar/files/right.txt", lines]
            "tests/grammar/files/sum.mal"
        }
    }
    assert_eq!(parser::parse("10 - 4 - 3"), Ok(9));
}

#[test]
fn inline_rules_may_use_a_learned_file() {
    mod parser {
        super::grammar! {
            #![learned = "tests/grammar/files/left.learned"]
            skip r"\s+";
            token Num = r"[0-9]+";
            pub Expr = Expr "-" Expr | Num;
        }
    }
    assert_eq!(
        parser::parse("3 - 2 - 1").unwrap().to_string(),
        "(Expr (Expr (Expr 3) - (Expr 2)) - (Expr 1))"
    );
}

#[test]
fn a_file_may_be_a_word_grammar() {
    mod parser {
        super::grammar!("tests/grammar/files/words.cfg");
    }
    assert_eq!(parser::parse("show all flights").unwrap().to_string(), "(S show (NP all (NP flights)))");
}

#[test]
fn settings_add_entry_points_and_bounds() {
    mod parser {
        super::grammar! {
            #![fallback, push, recovery]
            #![max_depth = 8, backend = "tables", limit(lookahead = 2, sentence_length = 50)]
            pub Depth: u8 = { "(" d:Depth ")" => d + 1, "." => 0 };
        }
    }
    assert_eq!(parser::parse_with_fallback("(.)").unwrap().value, 1);
    assert_eq!(parser::parse_recovering("((.)").errors.len(), 1);
    assert!(!parser::push().is_complete());
    assert!(parser::parse("((((((((((.))))))))))").is_err());
}
