mal_derive::grammar! {
    pub Sum = { Num "+" Num, , Num };
    token Num -> r"[0-9]+";
}

fn main() {}
