"""A record's life through nrp-cmd, as a library and as a program. Arguments: URL TOKEN METADATA FOLDER."""

import json
import os
import subprocess
import sys
from pathlib import Path

from nrp_cmd.config import RepositoryConfig
from nrp_cmd.sync_client import get_sync_client
from nrp_cmd.sync_client.streams.memory import MemorySink, MemorySource
from yarl import URL

url, token, metadata, folder = sys.argv[1:5]
os.chdir(folder)
os.environ["NRP_CMD_CONFIG_PATH"] = str(Path("nrp.json").absolute())
repository = {"alias": "test", "url": url, "token": token}
Path("nrp.json").write_text(json.dumps({"repositories": [repository], "default_alias": "test"}))
client = get_sync_client(RepositoryConfig(alias="test", url=URL(url), token=token))
records, files = client.records, client.files
CONTENT = bytes(range(256)) * 100


def retitled(draft, title):
    draft.metadata["title"] = title
    return records.update(draft)


def command(*arguments):
    program = Path(sys.executable).with_name("nrp-cmd")
    return subprocess.run([program, *arguments], check=True, stdout=subprocess.PIPE, text=True).stdout


draft = records.create({"metadata": json.loads(metadata)})
file = files.upload(draft, "soil.bin", {"kind": "raw"}, MemorySource(CONTENT, "application/octet-stream"))
assert (file.size, file.metadata) == (len(CONTENT), {"kind": "raw"})
assert [hit.id for hit in records.draft_records.search()] == [draft.id]
first = records.publish(draft)

records.publish(retitled(records.edit_metadata(first), "Edited"))
assert records.read(first.id).metadata["title"] == "Edited"

version = retitled(records.new_version(first), "Second")
Path("more.bin").write_bytes(CONTENT)
command("upload", "file", version.id, "more.bin", "--draft")
command("publish", "record", version.id)

assert [hit.id for hit in records.published_records.search()] == [version.id]
assert [file.key for file in files.list(first)] == ["soil.bin"]
sink = MemorySink()
files.download(first, "soil.bin", sink)
assert sink.data == CONTENT

assert json.loads(command("get", "record", version.id, "-f", "json"))["metadata"]["title"] == "Second"
Path("more.bin").unlink()
command("download", "file", version.id, "more.bin")
assert Path("more.bin").read_bytes() == CONTENT

records.delete(records.create({}))
