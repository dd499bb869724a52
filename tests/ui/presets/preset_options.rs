use model_runtime::prelude::*;

#[preset(provide(Links))]
struct Misspelt;

#[preset(modifies(Links), modifies(Components))]
struct OptionTwice;

#[preset(modifies(Links, Links))]
struct PartTwice;

#[preset(modifies = Links, only_if())]
struct NoList;

#[preset(depends_on("Records"))]
struct Quoted;

#[preset(apply = "apply", settings)]
struct NoPath;

#[preset(key = "unit")]
struct KeyWithoutFields;

#[preset(key = "a.b")]
struct DottedKey {}

#[preset(key = bare)]
struct BareKey {}

fn main() {}
