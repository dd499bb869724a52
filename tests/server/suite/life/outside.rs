//! A crate outside the workspace, which depends on `model-runtime` alone, by git URL.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use model_tests::root;

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

#[track_caller]
fn succeed(output: &Output) -> String {
    assert!(output.status.success(), "{}", text(&output.stderr));
    text(&output.stdout)
}

/// Commits the library as it is on disk. Unchanged sources give the same commit, so cargo rebuilds nothing.
fn publish_library(repository: &Path) {
    let _ = std::fs::remove_dir_all(repository);
    let git = |arguments: &[&str]| {
        let mut git = Command::new("git");
        git.args(["-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"]);
        git.envs(["GIT_AUTHOR_DATE", "GIT_COMMITTER_DATE"].map(|name| (name, "2020-01-01T00:00:00Z")));
        succeed(
            &git.env("GIT_DIR", repository)
                .env_remove("GIT_INDEX_FILE")
                .current_dir(root())
                .args(arguments)
                .output()
                .unwrap(),
        )
    };
    git(&["init", "--bare"]);
    git(&["--work-tree=.", "add", "Cargo.toml", "docs", "model-macros", "model-runtime"]);
    git(&["--work-tree=.", "commit", "--message", "The library"]);
}

/// Lays out the crate, with the workspace's versions and profiles, so that it shares what they have built.
fn outside_crate(folder: &Path) -> PathBuf {
    let (library, user) = (folder.join("library.git"), folder.join("user"));
    std::fs::create_dir_all(user.join("src/bin")).unwrap();
    publish_library(&library);
    let workspace = std::fs::read_to_string(root().join("Cargo.toml")).unwrap();
    let manifest = format!(
        "[workspace]\n[package]\nname = 'outside'\nedition = '2024'\n[dependencies]\nmodel-runtime.git = 'file://{}'\n{}",
        library.display(),
        &workspace[workspace.find("[profile.").unwrap()..]
    );
    std::fs::write(user.join("Cargo.toml"), manifest).unwrap();
    std::fs::copy(root().join("Cargo.lock"), user.join("Cargo.lock")).unwrap();
    std::fs::write(user.join("src/main.rs"), include_str!("outside/main.rs")).unwrap();
    std::fs::write(user.join("src/bin/mistake.rs"), include_str!("outside/mistake.rs")).unwrap();
    user
}

#[test]
fn it_builds_light_and_cannot_publish_without_drafts() {
    let scratch = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let user = outside_crate(&scratch.join("outside"));
    let cargo = |arguments: &str| {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(arguments.split(' ')).current_dir(&user).env("CARGO_TARGET_DIR", scratch.parent().unwrap());
        cargo.output().unwrap()
    };

    let tree = succeed(&cargo("tree --edges normal,build --prefix none"));
    let is_heavy = |name: &&str| ["tokio", "cc", "cmake"].contains(name) || name.ends_with("-sys");
    assert_eq!(tree.lines().filter_map(|line| line.split(' ').next()).find(is_heavy), None);
    assert_eq!(succeed(&cargo("run --bin outside")), "summary\nissued\ncreators\n");

    let check =
        text(&cargo("check --quiet --bin mistake --features model-runtime/server --message-format short").stderr);
    let errors: Vec<_> = check.lines().filter(|line| line.starts_with("src/bin/mistake.rs")).collect();
    assert!(
        matches!(errors[..], [error] if error.contains("the model `Log` does not have the preset `Drafts`")),
        "{check}"
    );
}
