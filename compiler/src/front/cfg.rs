//! The condition of a `#[cfg(…)]`, which keeps or drops part of a grammar.

#[derive(Clone)]
pub(crate) enum Condition {
    Feature(String),
    Not(Box<Condition>),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

impl Condition {
    /// The condition `name(parts)`, if there is one.
    pub fn combine(name: &str, mut parts: Vec<Self>) -> Option<Self> {
        match name {
            "not" if parts.len() == 1 => Some(Self::Not(Box::new(parts.remove(0)))),
            "all" => Some(Self::All(parts)),
            "any" => Some(Self::Any(parts)),
            _ => None,
        }
    }

    pub fn holds(&self, features: &[String]) -> bool {
        // Cargo tells a build script its features in upper case, and with `_` for `-`.
        let plain = |name: &str| name.to_ascii_lowercase().replace('_', "-");
        match self {
            Self::Feature(name) => features.iter().any(|feature| plain(feature) == plain(name)),
            Self::Not(inner) => !inner.holds(features),
            Self::All(parts) => parts.iter().all(|part| part.holds(features)),
            Self::Any(parts) => parts.iter().any(|part| part.holds(features)),
        }
    }
}

/// What a condition may be, for messages.
pub(crate) const CONDITIONS: &str = r#"`feature = "name"`, `not(…)`, `all(…)` or `any(…)`"#;
