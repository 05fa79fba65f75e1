//! Lookahead restrictions: `#[not("{" | "let" "[")]` keeps an alternative from starting in those ways.
//!
//! The result is a plain grammar, so every engine obeys. It is the intersection with a finite automaton (Bar-Hillel,
//! Perles and Shamir 1961): each phrase that may hold a forbidden start gets a copy without it. A copy has the name and
//! the actions of its original.

use std::collections::BTreeSet;

use crate::base::{Diagnostic, FxIndexMap, Id, IdVec, Interner, Limit, Limits, Span, define_id};
use crate::grammar::{
    Grammar, Nonterminal, NonterminalId, Properties, Rule, RuleId, RuleSet, Symbol, TerminalId,
};

define_id!(BanId);

/// Runs of tokens that may not come next. None is empty.
pub(super) type Ban = BTreeSet<Vec<TerminalId>>;

/// What is left of the runs of a `Ban`. A restricted alternative may begin inside another, so each has the level of
/// nesting at which it was added.
type Pending = BTreeSet<(u32, Vec<TerminalId>)>;

/// Bans nothing.
const FREE: BanId = BanId(0);

pub(super) struct Restriction {
    /// The rules of one alternative, before any restriction.
    pub rules: BTreeSet<RuleId>,
    pub ban: Ban,
    pub span: Span,
}

/// Applies `restrictions`, and gives for each rule the one that it came from.
pub(super) fn apply(
    grammar: &mut Grammar,
    restrictions: &[Restriction],
    limits: &Limits,
) -> Result<IdVec<RuleId, RuleId>, Diagnostic> {
    let mut origins: IdVec<RuleId, _> = grammar.rules.ids().collect();
    for Restriction { rules: restricted, ban, span } in restrictions {
        let restricted = grammar.rules.ids().filter(|&rule| restricted.contains(&origins[rule]));
        let mut copier =
            Copier::new(grammar, RuleSet::from_ids(grammar.rules.len(), restricted), ban, limits);
        let rules = copier.rules().map_err(|error| error.at(span.clone(), "in this restriction"))?;
        if !rules.iter().any(|&(source, _)| copier.restricted.contains(source)) {
            return Err(Diagnostic::error("this restriction leaves its alternative nothing to match")
                .at(span.clone(), ""));
        }
        let phrases: Vec<_> = copier.copies.keys().map(|copy| copy.phrase).collect();
        for phrase in phrases {
            let copy_of = Some(grammar.original(phrase));
            grammar.nonterminals.push(Nonterminal { copy_of, ..grammar.nonterminals[phrase].clone() });
        }
        origins = rules.iter().map(|&(source, _)| origins[source]).collect();
        grammar.set_rules(rules.into_iter().map(|(_, rule)| rule).collect());
    }
    Ok(origins)
}

/// The texts of `phrase` that obey the ban `before`, and leave the ban `after`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Narrowed {
    phrase: NonterminalId,
    before: BanId,
    after: BanId,
}

#[derive(Clone, Copy)]
enum Part {
    Same(Symbol),
    Copied(Narrowed),
}

struct Copier<'a> {
    grammar: &'a Grammar,
    limits: &'a Limits,
    properties: Properties,
    restricted: RuleSet,
    ban: &'a Ban,
    bans: Interner<BanId, Pending>,
    /// The bans that each phrase is known to leave, under each ban before it.
    afters: FxIndexMap<(NonterminalId, BanId), BTreeSet<BanId>>,
    /// In the order of their new ids.
    copies: FxIndexMap<Narrowed, ()>,
}

impl<'a> Copier<'a> {
    fn new(grammar: &'a Grammar, restricted: RuleSet, ban: &'a Ban, limits: &'a Limits) -> Self {
        let mut bans = Interner::default();
        bans.intern(Pending::new());
        let properties = Properties::new(grammar, &grammar.all_rules());
        Self {
            grammar,
            limits,
            properties,
            restricted,
            ban,
            bans,
            afters: FxIndexMap::default(),
            copies: FxIndexMap::default(),
        }
    }

    /// All rules of the new grammar, each with its source.
    fn rules(&mut self) -> Result<Vec<(RuleId, Rule)>, Diagnostic> {
        let grammar = self.grammar;
        while self.widen()? {}
        let mut rules = Vec::new();
        for (id, rule) in grammar.rules.iter() {
            for (parts, _) in self.variants(id, FREE)? {
                rules.push((id, Rule { rhs: self.symbols(&parts), ..rule.clone() }));
            }
        }
        let mut done = 0;
        while let Some((&Narrowed { phrase, before, after }, ())) = self.copies.get_index(done) {
            let lhs = NonterminalId::new(grammar.nonterminals.len() + done);
            for &id in grammar.rules_of(phrase) {
                for (parts, _) in self.variants(id, before)?.into_iter().filter(|variant| variant.1 == after)
                {
                    rules.push((id, Rule { lhs, rhs: self.symbols(&parts), ..grammar.rules[id].clone() }));
                }
            }
            self.limits.check(Limit::Expansion, rules.len().saturating_sub(grammar.rules.len()))?;
            done += 1;
        }
        Ok(rules)
    }

