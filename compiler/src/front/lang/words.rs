//! The shapes of a token for which keywords may stand.
//!
//! With no subtraction, one shape takes the token and all its keywords. Otherwise the keywords fall into groups that
//! are always taken or left together, and each use is a choice of groups. So two uses can be written out, and then
//! share every phrase.

use super::errors::Resolved;
use super::resolve::Resolver;
use super::shape::{Kind, Make, Production, ShapeId};
use super::syntax::Term;
use crate::base::Span;
use crate::grammar::TerminalId;

impl<'a> Resolver<'a> {
    /// The shape for a use of the token `term`, less `words`.
    pub fn token(&mut self, term: &Term, words: &[Term]) -> Resolved<ShapeId> {
        let terminal = self.vocabulary.terminal(term).unwrap_or(TerminalId::UNKNOWN);
        let token = self.shape(Kind::Token(terminal), &term.span)?;
        if self.vocabulary.subtracted.contains_key(&terminal) {
            let mut words: Vec<_> = words.iter().filter_map(|word| self.vocabulary.terminal(word)).collect();
            words.sort();
            words.dedup();
            self.shape(Kind::Less(token, words), &term.span)
        } else if self.vocabulary.keywords.contains_key(&terminal) {
            self.shape(Kind::Word(token), &term.span)
        } else {
            Ok(token)
        }
    }

    pub fn name_of_words(&self, kind: &Kind) -> String {
        let token = kind.children()[0];
        let name = &self.all[token].name;
        let list = |words: &[TerminalId]| {
            let texts: Vec<_> = words.iter().map(|&word| self.place(token, word).text()).collect();
            if let [only] = texts[..] { only.to_owned() } else { format!("({})", texts.join(" | ")) }
        };
        match kind {
            Kind::Keywords(_, words) => format!("({} as {name})", list(words)),
            Kind::Less(_, words) if !words.is_empty() => format!("({name} - {})", list(words)),
            Kind::Word(_) if self.groups(token).len() > 1 => format!("({name} or other keyword)"),
            _ => format!("({name} or keyword)"),
        }
    }

    pub fn word(&mut self, token: ShapeId, span: &Span) -> Resolved<Vec<Production<'a>>> {
        let mut productions = vec![Production::new(vec![token], &[0], Make::Tuple, span)];
        productions.extend(self.keywords(token, &self.groups(token)[0])?);
        Ok(productions)
    }

    pub fn keywords(&mut self, token: ShapeId, keywords: &[TerminalId]) -> Resolved<Vec<Production<'a>>> {
        let mut productions = Vec::new();
        for &keyword in keywords {
            let span = self.place(token, keyword);
            productions.push(Production::new(
                vec![self.shape(Kind::Token(keyword), span)?],
                &[0],
                Make::Keyword,
                span,
            ));
        }
        Ok(productions)
    }

    pub fn less(
        &mut self,
        token: ShapeId,
        words: &[TerminalId],
        span: &Span,
    ) -> Resolved<Vec<Production<'a>>> {
        let mut groups = self.groups(token);
        let mut parts =
            vec![if groups.remove(0).is_empty() { token } else { self.shape(Kind::Word(token), span)? }];
        for group in groups.into_iter().filter(|group| !words.contains(&group[0])) {
            parts.push(self.shape(Kind::Keywords(token, group), span)?);
        }
        Ok(parts.into_iter().map(|part| Production::new(vec![part], &[0], Make::Tuple, span)).collect())
    }

    /// The keywords of `token`, in groups whose members are in the same subtractions. The first group is of those
    /// that are in none, and may be empty.
    fn groups(&self, token: ShapeId) -> Vec<Vec<TerminalId>> {
        let terminal = self.terminal(token);
        let subtracted = self.vocabulary.subtracted.get(&terminal).map_or(&[][..], Vec::as_slice);
        let mut groups = vec![(vec![false; subtracted.len()], Vec::new())];
        for (keyword, _) in &self.vocabulary.keywords[&terminal] {
            let sets: Vec<_> = subtracted.iter().map(|words| words.contains(keyword)).collect();
            match groups.iter_mut().find(|(other, _)| *other == sets) {
                Some((_, group)) if group.contains(keyword) => {}
                Some((_, group)) => group.push(*keyword),
                None => groups.push((sets, vec![*keyword])),
            }
        }
        groups.into_iter().map(|(_, group)| group).collect()
    }

    /// Where `keyword` is first said to stand for `token`.
    fn place(&self, token: ShapeId, keyword: TerminalId) -> &'a Span {
        let keywords = &self.vocabulary.keywords[&self.terminal(token)];
        &keywords.iter().find(|(other, _)| *other == keyword).expect("it is a keyword of the token").1
    }

    fn terminal(&self, token: ShapeId) -> TerminalId {
        let Kind::Token(terminal) = self.all[token].kind else { unreachable!("a word is made of a token") };
        terminal
    }
}
