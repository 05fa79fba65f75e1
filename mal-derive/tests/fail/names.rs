mal_derive::grammar! {
    token Number = r"[0-9]+";
    skip r"\s*";
    pub Sum = Number "+" Nmuber;
    Loop = "(" Loop ")";
}

fn main() {}
