//! Pictures of what was learned.

mod dot;
mod svg;

pub(crate) use dot::automaton_dot;
pub(crate) use svg::tree_svg;
