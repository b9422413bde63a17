//! The Boolean operations and quantifiers, by recursion on the top variable.
//!
//! Operands are put in a normal form first, so that equal questions share an entry of the cache. With
//! no entry lost, an operation takes at most the product of its operands' sizes, quantifiers apart.

use super::cache::{BddOperation, CacheKey};
use super::kernel::{EdgeResult, Kernel};
use super::table::BddEdge;
use crate::budget::LimitError;

impl Kernel<'_> {
    #[inline]
    pub fn and(&mut self, f: BddEdge, g: BddEdge) -> EdgeResult {
        let (f, g) = (f.min(g), f.max(g));
        if f == BddEdge::TRUE || f == g {
            Ok(g)
        } else if f == BddEdge::FALSE || f == !g {
            Ok(BddEdge::FALSE)
        } else {
            self.and_nodes(f, g)
        }
    }

    fn and_nodes(&mut self, f: BddEdge, g: BddEdge) -> EdgeResult {
        let key = CacheKey::new(BddOperation::And, f, g, BddEdge::FALSE);
        let level = self.table.level(f).min(self.table.level(g));
        if let Some(known) = self.cache.get(key) {
            return Ok(known);
        }
        self.step()?;
        let ((f0, f1), (g0, g1)) = (self.table.split(f, level), self.table.split(g, level));
        let (low, high) = (self.and(f0, g0)?, self.and(f1, g1)?);
        let result = match (low, high) {
            both if both == (f0, f1) => f,
            both if both == (g0, g1) => g,
            _ => self.table.node(level, low, high),
        };
        Ok(self.cache.put(key, result))
    }

    #[inline]
    pub fn or(&mut self, f: BddEdge, g: BddEdge) -> EdgeResult {
        Ok(!self.and(!f, !g)?)
    }

    pub fn xor(&mut self, f: BddEdge, g: BddEdge) -> EdgeResult {
        let sign = f.signed_by(g);
        let (f, g) = (f.min(g).regular(), f.max(g).regular());
        if f == BddEdge::FALSE || f == g {
            return Ok(if f == g { BddEdge::FALSE } else { g }.signed_by(sign));
        }
        let key = CacheKey::new(BddOperation::Xor, f, g, BddEdge::FALSE);
        if let Some(known) = self.cache.get(key) {
            return Ok(known.signed_by(sign));
        }
        self.step()?;
        let level = self.table.level(f).min(self.table.level(g));
        let ((f0, f1), (g0, g1)) = (self.table.split(f, level), self.table.split(g, level));
        let (low, high) = (self.xor(f0, g0)?, self.xor(f1, g1)?);
        let result = self.table.node(level, low, high);
        Ok(self.cache.put(key, result).signed_by(sign))
    }

    pub fn ite(&mut self, f: BddEdge, g: BddEdge, h: BddEdge) -> EdgeResult {
        let (f, g, h) = if f.is_complemented() { (!f, h, g) } else { (f, g, h) };
        match () {
            _ if f == BddEdge::FALSE || g == h => return Ok(h),
            _ if g == BddEdge::TRUE || g == f => return self.or(f, h),
            _ if g == BddEdge::FALSE || g == !f => return self.and(!f, h),
            _ if h == BddEdge::FALSE || h == f => return self.and(f, g),
            _ if h == BddEdge::TRUE || h == !f => return self.or(!f, g),
            _ => {}
        }
        let (sign, g, h) = (g, g.regular(), h.signed_by(g));
        let key = CacheKey::new(BddOperation::Ite, f, g, h);
        if let Some(known) = self.cache.get(key) {
            return Ok(known.signed_by(sign));
        }
        self.step()?;
        let level = self.table.level(f).min(self.table.level(g)).min(self.table.level(h));
        let [(f0, f1), (g0, g1), (h0, h1)] = [f, g, h].map(|it| self.table.split(it, level));
        let (low, high) = (self.ite(f0, g0, h0)?, self.ite(f1, g1, h1)?);
        let result = self.table.node(level, low, high);
        Ok(self.cache.put(key, result).signed_by(sign))
    }

    /// The relational product: `f ∧ g` with the variables of the positive `cube` quantified.
    pub fn and_exists(&mut self, f: BddEdge, g: BddEdge, mut cube: BddEdge) -> EdgeResult {
        let (f, g) = if f == g { (BddEdge::TRUE, g) } else { (f.min(g), f.max(g)) };
        if f == BddEdge::FALSE || f == !g || g.is_constant() {
            return self.and(f, g);
        }
        let level = self.table.level(f).min(self.table.level(g));
        while self.table.level(cube) < level {
            cube = self.table.top(cube).high;
        }
        if cube == BddEdge::TRUE {
            return self.and(f, g);
        }
        let key = CacheKey::new(BddOperation::AndExists, f, g, cube);
        if let Some(known) = self.cache.get(key) {
            return Ok(known);
        }
        self.step()?;
        let ((f0, f1), (g0, g1)) = (self.table.split(f, level), self.table.split(g, level));
        let low = self.and_exists(f0, g0, cube)?;
        let result = if self.table.level(cube) != level {
            let high = self.and_exists(f1, g1, cube)?;
            self.table.node(level, low, high)
        } else if low == BddEdge::TRUE || low == f1 || low == g1 {
            low
        } else {
            let high = self.and_exists(f1, g1, cube)?;
            self.or(low, high)?
        };
        Ok(self.cache.put(key, result))
    }

    /// Exchanges each variable with its twin. `f` must not depend on both of a bit.
    pub fn shift(&mut self, f: BddEdge) -> EdgeResult {
        if f.is_constant() {
            return Ok(f);
        }
        let key = CacheKey::new(BddOperation::Shift, f.regular(), BddEdge::FALSE, BddEdge::FALSE);
        if let Some(known) = self.cache.get(key) {
            return Ok(known.signed_by(f));
        }
        self.step()?;
        let top = self.table.top(f.regular());
        let (low, high) = (self.shift(top.low)?, self.shift(top.high)?);
        debug_assert!(self.table.level(low).min(self.table.level(high)) > top.level | 1);
        let result = self.table.node(top.level ^ 1, low, high);
        Ok(self.cache.put(key, result).signed_by(f))
    }

    /// A function that agrees with `f` on `care`, and is most often smaller (Coudert and Madre 1990).
    pub fn restrict(&mut self, f: BddEdge, care: BddEdge) -> EdgeResult {
        if f.is_constant() || care.is_constant() {
            return Ok(f);
        }
        if f.regular() == care.regular() {
            return Ok(if f == care { BddEdge::TRUE } else { BddEdge::FALSE });
        }
        let key = CacheKey::new(BddOperation::Restrict, f.regular(), care, BddEdge::FALSE);
        if let Some(known) = self.cache.get(key) {
            return Ok(known.signed_by(f));
        }
        self.step()?;
        let (top, care_top) = (self.table.top(f.regular()), self.table.top(care));
        let result = if care_top.level < top.level {
            let either = self.or(care_top.low, care_top.high)?;
            self.restrict(f.regular(), either)?
        } else {
            match self.table.split(care, top.level) {
                (BddEdge::FALSE, care) => self.restrict(top.high, care)?,
                (care, BddEdge::FALSE) => self.restrict(top.low, care)?,
                (c0, c1) => {
                    let (low, high) = (self.restrict(top.low, c0)?, self.restrict(top.high, c1)?);
                    self.table.node(top.level, low, high)
                }
            }
        };
        Ok(self.cache.put(key, result).signed_by(f))
    }

    /// Whether `f ∧ g` can be true. It makes no node.
    pub fn meets(&mut self, f: BddEdge, g: BddEdge) -> Result<bool, LimitError> {
        let (f, g) = (f.min(g), f.max(g));
        if f.is_constant() || f.regular() == g.regular() {
            return Ok(f != BddEdge::FALSE && f != !g);
        }
        let key = CacheKey::new(BddOperation::Meets, f, g, BddEdge::FALSE);
        if let Some(known) = self.cache.get(key) {
            return Ok(known == BddEdge::TRUE);
        }
        self.step()?;
        let level = self.table.level(f).min(self.table.level(g));
        let ((f0, f1), (g0, g1)) = (self.table.split(f, level), self.table.split(g, level));
        let meets = self.meets(f0, g0)? || self.meets(f1, g1)?;
        self.cache.put(key, BddEdge(meets.into()));
        Ok(meets)
    }
}
