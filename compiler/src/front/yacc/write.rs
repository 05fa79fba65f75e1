//! Writes a yacc grammar as `.mal`: in the same order, with its comments, and with its actions as comments.

use std::fmt::Write;
use std::path::Path;

use super::names::{self, Name};
use super::symbols::{Role, SymbolId, Symbols};
use super::syntax::{Alternative, File, Item, LrType, Rule};
use crate::base::{BitSet, IdVec, Span};
use crate::grammar::{ConflictCounts, Yacc};

/// A line is broken, and a comment moved to a line of its own, beyond this many characters.
const WIDTH: usize = 100;

pub(super) fn text(file: &File, symbols: &Symbols, conflicts: Option<ConflictCounts>) -> String {
    let none = BitSet::new(symbols.all.len());
    let (used, cited, defined) = (none.clone(), none.clone(), none);
    let mut writer =
        Writer { file, symbols, names: names::names(symbols), used, cited, defined, out: String::new() };
    writer.find_uses();
    writer.heading(conflicts);
    writer.tokens();
    writer.precedence();
    for rule in &file.rules {
        writer.rule(rule);
    }
    writer.out
}

struct Writer<'a> {
    file: &'a File,
    symbols: &'a Symbols,
    names: IdVec<SymbolId, Name>,
    /// The symbols that the rules hold.
    used: BitSet<SymbolId>,
    /// The tokens that a `%prec` names.
    cited: BitSet<SymbolId>,
    /// The nonterminals written so far.
    defined: BitSet<SymbolId>,
    out: String,
}

impl Writer<'_> {
    fn find_uses(&mut self) {
        let alternatives = self.file.rules.iter().flat_map(|rule| &rule.alternatives);
        for alternative in alternatives.filter(|each| self.symbols.is_productive(each)) {
            for mention in alternative.mentions() {
                self.used.insert(self.symbols.id(mention));
            }
            if let Some(token) = &alternative.precedence {
                self.cited.insert(self.symbols.id(token));
            }
        }
    }

    fn heading(&mut self, conflicts: Option<ConflictCounts>) {
        if !self.file.heading.is_empty() {
            self.comments("", &self.file.heading);
            self.out.push('\n');
        }
        let path = &self.file.rules[0].name.span.source.name;
        let name = Path::new(path).file_name().unwrap_or_default().to_string_lossy();
        _ = writeln!(
            self.out,
            "// Imported from {}. Its actions are kept as comments; its other C is not.\n",
            name.escape_debug()
        );
        let lalr = self.file.settings.lr_type == Some(LrType::Lalr);
        _ = writeln!(self.out, "{};\n", Yacc::declaration(conflicts, lalr));
    }

    fn tokens(&mut self) {
        self.out.push_str("// Fit the patterns to your own tokens. For mal's lexer, remove `input` and give each token its text.\n");
        self.out.push_str("use super::Token;\ninput Token;\n\n");
        let mut unused = Vec::new();
        for (id, symbol) in self.symbols.all.iter().filter(|(_, symbol)| symbol.role == Role::Token) {
            if !self.used.contains(id) {
                if !self.cited.contains(id) && symbol.number != Some(0) {
                    unused.push(symbol.mention.span.text());
                }
                continue;
            }
            let Name { written, pattern, .. } = &self.names[id];
            _ = write!(self.out, "{}token {written} = {pattern};", self.name_attribute(id));
            let text = |span: &Span| one_line(span.text());
            let number = symbol.number.map(|number| number.to_string());
            let facts: Vec<_> = [symbol.tag.as_ref().map(text), number, symbol.alias.as_ref().map(text)]
                .into_iter()
                .flatten()
                .collect();
            if !facts.is_empty() {
                _ = write!(self.out, " // {}", facts.join(" "));
            }
            self.out.push('\n');
        }
        if !unused.is_empty() {
            _ = writeln!(self.out, "{}", wrap("// No rule uses", "//    ", unused));
        }
    }

    fn name_attribute(&self, id: SymbolId) -> String {
        self.names[id].shown.as_ref().map(|shown| format!("#[name({shown:?})] ")).unwrap_or_default()
    }

    fn precedence(&mut self) {
        if self.file.levels.is_empty() {
            return;
        }
        self.out.push_str("\nprecedence {\n");
        for level in &self.file.levels {
            let ids = level.tokens.iter().map(|token| self.symbols.id(token));
            let kept: Vec<_> = ids.filter(|&id| self.used.contains(id) || self.cited.contains(id)).collect();
            self.comments("    ", &level.comments);
            if !kept.is_empty() {
                let words = kept.iter().map(|&id| self.names[id].written.as_str());
                _ = writeln!(self.out, "{};", wrap(&format!("    {}", level.keyword), "       ", words));
            }
        }
        self.out.push_str("}\n");
    }

    fn rule(&mut self, rule: &Rule) {
        self.out.push('\n');
        self.comments("", &rule.comments);
        let id = self.symbols.id(&rule.name);
        let is_kept = rule.alternatives.iter().any(|each| self.symbols.is_productive(each));
        let margin = if is_kept { "" } else { "// " };
        let name = &self.names[id].written;
        if self.defined.contains(id) {
            _ = writeln!(self.out, "{margin}{name} += {{");
        } else {
            let public = if self.symbols.starts.contains(&id) { "pub " } else { "" };
            let tag = self.symbols.all[id].tag.as_ref().map(|tag| format!(" // {}", one_line(tag.text())));
            let attribute = self.name_attribute(id);
            _ = writeln!(self.out, "{margin}{attribute}{public}{name} = {{{}", tag.unwrap_or_default());
        }
        if is_kept {
            self.defined.insert(id);
        }
        for alternative in &rule.alternatives {
            self.alternative(alternative);
        }
        _ = writeln!(self.out, "{margin}}}");
    }

    fn alternative(&mut self, alternative: &Alternative) {
        let mut words = Vec::from_iter(self.precedence_attribute(alternative));
        words.extend(alternative.items.iter().map(|item| self.item(item)));
        if alternative.items.is_empty() {
            words.push("()".to_owned());
        }
        let margin = if self.symbols.is_productive(alternative) { "   " } else { "// " };
        let line = wrap(margin, &format!("{margin}    "), words.iter().map(String::as_str)) + ",";
        self.out.push_str(&line);
        let remarks: Vec<_> = alternative.remarks.iter().flat_map(lines).collect();
        match &remarks[..] {
            [remark] if line.len() + remark.len() + " // ".len() <= WIDTH => {
                _ = writeln!(self.out, " // {remark}")
            }
            _ => {
                self.out.push('\n');
                self.comments("        ", &alternative.remarks);
            }
        }
    }

    fn precedence_attribute(&self, alternative: &Alternative) -> Option<String> {
        let Symbols { all, .. } = self.symbols;
        let named = alternative.precedence.as_ref().map(|token| self.symbols.id(token));
        if let Some(id) = named.filter(|&id| all[id].has_precedence) {
            return Some(format!("#[prec({})]", self.names[id].written));
        }
        let symbols = alternative.mentions().map(|mention| &all[self.symbols.id(mention)]);
        let last_token = symbols.filter(|symbol| symbol.role != Role::Nonterminal).last();
        let has_none = named.is_some() || self.file.explicit_precedence;
        (has_none && last_token.is_some_and(|token| token.has_precedence)).then(|| "#[prec()]".to_owned())
    }

    fn item(&self, item: &Item) -> String {
        let Item::Symbol(mention, reference) = item else { return "(=>)".to_owned() };
        let written = &self.names[self.symbols.id(mention)].written;
        match reference {
            Some(name) => format!("{}:{written}", names::rust_name(name)),
            None => written.clone(),
        }
    }

    /// Writes comments or C as line comments, which nothing inside can end early.
    fn comments(&mut self, indent: &str, spans: &[Span]) {
        for line in spans.iter().flat_map(lines) {
            _ = writeln!(self.out, "{}", format!("{indent}// {line}").trim_end());
        }
    }
}

