//! Communities, their members and their reviews.

mod invitations;
mod members;
mod policies;
mod review;

use serde_json::{Value, json};
use server_tests::{Client, Server, Site, metadata};

/// A running site with the community `soil`, which `olga` owns, and the depositor `dana`.
pub(crate) struct World {
    pub(crate) server: Server,
    pub(crate) site: Site,
    pub(crate) olga: Client,
    pub(crate) dana: Client,
}

impl World {
    pub(crate) fn new() -> Self {
        Self::on(crate::site())
    }

    pub(crate) fn on(site: Site) -> Self {
        let server = site.serve(&[]);
        let [olga, dana] = ["olga", "dana"].map(|name| server.client(&site.token(name, &[])));
        olga.post("/api/communities", &json!({ "slug": "soil", "metadata": { "title": "Soil Science" } })).expect(201);
        Self { server, site, olga, dana }
    }

    pub(crate) fn user(&self, name: &str, roles: &[&str]) -> Client {
        self.server.client(&self.site.token(name, roles))
    }

    pub(crate) fn invite(&self, name: &str, role: &str) {
        self.olga.post("/api/communities/soil/invitations", &change("username", name, role)).expect(204);
    }

    /// A new user, who is invited and accepts.
    pub(crate) fn member(&self, name: &str, role: &str) -> Client {
        let user = self.user(name, &[]);
        self.invite(name, role);
        act(&user, &open_request(&user), "accept");
        user
    }

    /// Makes all the users with a site role curators, which sends nothing.
    pub(crate) fn add_curators(&self, group: &str) {
        self.olga.post("/api/communities/soil/members", &change("group", group, "curator")).expect(204);
    }

    /// A draft of `dana`'s that is meant for a community. Returns its path.
    pub(crate) fn draft_for(&self, community: &str, envelope: &Value) -> String {
        let draft = self.dana.post("/api/records", envelope).expect(201);
        let path = format!("/api/records/{}/draft", draft["id"].as_str().unwrap());
        self.dana.put(&format!("{path}/review"), &choice(community)).expect(200);
        path
    }

    /// Submits a new draft to `soil`. Returns its path and the request.
    pub(crate) fn submit(&self, title: &str) -> (String, Value) {
        let path = self.draft_for("soil", &json!({ "metadata": metadata(title) }));
        let request = self.dana.post(&format!("{path}/actions/submit-review"), &json!({})).expect(202);
        (path, request)
    }
}

pub(crate) fn choice(community: &str) -> Value {
    json!({ "receiver": { "community": community }, "type": "community-submission" })
}

pub(crate) fn change(kind: &str, id: &str, role: &str) -> Value {
    json!({ "members": [{ "type": kind, "id": id }], "role": role })
}

pub(crate) fn remark(html: &str) -> Value {
    json!({ "payload": { "content": html, "format": "html" } })
}

pub(crate) fn path(request: &Value, rest: &str) -> String {
    format!("/api/requests/{}{rest}", request["id"].as_str().unwrap())
}

#[track_caller]
pub(crate) fn act(who: &Client, request: &Value, action: &str) -> Value {
    who.post(&path(request, &format!("/actions/{action}")), &json!({})).expect(200)
}

pub(crate) fn open_request(who: &Client) -> Value {
    who.get("/api/user/requests?is_open=true").expect(200)["hits"]["hits"][0].clone()
}

/// The total of a list, which must also be the number of its hits.
#[track_caller]
fn total(who: &Client, path: &str) -> usize {
    let hits = &who.get(path).expect(200)["hits"];
    let count = hits["hits"].as_array().unwrap().len();
    assert_eq!(hits["total"], count, "{path}");
    count
}

fn fields(answer: &Value) -> Vec<&str> {
    answer["errors"].as_array().into_iter().flatten().map(|error| error["field"].as_str().unwrap()).collect()
}
