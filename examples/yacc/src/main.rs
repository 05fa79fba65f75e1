//! Reads yacc rules from standard input, and prints them as types that were derived from the grammar.

use std::error::Error;
use std::io;

use mal_runtime::ErrorExt;

mal_runtime::include_parser!(yacc);

fn main() -> Result<(), Box<dyn Error>> {
    let text = io::read_to_string(io::stdin())?;
    let rules = yacc::parse(&text).map_err(|error| error.located(&text).to_string())?;
    println!("{rules:#?}");
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::yacc::ast::{Alternative, Rules, Symbol};
    use super::yacc::parse;

    #[test]
    fn a_name_before_a_colon_starts_the_next_rule() {
        let Rules(rules) = parse("list : | list item item : a b c : d ; e :").unwrap();
        let lengths =
            |alternatives: &[Alternative]| alternatives.iter().map(|each| each.symbols.len()).collect();
        let shapes: Vec<(_, Vec<_>)> =
            rules.iter().map(|rule| (rule.name, lengths(&rule.alternatives))).collect();
        assert_eq!(shapes, [("list", vec![0, 2]), ("item", vec![2]), ("c", vec![1]), ("e", vec![0])]);
    }

    #[test]
    fn an_alternative_may_have_a_precedence_and_an_action() {
        let Rules(rules) = parse("e : '-' e %prec NEG { if (1) { $$ = -$2; } } /* minus */").unwrap();
        let expected = Alternative {
            symbols: vec![Symbol::Character("'-'"), Symbol::Name("e")],
            precedence: Some(Symbol::Name("NEG")),
            action: Some("{ if (1) { $$ = -$2; } }"),
        };
        assert_eq!(rules[0].alternatives, [expected]);
    }
}
