//! Which labels each action formula matches.
//!
//! Each label is read once and looked up among the patterns. Formulas are then evaluated on lists of
//! labels or of their complements, so the cost follows the matches, not labels times formulas.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::action::{ActionFormula, Symbol};
use super::index::find_matches;
use super::label::canonical;
use super::regex::Regex;
use super::syntax::Choice;

/// A bit for each label is used as long as it costs at most this many bits for each member.
const BITS_PER_MEMBER: usize = 256;

/// A set of the labels of one model, by their numbers.
#[derive(Clone, Debug)]
pub struct LabelSet(Members);

#[derive(Clone, Debug)]
enum Members {
    All,
    Bits(FixedBitSet),
    Listed(Listed),
}

impl LabelSet {
    #[inline]
    pub fn contains(&self, label: usize) -> bool {
        match &self.0 {
            Members::All => true,
            Members::Bits(bits) => bits.contains(label),
            Members::Listed(set) => set.labels.binary_search(&(label as u32)).is_ok() != set.except,
        }
    }

    /// The members, if they are a tiny share of all labels.
    pub fn few(&self) -> Option<&[u32]> {
        match &self.0 {
            Members::Listed(Listed { labels, except: false }) => Some(labels),
            _ => None,
        }
    }

    pub fn of_bits(bits: FixedBitSet) -> Self {
        Self(if bits.is_full() { Members::All } else { Members::Bits(bits) })
    }

    /// The labels that each of the formulas matches.
    pub fn matching(formulas: &[ActionFormula], labels: &[String]) -> Vec<Self> {
        let compact = |set: Listed| {
            let members =
                if set.except { labels.len() - set.labels.len() } else { set.labels.len() };
            if members == labels.len() {
                Members::All
            } else if labels.len() > BITS_PER_MEMBER * (set.labels.len() + 4) {
                Members::Listed(set)
            } else {
                let mut bits = FixedBitSet::with_capacity(labels.len());
                bits.extend(set.labels.iter().map(|&label| label as usize));
                if set.except {
                    bits.toggle_range(..);
                }
                Members::Bits(bits)
            }
        };
        evaluate_all(formulas, labels).map(|set| Self(compact(set))).collect()
    }
}

/// The labels in a sorted list, or all except those.
#[derive(Clone, Debug)]
pub(super) struct Listed {
    pub labels: Vec<u32>,
    pub except: bool,
}

pub(super) fn evaluate_all(
    formulas: &[ActionFormula],
    labels: &[String],
) -> impl Iterator<Item = Listed> {
    let keys = formulas.iter().flat_map(ActionFormula::patterns).map(|it| it.key.as_str());
    let found = find_matches(keys, labels.iter().map(|label| canonical(label)));
    let mut by_regex = FxHashMap::default();
    for symbol in formulas.iter().flat_map(|formula| &formula.symbols) {
        if let Symbol::Regex(regex) = symbol {
            by_regex.entry(regex).or_insert_with(|| regex.matches(labels));
        }
    }
    formulas.iter().map(move |formula| evaluate(formula, &found, &by_regex))
}

fn evaluate(
    formula: &ActionFormula,
    found: &FxHashMap<&str, Vec<u32>>,
    by_regex: &FxHashMap<&Regex, Vec<u32>>,
) -> Listed {
    let mut stack: Vec<Listed> = Vec::new();
    for symbol in formula.symbols.iter().rev() {
        match *symbol {
            Symbol::Action(ref pattern) => {
                stack.push(Listed { labels: found[pattern.key.as_str()].clone(), except: false });
            }
            Symbol::Regex(ref regex) => {
                stack.push(Listed { labels: by_regex[regex].clone(), except: false });
            }
            Symbol::Not => stack.last_mut().expect("a negation has an operand").except ^= true,
            Symbol::Junction(choice, count) => {
                let operands = stack.split_off(stack.len() - count);
                stack.push(join(choice, operands));
            }
        }
    }
    stack.pop().expect("a formula has a symbol")
}

/// A union, or by De Morgan's law an intersection.
fn join(choice: Choice, operands: Vec<Listed>) -> Listed {
    let dual = choice == Choice::All;
    let (mut present, mut missing) = (Vec::new(), None::<Vec<u32>>);
    for operand in operands {
        match &mut missing {
            _ if operand.except == dual => present.extend(operand.labels),
            Some(missing) => missing.retain(|label| operand.labels.binary_search(label).is_ok()),
            None => missing = Some(operand.labels),
        }
    }
    present.sort();
    present.dedup();
    match missing {
        None => Listed { labels: present, except: dual },
        Some(mut labels) => {
            labels.retain(|label| present.binary_search(label).is_err());
            Listed { labels, except: !dual }
        }
    }
}
