//! Checks a certificate against a model and its properties, without a solver.

use std::slice;

use serde_json::{Value, json};

use super::check::{Handler, Subject};
use super::{
    Certificate, Checker, Diagnostic, Error, ErrorKind, Event, OpenQuestion, Property, Severity,
    Verification,
};
use crate::automaton::Query;
use crate::budget::Budget;
use crate::model;
use crate::render::{Palette, one_line};

impl<'a> Checker<'a> {
    /// The answer that the certificate proves: whether the property holds. No solver is used. A
    /// certificate that proves nothing about this model and property is an [`ErrorKind::Invalid`].
    pub fn verify(&self, certificate: &Certificate, property: &Property) -> Result<bool, Error> {
        let found = &self.verify_each(certificate, slice::from_ref(property), &mut |_| Ok(()))?[0];
        found.holds().ok_or_else(|| Error::new(ErrorKind::Invalid, found.flaw().unwrap_or("")))
    }

    /// What the certificate proves of each member of each property. A checker without fairness
    /// constraints takes those of the certificate, with a warning.
    pub fn verify_all(
        &self,
        certificate: &Certificate,
        properties: &[Property],
        mut on: impl FnMut(Event<'a>) -> Result<(), Error>,
    ) -> Result<Vec<Verification>, Error> {
        let members: Vec<_> = properties.iter().flat_map(Property::members).collect();
        self.under_fairness_of(certificate, &mut on)?.verify_each(certificate, &members, &mut on)
    }

    pub(super) fn under_fairness_of(
        &self,
        certificate: &Certificate,
        on: Handler<'_, 'a>,
    ) -> Result<Self, Error> {
        let (mut checker, certificate) = (self.clone(), certificate.of_check()?);
        if self.fair.is_empty() && !certificate.fair.is_empty() {
            let message = "the certificate's answer rests on fairness constraints";
            let help = "they are taken from the certificate; state them with `--fair`";
            on(Event::Diagnostic(Diagnostic::new(Severity::Warning, message).with_help(help)))?;
            for text in &certificate.fair {
                let constraint = Property::parse_as("<--fair>", text)?;
                constraint
                    .diagnostics()
                    .into_iter()
                    .map(Event::Diagnostic)
                    .try_for_each(&mut *on)?;
                checker = checker.fair(&constraint);
            }
        }
        Ok(checker)
    }

    fn verify_each(
        &self,
        certificate: &Certificate,
        properties: &[Property],
        on: Handler<'_, 'a>,
    ) -> Result<Vec<Verification>, Error> {
        if let Subject::Smv(_) = self.subject {
            return self.verify_smv(certificate, properties, on);
        }
        let budget = self.limits.budget();
        on(Event::Started(properties.iter().map(OpenQuestion::about).collect()))?;
        let (_, queries) =
            self.clone().list_states(false).queries(properties, false, &budget, on)?;
        let queries = queries.iter().map(|it| it.get().expect("none waits"));
        let claims =
            properties.iter().zip(queries).map(|(it, query)| (it.title(), it.keys(), query));
        self.verifications(certificate, &self.model()?.inner, claims.collect(), &budget)
    }

    /// Each claim has its title and its keys in JSON.
    pub(super) fn verifications(
        &self,
        certificate: &Certificate,
        model: &model::Model,
        claims: Vec<(String, Value, &Query)>,
        budget: &Budget,
    ) -> Result<Vec<Verification>, Error> {
        let automata = claims.iter().map(|(.., query)| &query.automaton);
        let findings = certificate.of_check()?.verify(model, automata, budget)?;

        let fair: Vec<_> = self.fair.iter().map(Property::text).collect();
        let proviso: String = fair.iter().map(|text| format!(" --fair '{text}'")).collect();
        let under = if fair.is_empty() { "" } else { " under" };
        let verifications = claims.into_iter().zip(findings).map(|((name, keys, _), finding)| {
            let (what, more) = match &finding {
                Ok(holds) => (
                    format!("{name} {}{under}{proviso}", Palette::PLAIN.answer(*holds)),
                    json!({ "holds": holds, "fair": fair }),
                ),
                Err(flaw) => (format!("{name}: {flaw}"), json!({ "flaw": flaw.to_string() })),
            };
            Verification::new(finding.is_ok(), &one_line(&what), keys, more)
        });
        Ok(verifications.collect())
    }
}
