//! libFuzzer, on the target that `FUZZ_TARGET` names.
#![no_main]

use std::cell::RefCell;

thread_local! {
    static TARGET: RefCell<fuzz_targets::Target> = RefCell::new(fuzz_targets::chosen());
}

libfuzzer_sys::fuzz_target!(|bytes| TARGET.with_borrow_mut(|target| target(bytes)));
