use model_runtime::prelude::*;

#[derive(Debug, Clone, PartialEq)]
pub struct Plain;

#[model]
pub struct Dataset {
    #[field(length(max = 1), facet)]
    pub plain: Plain,
    pub list: Vec<Option<String>>,
    pub set: Option<std::collections::BTreeSet<String>>,
    #[field(required = always)]
    pub last: char,
}

#[model]
pub struct Newtype(Plain);

#[model]
#[serde(untagged)]
pub enum Untagged {
    Value(Plain),
}

// None of these uses is an error.
#[model]
pub struct Holder {
    pub dataset: Dataset,
    pub newtype: Newtype,
}

pub fn uses(draft: DatasetDraft) -> Result<Dataset, Errors> {
    Dataset::try_from(draft)
}

fn main() {}
