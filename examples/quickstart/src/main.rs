//! One model, its draft and its schema, with no server.

use model_runtime::prelude::*;

/// A research dataset.
#[model(name = "datasets", version = "1.0.0", presets(Records, Drafts))]
pub struct Dataset {
    /// What the dataset is called.
    #[field(required = always, index = text_keyword, length(max = 50, draft_allowed))]
    pub title: String,
    /// When it came out, as exactly as is known.
    pub issued: Edtf,
    /// Who made it.
    #[field(items(min = 1))]
    pub creators: Vec<Creator>,
}

/// A person.
#[model]
#[serde(rename_all = "camelCase")]
pub struct Creator {
    /// The family name.
    pub family_name: String,
    /// An ORCID iD.
    #[field(pattern = r"^\d{4}-\d{4}-\d{4}-\d{3}[\dX]$")]
    pub orcid: Option<String>,
}

fn main() -> Result<(), Errors> {
    // A draft keeps what was typed, and says what still blocks publication.
    let mut draft = DatasetDraft::from_json(r#"{"title": "Soil", "issued": "spring"}"#)?;
    for error in &draft.check() {
        println!("{}: {} [{}]", error.field(), error.message(), error.code());
    }

    draft.issued = Some("2024-04".into());
    draft.creators = Some(vec![CreatorDraft { family_name: Some("Example".into()), orcid: None }]);
    let dataset = Dataset::try_from(draft)?;
    println!("{}", dataset.to_json());

    println!("{}", DatasetSchema::record()["$defs"]["Creator"]["required"]);
    Ok(())
}
