use model_runtime::prelude::*;

#[model(lable = "Dataset")]
#[field(label = "Dataset")]
pub struct Dataset {
    #[field(lenght(max = 50))]
    pub near: String,
    #[field(export = "title")]
    pub export: String,
    #[field(facet, facet)]
    pub twice: String,
    #[field(facet = true)]
    pub flag: String,
    #[field = "required"]
    pub bare: String,
    #[field("required")]
    pub quoted: String,
    #[field(facet required)]
    pub no_comma: String,
    #[field(index = txt)]
    pub index: String,
    #[field(index = "text")]
    pub quoted_index: String,
    #[field(label = 1, help(english = "a"), hint(en = "a", en = "b"))]
    pub texts: String,
    #[schemars(length(max = 1))]
    pub schemars: String,
}

// The types are still there.
pub fn uses(draft: DatasetDraft) -> Result<Dataset, Errors> {
    Dataset::try_from(draft)
}

fn main() {}
