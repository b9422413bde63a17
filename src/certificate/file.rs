//! Reads and writes a file with a proof of either kind, which its `format` tells.

use std::io::{self, Write};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::decision::{self, DecisionProof};
use super::format::{self, Certificate};
use crate::diagnostic::{Diagnose, Located, Source, Span, abridged};
use crate::file::write_json;

#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
pub enum SavedProof {
    Check(Certificate),
    Decision(DecisionProof),
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum CertificateError {
    #[error("this is not a certificate: {0}")]
    Malformed(String),
    #[error("this certificate has version {found}, and only version {known} is known")]
    Version { found: u64, known: u64 },
}

impl Diagnose for CertificateError {
    fn help(&self) -> Option<String> {
        Some(match self {
            Self::Malformed(_) => {
                "`--certificate FILE` writes one, after `check`, `sat` and the like".into()
            }
            Self::Version { .. } => "a newer musaic may read it".into(),
        })
    }
}

/// What every version has.
#[derive(Deserialize)]
#[serde(expecting = "a JSON object")]
struct Head {
    format: String,
    version: u64,
}

impl SavedProof {
    pub fn parse(source: &Arc<Source>) -> Result<Self, Located<CertificateError>> {
        let text = &source.text;
        let at = |offset: usize, problem| {
            let start = (0..=offset).rfind(|&at| text.is_char_boundary(at)).unwrap_or_default();
            Located { problem, place: source.place(Span::new(start, start)) }
        };
        let malformed = |error: serde_json::Error| {
            let lines = text.split_inclusive('\n').take(error.line().saturating_sub(1));
            let offset = lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
            let message = error.to_string();
            let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
            at(offset, CertificateError::Malformed(abridged(cause).into()))
        };
        // A sound file is read once, since our own has its format at the start.
        let start = &text[..text.floor_char_boundary(100)];
        if !start.contains(decision::FORMAT)
            && let Ok(it) = serde_json::from_str::<Certificate>(text)
            && (&*it.format, it.version) == (format::FORMAT, format::VERSION)
        {
            return Ok(Self::Check(it));
        }
        let Head { format, version } = serde_json::from_str(text).map_err(malformed)?;
        let unknown = |known| Err(at(0, CertificateError::Version { found: version, known }));
        match (&*format, version) {
            (format::FORMAT, format::VERSION) => serde_json::from_str(text).map(Self::Check),
            (decision::FORMAT, decision::VERSION) => serde_json::from_str(text).map(Self::Decision),
            (format::FORMAT, _) => return unknown(format::VERSION),
            (decision::FORMAT, _) => return unknown(decision::VERSION),
            _ => {
                let why =
                    format!("its `format` is not `{}` or `{}`", format::FORMAT, decision::FORMAT);
                return Err(at(0, CertificateError::Malformed(why)));
            }
        }
        .map_err(malformed)
    }

    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        write_json(&mut out, self)?;
        writeln!(out)
    }
}
