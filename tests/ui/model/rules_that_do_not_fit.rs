use model_runtime::prelude::*;

#[model]
pub struct Slug(String);

#[model]
pub struct Dataset {
    #[field(length(max = 1))]
    pub length_of_number: u8,
    #[field(length(max = 1))]
    pub length_of_list: Vec<String>,
    #[field(pattern = "a")]
    pub pattern_of_list: Vec<String>,
    #[field(each(pattern = "a"))]
    pub pattern_of_number: Vec<u8>,
    #[field(items(min = 1), items(unique), each(length(max = 1)), edtf(date), range(min = 1))]
    pub through_a_newtype: Slug,
    // A mistake of syntax does not hide those of type.
    #[field(lenght(max = 1))]
    pub misspelt: String,
}

fn main() {}
