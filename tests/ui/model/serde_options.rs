use model_runtime::prelude::*;

#[model]
#[serde(rename_all = "camelcase", transparent)]
pub struct Dataset {
    #[serde(flatten)]
    pub flatten: JsonObject,
    #[serde(skip, skip_serializing, skip_deserializing)]
    pub skip: String,
    #[serde(with = "hex", borrow)]
    pub with: String,
    #[serde(rename(serialize = "a"))]
    pub renamed: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub skipped: String,
}

#[model]
#[serde(tag = "type", content = "value")]
pub enum Adjacent {
    Text(String),
}

#[model]
pub enum Status {
    #[serde(untagged)]
    Open,
    #[serde(other)]
    Other,
}

fn main() {}
