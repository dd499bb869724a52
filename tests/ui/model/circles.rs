use model_runtime::prelude::*;

#[model]
#[serde(untagged)]
pub enum Hen {
    Number(u8),
    Egg(Box<Egg>),
}

#[model]
#[serde(untagged)]
pub enum Egg {
    Text(String),
    Hen(Box<Hen>),
}

#[model]
#[serde(untagged)]
pub enum ThroughNewtype {
    Again(Wrapper),
}

#[model]
pub struct Wrapper(Box<ThroughNewtype>);

#[model]
#[serde(untagged)]
pub enum ThroughOwnType {
    Again(Own),
}

#[derive(Debug, Clone, PartialEq)]
pub struct Own(Box<ThroughOwnTypeDraft>);

impl FieldType for Own {
    type Draft = Box<ThroughOwnTypeDraft>;

    fn from_draft(draft: Self::Draft) -> Result<Self, Errors> {
        Ok(Self(draft))
    }

    fn to_draft(&self) -> Self::Draft {
        self.0.clone()
    }
}

fn main() {}
