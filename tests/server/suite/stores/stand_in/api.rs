//! GitLab's routes for a project, its commits, its tree and its files.

use std::collections::BTreeMap;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde_json::{Value, json};

use super::{Git, OLD_PROJECT, PROJECT, READ_ONLY_TOKEN, Reply, Request, TOKEN};

pub(super) fn answer(request: &Request, git: &Git, site: &str) -> Reply {
    let (segments, query) = (request.segments(), request.query());
    let segments: Vec<_> = segments.iter().map(String::as_str).collect();
    let ["api", "v4", "projects", project, route @ ..] = &segments[..] else { return no_route() };
    let token = request.token.as_deref();
    if token.is_some_and(|token| ![TOKEN, READ_ONLY_TOKEN].contains(&token)) {
        return Reply::error(401, "401 Unauthorized");
    }
    // The project is private, and so does not exist for a stranger.
    if token.is_none() || !["7", PROJECT, OLD_PROJECT].contains(project) {
        return Reply::error(404, "404 Project Not Found");
    }
    let address = format!("{site}{}", request.path());
    match (request.method.as_str(), route) {
        ("GET", _) if *project == OLD_PROJECT => {
            let target = request.target.replace(&OLD_PROJECT.replace('/', "%2F"), "7");
            Reply::text(301, "This resource has been moved permanently").with("Location", &format!("{site}{target}"))
        }
        _ if *project == OLD_PROJECT => Reply::error(405, "Non GET methods are not allowed for moved projects"),
        ("GET", []) => {
            Reply::json(200, &json!({ "id": 7, "path_with_namespace": PROJECT, "empty_repo": is_empty(git) }))
        }
        ("GET", ["repository", "commits"]) => {
            by_offset(&commits(git, query.get("ref_name").map_or("main", String::as_str)), &address, query)
        }
        ("GET", ["repository", "tree"]) => tree(git, &address, query),
        ("GET", ["repository", "files", path]) => match query.get("ref") {
            Some(revision) => file(git, path, revision).unwrap_or_else(|| Reply::error(404, "404 File Not Found")),
            None => Reply::json(400, &json!({ "error": "ref is missing, ref is empty" })),
        },
        ("POST", ["repository", "commits"]) if token == Some(TOKEN) => commit(git, &request.body),
        ("POST", ["repository", "commits"]) => {
            Reply::error(403, "403 Forbidden - You are not allowed to push into this branch")
        }
        _ => no_route(),
    }
}

fn no_route() -> Reply {
    Reply::json(404, &json!({ "error": "404 Not Found" }))
}

fn is_empty(git: &Git) -> bool {
    git.attempt(&["rev-parse", "--verify", "HEAD"]).is_none()
}

/// Newest first. An unknown revision has none.
fn commits(git: &Git, revisions: &str) -> Vec<Value> {
    let format = "--format=%H%x1f%P%x1f%an%x1f%ae%x1f%cn%x1f%ce%x1f%cI%x1f%s%x1f%B";
    let log = git.text(&["log", "-z", format, revisions, "--"]).unwrap_or_default();
    let commit = |text: &str| {
        let it: Vec<_> = text.split('\x1f').collect();
        json!({
            "id": it[0], "short_id": it[0][..8], "parent_ids": it[1].split_whitespace().collect::<Vec<_>>(),
            "author_name": it[2], "author_email": it[3], "committer_name": it[4], "committer_email": it[5],
            "committed_date": it[6], "title": it[7], "message": it[8],
        })
    };
    log.split_terminator('\0').map(commit).collect()
}

fn tree(git: &Git, address: &str, mut query: BTreeMap<String, String>) -> Reply {
    let folder = query.get("path").map_or_else(|| "./".to_owned(), |path| format!("{path}/"));
    let depth = if query.get("recursive").is_some_and(|it| it.eq_ignore_ascii_case("true")) { "-rtz" } else { "-z" };
    let listing = git.text(&["ls-tree", depth, query.get("ref").map_or("main", String::as_str), &folder]);
    let entry = |line: &str| {
        let (facts, path) = line.split_once('\t').filter(|(_, path)| format!("{path}/") != folder)?;
        let facts: Vec<_> = facts.split(' ').collect();
        Some(
            json!({ "id": facts[2], "name": path.rsplit('/').next(), "type": facts[1], "path": path, "mode": facts[0] }),
        )
    };
    let mut entries: Vec<_> = listing.unwrap_or_default().split_terminator('\0').filter_map(entry).collect();
    entries.sort_by_key(|entry| entry["type"] != "tree");
    if entries.is_empty() {
        return Reply::error(404, "404 Tree Not Found");
    }
    if query.get("pagination").is_none_or(|mode| mode != "keyset") {
        return by_offset(&entries, address, query);
    }
    let after = query.get("page_token").and_then(|token| entries.iter().position(|entry| entry["path"] == **token));
    let rest = &entries[after.map_or(0, |position| position + 1)..];
    let page = &rest[..rest.len().min(page_size(&query))];
    let reply = Reply::json(200, &json!(page));
    if page.len() == rest.len() {
        return reply;
    }
    query.insert("page_token".to_owned(), page[page.len() - 1]["path"].as_str().unwrap().to_owned());
    reply.with("Link", &next_link(address, &query))
}

