//! Reads a rule: its attributes, its alternatives, their symbols and their actions.

use super::cursor::{Cursor, Parsed};
use crate::base::{Diagnostic, Span, closest};
use crate::front::cfg::{CONDITIONS, Condition};
use crate::front::lalrpop::syntax::{
    Action, Alternative, Binding, Cfg, Guard, Item, Rule, Side, Symbol, SymbolKind, Terminal, Test,
};

#[derive(Default)]
pub(super) struct Attributes {
    pub cfg: Vec<Cfg>,
    inline: bool,
    level: Option<(u32, Span)>,
    side: Option<(Side, Span)>,
}

impl Cursor<'_> {
    /// Reads the attributes before something that takes those in `allowed`.
    pub fn attributes(&mut self, allowed: &[&'static str]) -> Parsed<Attributes> {
        let mut attributes = Attributes::default();
        while self.eat("#") {
            self.expect("[")?;
            let (start, name) = (self.at, self.name("an attribute")?);
            if !allowed.contains(&name.as_str()) {
                let error =
                    Diagnostic::error(format!("`{name}` is no attribute here")).at(self.since(start), "");
                return Err(match closest(&name, allowed.iter().copied()) {
                    Some(meant) => error.did_you_mean(self.since(start), meant),
                    None => error.help(format!("what comes next takes `{}`", allowed.join("`, `"))),
                });
            }
            match name.as_str() {
                "inline" => attributes.inline = true,
                "cfg" => {
                    self.expect("(")?;
                    let condition = self.condition(0)?;
                    self.expect(")")?;
                    attributes.cfg.push(Cfg { condition, span: self.since(start) });
                }
                "precedence" => {
                    attributes.level = Some(self.setting("level", "a number", |text| text.parse().ok())?)
                }
                "assoc" => attributes.side = Some(self.setting("side", "left, right, none or all", side)?),
                // The others choose lalrpop's algorithm and backend, which change no meaning.
                _ => {}
            }
            self.expect("]")?;
        }
        Ok(attributes)
    }

    /// Reads `(key = "value")`.
    fn setting<T>(&mut self, key: &str, what: &str, read: fn(&str) -> Option<T>) -> Parsed<(T, Span)> {
        for token in ["(", key, "="] {
            self.expect(token)?;
        }
        let (start, text) = (self.at, self.string()?);
        let span = self.since(start);
        self.expect(")")?;
        match read(&text) {
            Some(value) => Ok((value, span)),
            None => Err(Diagnostic::error(format!("the {key} must be {what}")).at(span, "")),
        }
    }

    fn condition(&mut self, depth: usize) -> Parsed<Condition> {
        self.check_nesting(depth)?;
        let (error, name) = (self.expected(CONDITIONS), self.name(CONDITIONS)?);
        if name == "feature" && self.eat("=") {
            return Ok(Condition::Feature(self.string()?));
        } else if !self.eat("(") {
            return Err(error);
        }
        Condition::combine(&name, self.list(")", |cursor| cursor.condition(depth + 1))?).ok_or(error)
    }

    pub fn rule(&mut self) -> Parsed<Rule> {
        let Attributes { cfg, inline, .. } = self.attributes(&["inline", "cfg"])?;
        let visibility = self.visibility()?;
        let (start, name) = (self.at, self.rule_name("a rule or declaration")?);
        let span = self.since(start);
        let parameters =
            if self.eat("<") { self.list(">", |cursor| cursor.name("a parameter"))? } else { Vec::new() };
        if visibility.is_some() && (inline || !parameters.is_empty()) {
            return Err(Diagnostic::error("a macro or an inline rule cannot be `pub`").at(span, ""));
        }
        let ty = if self.eat(":") { Some(self.type_pieces(0)?) } else { None };
        self.expect("=")?;
        let alternatives = if self.eat("{") {
            let alternatives = self.list("}", Self::alternative)?;
            self.eat(";");
            alternatives
        } else {
            let only = self.alternative()?;
            self.expect(";")?;
            vec![only]
        };
        Ok(Rule { name, span, cfg, inline, visibility, parameters, ty, alternatives, end: self.end })
    }

    fn visibility(&mut self) -> Parsed<Option<String>> {
        let start = self.at;
        if !self.eat_word("pub") {
            return Ok(None);
        }
        if self.eat("(") {
            self.code()?;
            self.expect(")")?;
        }
        Ok(Some(self.since(start).text().to_owned()))
    }

    fn alternative(&mut self) -> Parsed<Alternative> {
        let Attributes { cfg, level, side, .. } = self.attributes(&["precedence", "assoc", "cfg"])?;
        let (start, items) = (self.at, self.items(0)?);
        let span = self.since(start);
        let guard = if self.eat_word("if") { Some(self.guard()?) } else { None };
        let arrow = self.at;
        let action = self.action()?;
        if items.is_empty() && action.is_none() {
            return Err(self.expected("a symbol or `=>`"));
        }
        let span = if items.is_empty() { self.source.span(arrow..arrow + 2) } else { span };
        Ok(Alternative { cfg, level, side, items, guard, action, span })
    }

    fn guard(&mut self) -> Parsed<Guard> {
        let (start, parameter) = (self.at, self.name("a macro's parameter")?);
        let Some(operator) = Test::OPERATORS.into_iter().find(|operator| self.eat(operator)) else {
            return Err(self.expected("`==`, `!=`, `~~` or `!~`"));
        };
        let test = Test::new(operator, self.string()?);
        let span = self.since(start);
        Ok(Guard { parameter, test: test.map_err(|why| Diagnostic::error(why).at(span.clone(), ""))?, span })
    }

    fn action(&mut self) -> Parsed<Option<Action>> {
        let fallible = self.sees("=>?");
        Ok(if self.eat("=>@L") {
            Some(Action::Start)
        } else if self.eat("=>@R") {
            Some(Action::End)
        } else if self.eat("=>?") || self.eat("=>") {
            Some(Action::Code { code: self.code()?, fallible })
        } else {
            None
        })
    }

    fn items(&mut self, depth: usize) -> Parsed<Vec<Item>> {
        let mut items = Vec::new();
        while self.rest().starts_with(['<', '"', '(', '@', '!', '`'])
            || self.sees_regex()
            || !["", "if"].contains(&self.word())
        {
            items.push(self.item(depth)?);
        }
        let is_named = |item: &Item| matches!(item.binding, Binding::Named(_));
        let chosen = items.iter().find(|item| matches!(item.binding, Binding::Chosen));
        match (items.iter().find(|item| is_named(item)), chosen) {
            (Some(named), _) if depth > 0 => {
                Err(Diagnostic::error("a symbol in parentheses cannot have a name")
                    .at(named.symbol.span.clone(), "")
                    .help("choose it with `<Symbol>`, and name the whole group"))
            }
            (Some(named), Some(chosen)) => Err(Diagnostic::error("named and chosen symbols cannot be mixed")
                .at(chosen.symbol.span.clone(), "this has no name")
                .at(named.symbol.span.clone(), "but this has one")),
            _ => Ok(items),
        }
    }

    fn item(&mut self, depth: usize) -> Parsed<Item> {
        if !self.eat("<") {
            return Ok(Item { binding: Binding::None, symbol: self.symbol(depth)? });
        }
        let start = self.at;
        let binding = match self.binder(depth) {
            Ok(pattern) if self.eat(":") => Binding::Named(pattern),
            _ => {
                self.at = start;
                Binding::Chosen
            }
        };
        let symbol = self.symbol(depth)?;
        self.expect(">")?;
        Ok(Item { binding, symbol })
    }

    /// Reads `name`, `mut name` or a tuple of them.
    fn binder(&mut self, depth: usize) -> Parsed<String> {
        self.check_nesting(depth)?;
        if self.eat("(") {
            let parts = self.list(")", |cursor| cursor.binder(depth + 1))?;
            return Ok(format!("({}{})", parts.join(", "), if parts.len() == 1 { "," } else { "" }));
        }
        let prefix = if self.eat_word("mut") { "mut " } else { "" };
        Ok(format!("{prefix}{}", self.name("a name")?))
    }

    pub fn symbol(&mut self, depth: usize) -> Parsed<Symbol> {
        self.check_nesting(depth)?;
        let (start, kind) = (self.at, self.atom(depth)?);
        let mut symbol = Symbol { kind, span: self.since(start) };
        while let Some(operator) = self.rest().chars().next().filter(|next| "*+?".contains(*next)) {
            self.check_nesting(depth + height(&symbol))?;
            self.advance(1);
            symbol = Symbol { kind: SymbolKind::Repeat(Box::new(symbol), operator), span: self.since(start) };
        }
        Ok(symbol)
    }

    fn atom(&mut self, depth: usize) -> Parsed<SymbolKind> {
        Ok(if self.eat("@L") {
            SymbolKind::Start
        } else if self.eat("@R") {
            SymbolKind::End
        } else if self.eat("!") {
            SymbolKind::Terminal(Terminal::Recovery)
        } else if self.eat("(") {
            let items = self.items(depth + 1)?;
            self.expect(")")?;
            SymbolKind::Group(items)
        } else if self.sees("\"") || self.sees_regex() {
            SymbolKind::Terminal(self.terminal()?)
        } else {
            let name = self.rule_name("a symbol")?;
            // With a space before it, `<` starts the next symbol.
            let is_macro = self.at == self.end && self.eat("<");
            let argument = |cursor: &mut Self| Ok(cursor.item(depth + 1)?.symbol);
            SymbolKind::Name(name, if is_macro { self.list(">", argument)? } else { Vec::new() })
        })
    }

    pub fn terminal(&mut self) -> Parsed<Terminal> {
        Ok(if self.sees("\"") {
            Terminal::Quoted(self.string()?)
        } else if self.sees_regex() {
            Terminal::Regex(self.regex()?)
        } else {
            Terminal::Bare(self.name("a token")?)
        })
    }
}

fn side(text: &str) -> Option<Side> {
    let sides = [("left", Side::Left), ("right", Side::Right), ("none", Side::None), ("all", Side::All)];
    sides.into_iter().find(|(name, _)| *name == text).map(|(_, side)| side)
}

fn height(symbol: &Symbol) -> usize {
    let within = match &symbol.kind {
        SymbolKind::Name(_, arguments) => arguments.iter().map(height).max(),
        SymbolKind::Group(items) => items.iter().map(|item| height(&item.symbol)).max(),
        SymbolKind::Repeat(inner, _) => Some(height(inner)),
        SymbolKind::Terminal(_) | SymbolKind::Start | SymbolKind::End => None,
    };
    within.unwrap_or(0) + 1
}
