use model_runtime::prelude::*;
use model_tests::plugin::{Greeter, Quotas, Sentence, Words};

#[preset(modifies(Quotas), depends_on(Words, Sentence), apply = apply)]
struct Dependant;

fn apply(model: &mut Builder<Dependant>) {
    model.push(Words, "late", "late");
    model.update(Sentence, String::clear);
    model.provide(Greeter, String::new);
    let _ = model.get(Quotas);
}

fn main() {}
