//! A `customize` that depends on parts.

use model_runtime::prelude::*;
use model_tests::plugin::{Basics, First, Quotas, Reader, Second, Sentence, Words};

use super::{order, refusal};

part!(Total: Slot<u64>);

#[preset(provides(Total), depends_on(Quotas), apply = add_up)]
struct Adder;

fn add_up(model: &mut Builder<Adder>) -> Result<(), BuildError> {
    model.provide(Total, model.get(Quotas)?.iter().map(|(_, quota)| quota).sum::<u64>());
    Ok(())
}

#[model(name = "customize-reads", presets(Basics, Adder, Reader, First, Second), customize(read, depends_on(Sentence)))]
struct Reads {}

fn read(model: &mut Builder<Reads>) -> Result<(), BuildError> {
    let sentence = model.get(Sentence)?;
    model.insert(Quotas, &sentence, 5);
    Ok(())
}

#[test]
fn it_gets_the_finished_part_and_still_runs_before_the_dependants_of_what_it_changes() {
    let model = Reads::blueprint().unwrap();
    assert_eq!(model.get(Quotas).unwrap().get("first second"), Some(&5));
    assert_eq!(**model.get(Total).unwrap(), 15);
    assert_eq!(order(model), ["Basics", "First", "Second", "Reader", "Adder"]);
}

#[model(name = "customize-late", presets(Basics, Reader), customize(too_late, depends_on(Sentence)))]
struct TooLate {}

fn too_late(model: &mut Builder<TooLate>) {
    model.push(Words, "third", "third");
}

#[test]
fn changing_a_part_that_it_waits_for_stops_start_up() {
    let error = refusal(TooLate::blueprint());
    assert!(error.contains("the model's `customize` changes the part `Words`, which is finished by then"), "{error}");
}
