use model_runtime::prelude::*;

#[model(name = "datasets", presets(Records, Search))]
pub struct Dataset {
    pub title: String,
    pub creators: Vec<Creator>,
    #[field(write_only)]
    pub password: Option<String>,
}

#[model]
pub struct Creator {
    pub family_name: String,
}

fn main() {
    field!(Dataset.titel);
    field!(Dataset.creators.familyName);
    field!(Dataset.password);
}
