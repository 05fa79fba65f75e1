//! Random treebanks: the grammar read off one must give back each of its trees.

use std::sync::Arc;

use super::dependencies::project;
use super::tree::{without_functions, without_indices};
use super::{Agreement, ExtractOptions, extract, gold_parses};
use crate::base::{Diagnostics, Limits, Source};
use crate::chart;
use crate::front::nltk;
use crate::grammar::{Derivation, Gold, Head, Language, Sentence};
use crate::input::corpus::{self, InputFormat};
use crate::input::tagged::{self, Reader, TagFormat};
use crate::text::Document;

/// The grammar of a treebank, after a round trip through its file.
fn language_of(treebank: &str, options: &ExtractOptions) -> Language {
    let (source, format, mut sentences) =
        (Source::new("treebank", treebank), TagFormat::default(), Vec::new());
    let keep = |sentence| {
        sentences.push(sentence);
        Ok(())
    };
    Reader::new(&format).read(&source, keep).unwrap();
    let mut warnings = Diagnostics::default();
    let grammar = extract(&sentences, options, &mut warnings).unwrap().grammar;
    let file: Arc<Source> = Source::new("file", nltk::write_labelled_cfg(&grammar, &grammar.all_rules()));
    let grammar = nltk::cfg(&file, &Limits::default(), &mut warnings).unwrap();
    assert!(warnings.take().is_empty());
    Language::of_words(grammar)
}

fn parses(language: &Language, treebank: &str) -> Vec<(Sentence, Derivation)> {
    let (documents, mut warnings) = (vec![Document::new("treebank", treebank)], Diagnostics::default());
    let format =
        InputFormat { tagged: TagFormat { shows_words: true, ..Default::default() }, ..Default::default() };
    let sentences = corpus::read(language, documents, &format, &mut warnings).unwrap();
    let parses = gold_parses(&language.grammar, &sentences, &Limits::default(), &mut warnings);
    sentences.into_iter().zip(parses).map(|(sentence, parse)| (sentence, parse.unwrap())).collect()
}

fn random_tree(random: &mut fastrand::Rng, depth: usize) -> String {
    if depth == 0 || random.usize(..3) == 0 {
        let tag = random.choice(["PRP$", "''", "#", "-LRB-", "N"]).unwrap();
        return format!("({tag} w{})", random.usize(..4));
    }
    let children: Vec<_> = (0..random.usize(1..6)).map(|_| random_tree(random, depth - 1)).collect();
    format!("({} {})", random.choice(["S", "S|<VP-.>", "S<", "A|B", "A_B"]).unwrap(), children.join(" "))
}

#[test]
fn every_bracketed_tree_comes_back_as_it_was() {
    for seed in 0..20 {
        let mut random = fastrand::Rng::with_seed(seed);
        let trees: Vec<_> = (0..8).map(|_| format!("(TOP (S {}))", random_tree(&mut random, 3))).collect();
        let treebank = trees.join("\n");
        let language = language_of(&treebank, &ExtractOptions { words: seed % 2 == 1, ..Default::default() });
        let show =
            |(sentence, parse): &(Sentence, Derivation)| chart::brackets(&language.grammar, parse, sentence);
        assert_eq!(parses(&language, &treebank).iter().map(show).collect::<Vec<_>>(), trees);
    }
}

/// Each word but the root depends on one that comes earlier in a random order, so arcs often cross.
fn random_heads(random: &mut fastrand::Rng) -> Vec<Head> {
    let mut order: Vec<_> = (0..random.usize(1..9)).collect();
    random.shuffle(&mut order);
    let mut heads = vec![Head::Root; order.len()];
    for place in 1..order.len() {
        heads[order[place]] = Head::Word(order[random.usize(..place)]);
    }
    heads
}

fn is_above(heads: &[Head], ancestor: usize, word: usize) -> bool {
    word == ancestor || matches!(heads[word], Head::Word(head) if is_above(heads, ancestor, head))
}

#[test]
fn heads_come_back_as_they_were_unless_arcs_cross() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut block = |_| {
        let heads = random_heads(&mut random);
        let words = heads.iter().map(|_| ("w", random.choice(["A", "B", "C$"]).unwrap())).collect::<Vec<_>>();
        tagged::write_conllu(words, &heads, false)
    };
    let treebank: String = (0..200).map(&mut block).collect();
    for words in [false, true] {
        let language = language_of(&treebank, &ExtractOptions { words, ..Default::default() });
        for (sentence, parse) in parses(&language, &treebank) {
            let Gold::Heads(gold) = &sentence.annotation.gold else { panic!("it has heads") };
            let found = tagged::heads(&language.grammar, &parse);
            let crosses = |(word, &head): (usize, &Head)| matches!(head, Head::Word(head) if !(word.min(head)..word.max(head)).all(|at| is_above(gold, head, at)));
            let is_lifted = gold.iter().enumerate().any(crosses);
            assert_eq!(project(gold, &sentence.span).unwrap().is_lifted, is_lifted);
            assert_eq!(found != *gold, is_lifted);
            for (word, &head) in found.iter().enumerate() {
                assert!(matches!(head, Head::Word(head) if is_above(gold, head, word)) || gold[word] == head);
            }
        }
    }
}

#[test]
fn brackets_are_counted_as_evalb_counts_them() {
    let gold = "( (S (NP-SBJ (NP (N a))) (, ,) (VP (V b) (PRT (R c)) (NP (N d))) (. .)))";
    let found = "( (S (NP (N a) (, ,)) (VP (V b) (ADVP (R c)) (PP (N d)) (. .))))";
    let language = language_of(&format!("{gold}\n{found}"), &ExtractOptions::default());
    let (sentence, parse) = (&parses(&language, gold)[0].0, &parses(&language, found)[0].1);
    let mut agreement = Agreement::default();
    agreement.add(&language.grammar, false, sentence, Some(parse));
    assert_eq!((agreement.gold_brackets, agreement.found_brackets, agreement.right_brackets), (6, 5, 4));
    agreement.add(&language.grammar, false, sentence, None);
    assert_eq!(agreement.bracket_shares(), Some([4.0 / 5.0, 4.0 / 12.0, 8.0 / 17.0]));
}

#[test]
fn labels_lose_their_functions_and_nothing_else() {
    assert_eq!(
        ["NP-SBJ-1", "NP=2", "-LRB-", "S|<VP-.>"].map(without_functions),
        ["NP", "NP", "-LRB-", "S|<VP-.>"]
    );
    assert_eq!(["NP-SBJ-1=2", "NP", "-1"].map(without_indices), ["NP-SBJ", "NP", "-1"]);
}
