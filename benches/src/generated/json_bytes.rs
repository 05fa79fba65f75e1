//! JSON by hand, straight from the bytes and with no lexer.

use super::json::{Value, number};

pub fn count(text: &str) -> Option<usize> {
    whole(text, Reader::count)
}

pub fn tree(text: &str) -> Option<Value<'_>> {
    whole(text, Reader::tree)
}

fn whole<'input, T>(text: &'input str, value: impl Fn(&mut Reader<'input>) -> Option<T>) -> Option<T> {
    let mut reader = Reader { text, at: 0 };
    let value = value(&mut reader)?;
    reader.next_byte().is_none().then_some(value)
}

struct Reader<'input> {
    text: &'input str,
    at: usize,
}

impl<'input> Reader<'input> {
    fn count(&mut self) -> Option<usize> {
        let mut count = 1;
        match self.next_byte()? {
            b'"' => _ = self.string()?,
            b'n' => self.word("null")?,
            b't' => self.word("true")?,
            b'f' => self.word("false")?,
            b'[' => self.list(b']', |reader| {
                count += reader.count()?;
                Some(())
            })?,
            b'{' => self.list(b'}', |reader| {
                reader.name()?;
                count += reader.count()?;
                Some(())
            })?,
            _ => _ = self.number()?,
        }
        Some(count)
    }

    fn tree(&mut self) -> Option<Value<'input>> {
        match self.next_byte()? {
            b'"' => self.string().map(Value::String),
            b'n' => self.word("null").map(|()| Value::Null),
            b't' => self.word("true").map(|()| Value::Bool(true)),
            b'f' => self.word("false").map(|()| Value::Bool(false)),
            b'[' => {
                let mut items = Vec::new();
                self.list(b']', |reader| reader.tree().map(|item| items.push(item)))?;
                Some(Value::Array(items))
            }
            b'{' => {
                let mut members = Vec::new();
                self.list(b'}', |reader| {
                    members.push((reader.name()?, reader.tree()?));
                    Some(())
                })?;
                Some(Value::Object(members))
            }
            _ => self.number().map(number),
        }
    }

    /// From an opening bracket to `close`.
    #[inline(always)]
    fn list(&mut self, close: u8, mut item: impl FnMut(&mut Self) -> Option<()>) -> Option<()> {
        self.at += 1;
        if self.next_byte()? != close {
            item(self)?;
            while self.next_byte()? == b',' {
                self.at += 1;
                item(self)?;
            }
        }
        self.take(close).then_some(())
    }

    #[inline(always)]
    fn name(&mut self) -> Option<&'input str> {
        if self.next_byte()? != b'"' {
            return None;
        }
        let name = self.string()?;
        self.next_byte();
        self.take(b':').then_some(name)
    }

    /// With its quotes, as the other parsers give it.
    #[inline(always)]
    fn string(&mut self) -> Option<&'input str> {
        let start = self.at;
        self.at += 1;
        loop {
            self.skip(|byte| byte >= b' ' && byte != b'"' && byte != b'\\');
            self.at += match self.text.as_bytes()[self.at..] {
                [b'"', ..] => break,
                [b'\\', b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't', ..] => 2,
                [b'\\', b'u', a, b, c, d, ..] if [a, b, c, d].iter().all(u8::is_ascii_hexdigit) => 6,
                _ => return None,
            };
        }
        self.at += 1;
        self.text.get(start..self.at)
    }

    #[inline(always)]
    fn number(&mut self) -> Option<&'input str> {
        let start = self.at;
        self.take(b'-');
        if !self.take(b'0') {
            self.digits()?;
        }
        if self.take(b'.') {
            self.digits()?;
        }
        if self.take(b'e') || self.take(b'E') {
            _ = self.take(b'+') || self.take(b'-');
            self.digits()?;
        }
        self.text.get(start..self.at)
    }

    #[inline(always)]
    fn digits(&mut self) -> Option<()> {
        let start = self.at;
        self.skip(|byte| byte.is_ascii_digit());
        (self.at > start).then_some(())
    }

    #[inline(always)]
    fn word(&mut self, word: &str) -> Option<()> {
        self.text.as_bytes()[self.at..].starts_with(word.as_bytes()).then(|| self.at += word.len())
    }

    /// Skips blanks, and gives the byte after them without taking it.
    #[inline(always)]
    fn next_byte(&mut self) -> Option<u8> {
        self.skip(|byte| matches!(byte, b' ' | b'\t' | b'\n' | b'\r'));
        self.text.as_bytes().get(self.at).copied()
    }

    #[inline(always)]
    fn take(&mut self, byte: u8) -> bool {
        let found = self.text.as_bytes().get(self.at) == Some(&byte);
        self.at += usize::from(found);
        found
    }

    #[inline(always)]
    fn skip(&mut self, skips: impl Fn(u8) -> bool) {
        let (bytes, mut at) = (self.text.as_bytes(), self.at);
        while at < bytes.len() && skips(bytes[at]) {
            at += 1;
        }
        self.at = at;
    }
}
