//! `cargo model`: starts a repository, and converts the types of oarepo-model.
//!
//! It exits with 0 if all is well, 1 if some input was refused, and 2 for wrong usage or set-up.

mod convert;
mod new;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

/// Starts a research-data repository, or moves one from oarepo-model.
#[derive(Parser)]
#[command(name = "cargo-model", bin_name = "cargo model", version)]
enum Command {
    /// Make a crate that serves a repository
    New(new::New),
    /// Print oarepo-model's type definitions as a Rust module
    Convert(convert::Convert),
}

/// Why a command did not do its work.
enum Failure {
    Refused(Vec<String>),
    Usage(String),
}

fn main() -> ExitCode {
    let mut arguments: Vec<_> = std::env::args_os().collect();
    // Cargo runs `cargo model new` as `cargo-model model new`.
    if arguments.get(1).is_some_and(|first| first == "model") {
        arguments.remove(1);
    }
    let outcome = match Command::parse_from(arguments) {
        Command::New(command) => command.run(),
        Command::Convert(command) => command.run(),
    };
    let (code, errors) = match outcome.and_then(|output| print(&output)) {
        Ok(()) => (0, Vec::new()),
        Err(Failure::Refused(errors)) => (1, errors),
        Err(Failure::Usage(error)) => (2, vec![error]),
    };
    for error in errors {
        report("error", &error);
    }
    ExitCode::from(code)
}

fn print(output: &str) -> Result<(), Failure> {
    match io::stdout().write_all(output.as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::Usage(format!("cannot write the output: {error}")))
        }
        _ => Ok(()),
    }
}

fn report(level: &str, message: &str) {
    let _ = writeln!(io::stderr(), "{level}: {}", printable(message));
}

/// Text on one line, with nothing in it that a terminal or a compiler would act on.
fn printable(text: &str) -> String {
    let is_plain = |letter: char| "\"'\\".contains(letter) || letter.escape_debug().len() == 1;
    text.chars()
        .map(|letter| if is_plain(letter) { letter.into() } else { letter.escape_debug().to_string() })
        .collect()
}

/// The words that Rust keeps for itself, in any edition.
const KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else enum extern false \
    final fn for gen if impl in let loop macro match mod move mut override priv pub ref return self static struct super \
    trait true try type typeof unsafe unsized use virtual where while yield";

fn is_among(words: &str, word: &str) -> bool {
    words.split(' ').any(|known| known == word)
}
