CREATE TABLE users (
    id            {serial},
    account_id    TEXT REFERENCES accounts (id), -- NULL for staff.
    email         TEXT NOT NULL,
    role          TEXT NOT NULL,
    language      TEXT NOT NULL DEFAULT '',
    zone          TEXT NOT NULL DEFAULT '',
    password_hash TEXT,
    proved        BOOLEAN NOT NULL DEFAULT FALSE, -- The address is known to be this user's.
    identity      TEXT UNIQUE, -- Their subject at the OpenID Connect provider.
    totp_secret   TEXT,
    totp_step     BIGINT NOT NULL DEFAULT 0, -- Of the last code used, so that none works twice.
    created_at    BIGINT NOT NULL,
    UNIQUE (account_id, email)
);
-- One address can be the contact of many accounts, but is proved for one.
CREATE UNIQUE INDEX users_who_are_proved ON users (email) WHERE proved;
CREATE INDEX users_by_email ON users (email);
CREATE UNIQUE INDEX staff_by_email ON users (email) WHERE account_id IS NULL;

-- Sign-ins and one-time links. Only hashes are stored.
CREATE TABLE tokens (
    hash       TEXT PRIMARY KEY,
    purpose    TEXT NOT NULL,
    user_id    BIGINT REFERENCES users (id) ON DELETE CASCADE,
    expires_at BIGINT NOT NULL
);
CREATE INDEX tokens_by_user ON tokens (user_id);

-- Invitations, password resets and registrations.
CREATE TABLE links (
    id         {serial},
    hash       TEXT UNIQUE, -- NULL until its mail is written.
    purpose    TEXT NOT NULL,
    email      TEXT NOT NULL,
    proves     BOOLEAN NOT NULL, -- Only whoever has the address can have the link.
    account_id TEXT REFERENCES accounts (id),
    role       TEXT NOT NULL,
    user_id    BIGINT REFERENCES users (id) ON DELETE CASCADE, -- The inviter, or whose password it resets.
    identity   TEXT NOT NULL,
    language   TEXT NOT NULL,
    mail_at    BIGINT, -- Set while it waits to be mailed.
    expires_at BIGINT NOT NULL
);
CREATE INDEX links_by_email ON links (email);
CREATE INDEX links_by_account ON links (account_id);
CREATE INDEX links_to_mail ON links (mail_at) WHERE mail_at IS NOT NULL;

CREATE TABLE recovery_codes (
    user_id BIGINT NOT NULL REFERENCES users (id) ON DELETE CASCADE,
    hash    TEXT NOT NULL,
    PRIMARY KEY (user_id, hash)
);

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
{sqlite only}
CREATE TRIGGER audit_update BEFORE UPDATE ON audit BEGIN SELECT RAISE(ABORT, 'the audit log only appends'); END;
CREATE TRIGGER audit_delete BEFORE DELETE ON audit BEGIN SELECT RAISE(ABORT, 'the audit log only appends'); END;
{end sqlite}
{postgres only}
CREATE FUNCTION refuse_audit_change() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE 'the audit log only appends'; END $$;
CREATE TRIGGER audit_change BEFORE UPDATE OR DELETE OR TRUNCATE ON audit EXECUTE FUNCTION refuse_audit_change();
{end postgres}
