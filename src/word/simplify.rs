//! Builds terms in a simplified form, bottom-up.
//!
//! Every rule keeps the value at each position of each word, and has a dual. The comments give the
//! rules for `Some`: for `|`, `U`, `W` and `F`.

use index_vec::IndexVec;

use super::atoms::Atoms;
use super::conditions::Letters;
use super::parts::{Operation, PartId, PathFormula};
use super::terms::{Term, TermId, Terms, usual};
use crate::budget::LimitError;
use crate::formula::{Choice, Fixpoint, deeper};
use crate::omega::sorted;

/// The most operands of a junction that are compared in pairs.
const MOST_COMPARED: usize = 64;
/// The most steps that a bounded operator may look ahead: each is a state.
pub const MOST_DELAY: u32 = 1 << 22;

impl Atoms<'_> {
    /// The letters of each part that speaks of one position only.
    pub fn leaves(&mut self, formula: &PathFormula) -> IndexVec<PartId, Option<Letters>> {
        let mut leaves = IndexVec::<PartId, Option<Letters>>::new();
        for part in &formula.parts {
            leaves.push(match part.operation {
                Operation::Constant(value) => Some(Letters::constant(value)),
                Operation::State | Operation::Step(_) => {
                    Some(self.letters(part.node, part.negated))
                }
                Operation::Junction(choice, ref all)
                    if all.iter().all(|&it| leaves[it].is_some()) =>
                {
                    let all = all.iter().rev().filter_map(|&it| leaves[it]);
                    all.reduce(|rest, it| self.conditions.join(choice, it, rest))
                }
                _ => None,
            });
        }
        leaves
    }
}

impl Terms<'_, '_> {
    /// The term of each part.
    pub fn read(
        &mut self,
        formula: &PathFormula,
        leaves: &IndexVec<PartId, Option<Letters>>,
    ) -> Result<IndexVec<PartId, TermId>, LimitError> {
        let mut terms = IndexVec::<PartId, TermId>::new();
        for (part, &leaf) in formula.parts.iter().zip(leaves) {
            self.conditions.check()?;
            let side = |this: &mut Self, choice: Choice, f: Option<PartId>| {
                f.map_or_else(|| this.constant(choice.dual().unit()), |f| terms[f])
            };
            let term = match part.operation {
                Operation::Junction(choice, ref all) if leaf.is_none() => {
                    self.junction(choice, all.iter().map(|&it| terms[it]).collect())
                }
                Operation::Bounded(_, [_, last], _) if last > MOST_DELAY => {
                    return Err(LimitError::Size);
                }
                Operation::Bounded(choice, [first, last], f) => {
                    let within = self.within(choice, last - first, terms[f]);
                    (0..first)
                        .try_fold(within, |it, _| self.conditions.check().map(|()| self.next(it)))?
                }
                Operation::Loop(fixpoint, choice, f, g) => {
                    let f = side(self, choice, f);
                    self.looping(fixpoint, choice, f, terms[g])
                }
                Operation::Previous(first, f) if self.value(terms[f]) == Some(first) => terms[f],
                Operation::Previous(first, f) => self.add(Term::Previous(first, terms[f])),
                Operation::Since(choice, f, g) => {
                    let (f, g) = (side(self, choice, f), terms[g]);
                    let is_idle = self.absorbs(choice.dual(), g) || self.yields_to(choice, f, g);
                    if is_idle { g } else { self.add(Term::Since(choice, f, g)) }
                }
                _ => self.add(Term::Now(leaf.expect("it speaks of one position"))),
            };
            terms.push(term);
        }
        Ok(terms)
    }

    /// The same term, with an outermost `F (f | g)` as `F f | F g` where both have a past. A run
    /// then remembers the past of one of them, and not of all.
    pub fn spread(&mut self, term: TermId) -> TermId {
        let goals = self.under(Choice::Some, term).map(|it| self.operands(Choice::Some, it));
        let goals = goals.filter(|all| all.iter().filter(|&&it| self.has_past(it)).count() > 1);
        let (choice, all) = match (goals, self.get(term)) {
            (Some(all), _) => {
                (Choice::Some, sorted(all.iter().map(|&it| self.tense(Choice::Some, it))))
            }
            (None, Term::Junction(choice, all)) if self.has_past(term) => {
                (choice, sorted(all.iter().map(|&it| deeper(|| self.spread(it)))))
            }
            _ => return term,
        };
        self.add(Term::Junction(choice, all.into()))
    }