/// `words` after `first`, on as many lines as they need. The later ones start with `later`.
fn wrap<'a>(first: &str, later: &str, words: impl IntoIterator<Item = &'a str>) -> String {
    let (mut text, mut line_start) = (first.to_owned(), 0);
    for word in words {
        if text.len() > first.len() && text.len() - line_start + word.len() >= WIDTH - 1 {
            text.push('\n');
            line_start = text.len();
            text.push_str(later);
        }
        text.push(' ');
        text.push_str(word);
    }
    text
}

fn one_line(text: &str) -> String {
    text.replace('\n', " ")
}

/// The lines of a piece of C, or of the inside of a comment, without the indentation that they share.
fn lines(span: &Span) -> Vec<String> {
    let text = span.text();
    if let Some(comment) = text.strip_prefix("//") {
        return vec![comment.trim().to_owned()];
    }
    let comment = text.strip_prefix("/*").and_then(|text| text.strip_suffix("*/"));
    // C that indents with both tabs and spaces takes a tab for eight.
    let tab_width = if text.contains("\n  ") { 8 } else { 4 };
    let mut lines: Vec<_> =
        comment.unwrap_or(text).lines().map(|line| expand_tabs(line, tab_width)).collect();
    let Some((first, rest)) = lines.split_first_mut() else { return lines };
    *first = first.trim_start().to_owned();
    let is_starred = |line: &String| line.is_empty() || line.trim_start().starts_with('*');
    if comment.is_some() && rest.iter().all(is_starred) {
        for line in rest.iter_mut() {
            *line = line.trim_start().trim_start_matches('*').to_owned();
        }
    }
    let indentation = |line: &String| line.find(|character| character != ' ');
    let shared = rest.iter().filter_map(indentation).min().unwrap_or(0);
    for line in rest {
        line.drain(..shared.min(line.len()));
    }
    let start = lines.iter().position(|line| !line.is_empty()).unwrap_or(0);
    let end = lines.iter().rposition(|line| !line.is_empty()).map_or(0, |last| last + 1);
    lines[start..end].to_vec()
}

fn expand_tabs(line: &str, width: usize) -> String {
    let mut expanded = String::new();
    for character in line.trim_end().chars() {
        match character {
            '\t' => expanded.push_str(&" ".repeat(width - expanded.len() % width)),
            _ => expanded.push(character),
        }
    }
    expanded
}
