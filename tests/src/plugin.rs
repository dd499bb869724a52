//! Parts and presets that the test binaries use as those of another crate.

use model_runtime::prelude::*;

/// What [`Greeter`] holds.
pub trait Greet: Send + Sync {
    /// A greeting.
    fn greet(&self) -> String;
}

impl<F: Fn() -> String + Send + Sync> Greet for F {
    fn greet(&self) -> String {
        self()
    }
}

part! {
    /// Starts empty.
    pub Words: List<&'static str>;
    /// Starts with `user`.
    pub Quotas: Table<u64>;
    /// Starts as `hello`.
    pub Greeter: Slot<dyn Greet>;
    /// Starts empty.
    pub Extras: Group;
    /// Holds entry points.
    pub Units: Table<f64>;
}

model_runtime::register!(Units, "mile", 1609.344);

/// Provides a part of each kind.
#[preset(provides(Words, Quotas, Greeter, Extras), apply = basics)]
pub struct Basics;

fn basics(model: &mut Builder<Basics>) {
    model.insert(Quotas, "user", 10);
    model.provide(Greeter, || "hello".to_owned());
}

/// Adds `first` to [`Words`].
#[preset(modifies(Words), apply = first)]
pub struct First;

fn first(model: &mut Builder<First>) {
    model.push(Words, "first", "first");
}

/// Adds `second` to [`Words`].
#[preset(modifies(Words), apply = second)]
pub struct Second;

fn second(model: &mut Builder<Second>) {
    model.push(Words, "second", "second");
}

part! {
    /// The finished [`Words`], joined with spaces.
    pub Sentence: Slot<String>;
}

/// Makes the [`Sentence`].
#[preset(provides(Sentence), depends_on(Words), apply = join)]
pub struct Reader;

fn join(model: &mut Builder<Reader>) -> Result<(), BuildError> {
    let words: Vec<_> = model.get(Words)?.values().copied().collect();
    model.provide(Sentence, words.join(" "));
    Ok(())
}

/// The instrument that was used.
#[custom_field(name = "lab:instrument", namespace = "https://example.org/lab", models("extended", "clashing"))]
pub struct Instrument(pub String);
