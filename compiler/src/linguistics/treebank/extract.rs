//! Reads a probabilistic grammar off the trees of a treebank.

use mal_runtime::v2::{CLASSES, write_class};
use rustc_hash::FxHashSet;

use super::dependencies::project;
use super::heads::{Expansions, HeadTable};
use super::rules::Rules;
use super::tree::{self, Phrase, TOP};
use crate::base::{Diagnostic, Diagnostics, Error, FxIndexMap, Source};
use crate::grammar::{Grammar, GrammarBuilder, Head, NonterminalId, Symbol};
use crate::input::tagged::{self, Faults, Format, TaggedSentence};

/// How many rare words a class needs. The words of a smaller one pass to a wider class.
const SMALLEST_CLASS: usize = 10;

const FORMATS: &str =
    "give bracketed trees, such as `(S (NP (NN rain)) (VP (VBZ falls)))`, or CoNLL-U with heads";

/// How a grammar is read off a treebank.
#[derive(Clone, Debug, Default)]
pub(crate) struct ExtractOptions {
    /// Makes the words the terminals, and their tags nonterminals.
    pub words: bool,
    /// With `words`: a word that is seen at most this often gives way to its class, as unknown words then do.
    pub rare: Option<usize>,
    /// Keeps the function tags of labels, as in `NP-SBJ`.
    pub functions: bool,
}

/// A grammar, and what went into it.
pub(crate) struct Extracted {
    pub grammar: Grammar,
    pub trees: usize,
    /// How many of the trees were not projective.
    pub lifted: usize,
}

/// Refuses a file that cannot hold trees.
pub(crate) fn check_format(source: &Source) -> Result<(), Diagnostic> {
    if source.text.trim().is_empty() || matches!(Format::detect(source), Format::Brackets | Format::Conllu) {
        return Ok(());
    }
    Err(Diagnostic::error(format!("`{}` is no treebank", source.name)).help(FORMATS))
}

