//! NLTK's `.cfg` and `.pcfg` formats, in and out.
//!
//! Whatever NLTK loads is read with the same meaning. Beyond that, what has one plain meaning (`→`, a decimal
//! comma, a comment after a rule) is read, and what is in doubt is an error that names the cause.

#[cfg(feature = "parse")]
mod api;
mod labels;
mod rules;
mod scan;
#[cfg(test)]
mod tests;
#[cfg(feature = "parse")]
mod write;

pub(crate) use rules::cfg;
#[cfg(feature = "parse")]
pub(crate) use write::write_cfg;
#[cfg(feature = "treebank")]
pub(crate) use write::write_labelled_cfg;
