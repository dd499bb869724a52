use model_runtime::prelude::*;
use model_tests::plugin::{First, Reader};

#[model(name = "notes", presets(First, Reader))]
struct Note {}

#[model(name = "drafts", presets(Drafts))]
struct OnlyDrafts {}

fn main() {}
