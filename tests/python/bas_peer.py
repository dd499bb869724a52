"""Judges a catalogue's JSON files, and the XML beside each, with bas-metadata-library.

`valid FILE...` checks both against their schemas. `same FILE...` also reads the XML back, and
compares both with the JSON in the `.expected` file beside them.
"""

import json
import sys
from importlib.resources import files
from pathlib import Path

from bas_metadata_library.standards.iso_19115_2 import MetadataRecord
from jsonschema import Draft7Validator
from lxml import etree

schemas = files("bas_metadata_library") / "schemas"
offline = etree.XMLParser(no_network=True)
xsd = etree.XMLSchema(etree.parse(str(schemas / "xsd" / "gmi" / "gmi.xsd"), offline))
json_schema = Draft7Validator(json.loads((schemas / "dist" / "iso_19115_2_v4.json").read_bytes()))

question, *names = sys.argv[1:]
for file in map(Path, names):
    stored = json.loads(file.read_bytes())
    json_schema.validate(stored)
    assert next(iter(stored)) == "$schema"

    # The library's own `validate` checks XML that it has written again, so check our bytes.
    xml = file.with_suffix(".xml").read_bytes()
    xsd.assertValid(etree.fromstring(xml, offline))
    assert not xsd.validate(etree.fromstring(xml.replace(b"gmd:dateStamp", b"gmd:stamp"), offline))

    if question == "same":
        expected = json.loads(file.with_suffix(".expected").read_bytes())
        assert stored == expected, f"{file.name} has changed on its way"
        read_back = json.loads(MetadataRecord(record=xml.decode()).make_config().dumps())
        for key in expected | read_back:
            assert read_back.get(key) == expected.get(key), f"{key}:\n{read_back.get(key)}\n{expected.get(key)}"

print(len(names), question)
