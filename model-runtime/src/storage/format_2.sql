-- What format 2 changes in the tables of format 1.

CREATE INDEX requests_by_record ON requests (model, record);

-- A fingerprint of format 1 is the record's place in its file, in 8 digits, and then a hash of its content.
-- The two are kept apart, so that an import finds the hash wherever the record has moved, and gives it a new fingerprint.
-- `content` is a hash of the stored record that does not depend on the order of keys. The next import fills it in.
CREATE TABLE imported_in_format_1 (
    model TEXT NOT NULL,
    hash TEXT NOT NULL,
    place TEXT NOT NULL,
    id TEXT NOT NULL,
    content TEXT NOT NULL,
    PRIMARY KEY (model, hash, place)
);
CREATE INDEX imported_in_format_1_by_content ON imported_in_format_1 (model, content, place);
INSERT INTO imported_in_format_1 SELECT model, substr(fingerprint, 9), substr(fingerprint, 1, 8), id, '' FROM imported;
DELETE FROM imported;

-- The ids that a file has called drafts. An import publishes one only if a file says that it is published.
CREATE TABLE imports_held_back (model TEXT NOT NULL, id TEXT NOT NULL, PRIMARY KEY (model, id));

-- The ids with a draft or a record that the indexer has left out, because its document cannot be made.
CREATE TABLE index_set_aside (model TEXT NOT NULL, id TEXT NOT NULL, PRIMARY KEY (model, id));

-- Comparing a record's two embargoes takes more than SQL, so `service/embargo_upgrade.rs` does it and removes this.
INSERT INTO facts VALUES ('embargo upgrade', 'due');

-- How many people a user has invited or written to unasked. A row counts against their daily limit until it expires.
CREATE TABLE contacts (user_id BIGINT NOT NULL, people BIGINT NOT NULL, expires BIGINT NOT NULL);
CREATE INDEX contacts_by_user ON contacts (user_id, expires);

-- The invitations whose inviter gave the user's name, and so may see it.
CREATE TABLE invitations_by_name (request TEXT NOT NULL PRIMARY KEY);

-- 0 for a group that an outsider has added to a community, until one of its people takes part there.
ALTER TABLE members ADD COLUMN is_confirmed BIGINT NOT NULL DEFAULT 1;
