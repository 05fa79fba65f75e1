//! Between headed rules and a `Grammar`. Terminals are the tags as written; only nonterminals are respelled.

use rustc_hash::FxHashSet;

use super::corpus::Tags;
use super::rules::{Rule, Side, Table, Tag};
use crate::base::{Diagnostic, Id, IdVec};
use crate::grammar::{Grammar, GrammarBuilder, Symbol};

/// A dependency grammar that was read from a file.
pub(super) struct Headed {
    /// Its counts are the probabilities.
    pub table: Table,
    pub names: Vec<(Tag, String)>,
}

#[cfg(feature = "cli")]
impl Headed {
    /// None unless the start symbol only chooses a phrase, and every other nonterminal has a tag of its own that
    /// is the one terminal of each of its rules.
    pub fn new(grammar: &Grammar, tags: &mut Tags) -> Option<Self> {
        let mut tag_of = rustc_hash::FxHashMap::from_iter([(grammar.start(), Tag::ROOT)]);
        for rule in grammar.rules.values() {
            for symbol in &rule.rhs {
                let Symbol::Terminal(id) = *symbol else { continue };
                let tag = tags.intern(&grammar.terminals[id].name);
                (*tag_of.entry(rule.lhs).or_insert(tag) == tag).then_some(())?;
            }
        }
        (tag_of.values().collect::<FxHashSet<_>>().len() == grammar.nonterminals.len()).then_some(())?;
        let side = |symbols: &[Symbol]| -> Option<Vec<Tag>> {
            let phrase = |symbol: &Symbol| match symbol {
                Symbol::Nonterminal(id) => Some(tag_of[id]).filter(|&tag| tag != Tag::ROOT),
                Symbol::Terminal(_) => None,
            };
            symbols.iter().map(phrase).collect()
        };
        let mut table = Table::default();
        for rule in grammar.rules.values() {
            let head = tag_of[&rule.lhs];
            let headed = match rule.rhs.iter().position(|symbol| matches!(symbol, Symbol::Terminal(_))) {
                Some(at) => Rule { head, left: side(&rule.rhs[..at])?, right: side(&rule.rhs[at + 1..])? },
                None if head == Tag::ROOT && rule.rhs.len() == 1 => Rule::root(side(&rule.rhs)?[0]),
                None => return None,
            };
            table.add(headed, rule.probability.unwrap_or(1.0));
        }
        let name = |id| (tag_of[&id], grammar.nonterminals[id].name.clone());
        Some(Self { table, names: grammar.nonterminals.ids().map(name).collect() })
    }
}

/// The nonterminal of each tag: `noun_`, `Stop_`, `PRP_Dollar_`.
pub(super) struct Names(IdVec<Tag, String>);

impl Names {
    /// Fails on a tag that a `.pcfg` file cannot hold.
    pub fn new(tags: &Tags, given: &[(Tag, String)]) -> Result<Self, Diagnostic> {
        let mut names = IdVec::filled(tags.len(), String::new());
        given.iter().for_each(|(tag, name)| names[*tag] = name.clone());
        let mut taken: FxHashSet<_> = given.iter().map(|(_, name)| name.clone()).collect();
        // Tags that need no respelling choose first.
        let mut order: Vec<_> = names.ids().filter(|&tag| names[tag].is_empty()).collect();
        order.sort_by_key(|&tag| (spelled(tags.name(tag)) != tags.name(tag), tags.name(tag)));
        for tag in order {
            let text = tags.name(tag);
            let quotable = !(text.contains('"') && text.contains('\''));
            if tag != Tag::ROOT && (text.is_empty() || text.contains(char::is_whitespace) || !quotable) {
                return Err(Diagnostic::error(format!("the tag `{text}` cannot be written in a .pcfg file"))
                    .note("a tag is not empty, and holds neither spaces nor both kinds of quote")
                    .help("rename it with `--tag-map`"));
            }
            let stem = if tag == Tag::ROOT { "S".to_owned() } else { spelled(text) + "_" };
            let mut candidates =
                std::iter::once(stem.clone()).chain((2..).map(|number| format!("{stem}{number}_")));
            names[tag] = candidates.find(|name| taken.insert(name.clone())).expect("numbers do not run out");
        }
        Ok(Self(names))
    }