/// `sentences` are all bracketed, or all have heads.
pub(crate) fn extract(
    sentences: &[TaggedSentence<'_>],
    options: &ExtractOptions,
    diagnostics: &mut Diagnostics,
) -> Result<Extracted, Error> {
    let is_bracketed = sentences.first().is_some_and(|first| !first.brackets.is_empty());
    if let Some(other) = sentences.iter().find(|other| other.brackets.is_empty() == is_bracketed) {
        let error = Diagnostic::error("bracketed trees and CoNLL-U cannot make one grammar");
        return Err(error.at(other.span.clone(), "the first of the other kind").into());
    }
    let tagged = sentences.iter().filter(|sentence| has_words(sentence)).count();
    let mut reader = Reader {
        options,
        has_tags: 2 * tagged > sentences.len(),
        classes: options.rare.map(|rare| classes(sentences, rare)).unwrap_or_default(),
        builder: GrammarBuilder::new(),
        expansions: Expansions::default(),
        roots: FxIndexMap::default(),
        tags: FxIndexMap::default(),
        lifted: 0,
    };
    let mut faults = Faults::default();
    for sentence in sentences {
        let added = if is_bracketed { reader.add_brackets(sentence) } else { reader.add_heads(sentence) };
        added.unwrap_or_else(|fault| faults.push(fault));
    }
    faults.report(diagnostics);
    let (trees, lifted) = (reader.roots.values().sum::<u32>() as usize, reader.lifted);
    if trees == 0 {
        let error = Diagnostic::error("the treebank holds no tree");
        return Err(error.help(FORMATS).into());
    }
    Ok(Extracted { grammar: reader.finish(is_bracketed), trees, lifted })
}

fn has_words(sentence: &TaggedSentence<'_>) -> bool {
    sentence.words.iter().all(|word| !word.form.is_empty())
}

/// The class of each word that is seen at most `rare` times.
fn classes<'a>(sentences: &'a [TaggedSentence<'_>], rare: usize) -> FxIndexMap<&'a str, String> {
    let mut counts: FxIndexMap<_, usize> = FxIndexMap::default();
    for sentence in sentences {
        for word in &sentence.words {
            let text =
                if word.form.is_empty() { word.tag } else { &sentence.span.source.text[word.form.clone()] };
            *counts.entry(text).or_default() += 1;
        }
    }
    let words = counts.into_iter().filter(|&(_, count)| count <= rare).map(|(word, _)| word);
    tagged::classify(words.collect(), SMALLEST_CLASS)
}

struct Reader<'a> {
    options: &'a ExtractOptions,
    /// Whether the treebank puts a tag over each word. If not, its leaves are the terminals.
    has_tags: bool,
    classes: FxIndexMap<&'a str, String>,
    builder: GrammarBuilder,
    expansions: Expansions,
    roots: FxIndexMap<NonterminalId, u32>,
    /// In a dependency treebank, the symbol of each label's head.
    tags: FxIndexMap<NonterminalId, Symbol>,
    lifted: usize,
}

impl Reader<'_> {
    fn add_brackets(&mut self, sentence: &TaggedSentence<'_>) -> Result<(), Diagnostic> {
        if self.has_tags && !has_words(sentence) {
            let start = sentence.span.range.start;
            return Err(tree::broken(
                sentence.span.source.span(start..start + 1),
                "a word in it has no tag of its own",
            ));
        }
        let spell = if self.options.functions { tree::without_indices } else { tree::without_functions };
        let mut phrases = Vec::new();
        for Phrase { label, tokens } in tree::labelled(&sentence.brackets, &sentence.span.source) {
            phrases.push(Phrase { label: self.builder.nonterminal(spell(label)), tokens });
        }
        let leaves = self.leaves(sentence);
        self.add(&phrases, &leaves);
        Ok(())
    }

    fn add_heads(&mut self, sentence: &TaggedSentence<'_>) -> Result<(), Diagnostic> {
        let heads: Vec<Head> = sentence.words.iter().map(|word| word.head).collect();
        let projected = project(&heads, &sentence.span)?;
        self.lifted += usize::from(projected.is_lifted);
        let (leaves, mut phrases) = (self.leaves(sentence), Vec::new());
        for Phrase { label: head, tokens } in projected.phrases {
            let label = self.builder.nonterminal(&format!("{}_", sentence.words[head].tag));
            self.tags.insert(label, leaves[head]);
            phrases.push(Phrase { label, tokens });
        }
        self.add(&phrases, &leaves);
        Ok(())
    }

    /// The symbol that stands for each word among the children of a phrase.
    fn leaves(&mut self, sentence: &TaggedSentence<'_>) -> Vec<Symbol> {
        let mut leaves = Vec::new();
        for word in &sentence.words {
            let form = &sentence.span.source.text[word.form.clone()];
            let is_lexical = !form.is_empty() && (self.options.words || !self.has_tags);
            let text = if is_lexical { form } else { word.tag };
            let terminal =
                Symbol::Terminal(self.builder.literal(self.classes.get(text).map_or(text, String::as_str)));
            if is_lexical {
                let tag = self.builder.nonterminal(word.tag);
                *self.expansions.entry((tag, vec![terminal])).or_default() += 1;
                leaves.push(Symbol::Nonterminal(tag));
            } else {
                leaves.push(terminal);
            }
        }
        leaves
    }

    fn add(&mut self, phrases: &[Phrase<NonterminalId>], leaves: &[Symbol]) {
        for (phrase, children) in phrases.iter().zip(tree::children(phrases)) {
            let symbols = tree::symbols(&children, phrases, |position| leaves[position]);
            *self.expansions.entry((phrase.label, symbols)).or_default() += 1;
        }
        *self.roots.entry(phrases[phrases.len() - 1].label).or_default() += 1;
    }

    fn finish(mut self, is_bracketed: bool) -> Grammar {
        let start = match self.roots.first() {
            Some((&root, _)) if is_bracketed && self.roots.len() == 1 => root,
            _ => self.builder.nonterminal(TOP),
        };
        for (&root, &count) in self.roots.iter().filter(|&(&root, _)| root != start) {
            *self.expansions.entry((start, vec![Symbol::Nonterminal(root)])).or_default() += count;
        }
        let (table, mut rules) = (HeadTable::new(&self.expansions), Rules::default());
        for ((label, children), &count) in &self.expansions {
            let own = self.tags.get(label).and_then(|tag| children.iter().position(|child| child == tag));
            let head = own.unwrap_or_else(|| table.head(*label, children));
            rules.add(&mut self.builder, *label, children, head, count);
        }
        // Any word may lack dependents, and any may be the root.
        for (&label, &tag) in &self.tags {
            rules.allow(label, vec![tag]);
            rules.allow(start, vec![Symbol::Nonterminal(label)]);
            if let Symbol::Nonterminal(tag) = tag {
                self.builder.nonterminals[tag].hidden = true;
            }
        }
        self.allow_any_word(&mut rules);
        rules.finish(&mut self.builder);
        self.builder.finish(vec![start])
    }

    /// Gives the widest class to each tag that has a rare word.
    fn allow_any_word(&mut self, rules: &mut Rules) {
        let mut name = String::new();
        write_class("", CLASSES - 1, &mut name);
        let classes: FxHashSet<_> =
            self.classes.values().map(|class| Symbol::Terminal(self.builder.literal(class))).collect();
        for (tag, children) in self.expansions.keys() {
            if children.len() == 1 && classes.contains(&children[0]) {
                rules.allow(*tag, vec![Symbol::Terminal(self.builder.literal(&name))]);
            }
        }
    }
}
