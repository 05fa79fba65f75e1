//! The `.mal` language.
