//! The typed reader and the all-errors pass, each as the other's oracle.

use model_runtime::__fuzzing::all_errors;
use model_runtime::prelude::*;
use model_runtime::serde::de::DeserializeOwned;

use crate::specimen::Specimen;

pub fn check(bytes: &[u8]) {
    agree::<Specimen>(bytes);
    agree::<repository::records::Resource>(bytes);
}

fn agree<M>(bytes: &[u8])
where
    M: Model + DeserializeOwned + TryFrom<M::Draft, Error = Errors>,
    M::Draft: Draft + From<M>,
{
    let (read, faults, draft) = (M::from_json(bytes), all_errors::<M>(bytes), M::Draft::from_json(bytes));
    assert_eq!(read.as_ref().err(), Some(&faults).filter(|it| !it.is_empty()), "the two passes disagree");

    // `from_json` falls back on the all-errors pass, which would hide a typed check that is too strict.
    let text = bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes);
    let typed = serde_json::from_slice::<M>(text).ok().filter(FieldType::__is_valid);
    assert_eq!(typed.as_ref(), read.as_ref().ok(), "serde and `from_json` disagree");

    if let Ok(record) = &read {
        assert_eq!(M::from_json(record.to_json()).as_ref(), Ok(record), "a record does not read back");
        assert_eq!(M::from_value(&serde_json::from_slice(text).unwrap()).as_ref(), Ok(record), "`from_value` differs");
        assert_eq!(M::try_from(record.clone().into()).as_ref(), Ok(record), "a record changes in its draft");
    }
    match draft {
        Err(causes) => assert!(read.is_err() && !causes.is_empty(), "a draft is refused for no cause: {causes}"),
        Ok(draft) => {
            let again = M::Draft::from_json(draft.to_json()).map(|again| again.to_value());
            assert_eq!(again, Ok(draft.to_value()), "a draft does not read back");
            let (blockers, finished) = (draft.check(), M::try_from(draft));
            assert_eq!(blockers.is_empty(), finished.is_ok(), "`check` and `try_from` disagree: {blockers}");
            assert_eq!(finished.ok(), read.ok(), "the way through a draft gives another record");
        }
    }
}
