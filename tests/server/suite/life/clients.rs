//! The stock clients of InvenioRDM, unmodified, against the example.

use super::{World, run_python};

/// Each script ends with two published versions, of which the first has been edited.
fn run(script: &str) {
    let World { server, site, token, anonymous, .. } = &World::example();
    let script = model_tests::root().join("tests/python").join(script);
    let metadata = server_tests::metadata("First").to_string();
    run_python(&[script.to_str().unwrap(), &server.url, token, &metadata, site.path().to_str().unwrap()]);

    let page = anonymous.get("/api/records?allversions=true&sort=oldest").expect(200);
    let titles: Vec<_> = page["hits"]["hits"].as_array().unwrap().iter().map(|hit| &hit["metadata"]["title"]).collect();
    assert_eq!(titles, ["Edited", "Second"]);
}

#[test]
fn inveniordm_py_does_the_whole_life_cycle() {
    run("with_inveniordm_py.py");
}

#[test]
fn nrp_cmd_does_the_whole_life_cycle() {
    run("with_nrp_cmd.py");
}
