use model_runtime::prelude::*;

#[model]
pub struct Dataset {
    #[field(length, length(draft_allowed), length(mix = 1), length(min = -1), length(max))]
    pub length: String,
    #[field(range(min = 1, exclusive_min = 1), range(max = true))]
    pub range: u8,
    #[field(range(min = 2000-01-31))]
    pub date: Date,
    #[field(pattern = "a(b", pattern = "(?=a)", pattern = r"\p{Nothing}", pattern = SOME_CONSTANT)]
    pub pattern: String,
    #[field(edtf(level = 3))]
    pub edtf: Edtf,
    #[field(validate = "check")]
    pub validate: String,
    #[field(each, each(facet))]
    pub each: Vec<String>,
}

fn main() {}