    fn next(&mut self, f: TermId) -> TermId {
        match self.get(f) {
            Term::Previous(_, g) => g,
            _ if self.is_timeless(f) => f,
            _ => self.add(Term::Next(f)),
        }
    }

    pub fn within(&mut self, choice: Choice, steps: u32, f: TermId) -> TermId {
        if steps == 0 || self.absorbs(choice, f) {
            f
        } else {
            self.add(Term::Within(choice, steps, f))
        }
    }

    /// `F g`, or `G g`.
    fn tense(&mut self, choice: Choice, g: TermId) -> TermId {
        let f = self.constant(choice.dual().unit());
        self.looping(usual(choice), choice, f, g)
    }

    fn looping(&mut self, fixpoint: Fixpoint, choice: Choice, f: TermId, g: TermId) -> TermId {
        deeper(|| self.simpler_loop(fixpoint, choice, f, g))
            .unwrap_or_else(|| self.add(Term::Loop(fixpoint, choice, f, g)))
    }

    fn simpler_loop(
        &mut self,
        fixpoint: Fixpoint,
        choice: Choice,
        f: TermId,
        g: TermId,
    ) -> Option<TermId> {
        let is_until = fixpoint == usual(choice);
        if self.yields_to(choice, f, g) || (is_until && self.absorbs(choice, g)) {
            return Some(g);
        }
        if !is_until && self.absorbs(choice.dual(), f) {
            return Some(self.junction(choice, vec![f, g]));
        }
        if !is_until && self.absorbs(choice, g) {
            // f W F h = G f | F h
            let always = self.tense(choice.dual(), f);
            return Some(self.junction(choice, vec![always, g]));
        }
        if self.value(f).is_some() {
            return self.simpler_tense(choice, g);
        }
        let not_f = self.not(f);
        if self.yields_to(choice, not_f, g) {
            return Some(if is_until {
                self.tense(choice, g)
            } else {
                self.constant(!choice.unit())
            });
        }
        match (self.get(f), self.get(g)) {
            (Term::Next(f), Term::Next(g)) => {
                let sooner = self.looping(fixpoint, choice, f, g);
                Some(self.next(sooner))
            }
            (_, Term::Loop(inner, kind, h, k)) if kind == choice => {
                let is_inner_until = inner == usual(choice);
                if (is_until || !is_inner_until) && self.yields_to(choice, f, h) {
                    return Some(g);
                }
                let absorbs = (!is_until || is_inner_until) && self.yields_to(choice, h, f);
                absorbs.then(|| self.looping(fixpoint, choice, f, k))
            }
            // (h U g) U g = h U g
            (Term::Loop(inner, kind, h, k), _) if kind == choice && k == g => {
                Some(self.looping(if is_until { fixpoint } else { inner }, choice, h, g))
            }
            _ => None,
        }
    }

    /// What is simpler than `F g`.
    fn simpler_tense(&mut self, choice: Choice, g: TermId) -> Option<TermId> {
        if let Term::Next(h) = self.get(g) {
            let sooner = self.tense(choice, h);
            return Some(self.next(sooner));
        }
        if let Some(h) = self.under(choice.dual(), g) {
            return self.simpler_limit(choice.dual(), h);
        }
        let goal = self.goal(choice, g, false);
        if goal != g {
            return Some(self.tense(choice, goal));
        }
        // F(h & G F k) = F h & G F k, and F(h | G F k) = F h | G F k
        let Term::Junction(kind, all) = self.get(g) else { return None };
        let (mut timeless, rest): (Vec<_>, Vec<_>) =
            all.iter().partition(|&&it| self.is_timeless(it));
        if timeless.is_empty() || kind != choice {
            return None;
        }
        let rest = self.junction(kind, rest);
        timeless.push(self.tense(choice, rest));
        Some(self.junction(kind, timeless))
    }

    /// What is as good as `g` under `F`, or under `G F`.
    fn goal(&mut self, choice: Choice, g: TermId, is_limit: bool) -> TermId {
        deeper(|| match self.get(g) {
            Term::Junction(kind, all) if kind == choice => {
                let goals: Vec<_> = all.iter().map(|&it| self.goal(choice, it, is_limit)).collect();
                if goals[..] == all[..] { g } else { self.junction(choice, goals) }
            }
            Term::Loop(..) if self.is_timeless(g) => g,
            Term::Loop(fixpoint, kind, f, h) if fixpoint == usual(choice) => {
                let end = if kind == choice { h } else { self.junction(kind, vec![f, h]) };
                self.goal(choice, end, is_limit)
            }
            Term::Within(kind, _, h) if kind == choice => self.goal(choice, h, is_limit),
            Term::Next(h) | Term::Previous(_, h) if is_limit => self.goal(choice, h, is_limit),
            _ => g,
        })
    }

