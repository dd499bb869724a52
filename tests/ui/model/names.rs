use model_runtime::prelude::*;

#[model(name = "Data Sets", version = "1.0")]
pub struct Dataset {}

#[model(version = "1.0.0")]
pub struct Unnamed {}

#[model(name = "statuses")]
pub enum Status {
    Open,
}

fn main() {}
