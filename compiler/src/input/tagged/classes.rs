//! Puts rare words into classes by shape and ending.

use mal_runtime::v2::{CLASSES, write_class};

use crate::base::FxIndexMap;

/// The class of each of `words`: its narrowest that holds at least `smallest` of those not yet in one. A word that
/// is listed twice counts twice. An unknown word finds the same class, as the narrowest of its own that is in use.
pub(crate) fn classify(mut words: Vec<&str>, smallest: usize) -> FxIndexMap<&str, String> {
    let mut classes = FxIndexMap::default();
    for level in 0..CLASSES {
        let mut members: FxIndexMap<String, Vec<&str>> = FxIndexMap::default();
        for word in words.drain(..) {
            let mut class = String::new();
            write_class(word, level, &mut class);
            members.entry(class).or_default().push(word);
        }
        for (class, members) in members {
            if members.len() >= smallest || level + 1 == CLASSES {
                classes.extend(members.into_iter().map(|word| (word, class.clone())));
            } else {
                words.extend(members);
            }
        }
    }
    classes
}
