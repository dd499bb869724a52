//! Builds outside the checkout, which share its target folder and its versions of the dependencies.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::{env, fs};

use model_tests::root;

/// A git repository of the project as it is on disk. The same files give the same commit, so cargo rebuilds nothing.
pub static GIT_URL: LazyLock<String> = LazyLock::new(|| {
    let repository = scratch().join("library.git");
    let _ = fs::remove_dir_all(&repository);
    let git = |arguments: &[&str]| {
        let mut git = command("git", &root());
        git.args(["-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"]);
        git.envs(["GIT_AUTHOR_DATE", "GIT_COMMITTER_DATE"].map(|name| (name, "2020-01-01T00:00:00Z")));
        succeed(git.env("GIT_DIR", &repository).env_remove("GIT_INDEX_FILE").args(arguments))
    };
    git(&["init", "--bare"]);
    git(&["--work-tree=.", "add", "."]);
    git(&["--work-tree=.", "commit", "--message", "The library"]);
    format!("file://{}", repository.display())
});

pub fn scratch() -> &'static Path {
    Path::new(env!("CARGO_TARGET_TMPDIR"))
}

fn target() -> &'static Path {
    scratch().parent().unwrap()
}

/// A program that one of these builds has made.
pub fn built(name: &str) -> PathBuf {
    target().join("debug").join(name)
}

/// A command in `folder`, for which `cargo model` is the one that [`install`] has put there or beside it.
pub fn command(program: &str, folder: &Path) -> Command {
    let mut command = Command::new(program);
    // Build scripts watch these, and would run again.
    let is_of_this_package = |name: &String| name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_");
    for name in env::vars_os().filter_map(|(name, _)| name.into_string().ok()).filter(is_of_this_package) {
        command.env_remove(name);
    }
    // Cargo looks for subcommands in its own `bin` first, unless that is on the path.
    let home = env::var_os("CARGO_HOME").map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(".cargo")));
    let (tools, others) = (folder.ancestors().take(2).map(|it| it.join("tools/bin")), env::var_os("PATH").unwrap());
    let path = tools.chain(env::split_paths(&others)).chain(home.map(|home| home.join("bin")));
    command.env("PATH", env::join_paths(path).unwrap());
    command.current_dir(folder).env("CARGO_TARGET_DIR", target()).stdin(Stdio::null());
    command
}

/// Runs a command that must succeed, and returns its output.
#[track_caller]
pub fn succeed(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}\n{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Installs `cargo model` into `folder/tools`.
pub fn install(folder: &Path, source: &[&str]) {
    let mut cargo = command("cargo", folder);
    cargo.args(["install", "--features", "tools", "--locked", "--debug", "--root", "tools"]).args(source);
    succeed(cargo.args(["--config", r#"profile.dev.package."*".debug = false"#]));
}

pub fn use_our_versions(user: &Path) {
    fs::copy(root().join("Cargo.lock"), user.join("Cargo.lock")).unwrap();
}
