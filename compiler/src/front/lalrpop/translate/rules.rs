//! Writes rules, alternatives and symbols.

use super::failures::without_parse_error;
use super::spans::{Spans, is_location};
use super::survey::{fresh, names};
use super::{Writer, attributes};
use crate::front::lalrpop::actions;
use crate::front::lalrpop::syntax::{
    Action, Alternative, Binding, Guard, Item, Rule, Symbol, SymbolKind, Terminal, selected, tuple,
};

const INDENT: &str = "    ";

impl<'a> Writer<'a> {
    pub(super) fn rule(&mut self, rule: &'a Rule) {
        self.blank_line();
        self.begin(&rule.span, "");
        if rule.span.text().starts_with('`') {
            self.refuse("a name in backquotes", &rule.span, "rename the rule");
        }
        let Some(ty) = self.types.of_rule(rule) else {
            return self.refuse("the inferred type of this rule", &rule.span, "write it after the name");
        };
        if rule.alternatives.is_empty() {
            return self.refuse("a rule with no alternatives", &rule.span, "remove it, and what uses it");
        }
        let modifier = match (&rule.visibility, rule.inline) {
            (Some(_), _) => "pub ",
            (None, true) => "inline ",
            (None, false) => "",
        };
        let name = applied(&rule.name, &rule.parameters);
        self.line(&format!("{}{modifier}{name}: {} = {{", attributes(&rule.cfg), self.fitted(&ty)));
        for alternative in &rule.alternatives {
            self.begin(&alternative.span, INDENT);
            let guard = match &alternative.guard {
                Some(guard) => self.guard(guard),
                None => Some(String::new()),
            };
            if let Some(guard) = guard {
                let text = self.alternative(alternative, rule, ty == "()");
                self.line(&format!("{INDENT}{}{guard}{text},", attributes(&alternative.cfg)));
            }
        }
        // The tiers of a rule are written from the loosest, so their comments are not in order.
        self.comments_before(rule.end, INDENT);
        self.line("}");
        for text in std::mem::take(&mut self.hoisted) {
            self.line(&text);
        }
    }

    /// The attribute for `guard`, or `None` if no argument in the grammar passes it.
    fn guard(&self, Guard { parameter, test, .. }: &Guard) -> Option<String> {
        let is_negated = test.operator.starts_with('!');
        let named = self.tokens.arguments.iter().filter(|text| test.passes(text) != is_negated);
        let named: Vec<_> = named.map(|text| self.tokens.text(&Terminal::Quoted(text.clone()))).collect();
        if named.is_empty() {
            return is_negated.then(String::new);
        }
        Some(format!("#[when({parameter} {} {})] ", if is_negated { "!=" } else { "==" }, named.join(" | ")))
    }

    fn alternative(&mut self, alternative: &Alternative, rule: &Rule, is_unit: bool) -> String {
        let items = &alternative.items;
        let (code, fallible) = match &alternative.action {
            Some(Action::Code { code, fallible }) => (code, *fallible),
            Some(Action::End) => return "@at => at.end".to_owned(),
            Some(Action::Start) => {
                self.refuse("`=>@L`", &alternative.span, "write `@L` in the rules that use this one");
                return String::new();
            }
            None if is_unit => return self.sequence(items, &vec![None; items.len()], None, rule),
            None => return self.valued(items, rule),
        };
        let chosen = selected(items);
        let patterns = actions::patterns(alternative, |index| value_name(index, chosen.len(), code.text()));
        let mut body = actions::body(code.text(), alternative, &patterns);
        if fallible {
            body = without_parse_error(&body, self.file).unwrap_or_else(|| {
                self.refuse("an action that fails with a syntax error", code, "fail with `ParseError::User`");
                String::new()
            });
        }
        let mut bound = vec![None; items.len()];
        for (index, pattern) in chosen.into_iter().zip(patterns) {
            if matches!(items[index].binding, Binding::Named(_)) || code.text().contains("<>") {
                bound[index] = Some(pattern);
            }
        }
        let arrow = if fallible { "=>?" } else { "=>" };
        self.acting(items, &bound, arrow, if body.is_empty() { "()" } else { &body }, rule)
    }

    /// `items` with an action. `patterns` holds, for each item, what binds it.
    fn acting(
        &mut self,
        items: &[Item],
        patterns: &[Option<String>],
        arrow: &str,
        body: &str,
        rule: &Rule,
    ) -> String {
        let spans = Spans::new(items, patterns, body);
        format!("{} {arrow} {}", self.sequence(items, patterns, Some(&spans), rule), spans.around(body))
    }

