//! Cuts `.kripke` text into the tokens of its grammar.
//!
//! pest parses a line at a time, so no parse tree is larger than a line's. The plain lines that
//! programs write by the million take a shortcut, which gives the same tokens some thirty times
//! faster and leaves any other line, and every error, to the grammar.

use std::sync::Arc;

use pest::Parser;

use crate::diagnostic::{Located, Source, Span, SyntaxError};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/kripke.pest"]
struct Grammar;

pub type Token = (Rule, Span);

const HELP: &str = "a line is `init a`, `a: p, q` or `a -> b, c [action]`; \
                    put other signs in a name between double quotes";

/// Replaces `tokens` by those of `piece`, with a `line_end` after each line.
pub fn tokenise(piece: &Arc<Source>, tokens: &mut Vec<Token>) -> Result<(), Located<SyntaxError>> {
    tokens.clear();
    let (text, mut start) = (piece.text.as_str(), 0);
    while start < text.len() {
        let known = tokens.len();
        start = match (Shortcut { text: text.as_bytes(), at: start, tokens }).line() {
            Some(end) => end,
            None => {
                tokens.truncate(known);
                let end = text[start..].find('\n').map_or(text.len(), |at| start + at + 1);
                by_grammar(&text[start..end], start, tokens).map_err(|error| {
                    SyntaxError::from_pest(piece, start, &error, describe, HELP)
                })?;
                end
            }
        };
        tokens.push((Rule::line_end, Span::default()));
    }
    Ok(())
}

pub fn is_statement(line: &str) -> bool {
    Grammar::parse(Rule::line, line).is_ok()
}

fn by_grammar(
    line: &str,
    start: usize,
    tokens: &mut Vec<Token>,
) -> Result<(), Box<pest::error::Error<Rule>>> {
    for pair in Grammar::parse(Rule::line, line)?.filter(|pair| pair.as_rule() != Rule::line_end) {
        let span = pair.as_span();
        tokens.push((pair.as_rule(), Span::new(start + span.start(), start + span.end())));
    }
    Ok(())
}

fn describe(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::name | Rule::plain_names => "a name",
        Rule::arrow => "`->`",
        Rule::colon => "`:`",
        Rule::comma => "`,`",
        Rule::close => "`]`",
        Rule::line_end => "the end of the line",
        _ => return None,
    })
}

/// Which bytes a plain name is made of.
const IN_NAME: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0u8);
    while byte < 128 {
        table[byte as usize] =
            byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'\'' | b'.' | b'=');
        byte += 1;
    }
    table
};

/// Reads `a: p, q` and `a -> b, c [action]`, with names in ASCII and no quotes.
struct Shortcut<'a> {
    text: &'a [u8],
    at: usize,
    tokens: &'a mut Vec<Token>,
}

impl Shortcut<'_> {
    /// Where the next line starts, if this one is plain.
    fn line(mut self) -> Option<usize> {
        self.gap();
        self.token(Rule::name, Self::name)?;
        if self.token(Rule::colon, |this| this.sign(b":")).is_some() {
            if self.text.get(self.at) != Some(&b'\n') {
                self.token(Rule::plain_names, Self::names)?;
            }
        } else {
            self.token(Rule::arrow, |this| this.sign(b"->"))?;
            self.token(Rule::plain_names, Self::names)?;
            if self.sign(b"[").is_some() {
                self.gap();
                self.token(Rule::action, |this| {
                    this.skip(|byte| !matches!(byte, b'[' | b']' | b'"' | b'\n'))
                })?;
                self.token(Rule::close, |this| this.sign(b"]"))?;
            }
        }
        self.sign(b"\n").map(|()| self.at)
    }

    /// Makes a token of what `read` reads, and skips the gap after it.
    #[inline]
    fn token(&mut self, rule: Rule, read: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        let start = self.at;
        read(self)?;
        self.tokens.push((rule, Span::new(start, self.at)));
        self.gap();
        Some(())
    }

    fn names(&mut self) -> Option<()> {
        loop {
            self.name()?;
            let end = self.at;
            self.gap();
            if self.sign(b",").is_none() {
                self.at = end;
                return Some(());
            }
            self.gap();
        }
    }

    fn name(&mut self) -> Option<()> {
        self.skip(|byte| IN_NAME[usize::from(byte)])
    }

    fn gap(&mut self) {
        self.skip(|byte| matches!(byte, b' ' | b'\t'));
    }

    /// Skips one byte or more.
    #[inline]
    fn skip(&mut self, skips: impl Fn(u8) -> bool) -> Option<()> {
        let count = self.text[self.at..].iter().take_while(|&&byte| skips(byte)).count();
        self.at += count;
        (count > 0).then_some(())
    }

    #[inline]
    fn sign<const N: usize>(&mut self, sign: &[u8; N]) -> Option<()> {
        (self.text[self.at..].first_chunk() == Some(sign)).then(|| self.at += N)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shortcut_gives_the_tokens_of_the_grammar() {
        let noise =
            ["init", "a", "-", ">", " ", "\t", ",", ":", "[", "]", "(", ")", "\"", "#", "é"];
        let lines = ["init -> b [x]", "a.1=2 : p , q'", "a:", "a->b,init[ f(1, 2) ]", "0 -> 1"];
        let mut taken = 0;
        testkit::cases(2, 20_000, |rng| {
            let mut line = lines[rng.usize(..lines.len())].to_owned();
            let at = rng.usize(..=line.len());
            let end = rng.usize(at..=line.len().min(at + 2));
            line.replace_range(at..end, noise[rng.usize(..noise.len())]);
            line.push('\n');
            let (mut quick, mut plain) = (Vec::new(), Vec::new());
            if (Shortcut { text: line.as_bytes(), at: 0, tokens: &mut quick }).line().is_some() {
                by_grammar(&line, 0, &mut plain).expect(&line);
                assert_eq!(quick, plain, "{line}");
                taken += 1;
            }
        });
        assert!(taken > 2000, "the shortcut took only {taken} lines");
    }
}
