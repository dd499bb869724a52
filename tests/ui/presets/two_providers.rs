use model_runtime::prelude::*;
use model_tests::plugin::{Basics, Words};

#[preset(provides(Words))]
struct Rival;

#[model(name = "notes", presets(Basics, Rival))]
struct Note {}

#[model(name = "routes", presets(Records, RdmApi, ClassicApi))]
struct TwoApis {}

fn main() {}
