-- Times are microseconds since 1970. SERIAL_KEY stands for the back end's self-numbering key.

CREATE TABLE facts (name TEXT PRIMARY KEY, value TEXT NOT NULL);

-- A draft, a record or a tombstone. An id has at most a draft and one of the other two.
CREATE TABLE entries (
    model TEXT NOT NULL,
    id TEXT NOT NULL,
    state TEXT NOT NULL,
    parent TEXT NOT NULL,
    version BIGINT NOT NULL,
    is_latest BIGINT NOT NULL,
    revision BIGINT NOT NULL,
    owner BIGINT,
    created BIGINT NOT NULL,
    updated BIGINT NOT NULL,
    public_from BIGINT NOT NULL,
    model_version TEXT NOT NULL,
    body TEXT NOT NULL,
    PRIMARY KEY (model, id, state)
);
CREATE INDEX entries_by_parent ON entries (model, parent);
CREATE INDEX entries_by_created ON entries (model, state, created, id);
CREATE INDEX entries_by_updated ON entries (model, state, updated, id);
CREATE INDEX entries_by_owner ON entries (model, owner) WHERE owner IS NOT NULL;

-- Each published revision that another has replaced.
CREATE TABLE history (
    model TEXT NOT NULL,
    id TEXT NOT NULL,
    state TEXT NOT NULL,
    parent TEXT NOT NULL,
    version BIGINT NOT NULL,
    is_latest BIGINT NOT NULL,
    revision BIGINT NOT NULL,
    owner BIGINT,
    created BIGINT NOT NULL,
    updated BIGINT NOT NULL,
    public_from BIGINT NOT NULL,
    model_version TEXT NOT NULL,
    body TEXT NOT NULL,
    PRIMARY KEY (model, id, revision)
);

-- The last revision of each discarded draft, so that no id or revision is used again.
CREATE TABLE discarded (model TEXT NOT NULL, id TEXT NOT NULL, revision BIGINT NOT NULL, PRIMARY KEY (model, id));

-- The id that an import gave to a record which had none, so that a second import finds it.
CREATE TABLE imported (model TEXT NOT NULL, fingerprint TEXT NOT NULL, id TEXT NOT NULL, PRIMARY KEY (model, fingerprint));

-- How many entries use each object of the file store. One with no use is deleted when it is due.
CREATE TABLE blobs (id TEXT PRIMARY KEY, uses BIGINT NOT NULL, due BIGINT NOT NULL);
CREATE INDEX unused_blobs ON blobs (due) WHERE uses = 0;

CREATE TABLE users (
    id SERIAL_KEY,
    name TEXT NOT NULL UNIQUE,
    email TEXT,
    roles TEXT NOT NULL,
    created BIGINT NOT NULL
);

CREATE TABLE tokens (id SERIAL_KEY, hash TEXT NOT NULL UNIQUE, user_id BIGINT NOT NULL, created BIGINT NOT NULL);

-- A term is never deleted, since records may use it. `words`, `tags` and `title` are folded, to find and sort it by.
CREATE TABLE terms (
    vocabulary TEXT NOT NULL,
    id TEXT NOT NULL,
    is_active BIGINT NOT NULL,
    is_built_in BIGINT NOT NULL,
    revision BIGINT NOT NULL,
    created BIGINT NOT NULL,
    updated BIGINT NOT NULL,
    body TEXT NOT NULL,
    words TEXT NOT NULL,
    tags TEXT NOT NULL,
    title TEXT NOT NULL,
    PRIMARY KEY (vocabulary, id)
);