    /// What is simpler than `G F h`.
    fn simpler_limit(&mut self, choice: Choice, h: TermId) -> Option<TermId> {
        let limit = |this: &mut Self, choice: Choice, h| {
            let once = this.tense(choice, h);
            this.tense(choice.dual(), once)
        };
        let goal = self.goal(choice, h, true);
        if goal != h {
            return Some(limit(self, choice, goal));
        }
        match self.get(h) {
            // G F(k & F l) = G F k & G F l, and likewise for `G l`, and for `|`
            Term::Junction(kind, all) => {
                let settles =
                    |it: &TermId| self.absorbs(choice, *it) || self.absorbs(choice.dual(), *it);
                let (settling, rest): (Vec<_>, Vec<_>) = all.iter().copied().partition(settles);
                if settling.is_empty() {
                    return None;
                }
                let rest = self.junction(kind, rest);
                let all = settling.into_iter().chain([rest]).map(|it| limit(self, choice, it));
                let all = all.collect();
                Some(self.junction(kind, all))
            }
            // G F(k W l) = F G k | G F l, and G F(k R l) = F G l | G F(k & l)
            Term::Loop(_, kind, k, l) => {
                let (lasts, end) =
                    if kind == choice { (k, l) } else { (l, self.junction(kind, vec![k, l])) };
                let ways = vec![limit(self, choice.dual(), lasts), limit(self, choice, end)];
                Some(self.junction(choice, ways))
            }
            _ => None,
        }
    }

    pub fn junction(&mut self, choice: Choice, operands: Vec<TermId>) -> TermId {
        let (mut now, mut later) = (Letters::constant(choice.unit()), Vec::new());
        for operand in operands.into_iter().rev() {
            for &term in self.operands(choice, operand).iter() {
                match self.get(term) {
                    Term::Now(letters) => now = self.conditions.join(choice, letters, now),
                    _ => later.push(term),
                }
            }
        }
        if now == Letters::constant(!choice.unit()) || later.is_empty() {
            return self.add(Term::Now(now));
        }
        later.extend((now != Letters::constant(choice.unit())).then(|| self.add(Term::Now(now))));
        let mut all = sorted(later);
        if all.len() <= MOST_COMPARED {
            for (i, j) in
                (0..all.len()).flat_map(|j| (0..j).map(move |i| (i, j))).collect::<Vec<_>>()
            {
                if let Some(both) = deeper(|| self.merged(choice, all[i], all[j])) {
                    all[i] = both;
                    all.remove(j);
                    return deeper(|| self.junction(choice, all));
                }
            }
        }
        if let [only] = all[..] { only } else { self.add(Term::Junction(choice, all.into())) }
    }

    /// One term for `left | right`.
    fn merged(&mut self, choice: Choice, left: TermId, right: TermId) -> Option<TermId> {
        if self.yields_to(choice, left, right) {
            return Some(right);
        }
        if self.yields_to(choice, right, left) {
            return Some(left);
        }
        let opposite = self.not(left);
        if self.yields_to(choice, opposite, right) {
            return Some(self.constant(!choice.unit()));
        }
        let limit = |it| self.under(choice, self.under(choice.dual(), it)?);
        if let (Some(f), Some(g)) = (limit(left), limit(right)) {
            let either = self.junction(choice, vec![f, g]);
            let once = self.tense(choice, either);
            return Some(self.tense(choice.dual(), once));
        }
        match (self.get(left), self.get(right)) {
            (Term::Next(f), Term::Next(g)) => {
                let either = self.junction(choice, vec![f, g]);
                Some(self.next(either))
            }
            (Term::Loop(x, a, f, g), Term::Loop(y, b, h, k)) if a == b => {
                let weaker = if x == usual(choice) { y } else { x };
                if a == choice && f == h {
                    let either = self.junction(choice, vec![g, k]);
                    return Some(self.looping(weaker, a, f, either));
                }
                (a != choice && g == k).then(|| {
                    let either = self.junction(choice, vec![f, h]);
                    self.looping(weaker, a, either, g)
                })
            }
            _ => None,
        }
    }
}
