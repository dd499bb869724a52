use model_runtime::prelude::*;

#[model]
pub struct Dataset {
    #[field(length(min = 2, max = 1))]
    pub length: String,
    #[field(range(min = 1, exclusive_max = 1), range(max = 256), range(max = 1.5))]
    pub integer: u8,
    #[field(range(max = "1"), range(max = f64::INFINITY))]
    pub float: f64,
    #[field(range(min = "2001", max = "2000-12"), range(min = "2023-02-29"))]
    pub date: Date,
    #[field(range(min = "8 am"))]
    pub time: Time,
}

fn main() {}
