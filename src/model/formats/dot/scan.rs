//! A scanner for the statements that make up nearly all of a large file: one node or one edge, with
//! plain attributes. It is about ten times as fast as the grammar, which gets whatever it declines.

use std::borrow::Cow;

use super::graph::Attributes;
use super::label::unquoted;

const KEYWORDS: [&str; 6] = ["node", "edge", "graph", "digraph", "subgraph", "strict"];

pub struct PlainStatement<'a> {
    pub node: Cow<'a, str>,
    pub target: Option<Cow<'a, str>>,
    pub attributes: Attributes<'a>,
    /// How many bytes it takes, with the spaces around it.
    pub length: usize,
}

/// The statement that `text` begins with, if it is plain and is seen to end there.
pub fn statement<'a>(text: &'a str, edge_defaults: &Attributes<'a>) -> Option<PlainStatement<'a>> {
    let mut rest = Rest(text.trim_ascii_start());
    let node = rest.id()?;
    let target = if rest.eat("->") { Some(rest.id()?) } else { None };
    let mut attributes = target.as_ref().map(|_| edge_defaults.clone()).unwrap_or_default();
    if rest.eat("[") {
        while !rest.eat("]") {
            let name = rest.id()?;
            let value = rest.eat("=").then(|| rest.id())??;
            attributes.set(&name, || value);
            _ = rest.eat(",") || rest.eat(";");
        }
    }
    let is_over = rest.eat(";")
        || matches!(rest.0.as_bytes(), [b'"' | b'}', ..] | [b'-', b'0'..=b'9', ..])
        || rest.0.bytes().next().is_some_and(is_letter);
    is_over.then(|| PlainStatement { node, target, attributes, length: text.len() - rest.0.len() })
}

fn is_letter(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'.' | 0x80..)
}

/// The text that is left. It does not begin with a space.
struct Rest<'a>(&'a str);

impl<'a> Rest<'a> {
    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.0.split_at(length);
        self.0 = rest.trim_ascii_start();
        taken
    }

    fn eat(&mut self, sign: &str) -> bool {
        self.0.starts_with(sign).then(|| self.take(sign.len())).is_some()
    }

    fn id(&mut self) -> Option<Cow<'a, str>> {
        let (bytes, mut end) = (self.0.as_bytes(), 1);
        if *bytes.first()? == b'"' {
            loop {
                end += memchr::memchr2(b'"', b'\\', bytes.get(end..)?)?;
                if bytes[end] == b'"' {
                    return Some(unquoted(self.take(end + 1)));
                }
                end += 2;
            }
        }
        let sign = usize::from(bytes[0] == b'-');
        let letters = bytes[sign..].iter().position(|&it| !is_letter(it)).filter(|&it| it > 0)?;
        let word = self.take(sign + letters);
        (!KEYWORDS.iter().any(|it| it.eq_ignore_ascii_case(word))).then_some(word.into())
    }
}
