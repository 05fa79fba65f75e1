//! The grammar's generics and parameters, which every function that leads to an action takes and passes on.

use crate::front::lalrpop::Program;

pub(super) struct Signature<'a>(pub &'a Program);

impl Signature<'_> {
    /// `fn name<…>(…) -> result where …`, with the grammar's parameters before `own`.
    pub fn function(&self, name: &str, own: &[String], result: &str) -> String {
        self.generic_function(name, &[], &[self.parameters(), own.to_vec()].concat(), result)
    }

    pub fn generic_function(
        &self,
        name: &str,
        generics: &[String],
        parameters: &[String],
        result: &str,
    ) -> String {
        let header = &self.0.header;
        let generics = angled(&[&header.generics[..], generics].concat());
        let result = if result == "()" { String::new() } else { format!(" -> {result}") };
        format!("fn {name}{generics}({}){result}{}", parameters.join(", "), where_clause(&header.bounds))
    }

    pub fn parameters(&self) -> Vec<String> {
        self.0.header.parameters.iter().map(|(name, ty)| format!("{name}: {ty}")).collect()
    }

    /// A call of such a function. Lifetimes are left to inference, so that `&mut` parameters are reborrowed.
    pub fn call(&self, name: &str, own: &[String]) -> String {
        let header = &self.0.header;
        let types: Vec<_> = header.generics.iter().filter(|name| !name.starts_with('\'')).cloned().collect();
        let colons = if types.is_empty() { "" } else { "::" };
        let arguments: Vec<_> =
            header.parameters.iter().map(|(name, _)| name).chain(own).map(String::as_str).collect();
        format!("{name}{colons}{}({})", angled(&types), arguments.join(", "))
    }

    pub fn result(&self, ty: &str) -> String {
        format!("::core::result::Result<{ty}, {}>", self.0.basics.apply("__lalrpop_util::ParseError"))
    }
}

pub(super) fn angled(names: &[String]) -> String {
    if names.is_empty() { String::new() } else { format!("<{}>", names.join(", ")) }
}

pub(super) fn where_clause(bounds: &[String]) -> String {
    if bounds.is_empty() { String::new() } else { format!(" where {}", bounds.join(", ")) }
}
