//! An SMV file, read: its system, its specifications, and the means to read more atoms against it.

use std::sync::Arc;

use super::error::ReadError;
use super::flatten::{Flattener, Specification};
use super::system::System;
use crate::diagnostic::{Diagnostic, Source};

#[derive(Clone, Debug)]
pub struct SmvFile {
    flattener: Flattener,
    pub specifications: Vec<Specification>,
    /// Notes and warnings on its text.
    pub remarks: Vec<Diagnostic>,
}

impl SmvFile {
    pub fn read(source: &Arc<Source>) -> Result<Self, ReadError> {
        let mut remarks = Vec::new();
        let (flattener, specifications) = Flattener::read(source, &mut remarks)?;
        Ok(Self { flattener, specifications, remarks })
    }

    pub fn system(&self) -> &System {
        &self.flattener.system
    }
}
