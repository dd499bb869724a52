//! All that a first user writes, with no feature and no other dependency.
#![deny(warnings)]

use model_runtime::prelude::*;

/// A field campaign.
#[model(name = "campaigns", version = "2.1.0", presets(Records, Drafts, CustomFields))]
pub struct Campaign {
    /// What the campaign is called.
    #[field(required = always, index = text_keyword, length(max = 80, draft_allowed))]
    pub title: String,
    #[field(index = text, length(min = 5))]
    pub summary: String,
    pub issued: Edtf,
    #[field(items(min = 1))]
    pub creators: Vec<Member>,
    #[field(facet, vocabulary = "languages")]
    pub language: Option<Term>,
    #[field(range(min = 1, max = 400))]
    pub days: Option<u32>,
}

#[model]
#[serde(rename_all = "camelCase")]
pub struct Member {
    pub team_name: String,
    #[field(pattern = r"^[A-Z]{2}-\d+$")]
    pub badge: Option<String>,
}

/// The permit that the campaign ran under.
#[custom_field(name = "field:permit", namespace = "https://example.org/field", models("campaigns"), length(max = 20))]
pub struct Permit(pub String);

fn main() -> Result<(), Errors> {
    let draft = CampaignDraft::from_json(r#"{"title": "Peat", "issued": "autumn"}"#)?;
    for error in draft.check().iter() {
        assert!(!error.message().is_empty() && !error.code().is_empty());
        println!("{}", error.field());
    }
    assert!(Campaign::try_from(draft).is_err());

    let text = r#"{"title": "Peat", "summary": "Cores.", "issued": "2024~", "creators": [{"teamName": "North"}]}"#;
    let campaign = Campaign::from_json(text)?;
    assert_eq!(Campaign::from_json(text.as_bytes())?, campaign);
    assert_eq!(Campaign::try_from(CampaignDraft::from(campaign.clone()))?, campaign);

    let files: [serde_json::Value; 5] = [
        CampaignSchema::record(),
        CampaignSchema::draft(),
        CampaignSchema::mapping(),
        CampaignSchema::draft_mapping(),
        CampaignSchema::ui(),
    ];
    assert!(files.iter().all(|file| file.to_string().contains("teamName")));
    assert!(files.iter().all(|file| file.to_string().contains("field:permit")));
    Ok(())
}
