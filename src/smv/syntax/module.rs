//! Reads a file into modules, and an atom of a property into an expression.

use std::sync::Arc;

use super::expression::{PhraseReader, SmvPair};
use super::grammar::{Rule, SEPARATE_MINUS, parse, parts, take};
use super::tree::{
    Element, Item, Module, Moment, PhraseId, Phrases, Stated, StatedClaim, VarDeclaration,
};
use crate::diagnostic::{Place, Source, Span};
use crate::smv::error::{SmvError, SmvReadError};
use crate::smv::system::VarRole;

pub const MOST_DIMENSIONS: usize = 100;

pub fn parse_file(
    source: &Arc<Source>,
    phrases: &mut Phrases,
) -> Result<Vec<Module>, SmvReadError> {
    let tree = parse(Rule::file, &source.place(Span::new(0, source.text.len())), &source.text)?;
    let mut reader = PhraseReader { source, phrases, depth: 0 };
    let modules = tree.pairs(&source.text).filter(|pair| pair.rule == Rule::module);
    modules.map(|pair| reader.module(pair)).collect()
}

/// Reads an expression outside the file, where `-` continues a name only if that `is_declared`.
pub fn parse_atom(
    place: &Place,
    phrases: &mut Phrases,
    is_declared: impl Fn(&str) -> bool,
) -> Result<PhraseId, SmvReadError> {
    let Place { source, span } = place;
    let is_glyph = |c: char| c.is_ascii_alphanumeric() || "_$#-".contains(c);
    let mut masked = std::borrow::Cow::from(&source.text);
    let mut at = span.start as usize;
    while let Some(start) = source.text[at..span.end as usize].find(is_glyph) {
        at += start;
        let run = source.text[at..span.end as usize].split(|c| !is_glyph(c)).next().unwrap_or("");
        let ends = || run.match_indices('-').map(|(end, _)| end).chain([run.len()]);
        let longest = ends().take(MOST_HYPHENS).filter(|&end| is_declared(&run[..end])).last();
        let end = longest.or_else(|| ends().next()).unwrap_or(run.len());
        if 0 < end && end < run.len() {
            masked.to_mut().replace_range(at + end..=at + end, SEPARATE_MINUS);
        }
        at += (end + 1).min(run.len());
    }
    let tree = parse(Rule::atom, place, &masked)?;
    PhraseReader { source, phrases, depth: 0 }.expression(take(&mut tree.pairs(&source.text)))
}

/// A name with more hyphens is not looked for in a property.
const MOST_HYPHENS: usize = 100;

