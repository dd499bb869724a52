use model_runtime::prelude::*;

#[model]
pub struct Dataset {
    #[field(index = text, nested, vocabulary = "languages")]
    pub number: u8,
    #[field(facet)]
    pub float: f64,
    #[field(facet, index = text)]
    pub text: String,
    #[field(facet, index = none)]
    pub unindexed: String,
    #[field(read_only)]
    pub computed: String,
    #[field(retired)]
    pub old: String,
}

fn main() {}