    /// `items`, such that they give what lalrpop makes of them with no action.
    fn valued(&mut self, items: &[Item], rule: &Rule) -> String {
        let (wanted, mut patterns) = (selected(items), vec![None; items.len()]);
        let names: Vec<_> = (0..wanted.len()).map(|index| value_name(index, wanted.len(), "")).collect();
        for (&index, name) in wanted.iter().zip(&names) {
            patterns[index] = Some(name.clone());
        }
        if wanted.iter().any(|&index| is_location(&items[index].symbol)) {
            return self.acting(items, &patterns, "=>", &tuple(&names), rule);
        }
        let solid: Vec<_> = (0..items.len()).filter(|&index| !is_location(&items[index].symbol)).collect();
        let by_default =
            solid.iter().filter(|&&index| solid.len() == 1 || !self.is_fixed(&items[index].symbol, rule));
        // Names inside a group would reach this sequence, unless the group has one.
        if by_default.eq(&wanted) && !wanted.iter().any(|&index| has_group(&items[index].symbol)) {
            patterns.fill(None);
        }
        self.sequence(items, &patterns, None, rule)
    }

    /// Whether `symbol` is a token of one spelling.
    fn is_fixed(&self, symbol: &Symbol, rule: &Rule) -> bool {
        match &symbol.kind {
            SymbolKind::Terminal(terminal) => self.tokens.is_fixed(self.file, terminal),
            SymbolKind::Name(name, _) if !rule.parameters.contains(name) => {
                self.tokens.is_fixed(self.file, &Terminal::Bare(name.clone()))
            }
            _ => false,
        }
    }

    /// The symbols of `items`, with their `patterns` and `spans`.
    fn sequence(
        &mut self,
        items: &[Item],
        patterns: &[Option<String>],
        spans: Option<&Spans>,
        rule: &Rule,
    ) -> String {
        let mut words =
            Vec::from_iter(spans.and_then(|spans| spans.whole.as_ref()).map(|name| format!("@{name}")));
        for (index, item) in items.iter().enumerate().filter(|(_, item)| !is_location(&item.symbol)) {
            let span = spans.and_then(|spans| spans.of_items[index].as_ref()).map(|name| format!("@{name}:"));
            let pattern = patterns[index].as_ref().map(|pattern| format!("{pattern}:"));
            let symbol = self.symbol(&item.symbol, pattern.is_some(), rule);
            words.push(format!("{}{}{symbol}", span.unwrap_or_default(), pattern.unwrap_or_default()));
        }
        if words.is_empty() { "()".to_owned() } else { words.join(" ") }
    }

    /// `is_read` says whether its value matters.
    fn symbol(&mut self, symbol: &Symbol, is_read: bool, rule: &Rule) -> String {
        match &symbol.kind {
            SymbolKind::Terminal(terminal) => self.tokens.text(terminal),
            SymbolKind::Name(name, arguments) => {
                let arguments: Vec<_> =
                    arguments.iter().map(|argument| self.symbol(argument, true, rule)).collect();
                applied(name, &arguments)
            }
            // `**` and `++` would take a separator.
            SymbolKind::Repeat(inner, operator) if matches!(inner.kind, SymbolKind::Repeat(..)) => {
                format!("({}){operator}", self.symbol(inner, is_read, rule))
            }
            SymbolKind::Repeat(inner, operator) => format!("{}{operator}", self.symbol(inner, is_read, rule)),
            SymbolKind::Group(items) if items.is_empty() => "()".to_owned(),
            SymbolKind::Group(items) if !is_read => {
                format!("({})", self.sequence(items, &vec![None; items.len()], None, rule))
            }
            SymbolKind::Group(items)
                if selected(items).iter().any(|&index| is_location(&items[index].symbol)) =>
            {
                self.hoist(items, rule)
            }
            SymbolKind::Group(items) => format!("({})", self.valued(items, rule)),
            SymbolKind::Start | SymbolKind::End => {
                self.refuse(
                    "a location on its own",
                    &symbol.span,
                    "put it in parentheses with the symbol beside it",
                );
                String::new()
            }
        }
    }

    /// Makes a rule of a group that needs an action, and gives its use.
    fn hoist(&mut self, items: &[Item], rule: &Rule) -> String {
        self.groups += 1;
        let name = format!("{}_group{}", rule.name, self.groups);
        let (ty, body) =
            (self.types.of_items(items, &rule.parameters).unwrap_or_default(), self.valued(items, rule));
        let parameters: Vec<_> = rule.parameters.iter().filter(|name| names(&body, name)).cloned().collect();
        let name = applied(&name, &parameters);
        self.hoisted.push(format!("{}inline {name}: {ty} = {body};", attributes(&rule.cfg)));
        name
    }
}

fn applied(name: &str, arguments: &[String]) -> String {
    if arguments.is_empty() { name.to_owned() } else { format!("{name}<{}>", arguments.join(", ")) }
}

fn has_group(symbol: &Symbol) -> bool {
    match &symbol.kind {
        SymbolKind::Repeat(inner, _) => has_group(inner),
        kind => matches!(kind, SymbolKind::Group(_)),
    }
}

/// A name for one of `count` values, which is no word of `code`.
fn value_name(index: usize, count: usize, code: &str) -> String {
    fresh(if count == 1 { "v".to_owned() } else { format!("v{}", index + 1) }, code)
}
