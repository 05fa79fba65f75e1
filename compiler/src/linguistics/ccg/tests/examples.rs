//! The paper's examples, and the constructions that users try first.

use super::{count, lexicon, readings};
use crate::linguistics::ccg::Rules;

const PAPER: &str = r"
    :- S, NP, VP, SB
    FVP :: S\NP
    I => NP
    she => NP
    he => NP
    John => NP
    cakes => NP
    apples => NP
    can => FVP/VP
    will => FVP/VP
    believe => VP/SB
    that => SB/S
    eat => VP/NP
    said => FVP/S
    hates => FVP/NP
    sleeps => FVP
";

#[test]
fn rules_9_11_and_13_are_derived() {
    let rules = lexicon(PAPER, "paper").derived_rules().unwrap();
    let rule =
        |name| rules.iter().find(|rule| rule.name == name).map(|r| format!("{} : {}", r.rule, r.meaning));
    assert_eq!(rule("fpfc>").unwrap(), r"X/(Y/Z):f  Y/W:g => X/(W/Z) : \P.f(\x.g(P(x)))");
    assert_eq!(rule("bpfc>").unwrap(), r"W/Z:g  X\(Y/Z):f => X\(Y/W) : \P.f(\x.P(g(x)))");
    assert_eq!(rule("fpstr").unwrap(), r"X/(S/Z):f  NP:a => X/((S\NP)/Z) : \P.f(\x.P(x,a))");
    for replaced in ["fc>", "str", "top"] {
        assert_eq!(rules.iter().find(|rule| rule.name == replaced).unwrap().instances, 0);
    }
}

#[test]
fn backward_composition_is_unfolded_as_the_mirror_image() {
    let rules = lexicon(PAPER, "fa> fa< fc<").derived_rules().unwrap();
    let derived: Vec<_> =
        rules[3..].iter().map(|r| format!("{} {} : {}", r.name, r.rule, r.meaning)).collect();
    let mirrored = [
        r"fpfc< X/(Y\Z):f  W\Z:g => X/(Y\W) : \P.f(\x.P(g(x)))",
        r"bpfc< Y\W:g  X\(Y\Z):f => X\(W\Z) : \P.f(\x.g(P(x)))",
    ];
    assert_eq!(derived, mirrored);
}

#[test]
fn the_papers_sentences_have_many_base_derivations_and_one_predictive() {
    let ccg = lexicon(PAPER, "paper");
    let long = "I can believe that ".repeat(4) + "she will eat cakes";
    for (sentence, derivations) in [
        ("John sleeps", 2),
        ("apples he said John hates", 5),
        ("cakes I can believe that she will eat", 132),
        ("I can believe that she will eat cakes", 599),
        (&long, 2_462_981_162),
    ] {
        assert_eq!(count(&ccg.with_rules(Rules::Base), sentence), derivations);
        assert_eq!(readings(&ccg, sentence).len(), 1);
    }
    assert_eq!(readings(&ccg, "apples he said John hates"), ["said(hates(apples,John),he)"]);
}

#[test]
fn right_node_raising_has_one_derivation() {
    let text = r"
        :- S, NP
        John => NP {john}
        Harry => NP {harry}
        cakes => NP {cakes}
        baked => S\NP/NP {\x y.bake(y,x)}
        ate => S\NP/NP {\x y.eat(y,x)}
        but => COORDINATOR {\Q P x.(P(x) & Q(x))}
    ";
    for coordinator in [r"var\.,var/.,var", r"var\var/var", r"(S/NP)\(S/NP)/(S/NP)"] {
        let ccg = lexicon(&text.replace("COORDINATOR", coordinator), "paper");
        assert_eq!(
            readings(&ccg, "John baked but Harry ate cakes"),
            ["(bake(john,cakes) & eat(harry,cakes))"]
        );
    }
}

#[test]
fn a_pending_functor_only_takes_its_argument() {
    // The last entries let each predictive step be part of some sentence.
    for entries in [[r"S/(A/B)", "A/(C/D)", "C/E", "(E/D)/B"], ["S/(A/C)", "A/(B/C)", "B/D", "(D/C)/C"]] {
        let mut text =
            ":- S, A, B, C, D, E\ns => S/A\ned => E/D\ndc => D/C\nab => A/B\nac => A/C\n".to_owned();
        text.extend(entries.iter().enumerate().map(|(index, category)| format!("w{index} => {category}\n")));
        for set in ["paper", "nltk"] {
            let ccg = lexicon(&text, set);
            assert_eq!(readings(&ccg, "w0 w1 w2 w3"), [""; 0]);
            assert_eq!(readings(&ccg, "s w1 w2 ed").len() + readings(&ccg, "s w1 w2 dc").len(), 1);
        }
    }
}

#[test]
fn true_ambiguity_survives() {
    let text = r"
        :- S, NP, N
        I => NP
        saw => S\NP/NP
        the => NP/N
        man => N
        glass => N
        with => N\N/NP
        with => (S\NP)\(S\NP)/NP
    ";
    for set in ["paper", "nltk", "fa> fa<"] {
        let both = ["saw(the(with_1(the(glass),man)),I)", "with_2(the(glass),saw(the(man)),I)"];
        assert_eq!(readings(&lexicon(text, set), "I saw the man with the glass"), both);
    }
}

