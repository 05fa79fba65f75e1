//! A calculator whose precedence is taught only by marked examples.
//!
//! `cargo run -p mal-example-calculator` reads one expression or assignment from each line.

use std::collections::HashMap;
use std::io;

use mal_runtime::ErrorExt;

mod calculator {
    mal_derive::grammar! {
        use std::collections::HashMap;

        state variables: HashMap<String, f64>;

        skip r"\s+";
        token Number: f64 = r"[0-9]+(\.[0-9]+)?" => |text| text.parse();
        token Name = r"[a-z]+";

        pub Line: f64 = {
            name:Name "=" value:Expr => {
                variables.insert(name.to_owned(), value);
                value
            }
            Expr,
        };

        Expr: f64 = {
            l:Expr "+" r:Expr => l + r,
            l:Expr "-" r:Expr => l - r,
            l:Expr "*" r:Expr => l * r,
            l:Expr "/" r:Expr => l / r,
            l:Expr "^" r:Expr => l.powf(r),
            "-" e:Expr => -e,
            "(" Expr ")",
            Number,
            name:Name =>? variables.get(name).copied().ok_or(format!("`{name}` has no value")),
        };

        // Each mark settles a conflict for every input, and what follows from the marks need not be shown.
        examples {
            "⟦⟦1 + 2⟧ - 3⟧ + 4",
            "⟦⟦1 * 2⟧ / 3⟧ * 4",
            "⟦1 * 2⟧ + ⟦3 * 4⟧",
            "⟦1 ^ 2⟧ * ⟦3 ^ 4⟧",
            "1 ^ ⟦2 ^ 3⟧",
            "⟦-1⟧ * 2",
            "-⟦1 ^ 2⟧",
            reject "1 2",
        }
    }
}

fn main() -> io::Result<()> {
    let mut variables = HashMap::new();
    for line in io::stdin().lines() {
        let line = line?;
        match calculator::parse(&mut variables, &line) {
            Ok(value) => println!("{value}"),
            Err(error) => eprintln!("{}", error.located(&line)),
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn value(line: &str) -> f64 {
        calculator::parse(&mut HashMap::new(), line).unwrap()
    }

    #[test]
    fn every_pair_of_operators_groups_as_in_arithmetic() {
        let operators = [("+", 1), ("-", 1), ("*", 2), ("/", 2), ("^", 3)];
        for (first, first_level) in operators {
            for (second, second_level) in operators {
                let to_the_left = first_level >= second_level && second != "^";
                let grouped = match to_the_left {
                    true => format!("(7 {first} 3) {second} 2"),
                    false => format!("7 {first} (3 {second} 2)"),
                };
                assert_eq!(value(&format!("7 {first} 3 {second} 2")), value(&grouped), "{grouped}");
            }
        }
    }

    #[test]
    fn negation_binds_more_tightly_than_all_but_powers() {
        assert_eq!([value("-2 ^ 2"), value("-2 + 3"), value("2 ^ -1 * 4")], [-4.0, 1.0, 2.0]);
    }

    #[test]
    fn variables_keep_their_values() {
        let mut variables = HashMap::new();
        let error = calculator::parse(&mut variables, "x + 1").unwrap_err();
        assert_eq!(error.to_string(), "`x` has no value");
        calculator::parse(&mut variables, "x = 2 + 3").unwrap();
        assert_eq!(calculator::parse(&mut variables, "x * x"), Ok(25.0));
    }
}
