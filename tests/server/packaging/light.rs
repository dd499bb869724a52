//! A crate that depends on `model-runtime` alone, with no feature.

use std::fs;

use model_tests::root;
use tempfile::TempDir;

use crate::outside::{GIT_URL, command, succeed, use_our_versions};

#[test]
fn it_builds_light_and_cannot_publish_without_drafts() {
    let folder = TempDir::new().unwrap();
    let user = folder.path();
    // With the workspace's profiles, it shares what they have built.
    let workspace = fs::read_to_string(root().join("Cargo.toml")).unwrap();
    let manifest = format!(
        "[workspace]\n[package]\nname = 'outside'\nedition = '2024'\n[dependencies]\nmodel-runtime.git = '{}'\n{}",
        *GIT_URL,
        &workspace[workspace.find("[profile.").unwrap()..]
    );
    fs::write(user.join("Cargo.toml"), manifest).unwrap();
    use_our_versions(user);
    fs::create_dir_all(user.join("src/bin")).unwrap();
    fs::write(user.join("src/main.rs"), include_str!("light/main.rs")).unwrap();
    fs::write(user.join("src/bin/mistake.rs"), include_str!("light/mistake.rs")).unwrap();
    let cargo = |arguments: &str| {
        let mut cargo = command("cargo", user);
        cargo.args(arguments.split(' '));
        cargo
    };

    let tree = succeed(&mut cargo("tree --edges normal,build --prefix none"));
    let is_heavy = |name: &&str| ["tokio", "cc", "cmake"].contains(name) || name.ends_with("-sys");
    assert_eq!(tree.lines().filter_map(|line| line.split(' ').next()).find(is_heavy), None);
    assert_eq!(succeed(&mut cargo("run --bin outside")), "summary\nissued\ncreators\n");

    let mut check = cargo("check --quiet --bin mistake --features model-runtime/server --message-format short");
    let check = String::from_utf8(check.output().unwrap().stderr).unwrap();
    let errors: Vec<_> = check.lines().filter(|line| line.starts_with("src/bin/mistake.rs")).collect();
    assert!(
        matches!(errors[..], [error] if error.contains("the model `Log` does not have the preset `Drafts`")),
        "{check}"
    );
}
