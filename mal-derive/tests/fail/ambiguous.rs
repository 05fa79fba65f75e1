mal_derive::grammar! {
    pub Expr = Expr "-" Expr | "x";
}

fn main() {}