fn page_size(query: &BTreeMap<String, String>) -> usize {
    query.get("per_page").map_or(20, |size| size.parse().unwrap()).min(100)
}

fn by_offset(items: &[Value], address: &str, mut query: BTreeMap<String, String>) -> Reply {
    let (size, page) = (page_size(&query), query.get("page").map_or(1, |page| page.parse::<usize>().unwrap()));
    let reply = Reply::json(200, &json!(items.chunks(size).nth(page - 1).unwrap_or_default()));
    let reply = reply.with("X-Page", &page.to_string()).with("X-Per-Page", &size.to_string());
    if items.len() <= page * size {
        return reply;
    }
    query.insert("page".to_owned(), (page + 1).to_string());
    reply.with("X-Next-Page", &query["page"]).with("Link", &next_link(address, &query))
}

fn next_link(address: &str, query: &BTreeMap<String, String>) -> String {
    format!(
        "<{address}?{}>; rel=\"next\"",
        form_urlencoded::Serializer::new(String::new()).extend_pairs(query).finish()
    )
}

fn last_commit(git: &Git, path: &str, revision: &str) -> Option<String> {
    git.text(&["log", "-1", "--format=%H", revision, "--", path])
}

fn file(git: &Git, path: &str, revision: &str) -> Option<Reply> {
    let name = format!("{revision}:{path}");
    let bytes = git.attempt(&["cat-file", "blob", &name])?;
    let file = json!({
        "file_name": path.rsplit('/').next(), "file_path": path, "ref": revision, "size": bytes.len(),
        "encoding": "base64", "content": BASE64_STANDARD.encode(&bytes),
        "blob_id": git.text(&["rev-parse", &name]), "last_commit_id": last_commit(git, path, revision),
    });
    Some(Reply::json(200, &file))
}

fn commit(git: &Git, request: &Value) -> Reply {
    let (Some(branch), Some(message), Some(actions)) =
        (request["branch"].as_str(), request["commit_message"].as_str(), request["actions"].as_array())
    else {
        return Reply::json(400, &json!({ "error": "branch, commit_message or actions is missing" }));
    };
    if is_empty(git) {
        git.run(&["symbolic-ref", "HEAD", &format!("refs/heads/{branch}")]);
    } else if git.attempt(&["switch", branch]).is_none() {
        return Reply::error(400, "You can only create or edit files when you are on a branch");
    }
    if let Some(fault) = actions.iter().find_map(|action| fault_of(git, action)) {
        return Reply::error(400, &fault);
    }
    for action in actions {
        git.write(action["file_path"].as_str().unwrap(), action["content"].as_str().unwrap());
    }
    let name = request["author_name"].as_str().unwrap_or("Project bot");
    let author = format!("--author={name} <{}>", request["author_email"].as_str().unwrap_or("bot@example.org"));
    git.run(&["add", "--all"]);
    git.run(&["commit", "--allow-empty", "--cleanup=verbatim", &author, "--message", message]);
    Reply::json(201, &commits(git, "HEAD")[0])
}

fn fault_of(git: &Git, action: &Value) -> Option<String> {
    let path = action["file_path"].as_str().unwrap();
    let is_stale = || action["last_commit_id"].as_str().is_some_and(|id| last_commit(git, path, "HEAD").unwrap() != id);
    Some(match (action["action"].as_str().unwrap(), git.path().join(path).exists()) {
        _ if path.split('/').any(|part| ["", ".", ".."].contains(&part)) => {
            "Path cannot include directory traversal".into()
        }
        ("create", true) => "A file with this name already exists".into(),
        ("update", false) => "A file with this name doesn't exist".into(),
        ("update", true) if is_stale() => format!("The file has changed since you started editing it: {path}"),
        ("create" | "update", _) => return None,
        (other, _) => format!("The stand-in has no action `{other}`"),
    })
}
