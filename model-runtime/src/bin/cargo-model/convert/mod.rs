//! `cargo model convert`.
//!
//! `read` gathers the definitions, `element` resolves one use of a type, `types` and `rules` turn it into the syntax
//! tree of `rust`, and `print` writes that. Each option is taken by the step that honours it, and all that are left
//! are reported, so none can be forgotten.

mod display;
mod element;
mod kind;
mod names;
mod pattern;
mod print;
mod read;
mod rules;
mod rust;
mod types;

use std::path::PathBuf;

use clap::Args;

use crate::{Failure, report};

const ERRORS_SHOWN: usize = 50;

#[derive(Args)]
pub struct Convert {
    /// YAML or JSON files of named types, which may refer to each other. `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
}

impl Convert {
    pub fn run(self) -> Result<String, Failure> {
        let definitions = read::definitions(&self.files)?;
        let (items, warnings) = types::convert(&definitions).map_err(|mut errors| {
            if let Some(more @ 1..) = errors.len().checked_sub(ERRORS_SHOWN) {
                errors.truncate(ERRORS_SHOWN);
                errors.push(format!("and {more} more"));
            }
            Failure::Refused(errors)
        })?;
        for warning in &warnings {
            report("warning", warning);
        }
        Ok(print::module(&items))
    }
}
