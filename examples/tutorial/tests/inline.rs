mod count {
    mal_derive::grammar! {
        skip r"\s+";
        token Word = r"[a-z]+";
        pub Words: usize = words:Word ++ "," => words.len();
    }
}

#[test]
fn counts_words() {
    assert_eq!(count::parse("cats, dogs, mice"), Ok(3));
}
