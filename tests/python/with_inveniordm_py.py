"""A record's life through inveniordm-py. Arguments: URL TOKEN METADATA."""

import json
import sys

from inveniordm_py import InvenioAPI
from inveniordm_py.files.metadata import FilesListMetadata, OutgoingStream
from inveniordm_py.records.metadata import DraftMetadata

url, token, metadata = sys.argv[1:4]
client = InvenioAPI(f"{url}/api", token)
CONTENT = bytes(range(256)) * 100


def upload(draft, key):
    draft.files.create(FilesListMetadata([{"key": key}]))
    # `OutgoingStream(data=...)` would form-encode the bytes.
    stream = OutgoingStream()
    stream._data = CONTENT
    draft.files(key).set_contents(stream)
    draft.files(key).commit()


def retitle(draft, title):
    draft.data["metadata"]["title"] = title
    draft.update()


draft = client.records.create(DraftMetadata(metadata=json.loads(metadata)))
upload(draft, "raw/soil.bin")
assert [file.data["key"] for file in draft.files] == ["raw/soil.bin"]
first = draft.publish()
first_id = first.data["id"]

edit = first.edit()
retitle(edit, "Edited")
edit.publish()
assert first.get().data["metadata"]["title"] == "Edited"

# The draft that `new_version` returns still addresses the old id.
version = client.records(first.new_version().data["id"]).draft.get()
retitle(version, "Second")
upload(version, "more.bin")
second_id = version.publish().data["id"]

assert [hit.data["id"] for hit in client.records.search()] == [second_id]
assert [hit.data["id"] for hit in first.versions.search()] == [second_id, first_id]
assert client.records(first_id).versions.latest().data["id"] == second_id
assert [entry["key"] for entry in client.records(first_id).files.get().data["entries"]] == ["raw/soil.bin"]
assert client.records(first_id).files("raw/soil.bin").download().content == CONTENT

client.records.create().delete()