    pub fn rule_text(&self, rule: &Rule, tags: &Tags) -> String {
        let side = |side| rule.side(side).iter().map(|&tag| format!(" {}", self.0[tag])).collect::<String>();
        let word =
            if rule.head == Tag::ROOT { String::new() } else { format!(" {:?}", tags.name(rule.head)) };
        format!("{} ->{}{word}{}", self.0[rule.head], side(Side::Left), side(Side::Right))
    }

    /// The table's useful rules, by head and then from the likeliest down. None if it derives no sentence.
    pub fn grammar(&self, table: &Table, tags: &Tags) -> Option<Grammar> {
        let table = useful(table, tags.len());
        let probabilities = table.probabilities();
        let mut order: Vec<_> = table.live().collect();
        let key = |index: usize| (table.rules[index].head != Tag::ROOT, tags.name(table.rules[index].head));
        order.sort_by(|&a, &b| key(a).cmp(&key(b)).then(probabilities[b].total_cmp(&probabilities[a])));
        let mut builder = GrammarBuilder::new();
        let start = builder.nonterminal(&self.0[Tag::ROOT]);
        for &index in &order {
            let rule = &table.rules[index];
            let lhs = builder.nonterminal(&self.0[rule.head]);
            let mut rhs: Vec<_> = rule
                .dependents()
                .map(|(_, tag)| Symbol::Nonterminal(builder.nonterminal(&self.0[tag])))
                .collect();
            if rule.head != Tag::ROOT {
                rhs.insert(rule.left.len(), Symbol::Terminal(builder.literal(tags.name(rule.head))));
            }
            let id = builder.rule(lhs, rhs);
            builder.rules[id].probability = Some(rounded(probabilities[index]));
        }
        (!order.is_empty()).then(|| builder.finish(vec![start]))
    }
}

/// To seven significant digits.
pub(super) fn rounded(probability: f64) -> f64 {
    format!("{probability:.6e}").parse().expect("a float reads back")
}

/// The rules that some tree uses.
fn useful(table: &Table, tags: usize) -> Table {
    let rules = || table.live().map(|index| &table.rules[index]);
    let (mut productive, mut reachable) = (vec![false; tags], vec![false; tags]);
    let ends = |rule: &Rule, productive: &[bool]| rule.dependents().all(|(_, tag)| productive[tag.index()]);
    while let Some(rule) = rules().find(|rule| !productive[rule.head.index()] && ends(rule, &productive)) {
        productive[rule.head.index()] = true;
    }
    let mut open = vec![Tag::ROOT];
    while let Some(head) = open.pop() {
        if !std::mem::replace(&mut reachable[head.index()], true) {
            let own = rules().filter(|rule| rule.head == head && ends(rule, &productive));
            open.extend(own.flat_map(Rule::dependents).map(|(_, tag)| tag));
        }
    }
    let mut useful = table.clone();
    let is_useful = |rule: &Rule| reachable[rule.head.index()] && ends(rule, &productive);
    table.live().filter(|&index| !is_useful(&table.rules[index])).for_each(|index| useful.remove(index));
    useful.compacted()
}

/// A tag in the characters that NLTK allows in a name.
fn spelled(tag: &str) -> String {
    const MARKS: [(char, &str); 16] = [
        ('.', "Stop"),
        (',', "Comma"),
        (':', "Colon"),
        (';', "Semicolon"),
        ('?', "Question"),
        ('!', "Exclamation"),
        ('$', "Dollar"),
        ('#', "Hash"),
        ('*', "Star"),
        ('+', "Plus"),
        ('-', "Dash"),
        ('(', "Open"),
        (')', "Close"),
        ('`', "Backtick"),
        ('\'', "Apostrophe"),
        ('"', "Quote"),
    ];
    let is_plain = |c: char| c.is_ascii_alphanumeric() || c == '_' || c.is_lowercase() || c.is_uppercase();
    let mut parts: Vec<String> = Vec::new();
    let mut in_word = false;
    for c in tag.chars() {
        let plain = is_plain(c) || (c == '-' && in_word);
        match parts.last_mut() {
            Some(word) if plain && in_word => word.push(c),
            _ if plain => parts.push(c.into()),
            _ => parts.push(match MARKS.iter().find(|&&(mark, _)| mark == c) {
                Some((_, name)) => (*name).to_owned(),
                None => format!("U{:04X}", u32::from(c)),
            }),
        }
        in_word = plain;
    }
    parts.join("_")
}
