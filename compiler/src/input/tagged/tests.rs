use super::*;

/// Each sentence as `written tag|tag|head`, with heads from 1; then the warnings.
fn read(text: &str, options: &TagFormat) -> Result<Vec<String>, String> {
    let source = Source::new("corpus", text);
    let (mut lines, mut reader) = (Vec::new(), Reader::new(options));
    let show = |word: &Word<'_>| {
        let head = match word.head {
            Head::Unknown => "_".to_owned(),
            Head::Root => "0".to_owned(),
            Head::Word(head) => (head + 1).to_string(),
        };
        format!("{}|{}|{head}", &text[word.tag_range.clone()], word.tag)
    };
    let each = |sentence: TaggedSentence<'_>| {
        lines.push(sentence.words.iter().map(show).collect::<Vec<_>>().join(" "));
        Ok(())
    };
    reader.read(&source, each).map_err(|error| error.to_string())?;
    let mut warnings = Diagnostics::default();
    reader.finish(&mut warnings);
    lines.extend(warnings.take().into_iter().map(|warning| warning.message));
    Ok(lines)
}

const CONLLU: &str = "# text = don't, New York
1-2\tdon't\t_\t_\t_\t_\t_\t_\t_\t_
1\tdo\t_\tAUX\tVB\t_\t0\troot\t_\t_
2\tn't\t_\tPART\tRB\t_\t1\tdep\t_\t_
2.1\tgo\t_\tVERB\tVB\t_\t_\t_\t_\t_
3\t,\t_\tPUNCT\t,\t_\t1\tdep\t_\t_
4\tNew York\t_\tPROPN\tNNP\t_\t3\tdep\t_\t_


1  !  _  PUNCT  .  _  _  _  _  _";

#[test]
fn formats_are_told_apart() {
    let read = |text| read(text, &TagFormat::default()).unwrap();
    assert_eq!(read("n S/N\n\n v\n"), ["n|n|_ S/N|S/N|_", "v|v|_"]);
    assert_eq!(read("\n\t1/2/cd //in a//\n"), ["cd|cd|_ in|in|_ /|/|_"]);
    assert_eq!(read(CONLLU), ["AUX|AUX|0 PART|PART|1 PUNCT|PUNCT|1 PROPN|PROPN|3", "PUNCT|PUNCT|_"]);
}

#[test]
fn either_column_is_read() {
    let sentences = read(CONLLU, &TagFormat { xpos: true, ..TagFormat::default() }).unwrap();
    assert_eq!(sentences[0], "VB|VB|0 RB|RB|1 ,|,|1 NNP|NNP|3");
}

#[test]
fn tags_are_dropped_before_the_length_is_judged() {
    let options =
        |max| TagFormat { drop: vec!["PUNCT".into()], max_length: Some(max), ..TagFormat::default() };
    assert_eq!(read(CONLLU, &options(3)).unwrap(), ["AUX|AUX|0 PART|PART|1 PROPN|PROPN|1"]);
    assert!(read(CONLLU, &options(2)).unwrap().is_empty());
    assert_eq!(read("punct", &options(2)).unwrap()[1], "no word has the tag `PUNCT`, so none was dropped");
}

#[test]
fn a_map_ignores_case_only_where_that_is_safe() {
    let map = TagMap::read(&Source::new("map", "# fine to coarse\nNN\tNOUN\n# .\nAb X\naB Y\n")).unwrap();
    let options = TagFormat { map: Some(map), ..TagFormat::default() };
    assert_eq!(
        read("nn # aB ab", &options).unwrap(),
        ["nn|NOUN|_ #|.|_ aB|Y|_ ab|ab|_", "tags that the tag map lacks are kept as they are: `ab`"]
    );
    assert!(
        TagMap::read(&Source::new("map", "a X\na Y")).unwrap_err().to_string().contains("both `X` and `Y`")
    );
    assert!(TagMap::read(&Source::new("map", "a X Y")).unwrap_err().to_string().contains("map:1:1"));
}

#[test]
fn faults_have_a_place_and_a_cause() {
    let word = |id, tag, head| format!("{id}\tw\t_\t{tag}\t_\t_\t{head}\t_\t_\t_\n");
    let cases = [
        ("a/b c/d e/f g".to_owned(), "`g` is not of the form", "1:13"),
        (word(1, "X", 0) + "2\tw\n", "this has 2", "2:1"),
        (word(1, "X", 0) + &word(1, "X", 0), "expected word 2", "2:1"),
        (word(1, "X", 2), "no other word", "1:13"),
        (word(1, "X", 1), "no other word", "1:13"),
        (word(1, "_", 0), "--tag-column xpos", "1:7"),
    ];
    for (text, cause, place) in cases {
        let error = read(&text, &TagFormat::default()).unwrap_err();
        assert!(error.contains(cause) && error.contains(&format!("corpus:{place}")), "{error}");
    }
}

#[cfg(feature = "cli")]
#[test]
fn written_conllu_reads_back() {
    let text = write_conllu([("I", "PRON"), ("go", "VERB")], &[Head::Word(1), Head::Root], false);
    assert_eq!(read(&text, &TagFormat::default()).unwrap(), ["PRON|PRON|2 VERB|VERB|0"]);
}

#[test]
fn a_slash_as_a_tag_has_its_place() {
    let source = Source::new("corpus", "ab//");
    let (word, tag) = split(&source.text).unwrap();
    assert_eq!((range_of(&source, word), range_of(&source, tag)), (0..2, 3..4));
}

#[test]
fn words_are_never_taken_for_tags() {
    let read = |text| read(text, &TagFormat::default());
    let expected = ["DT|DT|_ NN|NN|_", "VB|VB|_"];
    for text in [
        "the_DT snake_case_NN\ngo_VB",
        "the\tDT\nNew York\tNN\n\ngo\tVB\n",
        "-DOCSTART- -X- O\n\nthe DT B-NP\ndog NN I-NP\n\ngo VB B-VP\n",
        "*x* notice *x*\n( (NP (DT the)\n  (NN dog) (-NONE- *T*)))\n(VP (VB go))",
        "(NP the/DT dog/NN) (VP (VB go))",
    ] {
        assert_eq!(read(text).unwrap(), expected, "{text}");
    }
    assert!(read("1 the DT 2\n2 dog NN 0\n").unwrap_err().contains("numbered words"));
    assert_eq!(read("N_sg V_sg\nN_pl V_pl").unwrap(), ["N_sg|N_sg|_ V_sg|V_sg|_", "N_pl|N_pl|_ V_pl|V_pl|_"]);
    assert_eq!(read("n v\n\nd n\n\nn v").unwrap().len(), 3);
}

#[test]
fn a_broken_tree_spoils_only_itself() {
    for broken in ["(S (A a)\n  (B b)", "(S (A a))\n  (B b)))", "(S ( (A a)) (B b))", "no tree", "( (S))"] {
        let text = format!("(S (X x))\n{broken}\n(S (Y y))\n(S (Z z))\n");
        assert_eq!(
            read(&text, &TagFormat::default()).unwrap(),
            ["X|X|_", "Y|Y|_", "Z|Z|_", "this tree is broken"]
        );
    }
    let one_line = read("(S (X x)) (S (Y y)", &TagFormat::default());
    assert_eq!(one_line.unwrap(), ["X|X|_", "this tree is broken"]);
    let unindented = "(S\n(X x)\n(Y y))\n\n(S\n(Z z))";
    assert_eq!(read(unindented, &TagFormat::default()).unwrap(), ["X|X|_ Y|Y|_", "Z|Z|_"]);
}
