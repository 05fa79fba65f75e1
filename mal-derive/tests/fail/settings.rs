mod unknown {
    mal_derive::grammar! {
        #![falback]
        pub S = "a";
    }
}

mod wrong_value {
    mal_derive::grammar! {
        #![limit(lookahed = 3)]
        pub S = "a";
    }
}

mod not_an_entry_point {
    mal_derive::grammar! {
        #![start = "T"]
        pub S = "a";
    }
}

fn main() {}
