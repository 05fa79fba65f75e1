//! A tag map: one `FINE COARSE` pair a line.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::range_of;
use crate::base::{Diagnostic, Error, Source};

#[derive(Clone, Debug, Default)]
pub(crate) struct TagMap {
    exact: FxHashMap<String, String>,
    /// By lower case, since the usual Brown map is in capitals and the corpus is not. `None` where two disagree.
    folded: FxHashMap<String, Option<String>>,
}

impl TagMap {
    /// `#` is a Penn tag, so a line that begins with it is a comment only if it is not a pair.
    pub fn read(source: &Arc<Source>) -> Result<Self, Error> {
        let mut map = Self::default();
        for line in source.text.lines().map(str::trim) {
            let error =
                |message: String| Diagnostic::error(message).at(source.span(range_of(source, line)), "");
            let (from, to) = match line.split_whitespace().collect::<Vec<_>>()[..] {
                [] => continue,
                [from, to] => (from, to),
                _ if line.starts_with('#') => continue,
                _ => return Err(error("a line of a tag map holds a tag and what it becomes".into()).into()),
            };
            if let Some(earlier) = map.exact.insert(from.to_owned(), to.to_owned())
                && earlier != to
                && from != "#"
            {
                return Err(error(format!("`{from}` is mapped to both `{earlier}` and `{to}`")).into());
            }
            let folded = map.folded.entry(from.to_lowercase()).or_insert_with(|| Some(to.to_owned()));
            folded.take_if(|earlier| earlier != to);
        }
        Ok(map)
    }

    pub fn get(&self, tag: &str) -> Option<&str> {
        let folded = || self.folded.get(tag).or_else(|| self.folded.get(&tag.to_lowercase()))?.as_ref();
        self.exact.get(tag).or_else(folded).map(String::as_str)
    }
}