impl PhraseReader<'_> {
    fn module(&mut self, pair: SmvPair) -> Result<Module, SmvReadError> {
        let mut sections = parts(pair).skip(1);
        let name = self.place(take(&mut sections));
        let mut module = Module { name, parameters: Vec::new(), items: Vec::new() };
        for section in sections {
            if section.rule == Rule::parameters {
                module.parameters.extend(parts(section).map(|name| self.place(name)));
            } else {
                self.section(section, &mut module.items)?;
            }
        }
        Ok(module)
    }

    fn section(&mut self, section: SmvPair, items: &mut Vec<Item>) -> Result<(), SmvReadError> {
        let mut rest = parts(section);
        let word = take(&mut rest).text();
        match section.rule {
            Rule::specification | Rule::compute | Rule::psl => {
                items.push(Item::Specification(self.specification(word, rest)?));
            }
            Rule::compassion => {
                let both = self.expressions(section)?;
                items.push(Item::Compassion(both[0], both[1]));
            }
            _ => {
                for entry in rest {
                    items.push(self.entry(word, entry)?);
                }
            }
        }
        Ok(())
    }

    /// One entry of the section that starts with `word`.
    fn entry(&mut self, word: &str, entry: SmvPair) -> Result<Item, SmvReadError> {
        let mut rest = parts(entry).peekable();
        Ok(match word {
            "VAR" => Item::Variable(self.declaration(VarRole::State, entry)?),
            "IVAR" => Item::Variable(self.declaration(VarRole::Input, entry)?),
            "FROZENVAR" => Item::Variable(self.declaration(VarRole::Frozen, entry)?),
            "DEFINE" | "MDEFINE" => Item::Define {
                name: self.expression(take(&mut rest))?,
                body: self.expression(take(&mut rest))?,
            },
            "ASSIGN" => Item::Assign {
                moment: match rest.next_if(|part| part.rule == Rule::moment) {
                    Some(moment) if moment.text() == "init" => Moment::Initially,
                    Some(_) => Moment::Next,
                    None => Moment::Always,
                },
                target: self.expression(take(&mut rest))?,
                value: self.expression(take(&mut rest))?,
            },
            "CONSTANTS" => Item::Symbol(self.place(entry)),
            "ISA" => Item::Isa(self.place(entry)),
            "INIT" => Item::Init(self.expression(entry)?),
            "INVAR" => Item::Invar(self.expression(entry)?),
            "TRANS" => Item::Trans(self.expression(entry)?),
            _ => Item::Justice(self.expression(entry)?),
        })
    }

    fn declaration(
        &mut self,
        role: VarRole,
        pair: SmvPair,
    ) -> Result<VarDeclaration, SmvReadError> {
        let mut rest = parts(pair);
        let name = self.expression(take(&mut rest))?;
        let (mut ty, mut dimensions) = (take(&mut rest), Vec::new());
        while ty.rule == Rule::array {
            let mut rest = parts(ty);
            let range = take(&mut rest);
            if range.rule == Rule::word_type {
                let (what, help) = ("arrays over a word type are", "declare `array 0..n of`");
                return Err(SmvError::Unsupported { what, help }.at(&self.place(range)));
            } else if dimensions.len() == MOST_DIMENSIONS {
                let (what, most) = ("dimensions in an array", MOST_DIMENSIONS);
                return Err(SmvError::TooMany { what, most }.at(&self.place(range)));
            }
            dimensions.push(self.expression(range)?);
            ty = take(&mut rest);
        }
        let find = |rule| parts(ty).find(|part| part.rule == rule);
        let element = match ty.rule {
            Rule::boolean => Element::Boolean,
            Rule::word_type => Element::Word {
                signed: ty.text().starts_with("signed"),
                width: self.expressions(ty)?[0],
            },
            Rule::instance => Element::Instance {
                module: self.place(take(&mut find(Rule::name).into_iter())),
                arguments: find(Rule::arguments)
                    .map_or(Ok(Vec::new()), |it| self.expressions(it))?,
                is_process: find(Rule::process).is_some(),
            },
            _ => Element::Values(self.expression(ty)?),
        };
        Ok(VarDeclaration { name, role, dimensions, element })
    }

    fn specification<'a>(
        &mut self,
        word: &str,
        rest: impl Iterator<Item = SmvPair<'a>>,
    ) -> Result<Stated, SmvReadError> {
        let mut rest = rest.peekable();
        let title = rest.next_if(|part| part.rule == Rule::title);
        let name = title.map(|title| self.expression(take(&mut parts(title)))).transpose()?;
        let name = name.map(|name| self.phrases[name].place.clone());
        let body = take(&mut rest);
        let mut place = self.place(body);
        let claim = match word {
            "PSLSPEC" => {
                let tokens = rest.by_ref().filter(|token| token.text() != ";");
                place.span = tokens.fold(body.span, |span, token| span.to(token.span));
                StatedClaim::Psl
            }
            "COMPUTE" => {
                let both = self.expressions(body)?;
                StatedClaim::Compute {
                    longest: body.text().starts_with("MAX"),
                    from: both[0],
                    to: both[1],
                }
            }
            _ => {
                let formula = self.expression(body)?;
                place = self.phrases[formula].place.clone();
                match word {
                    "LTLSPEC" => StatedClaim::Ltl(formula),
                    "INVARSPEC" => StatedClaim::Invariant(formula),
                    _ => StatedClaim::Ctl(formula),
                }
            }
        };
        let context = rest.next().map(|it| self.expression(take(&mut parts(it)))).transpose()?;
        Ok(Stated { name, claim, context, place })
    }
}
