mal_derive::grammar! {
    token Num: i64 = r"[0-9]+" => |text| text.parse();
    token Name = r"[a-z]+";
    pub Expr: i64 = {
        "-" digits:Num+ => digits,
        Name,
    };
}

fn main() {}
