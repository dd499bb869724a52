use model_runtime::prelude::*;

#[model]
pub enum External {
    Nobody,
    Text(String),
}

#[model]
pub enum Never {}

#[model]
pub enum Status {
    Open,
    #[serde(alias = "Open")]
    Unrecognized,
}

#[model]
#[serde(tag = "type", untagged)]
pub enum Both {
    Unit,
}

#[model]
#[serde(untagged)]
pub enum Untagged {
    Nothing,
    Again(Box<Self>),
}

#[model]
pub struct Typed {
    pub r#type: String,
}

#[model]
#[serde(tag = "type")]
pub enum Tagged {
    Own { r#type: String },
    Wrapped(Typed),
    Ruled(#[field(validate = check)] GeoPoint),
}

#[model]
#[serde(tag = "type")]
pub enum Scalar {
    Text(String),
}

fn check(_: &GeoPoint) -> Result<(), Errors> {
    Ok(())
}

fn main() {}
