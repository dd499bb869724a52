use model_runtime::prelude::*;

#[model(name = "datasets", presets(Records, Search))]
pub struct Dataset {
    pub title: String,
    pub pages: Option<u32>,
    pub issued: Edtf,
}

#[model(name = "notes", presets(Records, Search))]
pub struct Note {
    pub text: String,
}

fn main() {
    field!(Dataset.pages).is("ten");
    field!(Dataset.issued).within(true..);
    field!(Dataset.pages).matches("ten");
    field!(Dataset.title).is("Soil").and(field!(Note.text).exists());
}
