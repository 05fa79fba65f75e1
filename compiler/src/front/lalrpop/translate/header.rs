//! Writes what comes before the tokens: the imports, the parameters and the error type.

use super::Writer;
use super::survey::{find, names};
use crate::front::lalrpop::syntax::{Action, Alternative, SymbolKind, Terminal};

impl Writer<'_> {
    pub(super) fn header(&mut self) {
        let file = self.file;
        for attribute in &file.attributes {
            self.refuse(
                "an attribute of the module",
                attribute,
                "put it on the module that includes the parser",
            );
        }
        for line in &file.uses {
            if self.precedes_rules(line) {
                self.begin(line, "");
            }
            self.line(line.text());
        }
        self.blank_line();
        if let Some(span) = &file.header_span {
            self.begin(span, "");
        }
        self.grammar_line();
        self.errors();
        if let Some(place) = find(file, |kind| matches!(kind, SymbolKind::Start | SymbolKind::End)) {
            let message =
                "beside a phrase with no tokens, a .mal span may differ from what `@L` or `@R` gives";
            self.warn(message, Some(place));
        }
    }

    fn grammar_line(&mut self) {
        let (file, header) = (self.file, &self.file.header);
        let generics: Vec<_> = header.generics.iter().filter(|name| *name != "'input").cloned().collect();
        let mut parameters: Vec<_> =
            header.parameters.iter().map(|(name, ty)| format!("{name}: {ty}")).collect();
        if file.is_lexed()
            && let Some(reader) = file.alternatives().find(|alternative| reads_input(alternative))
        {
            parameters.push("input: &'input str".to_owned());
            self.warn(
                "this reads `input`, which is now a parameter: pass the text twice",
                Some(&reader.span),
            );
        }
        let mut line = String::new();
        for (open, items, close) in
            [("<", &generics, ">"), ("(", &parameters, ")"), (" where ", &header.bounds, "")]
        {
            if !items.is_empty() {
                line += &format!("{open}{}{close}", items.join(", "));
            }
        }
        if !line.is_empty() {
            self.line(&format!("grammar{};", self.fitted(&line)));
        }
    }

    fn errors(&mut self) {
        let file = self.file;
        let is_fallible =
            |each: &Alternative| matches!(each.action, Some(Action::Code { fallible: true, .. }));
        let recovery = find(file, |kind| matches!(kind, SymbolKind::Terminal(Terminal::Recovery)));
        if file.declared_error_type().is_some() || recovery.is_some() || file.alternatives().any(is_fallible)
        {
            self.line(&format!("error {};", file.error_type()));
        }
        if recovery.is_some() {
            self.line("recovery with tokens;");
            let message =
                "in a .mal grammar `!` acts only in `parse_recovering`, which tries small repairs first";
            self.warn(message, recovery);
        }
    }

    /// Some `types` as a `.mal` grammar writes them. There, the built-in lexer's `Token` holds no text.
    pub(super) fn fitted(&self, types: &str) -> String {
        if self.file.is_lexed() { types.replace("Token<'input>", "Token") } else { types.to_owned() }
    }
}

fn reads_input(alternative: &Alternative) -> bool {
    matches!(&alternative.action, Some(Action::Code { code, .. }) if names(code.text(), "input"))
}
