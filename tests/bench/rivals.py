"""The rates of pydantic and marshmallow, with the fields and rules of the Rust models.

Both check dates by a regular expression, which is less work than parsing EDTF.
"""

import json
import sys
import time
from collections.abc import Callable
from typing import Annotated, Any, Literal

import marshmallow
import pydantic
from marshmallow import fields, validate
from pydantic import Field

DATE = r"^\d{4}(-\d\d){0,2}(/\d{4}(-\d\d){0,2})?$"


class Strict(pydantic.BaseModel):
    model_config = pydantic.ConfigDict(extra="forbid")


class Id(Strict):
    id: Annotated[str, Field(min_length=1)]


class Identifier(Strict):
    scheme: Annotated[str, Field(min_length=1)]
    identifier: Annotated[str, Field(min_length=1)]


class Named(Strict):
    id: str | None = None
    name: str | None = None


class Agent(Strict):
    type: Literal["personal", "organizational"]
    name: str | None = None
    given_name: str | None = None
    family_name: str | None = None
    identifiers: list[Identifier] = Field(default_factory=list)


class Creator(Strict):
    person_or_org: Agent
    role: Id | None = None
    affiliations: list[Named] = Field(default_factory=list)


class Contributor(Strict):
    person_or_org: Agent
    role: Id
    affiliations: list[Named] = Field(default_factory=list)


class Title(Strict):
    title: Annotated[str, Field(min_length=3)]
    type: Id
    lang: Id | None = None


class Subject(Strict):
    id: str | None = None
    subject: str | None = None


class Dated(Strict):
    date: Annotated[str, Field(pattern=DATE)]
    type: Id
    description: str | None = None


class Related(Strict):
    scheme: Annotated[str, Field(min_length=1)]
    identifier: Annotated[str, Field(min_length=1)]
    relation_type: Id
    resource_type: Id | None = None


class Award(Strict):
    id: str | None = None
    number: str | None = None
    title: dict[str, str] | None = None


class Funding(Strict):
    funder: Named
    award: Award | None = None


class Reference(Strict):
    reference: Annotated[str, Field(min_length=1)]


class Metadata(Strict):
    resource_type: Id
    title: Annotated[str, Field(min_length=3)]
    publisher: str | None = None
    publication_date: Annotated[str, Field(pattern=DATE)]
    version: Annotated[str, Field(max_length=191)] | None = None
    creators: Annotated[list[Creator], Field(min_length=1)]
    contributors: list[Contributor] = Field(default_factory=list)
    additional_titles: list[Title] = Field(default_factory=list)
    description: Annotated[str, Field(min_length=3)] | None = None
    subjects: list[Subject] = Field(default_factory=list)
    languages: list[Id] = Field(default_factory=list)
    dates: list[Dated] = Field(default_factory=list)
    identifiers: list[Identifier] = Field(default_factory=list)
    related_identifiers: list[Related] = Field(default_factory=list)
    sizes: list[Annotated[str, Field(min_length=1)]] = Field(default_factory=list)
    formats: list[Annotated[str, Field(min_length=1)]] = Field(default_factory=list)
    rights: list[Id] = Field(default_factory=list)
    funding: list[Funding] = Field(default_factory=list)
    references: list[Reference] = Field(default_factory=list)


def schema(**members: fields.Field[Any]) -> type[marshmallow.Schema]:
    return marshmallow.Schema.from_dict(members)


TERM = schema(
    id=fields.String(required=True, validate=validate.Length(min=1)),
)

IDENTIFIER = schema(
    scheme=fields.String(required=True, validate=validate.Length(min=1)),
    identifier=fields.String(required=True, validate=validate.Length(min=1)),
)

NAMED = schema(
    id=fields.String(),
    name=fields.String(),
)

AGENT = schema(
    type=fields.String(required=True, validate=validate.OneOf(["personal", "organizational"])),
    name=fields.String(),
    given_name=fields.String(),
    family_name=fields.String(),
    identifiers=fields.List(fields.Nested(IDENTIFIER)),
)

CREATOR = schema(
    person_or_org=fields.Nested(AGENT, required=True),
    role=fields.Nested(TERM),
    affiliations=fields.List(fields.Nested(NAMED)),
)

CONTRIBUTOR = schema(
    person_or_org=fields.Nested(AGENT, required=True),
    role=fields.Nested(TERM, required=True),
    affiliations=fields.List(fields.Nested(NAMED)),
)

TITLE = schema(
    title=fields.String(required=True, validate=validate.Length(min=3)),
    type=fields.Nested(TERM, required=True),
    lang=fields.Nested(TERM),
)

SUBJECT = schema(
    id=fields.String(),
    subject=fields.String(),
)

DATED = schema(
    date=fields.String(required=True, validate=validate.Regexp(DATE)),
    type=fields.Nested(TERM, required=True),
    description=fields.String(),
)

RELATED = schema(
    scheme=fields.String(required=True, validate=validate.Length(min=1)),
    identifier=fields.String(required=True, validate=validate.Length(min=1)),
    relation_type=fields.Nested(TERM, required=True),
    resource_type=fields.Nested(TERM),
)

AWARD = schema(
    id=fields.String(),
    number=fields.String(),
    title=fields.Dict(keys=fields.String(), values=fields.String()),
)

FUNDING = schema(
    funder=fields.Nested(NAMED, required=True),
    award=fields.Nested(AWARD),
)

REFERENCE = schema(
    reference=fields.String(required=True, validate=validate.Length(min=1)),
)

METADATA = schema(
    resource_type=fields.Nested(TERM, required=True),
    title=fields.String(required=True, validate=validate.Length(min=3)),
    publisher=fields.String(),
    publication_date=fields.String(required=True, validate=validate.Regexp(DATE)),
    version=fields.String(validate=validate.Length(max=191)),
    creators=fields.List(fields.Nested(CREATOR), required=True, validate=validate.Length(min=1)),
    contributors=fields.List(fields.Nested(CONTRIBUTOR)),
    additional_titles=fields.List(fields.Nested(TITLE)),
    description=fields.String(validate=validate.Length(min=3)),
    subjects=fields.List(fields.Nested(SUBJECT)),
    languages=fields.List(fields.Nested(TERM)),
    dates=fields.List(fields.Nested(DATED)),
    identifiers=fields.List(fields.Nested(IDENTIFIER)),
    related_identifiers=fields.List(fields.Nested(RELATED)),
    sizes=fields.List(fields.String(validate=validate.Length(min=1))),
    formats=fields.List(fields.String(validate=validate.Length(min=1))),
    rights=fields.List(fields.Nested(TERM)),
    funding=fields.List(fields.Nested(FUNDING)),
    references=fields.List(fields.Nested(REFERENCE)),
)


def refuses(read: Callable[[str], object], text: str) -> bool:
    try:
        read(text)
    except (pydantic.ValidationError, marshmallow.ValidationError):
        return True
    return False


def rate(read: Callable[[str], object], valid: str) -> float:
    started, count = time.perf_counter(), 0
    while (seconds := time.perf_counter() - started) < 0.15:
        read(valid)
        count += 1
    return count / seconds


if __name__ == "__main__":
    readers: list[Callable[[str], object]] = [Metadata.model_validate_json, METADATA().loads]
    # Each line asks for one round.
    for line in sys.stdin:
        given = json.loads(line)
        if not all(refuses(read, text) for read in readers for text in given["broken"]):
            raise SystemExit("a broken record was accepted")
        print(json.dumps([rate(read, given["valid"]) for read in readers]), flush=True)
