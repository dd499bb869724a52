//! Each kind of work, beside a rival that does the same, in one run. `tests/bench/run` starts it.

mod compile;
mod import;
mod records;
mod search;
mod serve;
mod validate;

use std::process::ExitCode;

use server_tests::Site;

const RECORDS: usize = 100_000;
const NAMES: [&str; 7] = ["validate", "compile", "import", "start", "get", "search", "million"];

fn main() -> ExitCode {
    let asked: Vec<_> = std::env::args().skip(1).collect();
    if let Some(unknown) = asked.iter().find(|name| !NAMES.contains(&name.as_str())) {
        eprintln!("there is no benchmark `{unknown}`; there are: {}", NAMES.join(", "));
        return ExitCode::from(2);
    }
    let wants = |name: &str| asked.iter().any(|it| it == name) || (asked.is_empty() && name != "million");
    if wants("validate") {
        validate::run();
    }
    if wants("compile") {
        compile::run();
    }
    if ["import", "start", "get", "search", "million"].into_iter().any(wants) {
        let (site, seconds) = import::ours(RECORDS);
        if wants("import") {
            import::compare(&site, RECORDS, seconds);
        }
        if wants("start") {
            serve::start_up(&site);
        }
        if wants("get") {
            serve::get(&site);
        }
        let query_time = (wants("search") || wants("million")).then(|| search::run(&site));
        if let Some(query_time) = query_time.filter(|_| wants("million")) {
            let (larger, longer) = import::ours(10 * RECORDS);
            let slower = search::run(&larger) / query_time;
            println!(
                "with ten times the records: {:.1}× the time to import, {slower:.1}× for one word",
                longer / seconds
            );
        }
    }
    ExitCode::SUCCESS
}

/// The example repository, which is built beside this program.
fn site() -> Site {
    Site::new(std::env::current_exe().unwrap().with_file_name("repository")).with("REPOSITORY_LOG", "warn")
}

/// Each round has our rate and the rival's, taken one after the other, so a busy spell of the machine slows both.
/// This prints the round whose ratio is the median, and the bounds of the middle half.
fn compare(work: &str, rival: &str, rounds: impl Iterator<Item = (f64, f64)>) {
    let mut rounds: Vec<_> = rounds.map(|(ours, theirs)| (ours / theirs, ours, theirs)).collect();
    rounds.sort_by(|one, other| one.0.total_cmp(&other.0));
    let [(low, ..), (ratio, ours, theirs), (high, ..)] = [1, 2, 3].map(|quarter| rounds[rounds.len() * quarter / 4]);
    println!("{work}: {ours:.0}/s beside {theirs:.0}/s for {rival}: {ratio:.2}× ({low:.2} to {high:.2})");
}

fn median(mut figures: Vec<f64>) -> f64 {
    figures.sort_by(f64::total_cmp);
    figures[figures.len() / 2]
}

fn float(count: usize) -> f64 {
    u32::try_from(count).unwrap().into()
}

/// The most memory that a running process has held, in MB.
fn peak_megabytes(process: u32) -> Option<f64> {
    server_tests::memory(process).map(|memory| megabytes(memory.peak))
}

fn megabytes(bytes: u64) -> f64 {
    f64::from(u32::try_from(bytes / 1000).unwrap()) / 1000.0
}
