"""Reads what the repository writes with other people's libraries, and prints what they found as JSON.

XML is checked against the schemas in the folder $XSD, if that is set.
"""

import csv
import json
import os
import sys
from pathlib import Path

from lxml import etree

SCHEMAS = {
    "http://www.openarchives.org/OAI/2.0/": "oai/OAI-PMH.xsd",
    "http://www.openarchives.org/OAI/2.0/oai_dc/": "oai/oai_dc.xsd",
    "http://datacite.org/schema/kernel-4": "datacite-4.5/metadata.xsd",
}


def validator():
    if "XSD" not in os.environ:
        return lambda _: None
    folder = Path(os.environ["XSD"]).resolve()
    imports = "".join(
        f'<import namespace="{namespace}" schemaLocation="{(folder / file).as_uri()}"/>'
        for namespace, file in SCHEMAS.items()
    )
    schema = f'<schema xmlns="http://www.w3.org/2001/XMLSchema">{imports}</schema>'
    return etree.XMLSchema(etree.fromstring(schema)).assertValid


def texts(root):
    """The text of each element that has no children, by its name, with its attributes before it."""
    found = {}
    for element in root.iter():
        if len(element) == 0:
            attributes = "".join(f"[{value}]" for value in element.attrib.values())
            found.setdefault(etree.QName(element).localname, []).append(attributes + (element.text or ""))
    return found


def xml(file):
    validate = validator()
    records = list(etree.parse(file).getroot())
    for record in records:
        validate(record)
    return [texts(record) for record in records]


def oai_answers(folder):
    validate = validator()
    return len([validate(etree.parse(str(file))) for file in Path(folder).iterdir()])


def datacite_json(file):
    from datacite import schema45

    records = json.loads(Path(file).read_bytes())
    for record in records:
        # This library describes a deposit, which needs a DOI in the form that DataCite issues.
        schema45.validator.validate({key: value for key, value in record.items() if key != "doi"})
    return records


def json_ld(file):
    from pyld import jsonld

    return jsonld.expand(json.loads(Path(file).read_bytes()))


def table(file):
    csv.field_size_limit(1 << 24)
    with open(file, encoding="utf-8-sig", newline="") as rows:
        return list(csv.DictReader(rows, strict=True))


def harvest(url, method, calls):
    """Makes each call, `[verb, arguments]`, with Sickle. Every answer must be valid."""
    from sickle import Sickle, oaiexceptions

    validate = validator()
    answers = []

    def check(response, **_):
        answers.append(response)
        validate(etree.fromstring(response.content))

    sickle = Sickle(url, http_method=method, hooks={"response": check}, timeout=60)

    def call(verb, arguments):
        answers.clear()
        try:
            found = getattr(sickle, verb)(**arguments)
            items = list(found) if verb.startswith("List") else [found]
        except Exception as error:
            if type(error).__module__ != oaiexceptions.__name__:
                raise
            return {"error": type(error).__name__}
        found = [{**texts(item.xml), "deleted": getattr(item, "deleted", False)} for item in items]
        return {"items": found, "pages": len(answers)}

    return [call(verb, arguments) for verb, arguments in json.loads(calls)]


if __name__ == "__main__":
    readers = {
        "oai_dc": xml,
        "datacite-xml": xml,
        "oai": oai_answers,
        "datacite-json": datacite_json,
        "json-ld": json_ld,
        "csv": table,
        "harvest": harvest,
    }
    json.dump(readers[sys.argv[1]](*sys.argv[2:]), sys.stdout)
