use model_runtime::prelude::*;

#[model(presets(Records))]
struct Nameless {}

#[model(name = "Data Sets")]
struct BadName {}

#[model(name = notes)]
struct BareName {}

#[model(name = "versioned", version = "1.0")]
struct BadVersion {}

#[model(name = "empty", presets())]
struct NoPresets {}

#[model(name = "quoted", presets("Records"), customize = "customize")]
struct Quoted {}

fn main() {}
