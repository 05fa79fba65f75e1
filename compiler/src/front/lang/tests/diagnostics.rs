//! A snapshot of every message that reading a grammar can give.

use std::fmt::Write;

use crate::base::{Diagnostics, Limit, Limits, Source};

/// What each grammar is told. Each must be told something.
fn messages_under(limits: &Limits, grammars: &[&str]) -> String {
    let mut output = String::new();
    for text in grammars {
        let mut diagnostics = Diagnostics::default();
        let errors =
            crate::front::lang::read(&Source::new("test.mal", *text), limits, &mut diagnostics).err();
        let mut all = errors.map_or(Vec::new(), |error| error.diagnostics);
        all.extend(diagnostics.take());
        assert!(!all.is_empty(), "nothing is said of {text}");
        all.iter().for_each(|diagnostic| _ = writeln!(output, "{}\n", diagnostic.render(false)));
    }
    output
}

macro_rules! snapshots {
    ($($name:ident: [$($grammar:expr,)*])*) => {$(
        #[test]
        fn $name() {
            insta::assert_snapshot!(messages_under(&Limits::default(), &[$($grammar),*]));
        }
    )*};
}

snapshots! {
    not_rust_tokens: [
        "S = (A;",
        "S = A];",
        r#"skip "\s+";"#,
        r#"skip r"\s+;"#,
        "/* S = A;",
        "S = “a”;",
        "S = 'if' A;",
        "S → A;",
        "S = ⟦A⟧;",
        "S = §;",
    ]
    declarations: [
        "// nothing\n",
        "# A comment\nS = A;",
        "tokens N = r\"[0-9]\";\nS -> N;\nerror A; error B;\nuse 1;\nstate u8;\nderive(1);",
        "precedence { lefty \"+\"; }\nexamples { 1 + 2 }",
        "#[inline] S = A;\n#[priority(1)] T = A;\n#![fallback]\nU = A;",
    ]
    tokens: [
        "token A = \"\";\ntoken B = b\"b\";\ntoken C = \"c\"x;\ntoken D = r\"d\" => f;\nfragment E = \"e\";",
        "skip nested(\"'\", \"'\");\nskip nested(\"/*\");\nskip fenced(\"[[\", '=', \"]=]\");\nskip fenced(\"[=[\", \"==\", \"]=]\");",
        "token A = \"[a-z]+\";\ntoken A = \"a\";\ntoken B = Tok::B;\ntoken Idle = \"i\";\nreject Bad = \"b\";\nS = A B Bad;",
        "input Tok;\nskip \" \";\ntoken A: u8 = Tok::A(_);\ntoken B = Tok::B(b);\nS = A B \"+\";",
    ]
    context: [
        "contextual Regx;\ntoken Regex = r\"/a+/\";\nS = Regex;",
        "input Tok;\ntoken A = Tok::A;\ncontextual A;\nS = A;",
        "token A = \"a\" before r\"b+\";\nS = A;",
        "token A = tagged(\"$\", r\"[a-z]*\", \"${}$\");\nS = A;",
    ]
    modes: [
        "mode main { after \"a\" push Text; }\nmode Texts { with \"a\"; }\nS = \"a\";",
        "mode A { with \"a\"; }\nmode A { with \"a\"; }\nS = \"a\";",
        "mode A: B { }\nmode B { with \"a\"; }\nS = \"a\";",
        "mode main { after \"a\" push main; after \"a\" pop; }\nS = \"a\";",
        "mode A { token B = \"b\"; }\nmode C { with B; }\nS = B;",
        "mode A { token B: u8 = r\"1\"; }\nmode C { token B: u16 = r\"2\"; }\nS = B;",
    ]
    lines: [
        "layout { indent In; newline Nl; }\nline_breaks Nl;\ninsert Auto when late;\ninsert Auto;\nS = \"a\";",
        "layout { newline A; newline B; }\nlayout { newline A; brackets \"(\"; }\nlayout { tabs 4; }\nS = \"a\";",
        "layout { newline Nl; }\nlayout { newline Nl; }\nS = \"a\" Nl;",
        "layout { newline Nl; brackets \"|\" \"|\"; }\nS = \"|\" Nl;",
        "insert A when stuck;\ninsert B when stuck;\nS = \"a\" A B;",
        "#[tight] S = \"a\" T;\nT = \"b\" \"c\";",
        "#[tight] S = \"a\"? \"b\"?;",
        "#[tight] S = \"a\" (\"b\" & \"c\");",
    ]
    patterns: [
        "skip r\"/\\*(?s:.)*?\\*/\";\nskip r\"\\s*\";\nskip r\"^#\";\nskip r\"[a&&b]\";\nS = r\"[0-9]+(\";",
        "input &[u8];\nS = r\"\\p{Greek}\";",
        "fragment Digit = r\"[0-9\";\nfragment Digit = r\"0\";\nS = r\"(?&Digits)\" r\"(?&Other)\";",
    ]
    overlaps: [
        "token Name = r\"[a-z]+\";\ntoken Hex = r\"[0-9a-f]+\";\nS = Name Hex;",
        "token Sign = r\"[+-]\";\nS = Sign \"+\" \"-\";",
        "skip r\"--.*\";\nskip fenced(\"--[=[\", '=', \"]=]\");\nS = \"a\";",
    ]
    rules: [
        "S = { A, , B };\nT = A & B;\nU = A %prec B;\nV = [A];\nW = <a:A>;\nX = A\nY = B;",
        "S = (A => 1);\nT = (A | B & C);\nU = (A & );\nV = @a @b A;\nW = L<A B>;\nX = type:A;",
        "S: u8 = { A => 1 B => 2 };\nT: u8 = A => ;\nU: Vec<> u8 = A;\nV: u8 = A => 1 | B => 2;",
    ]
    all_in_one_run: [
        "pub S = Exp | Loop | Same | Nothing;\nExpr = \"x\";\nLoop = \"(\" Inner \")\";\nInner = Loop \",\";\nSame = Other | \"s\";\nOther = \"o\"? Same;",
    ]
    names: [
        "token T = \"t\";\nS = L L<T, T> T<T>;\nS = T;\nT = \"u\";\nL<X> = X;\npub M<X> = X;\nN<X, X> = X;\nexamples L { \"t\" }",
        "L<X> = X;",
    ]
    expansion: [
        "S = (\"a\"?)* \"b\";",
        "S = A; inline A = \"(\" A? \")\";",
        "S = \"a\"? \"a\"? | \"b\" | \"b\";",
    ]
    precedence: [
        "precedence { left \"+\" Stra; right \"+\" Negate; }\ntoken Star = \"*\";\nE = E \"+\" E | #[prec(Negat)] \"-\" E | #[prec(Star)] Star;",
    ]
    rust: [
        "state gen: Vec<&'a str>;\nS: Vec<_> = { gen:\"a\" => f(), x:\"b\" (y, x):\"c\" => f(), self:\"d\" => f() };",
        "input Tok;\ntoken Name: u8 = Tok::Name(n);\ntoken Zero = Tok::Name(0) | Tok::Zero;\nS = Name Zero;",
    ]
    subtractions: [
        "S = Name - Other;\nT = Name - (\"a\" \"b\");",
        "token Name = r\"[a-z]+\";\ntoken Truth = r\"yes|no\";\nS = Name - (\"1\" | \"no\" | \"up\"i) Truth T - \"t\";\nT = Name;",
        "input Tok;\ntoken Name = Tok::Name(_);\nS = Name - \"on\";",
    ]
    fragments: [
        "fragment Pair = r\"ab\";\nS = r\"[(?&Pair)c]\" r\"[a-(?&Pair)]\";",
    ]
    values: [
        "S: u8 = { \"a\" \"b\", p:P => p };\nP = \"(\" P \")\" | \"p\";",
        "S: u8 = (k:\"a\" v:\"b\")* => 1;",
    ]
}

