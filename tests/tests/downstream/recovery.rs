//! Recovery, by the grammar's `!` and by automatic repair.

use mal_runtime::ErrorExt;
use mal_tests::{data_tables, program_tables, rules_tables, script_direct, script_tables};

/// The column of each error, and the tokens of the repaired input.
fn repaired(input: &str) -> (Vec<usize>, String) {
    let recovered = data_tables::parse_recovering(input);
    let columns = recovered.errors.iter().map(|error| error.located(input).place.unwrap().1).collect();
    let tree = recovered.value.unwrap();
    let show = |node: mal_runtime::Node| {
        node.text().map(|text| if text.is_empty() { node.name() } else { text }.to_owned())
    };
    (columns, tree.root().descendants().filter_map(show).collect())
}

#[test]
fn makes_the_smallest_repair_for_each_error() {
    for (input, columns, tokens) in [
        ("[1 2, 3]", &[4][..], r#"[1","2,3]"#),
        ("[1, 2) , 3]", &[6], "[1,2,3]"),
        ("[(1], 2, 3]", &[4], r#"[(1")",2,3]"#),
        ("[1, ?, 3, 4 5, 6, 7]", &[5, 13], r#"[1,Num,3,4","5,6,7]"#),
        ("[1, ) ) ) ) ) ) 2, 3]", &[5], "[1,2,3]"),
        ("[([([1", &[7], r#"[([([1"]"")""]"")""]""#),
        ("[1] ] ] ] ] ] ]", &[5], "[1]"),
    ] {
        assert_eq!(repaired(input), (columns.to_vec(), tokens.to_owned()), "{input}");
    }
}

#[test]
fn repairs_within_the_lookahead_of_a_decision() {
    let recovered = rules_tables::parse_recovering("a: b c: : d e: f");
    assert_eq!(recovered.errors.len(), 1);
    assert_eq!(
        recovered.value.unwrap().to_string(),
        "(Rules (Rule a : b) (Rule c :) (Rule <missing:Name> : d) (Rule e : f))"
    );
}

#[test]
fn the_error_rule_takes_the_least_input_and_only_kept_phrases_act() {
    let (input, mut log) = ("a = 1; b = 1 / 0 2; { c = = ; d = 4; } e = 5;", Vec::new());
    let recovered = script_direct::parse_recovering(&mut log, input);
    assert_eq!(recovered.value.unwrap(), ["a=1", "skipped 7..18", r#"["skipped 22..27", "d=4"]"#, "e=5"]);
    assert_eq!((recovered.errors.len(), log), (2, ["a", "d", "e"].map(String::from).to_vec()));
}

#[test]
fn never_invents_a_value() {
    let recovered = script_tables::parse_expr_recovering(&mut Vec::new(), "((1 + 2) +");
    assert_eq!((recovered.value, recovered.errors.len()), (Some(3), 1));
    let recovered = script_tables::parse_expr_recovering(&mut Vec::new(), "+");
    assert_eq!((recovered.value, recovered.errors.len()), (None, 1));
}

#[test]
fn an_edit_that_only_puts_the_error_off_gives_way_to_a_small_drop() {
    // Putting `,` for `end let` would parse `b = c` as a value, and fail in the same way at each `let`.
    let recovered = program_tables::parse_recovering("return a end let b = c let d = e let f = g let h = i");
    assert_eq!(recovered.errors.len(), 1);
}

#[test]
fn ends_on_noise_and_on_deep_input() {
    let mut random = fastrand::Rng::with_seed(0);
    let noise: String = (0..3000).map(|_| ["[", "]", "(", ")", ",", "1 ", "?"][random.usize(..7)]).collect();
    let recovered = data_tables::parse_recovering(&noise);
    assert!(recovered.value.is_some() && !recovered.errors.is_empty());
    assert_eq!(repaired(&"[".repeat(10_000)).1.matches(']').count(), 10_000);
}
