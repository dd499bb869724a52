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

-- When a public revision of each id was last replaced or removed, so that harvesters hear of what is gone.
CREATE TABLE retirements (model TEXT NOT NULL, id TEXT NOT NULL, stamp BIGINT NOT NULL, PRIMARY KEY (model, id));

-- The id that an import gave to a record which had none, so that a second import finds it.
CREATE TABLE imported (model TEXT NOT NULL, fingerprint TEXT NOT NULL, id TEXT NOT NULL, PRIMARY KEY (model, fingerprint));

-- The hashes of a record, in a store and here, when a pull or a push last found them to agree.
CREATE TABLE store_marks (
    model TEXT NOT NULL,
    store TEXT NOT NULL,
    id TEXT NOT NULL,
    in_store TEXT NOT NULL,
    here TEXT NOT NULL,
    PRIMARY KEY (model, store, id)
);

-- How many entries use each object of the file store. One with no use is deleted when it is due.
CREATE TABLE blobs (id TEXT PRIMARY KEY, uses BIGINT NOT NULL, due BIGINT NOT NULL);
CREATE INDEX unused_blobs ON blobs (due) WHERE uses = 0;

-- While a backup holds them, no object is deleted.
CREATE TABLE blob_holds (id TEXT PRIMARY KEY, expires BIGINT NOT NULL);

CREATE TABLE users (
    id SERIAL_KEY,
    name TEXT NOT NULL UNIQUE,
    email TEXT,
    roles TEXT NOT NULL,
    created BIGINT NOT NULL
);

CREATE TABLE passwords (user_id BIGINT PRIMARY KEY, hash TEXT NOT NULL);
CREATE TABLE sessions (hash TEXT PRIMARY KEY, user_id BIGINT NOT NULL, expires BIGINT NOT NULL);
-- The name is hashed, because people type passwords into it.
CREATE TABLE login_attempts (
    name_hash TEXT NOT NULL,
    client TEXT NOT NULL,
    attempts BIGINT NOT NULL,
    expires BIGINT NOT NULL,
    PRIMARY KEY (name_hash, client)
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
-- What a user has chosen. One with no row has the defaults.
CREATE TABLE preferences (user_id BIGINT PRIMARY KEY, locale TEXT, is_notified BIGINT NOT NULL);

-- A member is a user or a group, which is all the users with one site role. `role` is a rank: 1 reader to 4 owner.
CREATE TABLE members (
    id SERIAL_KEY,
    community TEXT NOT NULL,
    user_id BIGINT,
    group_name TEXT,
    role BIGINT NOT NULL,
    is_visible BIGINT NOT NULL,
    is_notified BIGINT NOT NULL,
    revision BIGINT NOT NULL,
    created BIGINT NOT NULL,
    updated BIGINT NOT NULL,
    UNIQUE (community, user_id),
    UNIQUE (community, group_name)
);
CREATE INDEX members_by_user ON members (user_id);

-- Members with their groups expanded. REPLACE finds a whole word, where LIKE would heed `_` and ignore case.
CREATE VIEW memberships AS
    SELECT community, user_id, role, group_name, is_notified FROM members WHERE user_id IS NOT NULL
    UNION ALL
    SELECT community, users.id, role, group_name, is_notified FROM members, users
    WHERE user_id IS NULL AND REPLACE(' ' || roles || ' ', ' ' || group_name || ' ', '') <> ' ' || roles || ' ';

-- The members of the community count as `Who::Member` for this record.
CREATE TABLE grants (model TEXT NOT NULL, id TEXT NOT NULL, community TEXT NOT NULL, PRIMARY KEY (model, id, community));
CREATE INDEX grants_by_community ON grants (community, model);

-- A submission of a draft by a user, or an invitation to one. `is_current` ends when it no longer binds the record.
CREATE TABLE requests (
    number SERIAL_KEY,
    id TEXT NOT NULL UNIQUE,
    kind TEXT NOT NULL,
    status TEXT NOT NULL,
    title TEXT NOT NULL,
    community TEXT NOT NULL,
    user_id BIGINT NOT NULL,
    model TEXT,
    record TEXT,
    parent TEXT,
    role BIGINT,
    is_visible BIGINT NOT NULL,
    is_current BIGINT NOT NULL,
    revision BIGINT NOT NULL,
    created BIGINT NOT NULL,
    updated BIGINT NOT NULL
);
CREATE INDEX requests_by_community ON requests (community, status);
CREATE INDEX requests_by_user ON requests (user_id);
CREATE UNIQUE INDEX current_requests ON requests (model, parent) WHERE is_current = 1;

-- A comment, whose content is clean HTML, or the name of something that happened to a request.
CREATE TABLE request_events (
    id SERIAL_KEY,
    request TEXT NOT NULL,
    is_comment BIGINT NOT NULL,
    user_id BIGINT,
    content TEXT NOT NULL,
    revision BIGINT NOT NULL,
    created BIGINT NOT NULL,
    updated BIGINT NOT NULL
);
CREATE INDEX events_by_request ON request_events (request, id);

-- The outbox. A row with no `event` is a notification, and the others are its messages, one a recipient and back end.
CREATE TABLE notifications (
    id SERIAL_KEY,
    event BIGINT,
    kind TEXT NOT NULL,
    backend TEXT NOT NULL,
    recipient TEXT NOT NULL,
    body TEXT NOT NULL,
    state TEXT NOT NULL,
    attempts BIGINT NOT NULL,
    due BIGINT NOT NULL,
    note TEXT NOT NULL,
    created BIGINT NOT NULL
);
CREATE INDEX due_notifications ON notifications (due, id) WHERE state IN ('pending', 'sending');
CREATE UNIQUE INDEX one_message_each ON notifications (event, backend, recipient);

-- The ids whose search documents are to be made again. One that is done is kept only during a rebuild.
CREATE TABLE index_outbox (
    number SERIAL_KEY,
    model TEXT NOT NULL,
    is_done BIGINT NOT NULL,
    id TEXT NOT NULL,
    created BIGINT NOT NULL
);
CREATE INDEX index_outbox_by_model ON index_outbox (model, is_done, number);
