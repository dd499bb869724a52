use model_runtime::prelude::*;

#[model]
pub struct Dataset {
    #[field(validate = of_number)]
    pub argument: String,
    #[field(each(validate = of_number))]
    pub no_list: u8,
    #[serde(default = "text")]
    pub default: u8,
    #[serde(default)]
    pub no_default: Date,
}

fn of_number(_: &u8) -> Result<(), Errors> {
    Ok(())
}

fn text() -> String {
    String::new()
}

fn main() {}
