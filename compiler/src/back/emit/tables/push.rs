//! The generated `PushParser`: the runtime's push parser, in the grammar's own types.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use crate::back::emit::frame::{Frame, external_lexeme, number};

pub(super) fn constructor(frame: &Frame, entry: usize, name: Ident) -> TokenStream {
    let doc = format!(" A parser of {} that takes one token at a time.", frame.entry_name(entry));
    let (generics, output, text) = (frame.generics().list(), frame.output_type(entry), frame.text_type());
    let (parameters, bounds) = (frame.parameters(), frame.bounds());
    let input = (!frame.external).then(|| quote!(let input: &#text = Default::default();));
    let (values, finish, entry) = (frame.new_values(), frame.finish(entry), number(entry));
    quote! {
        #[doc = #doc]
        pub fn #name<#generics>(#parameters) -> PushParser<#generics, #output> #bounds {
            #input
            PushParser { push: v1::Push::new(&TABLES, #entry, #values), finish: |values| #finish }
        }
    }
}

pub(super) fn parser(frame: &Frame) -> TokenStream {
    let (generics, values, error) = (frame.generics().list(), frame.values_type(), frame.error_type());
    let bounds = frame.bounds();
    let (token, location, text) = (frame.token_type(), frame.location_type(), frame.text_type());
    let (parameters, arguments, expected) = if frame.external {
        let lexeme = external_lexeme();
        let expected = quote!(
            pub fn expected(&self) -> scan::Vec<&'static str> {
                self.push.next_names()
            }
        );
        (quote!(start: #location, token: #token, end: #location), quote!(#lexeme, ()), expected)
    } else {
        let expected = quote! {
            pub fn expected(&self) -> scan::Vec<Token> {
                self.push.next_terminals().into_iter().map(token_of).collect()
            }
        };
        let lexeme = quote!(v1::Lexeme { terminal: token as u32, token, start, end: start + text.len() });
        (quote!(start: usize, token: Token, text: &'input #text), quote!(#lexeme, text), expected)
    };
    quote! {
        #[doc = " A parser that takes one token at a time, and runs each action as soon as it is decided."]
        pub struct PushParser<#generics, Output> #bounds {
            push: v1::Push<#values>,
            finish: fn(#values) -> Output,
        }

        impl<#generics, Output> PushParser<#generics, Output> #bounds {
            #[doc = " Takes the next token."]
            #[doc = ""]
            #[doc = " A token that cannot come next is an error, and leaves the parser as it was. Once an action"]
            #[doc = " has failed, every token is an error."]
            pub fn push(&mut self, #parameters) -> Result<(), #error> { self.push.push(#arguments) }

            #[doc = " The tokens that may come next, and the end of input if that may."]
            #expected

            #[doc = " Whether the input may end here. If not, it is incomplete, but not wrong."]
            pub fn is_complete(&self) -> bool { self.push.is_complete() }

            #[doc = " Ends the input."]
            pub fn finish(self) -> Result<Output, #error> { self.push.finish().map(self.finish) }
        }

        impl<#generics, Output> ::core::fmt::Debug for PushParser<#generics, Output> #bounds {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                f.debug_struct("PushParser").field("expected", &self.expected()).finish_non_exhaustive()
            }
        }
    }
}
