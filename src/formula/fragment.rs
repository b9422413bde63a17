//! The least of the well-known logics that a property is written in.

use std::fmt;

use super::property::Property;
use super::syntax::Kind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fragment {
    Propositional,
    Modal,
    Ctl,
    Ltl,
    CtlStar,
    /// Regular modalities, and no other recursion.
    Pdl,
    AlternationFree,
    Full,
}

impl Property {
    /// `alternates` tells whether its least and greatest fixpoints depend on each other.
    pub fn fragment(&self, alternates: bool) -> Fragment {
        let formula = self.formula();
        let has =
            |test: fn(&Kind) -> bool| formula.parts(self.root()).any(|it| test(formula.kind(it)));
        let has_variables = has(|kind| matches!(kind, Kind::Variable(_) | Kind::Fixpoint(..)));
        let has_ctl = has(|kind| matches!(kind, Kind::Ctl(..)));
        let has_actions =
            has(|kind| matches!(kind, Kind::Action(_) | Kind::Label(_) | Kind::Regex(_)));
        let has_paths = has(Kind::is_regular);
        let has_modalities = has(|kind| matches!(kind, Kind::Modality(..)));
        let quantifiers =
            || formula.parts(self.root()).filter(|&it| matches!(formula.kind(it), Kind::Paths(..)));
        let has_temporal = quantifiers().next().is_some();
        match () {
            () if has_temporal && (has_variables || has_paths) => {
                if alternates {
                    Fragment::Full
                } else {
                    Fragment::AlternationFree
                }
            }
            () if has_temporal && (has_ctl || has_modalities) => Fragment::CtlStar,
            () if has_temporal && quantifiers().all(|it| formula.is_implicit(it)) => Fragment::Ltl,
            () if has_temporal => Fragment::CtlStar,
            () if alternates => Fragment::Full,
            () if has_variables || (has_ctl && (has_actions || has_paths)) => {
                Fragment::AlternationFree
            }
            () if has_ctl => Fragment::Ctl,
            () if has_paths => Fragment::Pdl,
            () if has_modalities => Fragment::Modal,
            () => Fragment::Propositional,
        }
    }
}

impl fmt::Display for Fragment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Propositional => "propositional logic",
            Self::Modal => "modal logic",
            Self::Ctl => "CTL",
            Self::Ltl => "LTL",
            Self::CtlStar => "CTL*",
            Self::Pdl => "PDL",
            Self::AlternationFree => "alternation-free μ-calculus",
            Self::Full => "μ-calculus",
        })
    }
}
