//! Holds each disagreement with outside data to a difference that `docs/differences.md` names.

const PAGE: &str = include_str!("../../docs/differences.md");

/// The name of a difference, and whether a disagreement falls under it.
pub type Difference<T> = (&'static str, fn(&T) -> bool);

/// Fails on a disagreement with no difference, and on a difference that is unused or not on the page.
#[track_caller]
pub fn account_for<T: std::fmt::Debug>(disagreements: &[T], differences: &[Difference<T>]) {
    let cause = |case: &T| differences.iter().find(|(_, covers)| covers(case)).map(|(name, _)| *name);
    let mut problems: Vec<_> =
        disagreements.iter().filter(|case| cause(case).is_none()).map(|case| format!("disagrees: {case:?}")).collect();
    for (name, _) in differences {
        let cases = disagreements.iter().filter(|case| cause(case) == Some(name)).count();
        println!("{name}: {cases}");
        if cases == 0 {
            problems.push(format!("no case needs `{name}`"));
        }
        if !PAGE.contains(&format!("\n| `{name}` |")) {
            problems.push(format!("docs/differences.md has no row for `{name}`"));
        }
    }
    assert!(problems.is_empty(), "{}", problems.join("\n"));
}
