use model_runtime::prelude::*;

#[preset]
struct Titled {
    title: Kyeword,
}

fn main() {}
