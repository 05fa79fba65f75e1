//! Where a parser's tokens come from: the built-in lexer, or the user's through the trait `__ToTriple`.

use std::fmt::Write;

use quote::quote;

use super::signature::{Signature, angled, where_clause};
use crate::back::emit::frame::Frame;
use crate::back::emit::lexer::Lexer;
use crate::base::Diagnostic;
use crate::front::lalrpop::{Origin, Program};

/// What the module exports about its tokens. Code that wraps several parsers names `__ToTriple` in its bounds.
pub(super) fn exports(program: &Program) -> String {
    if program.is_lexed {
        return "pub(crate) use self::__lalrpop_util::lexer::Token;\n".to_owned();
    }
    format!(
        "#[doc(hidden)]
#[allow(private_bounds, private_interfaces, unreachable_pub, unused_qualifications, clippy::all)]
pub trait {}{} {{
    {};
}}
",
        triple_trait(program),
        where_clause(&program.header.bounds),
        triple_method(program)
    )
}

/// The heading of a method `parse` that gives a `ty`, and the expression for the tokens that it reads.
pub(super) fn entry_point(program: &Program, ty: &str) -> (String, String) {
    let signature = Signature(program);
    let mut parameters = [vec!["&self".to_owned()], signature.parameters()].concat();
    let (mut generics, mut tokens) = (Vec::new(), "__tokens(input)".to_owned());
    if !program.is_lexed {
        let bound = triple_trait(program);
        generics.push(format!("__TOKEN: {bound}"));
        generics.push("__TOKENS: ::core::iter::IntoIterator<Item = __TOKEN>".to_owned());
        parameters.push("__tokens: __TOKENS".to_owned());
        tokens = format!("__tokens.into_iter().map(<__TOKEN as {bound}>::to_triple)");
    }
    (signature.generic_function("parse", &generics, &parameters, &signature.result(ty)), tokens)
}

/// Lets the user's lexer yield tokens or `Result`s of them, with locations if the grammar has a type for those.
pub(super) fn triple_impls(program: &Program) -> String {
    let (header, basics) = (&program.header, &program.basics);
    let (item, triple) = match basics.location {
        Some(_) => (basics.triple(), "__item"),
        None => (basics.token.clone(), "((), __item, ())"),
    };
    let fallible = format!("::core::result::Result<{item}, {}>", basics.error);
    let mut code = String::new();
    for (ty, value) in
        [(item, "self"), (fallible, "self.map_err(|error| __lalrpop_util::ParseError::User { error })?")]
    {
        _ = writeln!(
            code,
            "impl{generics} {name} for {ty}{bounds} {{
    #[inline]
    {method} {{
        let __item = {value};
        ::core::result::Result::Ok({triple})
    }}
}}
",
            generics = angled(&header.generics),
            name = triple_trait(program),
            bounds = where_clause(&header.bounds),
            method = triple_method(program)
        );
    }
    code
}

fn triple_trait(program: &Program) -> String {
    format!("__ToTriple{}", angled(&program.header.generics))
}

fn triple_method(program: &Program) -> String {
    format!("fn to_triple(self) -> {}", Signature(program).result(&program.basics.triple()))
}

/// The function `__tokens`, and behind it the lexer that a `.mal` grammar would get.
pub(super) fn lexer(frame: &Frame, program: &Program) -> Result<String, Diagnostic> {
    let items = Lexer::new(frame)?.items(frame, &[], false);
    let module = quote! {
        mod __lexer {
            use ::mal_runtime::v1::{self, scan};
            use ::mal_runtime::v2;
            #items
        }
    };
    let module = prettyplease::unparse(&syn::parse2(module).expect("a lexer holds none of the user's code"));
    let number = |origin: &Origin| if let Origin::Lexer(number) = origin { *number } else { 0 };
    let numbers: Vec<_> = program.terminals.values().iter().map(|info| number(&info.origin)).collect();
    Ok(format!(
        "{module}
fn __tokens<'input, __E>(
    input: &'input str,
) -> impl ::core::iter::Iterator<
    Item = ::core::result::Result<(usize, Token<'input>, usize), __lalrpop_util::ParseError<usize, Token<'input>, __E>>,
> {{
    static NUMBERS: &[usize] = &{numbers:?};
    __lexer::Lexer::new(input).map(move |(__start, __token, __end)| match __token {{
        __lexer::Token::Unknown => ::core::result::Result::Err(__lalrpop_util::ParseError::InvalidToken {{ location: __start }}),
        _ => ::core::result::Result::Ok((__start, Token(NUMBERS[__token as usize], &input[__start..__end]), __end)),
    }})
}}
"
    ))
}
