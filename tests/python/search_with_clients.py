"""Searches with both stock clients, among five records on soil and one on air. Arguments: URL TOKEN."""

import sys

from inveniordm_py import InvenioAPI
from nrp_cmd.config import RepositoryConfig
from nrp_cmd.sync_client import get_sync_client
from yarl import URL

url, token = sys.argv[1:3]
SOIL = [f"Soil {number}" for number in range(5)]

records = InvenioAPI(f"{url}/api", token).records
page = records.search(q="soil", size=3, sort="oldest")
assert [hit.data["metadata"]["title"] for hit in page] == SOIL[:3]
assert page._total == 5
assert [(bucket["key"], bucket["doc_count"]) for bucket in page._aggregations["resource_type"]["buckets"]] == [
    ("dataset", 5)
]
assert [hit.data["metadata"]["title"] for hit in page.next_page()] == SOIL[3:]

records = get_sync_client(RepositoryConfig(alias="test", url=URL(url), token=token)).records
page = records.published_records.search(q="metadata.title:soil", size=3, sort="oldest")
assert (page.total, [hit.metadata["title"] for hit in page]) == (5, SOIL[:3])
assert [hit.metadata["title"] for hit in records.next_page(record_list=page)] == SOIL[3:]
page = records.published_records.search(facets={"resource_type": "software"})
assert [hit.metadata["title"] for hit in page] == ["Air"]
assert [hit.metadata["title"] for hit in records.draft_records.search(q="soil")] == ["Soil, unfinished"]
