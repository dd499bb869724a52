use model_runtime::prelude::*;
use model_tests::plugin::{Basics, Reader, Sentence, Words};

#[preset(depends_on(Egg))]
struct Hen;

#[preset(depends_on(Hen))]
struct Egg;

#[preset(depends_on(Hen))]
struct Bystander;

#[model(name = "farm", presets(Bystander, Hen, Egg))]
struct Farm {}

#[preset(modifies(Words), depends_on(Sentence))]
struct Echo;

#[preset(modifies(Words))]
struct Later;

#[model(name = "notes", presets(Basics, Reader, Echo, Later))]
struct Note {}

fn main() {}
