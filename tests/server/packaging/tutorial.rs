//! Follows the tutorial, with the library from a git URL.

use std::fs;
use std::path::Path;

use server_tests::Site;
use tempfile::TempDir;

use crate::outside::{GIT_URL, built, command, install, succeed, use_our_versions};

const TUTORIAL: &str = include_str!("../../../docs/tutorial.md");

/// The code blocks of one language.
fn blocks(language: &str) -> Vec<&'static str> {
    let fenced = TUTORIAL.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'));
    fenced.filter(|(info, _)| info.starts_with(language)).map(|(_, code)| code).collect()
}

#[test]
fn each_step_prints_what_the_page_says() {
    let folder = TempDir::new().unwrap();
    let site = Site::new(built("soil")).with_database(None);
    let shell = |folder: &Path, script: &str| {
        let mut bash = command("bash", folder);
        bash.env("REPOSITORY_DATA", site.path().join("data")).env("no_proxy", "127.0.0.1");
        succeed(bash.args(["-euo", "pipefail", "-c", script]))
    };
    let [_install, new, serve, steps @ ..] = &blocks("sh")[..] else { panic!("the tutorial has too few steps") };

    install(folder.path(), &["--git", &GIT_URL, "model-runtime"]);
    shell(folder.path(), new);
    let user = folder.path().join("soil");
    assert!(fs::read_to_string(user.join("Cargo.toml")).unwrap().contains(&format!("git = \"{}\"", *GIT_URL)));
    use_our_versions(&user);
    fs::write(user.join("src/main.rs"), blocks("rust")[0]).unwrap();

    // The same command, on a free port.
    assert_eq!(*serve, "cargo run -- serve\n");
    shell(&user, "cargo build");
    let server = site.serve(&[]);
    let printed = shell(&user, &steps.concat().replace("http://127.0.0.1:5000", &server.url));
    assert_eq!(printed, blocks("text").concat());
}
