//! The syntax of lambda terms: NLTK's, with its precedences, and the usual signs of logic beside its ASCII ones.

use mal_runtime::lambda::{Binder, Connective, Term};
use rustc_hash::FxHashSet;

use super::cursor::Cursor;
use crate::base::{Diagnostic, Diagnostics, Limit, Limits, Span};
use crate::linguistics::ccg::meanings::normalise;

/// `{term}`, in normal form.
pub(super) fn read(line: &mut Cursor<'_>, limits: &Limits, d: &mut Diagnostics) -> Result<Term, Diagnostic> {
    let open = line.here();
    line.eat("{");
    let mut reader =
        Reader { line, limits, depth: 0, scope: Vec::new(), closed: FxHashSet::default(), escaped: None };
    let term = reader.term(Level::Top)?;
    if let Some(name) = reader.escaped {
        d.push(
            Diagnostic::warning(format!(
                "`{}` is outside the scope of its binder, so it is a constant",
                name.text()
            ))
            .at(name, "")
            .help("as in NLTK, a binder's body ends at the first connective; write `\\x.(a(x) & b(x))`"),
        );
    }
    if !line.eat("}") {
        return Err(line.expected("an operator or `}`").at(open, "opened here"));
    }
    normalise(&term, limits).map_err(|error| error.at(line.since(&open), "this term may have no normal form"))
}

/// The operand of each takes in only the operators that come before it here.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Prefix,
    Application,
    Equality,
    Quantifier,
    And,
    Or,
    Implies,
    Iff,
    Top,
}

/// Spellings, the longest first where one begins another, and whether the result is negated.
const INFIXES: [(&[&str], Connective, Level, bool); 6] = [
    (&["<->", "<=>", "iff", "↔"], Connective::Iff, Level::Iff, false),
    (&["->", "=>", "implies", "→", "⇒"], Connective::Implies, Level::Implies, false),
    (&["|", "or", "∨"], Connective::Or, Level::Or, false),
    (&["&", "^", "and", "∧"], Connective::And, Level::And, false),
    (&["==", "="], Connective::Equals, Level::Equality, false),
    (&["!=", "≠"], Connective::Equals, Level::Equality, true),
];

const BINDERS: [(&[&str], Binder); 4] = [
    (&["\\", "λ"], Binder::Lambda),
    (&["exists", "exist", "some", "∃"], Binder::Exists),
    (&["all", "forall", "∀"], Binder::All),
    (&["iota"], Binder::Iota),
];

fn is_in_name(c: char) -> bool {
    !c.is_whitespace() && !c.is_control() && !"-\\.(),!&^|>=<{}[]↔→⇒∨∧≠¬∃∀−–—＼∖⧵".contains(c)
}

struct Reader<'a, 's> {
    line: &'a mut Cursor<'s>,
    limits: &'a Limits,
    depth: usize,
    scope: Vec<Span>,
    /// The variables whose scope has ended.
    closed: FxHashSet<String>,
    /// The first use of one of those.
    escaped: Option<Span>,
}

impl<'s> Reader<'_, 's> {
    fn term(&mut self, level: Level) -> Result<Term, Diagnostic> {
        self.depth += 1;
        self.check_depth()?;
        let mut term = self.operand()?;
        loop {
            let infix = INFIXES.iter().find_map(|&(signs, connective, binds, negated)| {
                Some((self.after(signs)?, connective, binds, negated))
            });
            if let Some((after, connective, binds, negated)) = infix.filter(|infix| infix.2 < level) {
                *self.line = after;
                term = term.connect(connective, &self.term(binds)?);
                term = if negated { term.negate() } else { term };
            } else if level >= Level::Application && self.line.rest().starts_with('(') {
                term = self.arguments(term)?;
            } else {
                self.depth -= 1;
                return Ok(term);
            }
        }
    }

    fn operand(&mut self) -> Result<Term, Diagnostic> {
        let open = self.line.here();
        if self.line.eat("(") {
            let term = self.term(Level::Top)?;
            return self.close(open, "an operator or `)`").map(|()| term);
        }
        // A word such as `all` or `not` is a constant where it can be nothing else.
        let is_word = self.line.rest().starts_with(|c: char| c.is_ascii_alphabetic());
        for (signs, binder) in BINDERS {
            if let Some(after) =
                self.after(signs).filter(|after| !is_word || after.rest().starts_with(is_in_name))
            {
                *self.line = after;
                return self.binder(binder);
            }
        }
        let has_operand = |after: &Cursor<'_>| !is_word || !after.rest().starts_with(['}', ')', ',']);
        if let Some(after) = self.after(&["-", "!", "¬", "not"]).filter(has_operand) {
            *self.line = after;
            return Ok(self.term(Level::Prefix)?.negate());
        }
        let name = self.line.take_while(is_in_name);
        if name.range.is_empty() {
            return Err(self.line.expected("a term"));
        }
        let head = match self.scope.iter().rev().position(|variable| variable.text() == name.text()) {
            Some(index) => Term::variable(index),
            None => {
                if self.closed.contains(name.text()) {
                    self.escaped.get_or_insert(name.clone());
                }
                Term::constant(name.text())
            }
        };
        if self.line.rest().starts_with('(') { self.arguments(head) } else { Ok(head) }
    }

    fn binder(&mut self, binder: Binder) -> Result<Term, Diagnostic> {
        let outside = self.scope.len();
        while self.line.rest().starts_with(|c| is_in_name(c) && c != 'λ') {
            self.scope.push(self.line.take_while(is_in_name));
            self.check_depth()?;
        }
        if self.scope.len() == outside {
            return Err(self.line.expected("a variable"));
        }
        // NLTK lets the dot go before a parenthesis or a lambda, but `\x P(x)` then binds `P`.
        let needs_no_dot = self.line.rest().starts_with(['\\', 'λ'])
            || self.scope.len() == outside + 1 && self.line.rest().starts_with(['(', '-']);
        if !self.line.eat(".") && !needs_no_dot {
            return Err(self.line.expected("`.` after the variables"));
        }
        let mut term = self.term(if binder == Binder::Lambda { Level::Prefix } else { Level::Quantifier })?;
        for variable in self.scope.drain(outside..) {
            self.closed.insert(variable.text().to_owned());
            term = term.bind(binder);
        }
        Ok(term)
    }

    fn arguments(&mut self, mut function: Term) -> Result<Term, Diagnostic> {
        let open = self.line.here();
        self.line.eat("(");
        loop {
            function = function.apply(&self.term(Level::Top)?);
            if !self.line.eat(",") {
                return self.close(open, "`,` or `)`").map(|()| function);
            }
        }
    }

    fn close(&mut self, open: Span, wanted: &str) -> Result<(), Diagnostic> {
        if self.line.eat(")") { Ok(()) } else { Err(self.line.expected(wanted).at(open, "opened here")) }
    }

    fn check_depth(&self) -> Result<(), Diagnostic> {
        let depth = self.depth.max(self.scope.len());
        self.limits.check(Limit::Nesting, depth).map_err(|error| error.at(self.line.here(), ""))
    }

    /// The place after the one of `signs` that comes next. A word must end there.
    fn after(&self, signs: &[&str]) -> Option<Cursor<'s>> {
        let sign = signs.iter().find(|sign| {
            let is_word = sign.starts_with(|c: char| c.is_ascii_alphabetic());
            self.line
                .rest()
                .strip_prefix(**sign)
                .is_some_and(|rest| !is_word || !rest.starts_with(is_in_name))
        })?;
        let mut after = self.line.clone();
        after.eat(sign);
        Some(after)
    }
}
