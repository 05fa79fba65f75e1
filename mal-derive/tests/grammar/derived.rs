//! Types derived from the rules.

mod program {
    mal_derive::grammar! {
        derive(Debug, Clone, PartialEq);
        skip " ";
        token Num: i64 = r"[0-9]+";
        token Name = r"[a-z]+";
        precedence { left "+"; left "*"; }

        /// A whole program.
        pub Program = statement*;
        statement = {
            "let" mutable:"mut"? name:Name "=" value:Expr ";",
            "if" test:Expr "{" then:Program "}" ("else" otherwise:statement)?,
            #[variant(Nothing)] @at ";",
            "move" ("from" from:Num & ("to" to:Num)?) ";",
        };
        Expr = { Num, Name, #[variant(Binary)] Expr Op Expr, "[" Expr ** "," "]", Flag };
        Op = "+" | "*";
        Flag: bool = { "yes" => true, "no" => false };
    }
}

use program::ast::{Expr, Op, Program, Statement};

#[test]
fn rules_become_structs_and_enums() {
    let product = Expr::Binary(Box::new(Expr::Name("y")), Op::Star, Box::new(Expr::Num(2)));
    let sum = Expr::Binary(Box::new(Expr::Num(1)), Op::Plus, Box::new(product));
    let expected = Program(vec![
        Statement::Let { mutable: None, name: "x", value: sum },
        Statement::If {
            test: Expr::Bracket(vec![Expr::Flag(true)]),
            then: Program(vec![Statement::Move { from: 1, to: Some(2) }]),
            otherwise: Some(Box::new(Statement::Nothing { at: 56..57 })),
        },
    ]);
    assert_eq!(program::parse("let x = 1 + y * 2; if [yes] { move to 2 from 1; }  else ;"), Ok(expected));
}

#[test]
fn any_name_makes_a_type() {
    mod parser {
        mal_derive::grammar! {
            derive(Debug);
            pub Option = Self Vec? type Token;
            Self = "self" | "1" | "1" "é" | ();
            Vec = "v" Option;
            type = "t";
            Token = Type;
            Type = "→" | "<=";
        }
    }
    assert_eq!(format!("{:?}", parser::parse("1ét<=").unwrap()), "Option(V12, None, Type, Token(LtEq))");
}
