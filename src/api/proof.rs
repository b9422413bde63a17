//! Proofs of decisions: making one from a search, and checking one without any.

use serde_json::json;

use super::forms::{Forms, is_about_words, with_forms};
use super::{Certificate, Error, ErrorKind, Event, OpenQuestion, Property, Question, Verification};
use crate::automaton::{Conjoin, Query};
use crate::budget::Budget;
use crate::certificate::{DecisionProof, Evidence, Proof, SavedModel, SavedProof, Witness};
use crate::check::SolvedQuery;
use crate::diagnostic::Place;
use crate::model::Model;
use crate::render::one_line;
use crate::sat::{Refuted, Structures};

/// What a search leaves to be proved.
pub(super) enum Grounds<'a> {
    /// With whether the first property holds in it.
    Model(&'a Model, bool),
    NoModel(Vec<Refuted>),
}

/// The certificate, which has passed the checker.
pub(super) fn certify(
    question: Question,
    forms: &Forms,
    structures: Structures,
    grounds: Grounds,
    budget: &Budget,
) -> Result<Certificate, Error> {
    let (kind, is_total) = (question.kind(), structures == Structures::Total);
    let evidence = match grounds {
        Grounds::NoModel(all) => Evidence::Refutations(
            all.into_iter().map(|it| it.prove(budget)).collect::<Result<_, _>>()?,
        ),
        Grounds::Model(model, first_holds) => {
            let search = usize::from(matches!(question, Question::Equivalent(..)) && !first_holds);
            let strategy = match forms {
                Forms::Words(_) => None,
                Forms::Trees(all) => {
                    let claims = &question.about(all).searches()[search];
                    Some(strategy(claims, question.properties()[0].inner.place(), model, budget)?)
                }
            };
            Evidence::Witness(Witness { search, model: SavedModel::new(model), strategy })
        }
    };
    with_forms!(forms, all => {
        let proof = DecisionProof::new(kind, all, is_total, forms.are_words(), evidence);
        match proof.verify(all, budget)? {
            Ok(()) => Ok(Certificate(SavedProof::Decision(proof))),
            Err(flaw) => Err(Error::new(ErrorKind::Bug, format!("the proof of the answer fails: {flaw}"))),
        }
    })
}

fn strategy<T: Conjoin>(
    claims: &[(&T, bool)],
    place: Place,
    model: &Model,
    budget: &Budget,
) -> Result<Proof, Error> {
    let automaton = T::conjoin(claims).into_owned();
    let query = Query {
        body: automaton.start,
        automaton,
        unfair: None,
        is_partial: false,
        place,
        notes: Vec::new(),
    };
    Ok(SolvedQuery::new(&query, model, budget)?.proof(budget)?)
}

/// `wanted` is the kind of structure that the caller insists on.
pub(super) fn verify(
    certificate: &Certificate,
    properties: &[Property],
    wanted: Option<Structures>,
    budget: &Budget,
    mut on: impl FnMut(Event<'static>) -> Result<(), Error>,
) -> Result<Verification, Error> {
    let SavedProof::Decision(proof) = &certificate.0 else {
        let message = "this certificate is about one model; `Checker::verify` checks it";
        return Err(Error::new(ErrorKind::Invalid, message));
    };
    let structures = if proof.total { Structures::Total } else { Structures::WithDeadEnds };
    let given = Vec::from_iter(properties);
    let Some(question) = Question::of(proof.question, properties) else {
        let (name, wanted) = (json!(proof.question), proof.question.arity());
        let (name, count) = (name.as_str().unwrap_or_default(), properties.len());
        let takes = if wanted == 1 { "one property" } else { "two properties" };
        let message =
            format!("this certificate answers `{name}`, which takes {takes}, not {count}");
        return Err(Error::new(ErrorKind::Invalid, message));
    };
    given.iter().try_for_each(|property| property.inner.refuse_regexes())?;
    let keys = question.keys(structures);
    on(Event::Started(vec![OpenQuestion(keys.clone())]))?;
    let found = if let Some(wanted) = wanted.filter(|&it| it != structures) {
        Err(format!(
            "the certificate is for the other kind of structure: `{structures}`, not `{wanted}`"
        ))
    } else if proof.words && !(proof.total && is_about_words(proof.question, &given)) {
        Err("the certificate is for a question about LTL on total structures, which this is not"
            .into())
    } else {
        let forms = Forms::new(&given, proof.words, budget, &mut on)?;
        with_forms!(&forms, all => proof.verify(all, budget)?).map_err(|flaw| flaw.to_string())
    };
    let titles = Vec::from_iter(properties.iter().map(Property::title));
    let (what, more) = match &found {
        Ok(()) => (
            format!("{} ({structures})", question.statement(proof.result)),
            json!({ "result": proof.result }),
        ),
        Err(flaw) => (format!("{}: {flaw}", titles.join(", ")), json!({ "flaw": flaw })),
    };
    Ok(Verification::new(found.is_ok(), &one_line(&what), keys, more))
}
