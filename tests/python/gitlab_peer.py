"""Drives the GitLab stand-in with python-gitlab, through each call that the store relies on.

The arguments are its address, a token that may push, and one that may not.
"""

import json
import sys

import gitlab

url, token, read_only_token = sys.argv[1:]
PATH = "records/12/3a/123abc.json"


def project_for(token, name="polar/catalogue"):
    client = gitlab.Gitlab(url, private_token=token)
    client.session.trust_env = False
    return client.projects.get(name)


def commit(project, actions, branch="main"):
    return project.commits.create({"branch": branch, "commit_message": "From Python\n\nWhy", "actions": actions})


def action(kind, path, **more):
    return {"action": kind, "file_path": path, "content": json.dumps({"metadata": {"title": "From Python"}}), **more}


def refused(status, words, call, *arguments):
    try:
        call(*arguments)
    except gitlab.GitlabError as error:
        answer = (error.response_code, str(error.error_message))
    else:
        answer = (200, "")
    assert answer[0] == status, answer
    assert words in answer[1], answer


project = project_for(token)
assert (project.id, project.empty_repo) == (7, False)
assert project_for(token, "attic/catalogue").id == 7

(first,) = project.commits.list(ref_name="main", get_all=True)
assert (first.title, first.author_name, first.parent_ids) == ("Update samples", "Curator", [])
file = project.files.get(PATH, ref=first.id)
assert json.loads(file.decode())["metadata"]["title"] == "Sól"
assert file.last_commit_id == first.id

second = commit(project, [action("update", PATH, last_commit_id=first.id)])
assert (second.title, second.parent_ids) == ("From Python", [first.id])
third = commit(project, [action("create", f"records/py/{n}/py{n}.json") for n in range(10, 40)])
assert [it.id for it in project.commits.list(ref_name=f"{first.id}..main", per_page=1, get_all=True)] == [
    third.id,
    second.id,
]
assert project.files.get(PATH, ref="main").last_commit_id == second.id

tree = {"path": "records", "ref": third.id, "recursive": True}
by_offset = project.repository_tree(**tree, get_all=True)
assert len(project.repository_tree(**tree, get_all=False)) == 20
assert project.repository_tree(**tree, pagination="keyset", get_all=True) == by_offset
blobs = {entry["path"]: entry["id"] for entry in by_offset if entry["type"] == "blob"}
assert len(blobs) == 32
assert blobs[PATH] == project.files.get(PATH, ref="main").blob_id

refused(400, "has changed since", commit, project, [action("update", PATH, last_commit_id=first.id)])
refused(400, "already exists", commit, project, [action("create", PATH)])
refused(400, "doesn't exist", commit, project, [action("update", "records/none.json")])
refused(400, "on a branch", commit, project, [action("update", PATH)], "trunk")
refused(403, "not allowed", commit, project_for(read_only_token), [action("update", PATH)])
refused(401, "Unauthorized", project_for, "expired")
refused(404, "Project Not Found", project_for, token, "polar/other")
refused(404, "File Not Found", project.files.get, "records/none.json", "main")
refused(404, "Tree Not Found", project.repository_tree, "none")
assert project.commits.list(ref_name="main", get_all=True)[0].id == third.id
