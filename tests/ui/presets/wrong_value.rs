use model_runtime::prelude::*;
use model_tests::plugin::{Greeter, Quotas};

#[preset(modifies(Quotas, Greeter), apply = apply)]
struct Careless;

fn apply(model: &mut Builder<Careless>) {
    model.insert(Quotas, "staff", "plenty");
    model.replace(Greeter, true);
}

fn main() {}
