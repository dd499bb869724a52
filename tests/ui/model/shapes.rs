use model_runtime::prelude::*;

#[model]
pub struct Pair(u8, u8);

#[model]
pub struct Wrapper<T> {
    #[field(length(max = 1))]
    pub value: T,
}

#[model]
pub struct Tree(Vec<Tree>);

#[model]
pub union Bits {
    pub byte: u8,
}

#[model]
pub fn function() {}

// None of these uses is an error.
#[model]
pub struct Holder {
    pub pair: Pair,
    pub wrapper: Wrapper<String>,
    pub trees: Vec<Tree>,
}

pub fn uses(draft: PairDraft) -> Result<Pair, Errors> {
    Pair::from_json(PairSchema::record().to_string()).or(Pair::try_from(draft))
}

fn main() {}
