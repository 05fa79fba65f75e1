//! CCG lexicons.
