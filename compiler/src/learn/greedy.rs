//! The loop of Wu and Shen (2004): each sentence gets the parse of least average lookahead against the actions
//! of those before it.
//!
//! States are those of the constraining grammar, built as parses reach them, so their numbers never change.
//! Other threads parse ahead; the choices are made in order on this one, so any number of threads gives one result.

use std::sync::Mutex;
use std::sync::mpsc::sync_channel;

use rustc_hash::{FxHashMap, FxHashSet};

use super::forests::{Forests, Unparsed};
use super::least::{Price, least_average};
use super::product::{Crosser, Product, Site};
use super::tries::Tries;
use super::{Order, Policy};
use crate::analysis::lr::{Action, CoreId, Cores};
use crate::base::IdVec;
use crate::grammar::{Derivation, Grammar, RuleSet, Sentence, Step, TerminalId};

/// Lookahead past this many tokens all costs the same. Otherwise two copies of a long file would take quadratic time.
const MOST_LOOKAHEAD: usize = 64;

/// How many sentences a thread may parse ahead.
const BACKLOG: usize = 8;

/// Called with the sentences done and their total.
pub(crate) type Progress<'a> = &'a dyn Fn(usize, usize);

/// Actions that lose to a declaration or a marked example, by state and next token.
pub(super) type Vetoes = FxHashSet<(CoreId, TerminalId, Action)>;

/// The learner's standing after one more sentence.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the report draws the history"))]
pub(crate) struct Milestone {
    pub sentences: usize,
    pub rules: usize,
    /// The mean lookahead of the actions so far, each priced when it was chosen.
    pub average_lookahead: f64,
}

pub(super) struct Choices {
    /// In corpus order.
    pub derivations: Vec<Result<Derivation, Unparsed>>,
    pub history: Vec<Milestone>,
    /// How many sentences had too many parses to choose among all.
    pub narrowed: usize,
}

pub(super) fn choose(
    grammar: &Grammar,
    rules: &RuleSet,
    cores: Cores,
    vetoes: &Vetoes,
    corpus: &[&Sentence],
    policy: &Policy,
    progress: Progress,
) -> Choices {
    let mut first_copy = FxHashMap::default();
    let copy_of: Vec<_> = corpus
        .iter()
        .enumerate()
        .map(|(index, s)| *first_copy.entry((s.start, &s.tokens)).or_insert(index))
        .collect();
    let mut order: Vec<_> = (0..corpus.len()).collect();
    if policy.order == Order::Shortest {
        order.sort_by_key(|&index| corpus[index].tokens.len());
    }
    let distinct: Vec<_> =
        order.iter().filter(|&&index| copy_of[index] == index).map(|&index| corpus[index]).collect();

    let (forests, cores) = (&Forests::new(grammar, rules, !vetoes.is_empty(), policy), &Mutex::new(cores));
    let threads = policy.thread_count().min(distinct.len());
    let mut learner = Learner::new(grammar, vetoes);
    let mut derivations = vec![Ok(Derivation::default()); corpus.len()];
    let (mut history, mut narrowed) = (Vec::with_capacity(corpus.len()), 0);
    std::thread::scope(|scope| {
        let spawn = |first| {
            let (sender, receiver) = sync_channel(BACKLOG);
            let share = distinct.iter().skip(first).step_by(threads);
            scope.spawn(move || {
                let mut crosser = Crosser::new(grammar, cores, &policy.limits);
                share.map(|s| forests.product(&mut crosser, s)).try_for_each(|product| sender.send(product))
            });
            receiver
        };
        let receivers: Vec<_> = (0..threads).map(spawn).collect();
        let mut products =
            receivers.iter().cycle().map(|r| r.recv().expect("each thread sends its whole share"));
        for (done, &index) in order.iter().enumerate() {
            derivations[index] = match copy_of[index] == index {
                true => products.next().expect("the cycle is endless").map(|(product, is_narrowed)| {
                    narrowed += usize::from(is_narrowed);
                    learner.choose(&product, corpus[index])
                }),
                false => derivations[copy_of[index]].clone(),
            };
            history.push(learner.milestone(done + 1));
            progress(done + 1, corpus.len());
        }
    });
    Choices { derivations, history, narrowed }
}

struct Learner<'a> {
    grammar: &'a Grammar,
    vetoes: &'a Vetoes,
    tries: Tries<'a>,
    used: RuleSet,
    lookahead: u64,
    actions: u64,
}

impl<'a> Learner<'a> {
    fn new(grammar: &'a Grammar, vetoes: &'a Vetoes) -> Self {
        let used = RuleSet::new(grammar.rules.len());
        Self { grammar, vetoes, tries: Tries::default(), used, lookahead: 0, actions: 0 }
    }

    fn choose(&mut self, product: &Product, sentence: &'a Sentence) -> Derivation {
        let prices: IdVec<_, _> =
            product.sites.values().iter().map(|site| self.price(site, sentence)).collect();
        let mut steps = Vec::new();
        for site in least_average(product, &prices) {
            let Site { core, position, action } = product.sites[site];
            self.tries.insert(core, action, &sentence.tokens[position as usize..]);
            self.lookahead += u64::from(prices[site].lookahead);
            self.actions += 1;
            match action {
                Action::Shift => steps.push(Step::Shift),
                Action::Reduce(rule) => {
                    self.used.insert(rule);
                    steps.push(Step::Reduce(rule));
                }
                Action::Accept => {}
            }
        }
        Derivation(steps)
    }

    fn price(&mut self, &Site { core, position, action }: &Site, sentence: &Sentence) -> Price {
        let rest = &sentence.tokens[position as usize..];
        let next = rest.first().copied().unwrap_or(TerminalId::END);
        // Ties go to the likelier parse, or without probabilities to the one that adds fewer rules.
        let tie = match action {
            Action::Reduce(rule) => match self.grammar.rules[rule].probability {
                Some(probability) => (-probability.ln() * 1e6) as u32,
                None => u32::from(!self.used.contains(rule)),
            },
            _ => 0,
        };
        Price {
            vetoed: !self.vetoes.is_empty() && self.vetoes.contains(&(core, next, action)),
            lookahead: self.tries.lookahead(core, action, rest, MOST_LOOKAHEAD) as u32,
            tie,
        }
    }

    fn milestone(&self, sentences: usize) -> Milestone {
        let average_lookahead = self.lookahead as f64 / self.actions.max(1) as f64;
        Milestone { sentences, rules: self.used.len(), average_lookahead }
    }
}
