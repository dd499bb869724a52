//! A repository with a working tree, driven by the `git` program.

use std::path::Path;
use std::process::Command;
use std::sync::Arc;

use tempfile::TempDir;

#[derive(Clone)]
pub struct Git(Arc<TempDir>);

impl Git {
    pub(super) fn init() -> Self {
        let git = Self(Arc::new(TempDir::new().unwrap()));
        git.run(&["init", "--initial-branch", "main"]);
        git
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    /// Its output, or `None` if git fails.
    pub(super) fn attempt(&self, arguments: &[&str]) -> Option<Vec<u8>> {
        let mut git = Command::new("git");
        git.env_clear().envs(std::env::var_os("PATH").map(|path| ("PATH", path))).env("GIT_CONFIG_NOSYSTEM", "1");
        git.args(["-c", "user.name=Project bot", "-c", "user.email=bot@example.org", "-c", "gc.auto=0"]);
        let output = git.args(arguments).current_dir(self.path()).output().unwrap();
        output.status.success().then_some(output.stdout)
    }

    pub(super) fn text(&self, arguments: &[&str]) -> Option<String> {
        Some(String::from_utf8(self.attempt(arguments)?).unwrap().trim_end().to_owned())
    }

    #[track_caller]
    pub fn run(&self, arguments: &[&str]) -> String {
        self.text(arguments).unwrap_or_else(|| panic!("git {arguments:?} failed"))
    }

    pub fn write(&self, path: &str, content: impl AsRef<[u8]>) {
        let path = self.path().join(path);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }

    pub fn read(&self, path: &str) -> String {
        std::fs::read_to_string(self.path().join(path)).unwrap()
    }

    /// Commits the working tree.
    pub fn commit(&self) {
        self.run(&["add", "--all"]);
        self.run(&["commit", "--allow-empty", "--message", "Edit by someone else"]);
    }

    pub fn head(&self) -> String {
        self.run(&["rev-parse", "HEAD"])
    }
}
