use model_runtime::prelude::*;

#[preset]
struct Misspelt {
    #[field(requierd = always)]
    title: String,
}

fn main() {}
