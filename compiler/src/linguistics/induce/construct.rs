//! The rules that could parse a sentence: just those used by some tree that meets the constraints and the limit
//! on a rule's length.
//!
//! Trees are never listed. A pass up finds the fewest dependents that cover each span, a pass down finds the
//! phrases that a whole tree can use, and the rules are read off those.

use std::collections::BTreeSet;

use super::constraints::Allowed;
use super::rules::{Rule, Side, Tag};

const NEVER: u16 = u16::MAX / 4;

/// What the constraints leave possible in one sentence. Tags go by their place in `tags`.
pub(super) struct Possible<'a> {
    allowed: &'a Allowed,
    tags: Vec<Tag>,
    words: Vec<usize>,
    most_dependents: u16,
    /// By span and tag: whether it can be a phrase.
    phrase: Vec<bool>,
    /// By span, head and side: the fewest dependents that cover it.
    fewest: Vec<[u16; 2]>,
}

impl<'a> Possible<'a> {
    pub fn new(words: &[Tag], allowed: &'a Allowed, rule_length: usize) -> Self {
        let tags: Vec<_> = words.iter().copied().collect::<BTreeSet<_>>().into_iter().collect();
        let (length, cells) = (words.len(), (words.len() + 1).pow(2) * tags.len());
        let mut possible = Self {
            allowed,
            words: words.iter().map(|word| tags.partition_point(|tag| tag < word)).collect(),
            tags,
            most_dependents: (rule_length - 1).min(length) as u16,
            phrase: vec![false; cells],
            fewest: vec![[0; 2]; cells],
        };
        for width in 1..=length {
            (0..=length - width).for_each(|start| possible.fill(start, start + width));
        }
        possible
    }

    fn fill(&mut self, start: usize, end: usize) {
        for at in start..end {
            let cell = self.cell(start, end, self.words[at]);
            self.phrase[cell] |= self.spare(start, at, end).is_some();
        }
        for head in 0..self.tags.len() {
            for side in Side::BOTH {
                let split = |at| self.fewest(start, at, head, side) + self.fewest(at, end, head, side);
                let fewest = match self.dependents(start, end, head, side).next() {
                    Some(_) => 1,
                    None => (start + 1..end).map(split).fold(NEVER, u16::min),
                };
                let cell = self.cell(start, end, head);
                self.fewest[cell][side as usize] = fewest;
            }
        }
    }

    fn cell(&self, start: usize, end: usize, tag: usize) -> usize {
        (start * (self.words.len() + 1) + end) * self.tags.len() + tag
    }

    fn fewest(&self, start: usize, end: usize, head: usize, side: Side) -> u16 {
        self.fewest[self.cell(start, end, head)][side as usize]
    }

    /// If the word `at` can head the span, how many more dependents than it needs it may have.
    fn spare(&self, start: usize, at: usize, end: usize) -> Option<u16> {
        let head = self.words[at];
        let needed = self.fewest(start, at, head, Side::Left) + self.fewest(at + 1, end, head, Side::Right);
        self.most_dependents.checked_sub(needed)
    }

    /// The tags under which the span is one dependent.
    fn dependents(&self, start: usize, end: usize, head: usize, side: Side) -> impl Iterator<Item = usize> {
        (0..self.tags.len()).filter(move |&tag| {
            self.phrase[self.cell(start, end, tag)]
                && self.allowed.allows(self.tags[head], side, self.tags[tag])
        })
    }

    fn roots(&self) -> impl Iterator<Item = usize> {
        (0..self.tags.len()).filter(|&tag| {
            self.phrase[self.cell(0, self.words.len(), tag)]
                && self.allowed.allows(Tag::ROOT, Side::Right, self.tags[tag])
        })
    }

    pub fn has_tree(&self) -> bool {
        self.roots().next().is_some()
    }

    /// The rules of one tree, if there is any.
    pub fn one_tree(&self) -> Option<Vec<Rule>> {
        let root = self.roots().next()?;
        let mut rules = vec![Rule::root(self.tags[root])];
        let mut open = vec![(0, self.words.len(), root)];
        while let Some((start, end, head)) = open.pop() {
            let at =
                (start..end).find(|&at| self.words[at] == head && self.spare(start, at, end).is_some())?;
            let mut cover = |mut from: usize, to: usize, side| {
                let mut tags = Vec::new();
                while from < to {
                    let rest = self.fewest(from, to, head, side) - 1;
                    let mut cuts = (from + 1..=to).filter(|&cut| self.fewest(cut, to, head, side) == rest);
                    let (cut, tag) =
                        cuts.find_map(|cut| Some((cut, self.dependents(from, cut, head, side).next()?)))?;
                    tags.push(self.tags[tag]);
                    open.push((from, cut, tag));
                    from = cut;
                }
                Some(tags)
            };
            let (left, right) = (cover(start, at, Side::Left)?, cover(at + 1, end, Side::Right)?);
            rules.push(Rule { head: self.tags[head], left, right });
        }
        Some(rules)
    }

