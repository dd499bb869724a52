//! `cargo model new`.

mod library;

use std::path::{Path, PathBuf};
use std::{fs, io};

use clap::Args;

use self::library::Library;
use crate::{Failure, KEYWORDS, is_among};

const FILES: [(&str, &str); 5] = [
    // Under their real names, cargo and git would take these two for our own.
    ("Cargo.toml", include_str!("template/manifest.toml")),
    (".gitignore", include_str!("template/gitignore")),
    ("README.md", include_str!("template/README.md")),
    ("src/main.rs", include_str!("template/main.rs")),
    ("src/demo.jsonl", include_str!("template/demo.jsonl")),
];

/// Rust's own crates, the folders that cargo makes beside a binary, and the library.
const TAKEN: &str = "alloc core proc_macro std test build deps examples incremental model_macros model_runtime";

#[derive(Args)]
pub struct New {
    /// The crate's name, or a path that ends in it
    name: PathBuf,
    /// Take model-runtime from this git repository [default: from where this program was installed]
    #[arg(long, value_name = "URL", conflicts_with = "path")]
    git: Option<String>,
    /// The commit or tag to take with --git
    #[arg(long, requires = "git")]
    rev: Option<String>,
    /// Take model-runtime from this folder: a checkout, or an unpacked package
    #[arg(long, value_name = "DIR")]
    path: Option<PathBuf>,
}

impl New {
    pub fn run(self) -> Result<String, Failure> {
        let (folder, shown) = (&self.name, self.name.display());
        let name = folder.file_name().unwrap_or_default().to_string_lossy();
        check_name(&name).map_err(|cause| Failure::Usage(format!("`{shown}` cannot name a crate: {cause}")))?;
        let library = match (self.git, self.path) {
            (Some(url), _) => Library::git(&url, self.rev.map(|rev| ("rev".to_owned(), rev))),
            (_, Some(path)) => Library::folder(&path),
            _ => Library::of_this_program(),
        }
        .map_err(Failure::Usage)?;

        let cannot = |error: io::Error| Failure::Usage(format!("cannot make `{shown}`: {error}"));
        folder.parent().map_or(Ok(()), fs::create_dir_all).map_err(cannot)?;
        fs::create_dir(folder).map_err(|error| match error.kind() {
            io::ErrorKind::AlreadyExists => Failure::Usage(format!("`{shown}` exists already; choose another name")),
            _ => cannot(error),
        })?;
        fill(folder, &name, &library).inspect_err(|_| drop(fs::remove_dir_all(folder))).map_err(cannot)?;
        Ok(format!(
            "Made `{name}`, with model-runtime from {library}.\n\n    cd {shown}\n    cargo run -- serve --demo\n"
        ))
    }
}

fn check_name(name: &str) -> Result<(), &'static str> {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "-_".contains(letter);
    if !name.starts_with(|first: char| first.is_ascii_alphabetic()) || name.len() > 64 || !name.chars().all(is_plain) {
        Err("write up to 64 ASCII letters, digits, `-` and `_`, starting with a letter")
    } else if is_among(KEYWORDS, name) || name == "Self" {
        Err("it is a keyword of Rust")
    } else if is_among(TAKEN, &name.replace('-', "_")) {
        Err("Rust, cargo or the library has that name already")
    } else {
        Ok(())
    }
}

fn fill(folder: &Path, name: &str, library: &Library) -> io::Result<()> {
    fs::create_dir(folder.join("src"))?;
    FILES.iter().try_for_each(|(path, template)| {
        fs::write(folder.join(path), template.replace("{name}", name).replace("# {library}", &library.dependency()))
    })
}
