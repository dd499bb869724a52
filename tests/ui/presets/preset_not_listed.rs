use model_runtime::prelude::*;

#[model(name = "notes", presets(Records))]
struct Note {}

fn needs_drafts<M: model_runtime::compose::Has<Drafts>>() {}

const _: fn() = needs_drafts::<Note>;

fn main() {}