    /// The rules of all trees, unless they or the sides that they are made of are more than `most`.
    pub fn all_rules(&self, most: usize) -> Option<BTreeSet<Rule>> {
        let useful = self.useful();
        let mut rules: BTreeSet<_> = self.roots().map(|tag| Rule::root(self.tags[tag])).collect();
        for (at, &head) in self.words.iter().enumerate() {
            let rights = self.sides(at, Side::Right, &useful, most)?;
            for (mut left, starts) in self.sides(at, Side::Left, &useful, most)? {
                left.reverse();
                let completes = |end| starts.iter().any(|&start| useful[self.cell(start, end, head)]);
                let completes: Vec<_> = (0..=self.words.len()).map(completes).collect();
                let room = usize::from(self.most_dependents) - left.len();
                for (right, ends) in rights.iter().take_while(|(right, _)| right.len() <= room) {
                    if ends.iter().any(|&end| completes[end]) {
                        rules.insert(Rule {
                            head: self.tags[head],
                            left: left.clone(),
                            right: right.clone(),
                        });
                    }
                }
                if rules.len() > most {
                    return None;
                }
            }
        }
        Some(rules)
    }

    /// By span and tag: whether some whole tree has that phrase.
    fn useful(&self) -> Vec<bool> {
        let length = self.words.len();
        let mut useful = vec![false; self.phrase.len()];
        // By span, head and side: the most dependents that some whole tree would let cover it.
        let mut room = vec![[0u16; 2]; self.phrase.len()];
        self.roots().for_each(|tag| useful[self.cell(0, length, tag)] = true);
        for (start, end) in
            (1..=length).rev().flat_map(|width| (0..=length - width).map(move |s| (s, s + width)))
        {
            let offer = |room: &mut [[u16; 2]], (from, to), head, side: Side, spare| {
                let most = &mut room[self.cell(from, to, head)][side as usize];
                *most = (*most).max(self.fewest(from, to, head, side) + spare);
            };
            for (head, side) in (0..self.tags.len()).flat_map(|head| Side::BOTH.map(|side| (head, side))) {
                let most = room[self.cell(start, end, head)][side as usize];
                if most == 0 {
                    continue;
                }
                self.dependents(start, end, head, side)
                    .for_each(|tag| useful[self.cell(start, end, tag)] = true);
                for cut in start + 1..end {
                    let needed = self.fewest(start, cut, head, side) + self.fewest(cut, end, head, side);
                    if let Some(spare) = most.checked_sub(needed) {
                        offer(&mut room, (start, cut), head, side, spare);
                        offer(&mut room, (cut, end), head, side, spare);
                    }
                }
            }
            for at in (start..end).filter(|&at| useful[self.cell(start, end, self.words[at])]) {
                if let Some(spare) = self.spare(start, at, end) {
                    offer(&mut room, (start, at), self.words[at], Side::Left, spare);
                    offer(&mut room, (at + 1, end), self.words[at], Side::Right, spare);
                }
            }
        }
        useful
    }

    /// Each sequence of dependents on one side of a word, from the word outwards, with the places where it can
    /// stop. Shorter ones come first.
    fn sides(&self, at: usize, side: Side, useful: &[bool], most: usize) -> Option<Vec<Reach>> {
        let mut sides = vec![(Vec::new(), vec![at + side as usize])];
        let head = self.tags[self.words[at]];
        let mut next = 0;
        while let Some((sequence, stops)) = sides.get(next).cloned()
            && sequence.len() < usize::from(self.most_dependents)
        {
            for tag in (0..self.tags.len()).filter(|&tag| self.allowed.allows(head, side, self.tags[tag])) {
                let spans = |from, to| match side {
                    Side::Left => to < from && useful[self.cell(to, from, tag)],
                    Side::Right => from < to && useful[self.cell(from, to, tag)],
                };
                let further: Vec<_> =
                    (0..=self.words.len()).filter(|&to| stops.iter().any(|&from| spans(from, to))).collect();
                if !further.is_empty() {
                    sides.push(([&sequence[..], &[self.tags[tag]]].concat(), further));
                }
            }
            if sides.len() > most {
                return None;
            }
            next += 1;
        }
        Some(sides)
    }
}

type Reach = (Vec<Tag>, Vec<usize>);
