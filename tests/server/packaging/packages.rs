//! From `cargo package` to a published record.

use std::fs;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::PathBuf;

use model_tests::root;
use serde_json::json;
use server_tests::Site;

use crate::outside::{built, command, install, scratch, succeed, use_our_versions};

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// A folder outside the checkout that holds both packages. Its path stays the same, or each run would leave a build behind.
fn unpacked() -> PathBuf {
    let checkout = BuildHasherDefault::<DefaultHasher>::default().hash_one(scratch());
    let folder = std::env::temp_dir().join(format!("model-runtime-packages-{checkout:x}"));
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir(&folder).unwrap();

    // Verifying is building them, which follows with more features.
    let arguments = "package -p model-macros -p model-runtime --locked --allow-dirty --no-verify --target-dir";
    let output = command("cargo", &root()).args(arguments.split(' ')).arg(&folder).output().unwrap();
    let log = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{log}");
    // The project has no address yet.
    assert!(log.lines().all(|line| !line.starts_with("warning: ") || line.contains("homepage or repository")), "{log}");

    for name in ["model-macros", "model-runtime"] {
        // With the archive's own fixed dates, cargo would not see that a file has changed.
        succeed(command("tar", &folder).args(["-xmf", &format!("package/{name}-{VERSION}.crate")]));
        let file = |path: &str| fs::read_to_string(folder.join(format!("{name}-{VERSION}/{path}"))).unwrap();
        assert!(file("LICENSE").starts_with("MIT License") && file("README.md").starts_with(&format!("# {name}\n")));
    }
    folder
}

#[test]
fn a_new_crate_serves_and_publishes_and_so_do_converted_types() {
    let folder = unpacked();
    let patch = format!("patch.crates-io.model-macros.path = 'model-macros-{VERSION}'");
    install(&folder, &["--path", &format!("model-runtime-{VERSION}"), "--config", &patch]);
    succeed(command("cargo", &folder).args(["model", "new", "from-packages"]));
    let user = folder.join("from-packages");
    use_our_versions(&user);
    let build = command("cargo", &user).arg("build").output().unwrap();
    let log = String::from_utf8_lossy(&build.stderr);
    assert!(build.status.success() && !log.contains("warning"), "{log}");
    let tree = succeed(command("cargo", &user).args(["tree", "--prefix", "none"]));
    for name in ["model-macros", "model-runtime"] {
        assert!(tree.contains(&format!("{name}-{VERSION})")), "{tree}");
    }
    succeed(command("cargo", &user).args(["fmt", "--check"]));

    let site = Site::new(built("from-packages")).with_database(None);
    let mut server = site.serve(&["--demo"]);
    let invitation = server.line();
    let client = server.client(invitation.split_whitespace().last().unwrap());
    let metadata = json!({ "title": "Peat cores", "issued": "2023", "creators": ["Example Soil Laboratory"] });
    let draft = client.post("/api/datasets", &json!({ "metadata": metadata })).expect(201);
    client.act(&draft, "publish").expect(202);
    let found = server.anonymous().get("/api/datasets?q=peat").expect(200);
    assert_eq!(found["hits"]["hits"][0]["metadata"], metadata);
    assert!(server.anonymous().get("/datasets/sample").text().contains("Soil moisture in a test plot"));

    crate::moved::serve_converted_types(&user);
    fs::remove_dir_all(folder).unwrap();
}
