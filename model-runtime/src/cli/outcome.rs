//! How a command ends.

use std::io;
use std::process::ExitCode;

use crate::compose::BuildError;
use crate::records::Error;

pub(super) type Outcome = Result<(), Stop>;

#[derive(Debug)]
pub(super) enum Stop {
    /// Some input was refused, and the command has said which.
    Reported,
    Failed(Error),
    /// Whoever read our output has gone, as `head` does.
    OutputClosed,
}

impl Stop {
    pub(super) fn usage(message: impl Into<String>) -> Self {
        Self::Failed(Error::Setup(message.into()))
    }
}

pub(super) fn exit_code(outcome: Outcome) -> ExitCode {
    match outcome {
        Ok(()) | Err(Stop::OutputClosed) => ExitCode::SUCCESS,
        Err(Stop::Reported) => ExitCode::from(1),
        Err(Stop::Failed(error)) => {
            note!("error: {error}");
            ExitCode::from(if matches!(error, Error::Invalid(_) | Error::Refused(_) | Error::Stale(_)) { 1 } else { 2 })
        }
    }
}

/// `println!` that returns its error, where that one panics.
macro_rules! say {
    ($($text:tt)*) => {
        ::std::io::Write::write_fmt(&mut ::std::io::stdout(), format_args!("{}\n", format_args!($($text)*)))
    };
}

/// `eprintln!` that does not panic.
macro_rules! note {
    ($($text:tt)*) => {
        drop(::std::io::Write::write_fmt(&mut ::std::io::stderr(), format_args!("{}\n", format_args!($($text)*))))
    };
}

pub(super) use {note, say};

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl From<BuildError> for Stop {
    fn from(error: BuildError) -> Self {
        Self::Failed(error.into())
    }
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::BrokenPipe { Self::OutputClosed } else { Self::usage(error.to_string()) }
    }
}
