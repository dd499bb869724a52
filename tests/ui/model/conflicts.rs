use model_runtime::prelude::*;

#[model]
#[serde(rename_all = "camelCase")]
pub struct Dataset {
    pub family_name: String,
    #[serde(rename = "familyName")]
    pub surname: String,
    #[field(required)]
    pub optional: Option<String>,
    #[field(required)]
    #[serde(default)]
    pub defaulted: String,
    #[field(required = true)]
    pub worded: String,
    #[field(read_only, write_only)]
    pub both: Option<String>,
    #[field(write_only, facet)]
    pub secret: Option<String>,
    #[field(write_only, retired)]
    pub old: Option<String>,
}

#[model]
pub struct Code(#[field(required)] #[serde(default)] String);

fn main() {}
