//! JSON through serde_json, with visitors that build no more than the other parsers do.
//!
//! serde_json cannot leave a string as it was written, so it also decodes escapes and converts every number.

use std::borrow::Cow;
use std::fmt;

use serde::de::{Deserialize, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

use super::json::Value;

pub fn count(text: &str) -> Option<usize> {
    serde_json::from_str(text).ok().map(|Count(count)| count)
}

pub fn tree(text: &str) -> Option<Decoded<'_>> {
    serde_json::from_str(text).ok()
}

struct Count(usize);

/// As `Value`, with its strings borrowed unless they have an escape.
pub enum Decoded<'input> {
    Null,
    Bool(bool),
    Number(f64),
    String(Cow<'input, str>),
    Array(Vec<Self>),
    Object(Vec<(Cow<'input, str>, Self)>),
}

impl Decoded<'_> {
    pub fn equals(&self, value: &Value) -> bool {
        let spells = |decoded: &str, written| {
            serde_json::from_str::<String>(written).is_ok_and(|text| text == decoded)
        };
        match (self, value) {
            (Self::Null, Value::Null) => true,
            (Self::Bool(a), Value::Bool(b)) => a == b,
            // Its quick conversion may be off in the last places.
            (Self::Number(a), Value::Number(b)) => (a - b).abs() <= b.abs() * 1e-14,
            (Self::String(a), Value::String(b)) => spells(a, b),
            (Self::Array(a), Value::Array(b)) => {
                a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.equals(b))
            }
            (Self::Object(a), Value::Object(b)) => {
                a.len() == b.len() && a.iter().zip(b).all(|(a, b)| spells(&a.0, b.0) && a.1.equals(&b.1))
            }
            _ => false,
        }
    }
}

/// The methods of a visitor that make a value with no children.
macro_rules! visit {
    ($($method:ident($($argument:tt: $type:ty)?) => $value:expr;)*) => {
        fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
            f.write_str("any value")
        }

        $(fn $method<E>(self $(, $argument: $type)?) -> Result<Self::Value, E> {
            Ok($value)
        })*
    };
}

struct Counter;

impl<'input> Visitor<'input> for Counter {
    type Value = Count;

    visit! {
        visit_unit() => Count(1);
        visit_bool(_: bool) => Count(1);
        visit_u64(_: u64) => Count(1);
        visit_i64(_: i64) => Count(1);
        visit_f64(_: f64) => Count(1);
        visit_str(_: &str) => Count(1);
    }

    fn visit_seq<A: SeqAccess<'input>>(self, mut items: A) -> Result<Count, A::Error> {
        let mut count = 1;
        while let Some(Count(inner)) = items.next_element()? {
            count += inner;
        }
        Ok(Count(count))
    }

    fn visit_map<A: MapAccess<'input>>(self, mut members: A) -> Result<Count, A::Error> {
        let mut count = 1;
        while let Some((IgnoredAny, Count(inner))) = members.next_entry()? {
            count += inner;
        }
        Ok(Count(count))
    }
}

struct Builder;

impl<'input> Visitor<'input> for Builder {
    type Value = Decoded<'input>;

    visit! {
        visit_unit() => Decoded::Null;
        visit_bool(value: bool) => Decoded::Bool(value);
        visit_u64(value: u64) => Decoded::Number(value as f64);
        visit_i64(value: i64) => Decoded::Number(value as f64);
        visit_f64(value: f64) => Decoded::Number(value);
        visit_borrowed_str(text: &'input str) => Decoded::String(text.into());
        visit_str(text: &str) => Decoded::String(text.to_owned().into());
    }

    fn visit_seq<A: SeqAccess<'input>>(self, mut items: A) -> Result<Self::Value, A::Error> {
        let mut array = Vec::new();
        while let Some(item) = items.next_element()? {
            array.push(item);
        }
        Ok(Decoded::Array(array))
    }

    fn visit_map<A: MapAccess<'input>>(self, mut members: A) -> Result<Self::Value, A::Error> {
        let mut object = Vec::new();
        while let Some((Decoded::String(name), value)) = members.next_entry()? {
            object.push((name, value));
        }
        Ok(Decoded::Object(object))
    }
}

impl<'input> Deserialize<'input> for Count {
    fn deserialize<D: Deserializer<'input>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Counter)
    }
}

impl<'input> Deserialize<'input> for Decoded<'input> {
    fn deserialize<D: Deserializer<'input>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Builder)
    }
}
