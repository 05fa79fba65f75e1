//! Tests of marked examples and conflict messages.

mod properties;

use crate::base::Limits;
use crate::grammar::Grammar;
use crate::lr::Lr0;

fn lr0(grammar: &Grammar) -> Lr0<'_> {
    Lr0::new(grammar, &grammar.useful(&grammar.all_rules()), &Limits::default()).unwrap()
}
