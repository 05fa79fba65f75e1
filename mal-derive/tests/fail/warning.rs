#![deny(warnings)]

mal_derive::grammar! {
    pub Used = "a";
    Unused = "b";
}

fn main() {}
