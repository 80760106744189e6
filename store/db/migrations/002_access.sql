CREATE TABLE users (
    id            {serial},
    account_id    TEXT REFERENCES accounts (id), -- NULL for staff.
    email         TEXT NOT NULL,
    role          TEXT NOT NULL,
    language      TEXT NOT NULL DEFAULT '',
    zone          TEXT NOT NULL DEFAULT '',
    password_hash TEXT,
    created_at    BIGINT NOT NULL,
    UNIQUE (account_id, email)
);
-- One address can be the contact of many accounts, but signs in to one.
CREATE UNIQUE INDEX users_who_sign_in ON users (email) WHERE password_hash IS NOT NULL;
CREATE UNIQUE INDEX staff_by_email ON users (email) WHERE account_id IS NULL;

-- Sign-ins and one-time links. Only hashes are stored.
CREATE TABLE tokens (
    hash       TEXT PRIMARY KEY,
    purpose    TEXT NOT NULL,
    user_id    BIGINT REFERENCES users (id) ON DELETE CASCADE,
    expires_at BIGINT NOT NULL
);
CREATE INDEX tokens_by_user ON tokens (user_id);

CREATE TABLE api_keys (
    id           {serial},
    name         TEXT NOT NULL,
    hash         TEXT NOT NULL UNIQUE,
    hint         TEXT NOT NULL, -- Its last characters, to tell keys apart.
    scope        TEXT NOT NULL,
    created_at   BIGINT NOT NULL,
    last_used_at BIGINT,
    revoked_at   BIGINT
);

CREATE TABLE throttles (
    name     TEXT PRIMARY KEY,
    attempts BIGINT NOT NULL,
    ends_at  BIGINT NOT NULL
);

CREATE TABLE audit (
    id         {serial},
    at         BIGINT NOT NULL,
    actor      TEXT NOT NULL,
    action     TEXT NOT NULL,
    account_id TEXT,
    subject    TEXT NOT NULL,
    detail     TEXT NOT NULL
);
CREATE INDEX audit_by_account ON audit (account_id, id);
