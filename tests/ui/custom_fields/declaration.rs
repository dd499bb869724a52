use model_runtime::prelude::*;

#[custom_field(name = "energy", namespace = "https://example.org", models("runs"))]
struct NoPrefix(f64);

#[custom_field(name = "cern:beam energy", namespace = "cern", models())]
struct Malformed(f64);

#[custom_field]
struct Bare(f64);

#[custom_field(name = "cern:cost", namespace = "https://example.org", models("runs"), internal, read = Who::Owner, ordre = 1)]
struct Contradictory(f64);

#[custom_field(name = "cern:count", namespace = "https://example.org", models("runs"), length(max = 3))]
struct Misfit(u32);

#[model]
struct Retired {
    #[field(retired)]
    required: String,
    #[field(retired, write_only)]
    hidden: Option<String>,
}

fn main() {}
