//! The distinct meanings in a packed chart.
//!
//! Each edge keeps one derivation of each of its meanings, so billions of derivations of one meaning cost no more
//! than the chart. Only an edge with several families reduces anything, and the root: a chart with no ambiguity is
//! reduced once, in linear time.

use std::ops::Range;
use std::rc::Rc;

use mal_runtime::lambda::Term;
use rustc_hash::FxHashSet;

use super::analysis::Analysis;
use super::chart::Parse;
use crate::base::{Diagnostic, Error, Id, IdVec, Limit, define_id};
use crate::linguistics::ccg::closed::{Body, Phrase};
use crate::linguistics::ccg::meanings;

define_id!(WitnessId);

/// One meaning of a sentence.
pub struct Reading<'a> {
    parse: &'a Parse<'a>,
    witnesses: Rc<Witnesses>,
    root: WitnessId,
    meaning: Rc<Term>,
}

impl<'a> Reading<'a> {
    /// The meaning, in βη-normal form.
    pub fn meaning(&self) -> &Term {
        &self.meaning
    }

    /// A derivation with this meaning.
    pub fn analysis(&self) -> Analysis<'a> {
        let open = |id| (self.witnesses[id].phrase, self.witnesses[id].body);
        Analysis::unpack(self.parse.base, self.parse.names(), self.root, open)
    }
}

type Witnesses = IdVec<WitnessId, Witness>;

/// A derivation of an edge.
struct Witness {
    phrase: Phrase,
    body: Body<WitnessId>,
    meaning: Option<Rc<Term>>,
}

impl Parse<'_> {
    /// The meanings of the sentence that differ by more than η and the names of bound variables.
    ///
    /// # Errors
    /// If there are more than [`Limit::Readings`], or one takes more than [`Limit::ReductionSteps`].
    pub fn readings(&self) -> Result<Vec<Reading<'_>>, Error> {
        let limits = &self.base.limits;
        let mut witnesses = Witnesses::default();
        let mut of_edge: IdVec<_, Range<usize>> = IdVec::filled(self.edges(), 0..0);
        let (mut seen, mut size) = (FxHashSet::default(), 0);
        for edge in self.bottom_up() {
            let reduces = Some(edge) == self.root || self.bodies(edge).nth(1).is_some();
            let first = witnesses.len();
            seen.clear();
            for packed in self.bodies(edge) {
                for mut choice in 0..packed.children().map(|child| of_edge[child].len()).product() {
                    let body = packed.map(|child| {
                        let (options, rest) = (&of_edge[child], choice);
                        choice /= options.len();
                        WitnessId::new(options.start + rest % options.len())
                    });
                    let meaning = reduces.then(|| self.reduce(&witnesses, body).map(Rc::new)).transpose()?;
                    // A term's node takes a quarter of the memory of an edge.
                    size += 1 + meaning.as_ref().map_or(0, |term| term.code().0.len() / 4);
                    if meaning.as_ref().is_none_or(|term| seen.insert(Rc::clone(term))) {
                        witnesses.push(Witness { phrase: self.phrase(edge), body, meaning });
                    }
                    (limits.check(Limit::Readings, witnesses.len() - first))
                        .and_then(|()| limits.check(Limit::ForestSize, size))
                        .map_err(|error| {
                            error.help("`--count` counts derivations without listing readings")
                        })?;
                }
            }
            of_edge[edge] = first..witnesses.len();
        }
        let witnesses = Rc::new(witnesses);
        let roots = self.root.map_or(0..0, |root| of_edge[root].clone()).map(WitnessId::new);
        let reading = |root| {
            let meaning = witnesses[root].meaning.clone()?;
            Some(Reading { parse: self, witnesses: Rc::clone(&witnesses), root, meaning })
        };
        Ok(roots.filter_map(reading).collect())
    }

    fn reduce(&self, witnesses: &Witnesses, body: Body<WitnessId>) -> Result<Term, Diagnostic> {
        let (names, mut reversed) = (self.names(), Vec::new());
        let mut waiting = vec![(body, None)];
        while let Some((body, known)) = waiting.pop() {
            if let Some(meaning) = known {
                reversed.push((meaning, 0));
                continue;
            }
            reversed.push((names.meaning(self.base, body), body.children().count()));
            waiting.extend(
                body.children().map(|child| (witnesses[child].body, witnesses[child].meaning.as_deref())),
            );
        }
        meanings::reduce(reversed.into_iter().rev(), &self.base.limits)
    }
}
