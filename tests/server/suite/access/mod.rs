//! Nothing opens by mistake: embargoes, partial input, changes from elsewhere, and removed records.

mod choice;
mod embargo;
mod machine;
mod partial;
mod races;
mod removal;
mod upgrade;

use serde_json::{Value, json};
use server_tests::{Client, Clock, Reply, Server, Site, metadata};

/// The example repository on a clock of its own, with a depositor and an administrator.
struct World {
    server: Server,
    site: Site,
    clock: Clock,
    owner: Client,
    admin: Client,
    anonymous: Client,
}

/// What an anonymous reader gets of a record.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Public {
    Nothing,
    Metadata,
    Everything,
}

impl World {
    fn new() -> Self {
        Self::on(crate::site())
    }

    fn on(site: Site) -> Self {
        let (site, clock) = Clock::of(site);
        let server = site.serve(&[]);
        let (owner, admin) = (site.token("owner", &[]), site.token("admin", &["admin"]));
        Self {
            owner: server.client(&owner),
            admin: server.client(&admin),
            anonymous: server.anonymous(),
            server,
            site,
            clock,
        }
    }

    /// Makes a draft with the file `data.txt` and with these top-level keys. Returns its id.
    fn draft(&self, keys: &Value) -> String {
        let id = self.owner.post("/api/records", &envelope(keys)).expect(201)["id"].as_str().unwrap().to_owned();
        self.upload(&id, "data.txt").expect(200);
        id
    }

    fn published(&self, keys: &Value) -> String {
        let id = self.draft(keys);
        self.publish(&id).expect(202);
        id
    }

    /// Uploads a file whose content is its key. Returns the first refusal, or the last answer.
    fn upload(&self, id: &str, key: &str) -> Reply {
        let files = format!("/api/records/{id}/draft/files");
        let announced = self.owner.post(&files, &json!([{ "key": key }]));
        if announced.status != 201 {
            return announced;
        }
        self.owner.send("PUT", &format!("{files}/{key}/content"), key).expect(200);
        self.owner.post(&format!("{files}/{key}/commit"), &json!({}))
    }

    #[track_caller]
    fn edit(&self, id: &str) -> Value {
        self.owner.post(&format!("/api/records/{id}/draft"), &json!({})).expect(201)
    }

    /// Sends complete metadata with these top-level keys.
    fn put(&self, id: &str, keys: &Value) -> Reply {
        self.owner.put(&format!("/api/records/{id}/draft"), &envelope(keys))
    }

    fn publish(&self, id: &str) -> Reply {
        self.owner.post(&format!("/api/records/{id}/draft/actions/publish"), &json!({}))
    }

    /// Starts a new version that has the files of the latest one.
    fn next_version(&self, id: &str) -> String {
        let draft = self.owner.post(&format!("/api/records/{id}/versions"), &json!({})).expect(201);
        let next = draft["id"].as_str().unwrap();
        self.owner.post(&format!("/api/records/{next}/draft/actions/files-import"), &json!({})).expect(201);
        next.to_owned()
    }

    /// Loads the deposit form, and returns the fingerprint that its script would send.
    fn open_form(&self, id: &str) -> String {
        let page = self.owner.get(&format!("/uploads/records/{id}")).text().replace("&quot;", "\"");
        page.split_once(r#""fingerprint":""#).unwrap().1.split('"').next().unwrap().to_owned()
    }

    /// Presses a button of the form.
    fn press(&self, id: &str, fingerprint: &str, action: &str, changes: &Value) -> Value {
        let body = json!({ "action": action, "fingerprint": fingerprint, "changes": changes });
        self.owner.with("Accept", "application/json").post(&format!("/uploads/records/{id}"), &body).expect(200)
    }

    /// Asks the API, the landing page and the search, which must agree.
    #[track_caller]
    fn public(&self, id: &str) -> Public {
        let is_served = |path: String| self.anonymous.get(&path).status == 200;
        let is_shown = is_served(format!("/api/records/{id}"));
        assert_eq!(is_served(format!("/records/{id}")), is_shown, "the page of {id}");
        let found = self.anonymous.get(&format!("/api/records?allversions=1&q=id:%22{id}%22")).expect(200);
        assert_eq!(found["hits"]["total"], u8::from(is_shown), "the search for {id}");
        match (is_shown, is_served(format!("/api/records/{id}/files-archive"))) {
            (false, false) => Public::Nothing,
            (true, false) => Public::Metadata,
            (true, true) => Public::Everything,
            (false, true) => panic!("{id} is hidden, and its files are not"),
        }
    }
}

fn envelope(keys: &Value) -> Value {
    let mut envelope = keys.clone();
    envelope["metadata"] = metadata("Soil moisture");
    envelope
}

/// The fields that an answer's `errors` name.
fn fields(answer: &Value) -> Vec<&str> {
    answer["errors"].as_array().into_iter().flatten().map(|error| error["field"].as_str().unwrap()).collect()
}
