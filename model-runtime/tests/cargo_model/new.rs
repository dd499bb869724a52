//! `cargo model new`.

use std::fs;
use std::path::Path;

use tempfile::TempDir;

use crate::{PROGRAM, run};

fn dependency(folder: &Path) -> String {
    let manifest = fs::read_to_string(folder.join("Cargo.toml")).unwrap();
    manifest.lines().find(|line| line.starts_with("model-runtime")).unwrap().to_owned()
}

#[test]
fn it_runs_alone_and_as_cargo_runs_it_and_takes_the_library_that_it_was_built_from() {
    let folder = TempDir::new().unwrap();
    let library = Path::new(env!("CARGO_MANIFEST_DIR")).canonicalize().unwrap();
    for (arguments, made) in [(&["new", "model"][..], "model"), (&["model", "new", "sites/my-soil"], "sites/my-soil")] {
        let run = run(PROGRAM, folder.path(), arguments);
        assert!(run.code == 0 && run.out.contains(&format!("cd {made}\n")), "{run:?}");
        let expected = format!(r#"model-runtime = {{ path = "{}", features = ["server"] }}"#, library.display());
        assert_eq!(dependency(&folder.path().join(made)), expected);
    }
}

#[test]
fn options_name_another_source() {
    let folder = TempDir::new().unwrap();
    run(PROGRAM, folder.path(), &["new", "a", "--git", "file:///srv/a \"b\"", "--rev", "v1"]);
    let expected = r#"model-runtime = { git = "file:///srv/a \"b\"", rev = "v1", features = ["server"] }"#;
    assert_eq!(dependency(&folder.path().join("a")), expected);

    let library = folder.path().canonicalize().unwrap().join("checkout/model-runtime");
    fs::create_dir_all(&library).unwrap();
    fs::write(library.join("Cargo.toml"), "package.name = 'model-runtime'").unwrap();
    run(PROGRAM, folder.path(), &["new", "b", "--path", "checkout"]);
    assert!(dependency(&folder.path().join("b")).contains(&format!("path = \"{}\"", library.display())));
}

#[test]
fn an_installed_program_takes_the_library_from_where_it_came() {
    let root = TempDir::new_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    let program = root.path().join("bin/cargo-model");
    fs::create_dir(root.path().join("bin")).unwrap();
    fs::hard_link(PROGRAM, &program).unwrap();
    let version = env!("CARGO_PKG_VERSION");
    for (name, source, expected) in [
        ("a", "git+file:///srv/lib?branch=fix%2Fone#0a1b", r#"git = "file:///srv/lib", branch = "fix/one","#.into()),
        ("b", "registry+file:///srv/crates.io-index", format!(r#"version = "{version}","#)),
    ] {
        let installed = format!("[v1]\n\"model-runtime {version} ({source})\" = [\"cargo-model\"]");
        fs::write(root.path().join(".crates.toml"), installed).unwrap();
        let run = run(&program, root.path(), &["new", name]);
        assert!(dependency(&root.path().join(name)).contains(&expected), "{run:?}");
    }
}

#[test]
fn a_mistake_is_named_and_changes_nothing() {
    let folder = TempDir::new().unwrap();
    fs::create_dir(folder.path().join("there")).unwrap();
    for (arguments, cause) in [
        (&["there"][..], "`there` exists already"),
        (&["my soil"], "ASCII letters, digits"),
        (&["2024"], "starting with a letter"),
        (&["."], "starting with a letter"),
        (&["fn"], "a keyword"),
        (&["model-runtime"], "has that name already"),
        (&["a", "--path", "there"], "`there` does not hold model-runtime"),
        (&["a", "--git", "there"], "`there` is not a URL"),
    ] {
        let run = run(PROGRAM, folder.path(), &[&["new"], arguments].concat());
        assert!(run.code == 2 && run.err.contains(cause), "{run:?}");
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    assert_eq!(fs::read_dir(folder.path().join("there")).unwrap().count(), 0);
}