#[test]
fn quantifiers_keep_their_variables_apart() {
    let text = r"
        :- S, NP
        somebody => NP {\P.exists x.(person(x) & P(x))}
        everybody => NP {\P.all x.(person(x) -> P(x))}
        admires => (S\NP)/NP {\Q P.P(\x.Q(\y.admire(x,y)))}
    ";
    for set in ["fa> fa<", "paper", "nltk"] {
        let ccg = lexicon(text, set);
        for _ in 0..2 {
            let meaning = "exists x.(person(x) & all y.(person(y) -> admire(x,y)))";
            assert_eq!(readings(&ccg, "somebody admires everybody"), [meaning]);
            let meaning = "exists x.(person(x) & exists y.(person(y) & admire(x,y)))";
            assert_eq!(readings(&ccg, "somebody admires somebody"), [meaning]);
        }
    }
}

#[test]
fn type_raising_keeps_agreement() {
    let text = r"
        :- S, NP
        he => NP[sg]
        they => NP[pl]
        cakes => NP[pl]
        eats => S\NP[sg]/NP
        ate => S\NP/NP
    ";
    for set in ["paper", "nltk top"] {
        let ccg = lexicon(text, set);
        for (sentence, wanted) in [
            ("he eats cakes", 1),
            ("they eats cakes", 0),
            ("cakes he eats", 1),
            ("cakes they eats", 0),
            ("cakes they ate", 1),
        ] {
            assert_eq!(readings(&ccg, sentence).len(), wanted, "{set}: {sentence}");
        }
    }
}

#[test]
fn a_parasitic_gap_needs_substitution() {
    let text = r"
        :- N, S, NP, VP
        papers => N
        which => N\N/(S/NP)
        I => NP
        will => S\NP/VP
        file => VP/NP
        without => VP\VP/VP[ing]
        reading => VP[ing]/NP
    ";
    let sentence = "papers which I will file without reading";
    assert_eq!(
        readings(&lexicon(text, "nltk"), sentence),
        [r"which(\x.will(without(reading(x),file(x)),I),papers)"]
    );
    assert_eq!(readings(&lexicon(text, "paper fc< fx<"), sentence), [""; 0]);
}

#[test]
fn marks_on_slashes_stop_composing_and_crossing() {
    let accepts = |middle: &str, gap: &str| {
        let text = format!(":- S, A, B, C\nq => S/(A{gap}C)\nf => A{middle}B\ng => B{gap}C");
        readings(&lexicon(&text, "nltk"), "q f g").len() == 1
    };
    assert!(accepts("/", "/") && accepts("/", "\\") && accepts("/.", "/"));
    assert!(!accepts("/,", "/") && !accepts("/.", "\\") && !accepts("/", "\\."));
}

#[test]
fn declared_unary_rules_chain() {
    let text = r"
        :- S, NP, N
        #!unary passive: S/NP => N\N {\P Q x.(Q(x) & P(x))}
        #!unary bare: N => NP {\P.some(P)}
        dogs => N
        bones => N
        chew => S\NP/NP
        rot => S\NP
    ";
    let meaning = r"rot(some(\x.(bones(x) & chew(x,some(dogs)))))";
    assert_eq!(readings(&lexicon(text, "fa> fa< fc> str"), "bones dogs chew rot"), [meaning]);
}

#[test]
fn entries_that_differ_only_in_meaning_are_two_rules() {
    let ccg = lexicon(":- S\nbank => S {shore}\nbank => S {lender}", "paper");
    assert_eq!(readings(&ccg, "bank"), ["lender", "shore"]);
    let grammar = ccg.grammar().unwrap();
    let rules: Vec<_> = grammar.rules.ids().map(|rule| grammar.rule_text(rule)).collect();
    assert_eq!(rules, [r#"S@1 -> "bank""#, r#"S@2 -> "bank""#, "S -> S@1", "S -> S@2"]);
}

#[test]
fn a_derivation_is_drawn_underlined() {
    let ccg = lexicon(PAPER, "paper");
    let parse = ccg.parse("apples he said John hates").unwrap();
    let analysis = parse.first().unwrap();
    let tree = r"(S (S/<S\NP/NP>* (S/<S/NP>* (S/<S\NP/NP>* (NP apples) (NP he)) (S\NP/S said)) (NP John)) (S\NP/NP hates))";
    assert_eq!(analysis.tree(), tree);
    let drawing = r"
 apples    he     said    John    hates
--------  ----  --------  ----  ---------
   NP      NP   (S\NP)/S   NP   (S\NP)/NP
-----top+fpstr
S/((S\NP)/NP)*
-------------------fpfc>
       S/(S/NP)*
-------------------------fpstr
        S/((S\NP)/NP)*
--------------------------------------fa>
                    S
";
    assert_eq!(analysis.draw().unwrap(), drawing[1..]);
}