    /// Adds to `afters` what follows from it, and tells whether anything did.
    fn widen(&mut self) -> Result<bool, Diagnostic> {
        for rule in self.restricted.clone().iter() {
            self.variants(rule, FREE)?;
        }
        let (mut done, mut grew) = (0, false);
        while let Some((&(phrase, before), _)) = self.afters.get_index(done) {
            for &rule in self.grammar.rules_of(phrase) {
                for (_, after) in self.variants(rule, before)? {
                    grew |= self.afters[done].insert(after);
                }
            }
            done += 1;
        }
        Ok(grew)
    }

    /// The ways in which `rule` obeys the ban `before`, and its own if it has one, each with the ban that it leaves.
    fn variants(&mut self, rule: RuleId, before: BanId) -> Result<Vec<(Vec<Part>, BanId)>, Diagnostic> {
        if !self.restricted.contains(rule) {
            return self.read(rule, before);
        }
        let mut both = self.bans[before].clone();
        let own = both.last().map_or(0, |last| last.0 + 1);
        for run in self.ban {
            if !both.iter().any(|outer| outer.1 == *run) {
                both.insert((own, run.clone()));
            }
        }
        let both = self.bans.intern(both);
        let mut variants = self.read(rule, both)?;
        // Its own ban ends with it.
        for (_, after) in &mut variants {
            *after = self.bans.intern(self.bans[*after].iter().filter(|run| run.0 != own).cloned().collect());
        }
        Ok(variants)
    }

    /// The same, for the ban `before` alone.
    fn read(&mut self, rule: RuleId, before: BanId) -> Result<Vec<(Vec<Part>, BanId)>, Diagnostic> {
        let mut variants = vec![(Vec::new(), before)];
        for &symbol in &self.grammar.rules[rule].rhs {
            let mut longer = Vec::new();
            for (parts, ban) in variants {
                for (part, after) in self.steps(symbol, ban) {
                    longer.push(([&parts[..], &[part]].concat(), after));
                }
            }
            self.limits.check(Limit::Expansion, longer.len().max(self.bans.len()))?;
            variants = longer;
        }
        Ok(variants)
    }

    /// The ways in which `symbol` is known to obey the ban `before`.
    fn steps(&mut self, symbol: Symbol, before: BanId) -> Vec<(Part, BanId)> {
        let ban = &self.bans[before];
        let phrase = match symbol {
            Symbol::Nonterminal(phrase) => phrase,
            Symbol::Terminal(token) => {
                let rests = self.after(before, token);
                let is_banned = rests.iter().any(|(_, rest)| rest.is_empty());
                return if is_banned {
                    Vec::new()
                } else {
                    vec![(Part::Same(symbol), self.bans.intern(rests))]
                };
            }
        };
        let may_offend = ban.iter().any(|(_, run)| self.properties.first[phrase].contains(run[0]));
        if before == FREE || !may_offend && !self.properties.is_nullable(symbol) {
            return vec![(Part::Same(symbol), FREE)];
        }
        // Inside the phrase the levels are numbered afresh, or a recursive one would count for ever.
        let mut levels: Vec<_> = ban.iter().map(|run| run.0).collect();
        levels.dedup();
        let before = self.renumbered(before, |level| levels.partition_point(|&other| other < level) as u32);
        let mut steps = Vec::new();
        for after in self.afters.entry((phrase, before)).or_default().clone() {
            let outside = self.renumbered(after, |level| levels[level as usize]);
            steps.push((Part::Copied(Narrowed { phrase, before, after }), outside));
        }
        steps
    }

    fn renumbered(&mut self, ban: BanId, number: impl Fn(u32) -> u32) -> BanId {
        self.bans.intern(self.bans[ban].iter().map(|(level, run)| (number(*level), run.clone())).collect())
    }

    /// What is left of `ban` after `token`.
    fn after(&self, ban: BanId, token: TerminalId) -> Pending {
        let begun = self.bans[ban].iter().filter(|(_, run)| run[0] == token);
        begun.map(|(level, run)| (*level, run[1..].to_vec())).collect()
    }

    fn symbols(&mut self, parts: &[Part]) -> Vec<Symbol> {
        let symbol = |part: &Part| match *part {
            Part::Same(symbol) => symbol,
            Part::Copied(copy) => {
                let index = self.copies.insert_full(copy, ()).0;
                Symbol::Nonterminal(NonterminalId::new(self.grammar.nonterminals.len() + index))
            }
        };
        parts.iter().map(symbol).collect()
    }
}
