use model_runtime::prelude::*;

// The compiler expands this derive first and removes it, so `#[model]` cannot see it.
#[derive(Debug)]
#[model]
pub struct Dataset {}

fn main() {}