#[test]
fn limits() {
    let mut limits = Limits::default();
    limits.set(Limit::Nesting, 4);
    limits.set(Limit::Expansion, 20);
    limits.set(Limit::States, 100);
    let grammars = [
        "S = (((((A)))));",
        r#"S = ("a" & "b" & "c" & "d" & "e");"#,
        r#"S = L<"a">; L<T> = T | L<(T "b")>;"#,
        r#"S = r"[ab]*a[ab]{12}";"#,
    ];
    insta::assert_snapshot!(messages_under(&limits, &grammars));
}

#[test]
fn growth_of_every_kind_meets_a_limit() {
    let chain = |link: &str| {
        (0..200)
            .map(|n| link.replace("THIS", &format!("A{n}")).replace("NEXT", &format!("A{}", n + 1)))
            .collect::<String>()
    };
    let members = |suffix: &str| (0..70).map(|n| format!("\"m{n}\"{suffix}")).collect::<Vec<_>>().join(" & ");
    let cases = [
        ("nesting", format!("S = {}A{};", "(".repeat(20_000), ")".repeat(20_000))),
        ("nesting", format!("S = A{};", "?".repeat(20_000))),
        ("nesting", format!("S = {}A{};", "L<".repeat(20_000), ">".repeat(20_000))),
        ("nesting", format!("S: {}u8 = A;", "& ".repeat(20_000))),
        ("nesting", format!("S: {}u8 = A;", "Map<K, ".repeat(20_000))),
        ("nesting", format!("S: u8 = A => {}1;", "-".repeat(20_000))),
        ("nesting", format!("S: u8 = A => {}1;", "return ".repeat(20_000))),
        ("nesting", format!("S: u8 = A => {}1;", "1 + ".repeat(20_000))),
        ("nesting", format!("S = A0; {} A200 = \"a\";", chain("inline THIS = NEXT;"))),
        ("expansion", format!("S = A170; {} A200 = \"a\";", chain("inline THIS = NEXT NEXT;"))),
        ("expansion", format!("S = A170; {} A200 = \"a\";", chain("inline THIS = \"a\" NEXT | \"b\" NEXT;"))),
        (
            "expansion",
            format!("fragment A0 = r\"a\"; {} S = \"a\";", chain("fragment NEXT = r\"(?&THIS)(?&THIS)\";")),
        ),
        ("expansion", "S = L<\"a\">; L<T> = T | L<(T T)>;".to_owned()),
        ("expansion", "S = L<\"a\">; L<T> = T | L<(T \"a\")> | L<(T \"b\")>;".to_owned()),
        ("expansion", format!("S = ({});", members(""))),
        ("expansion", format!("S = ({});", members("?"))),
    ];
    let mut limits = Limits::default();
    limits.set(Limit::Expansion, 2000);
    for (limit, text) in cases {
        let error =
            crate::front::lang::read(&Source::new("test.mal", &text), &limits, &mut Diagnostics::default())
                .err();
        let message = error.map(|error| error.diagnostics[0].message.clone()).unwrap_or_default();
        assert!(message.contains(&format!("`{limit}` limit")), "{}: {message}", &text[..30]);
    }
}
