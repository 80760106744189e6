-- Where the operator's own service is told of changes.
CREATE TABLE endpoints (
    id          {serial},
    url         TEXT NOT NULL,
    secret      TEXT NOT NULL,
    types       TEXT NOT NULL,
    disabled_at BIGINT
);

-- One message to one endpoint. It is both the queue and the log.
CREATE TABLE webhooks (
    id          {serial},
    endpoint_id BIGINT NOT NULL REFERENCES endpoints (id) ON DELETE CASCADE,
    message_id  TEXT NOT NULL,
    type        TEXT NOT NULL,
    at          BIGINT NOT NULL,
    payload     TEXT NOT NULL,
    state       TEXT NOT NULL,
    attempts    BIGINT NOT NULL DEFAULT 0,
    next_at     BIGINT,
    sent_at     BIGINT,
    error       TEXT NOT NULL DEFAULT ''
);
CREATE INDEX webhooks_by_endpoint ON webhooks (endpoint_id, id);
CREATE INDEX webhooks_due ON webhooks (endpoint_id, next_at, id) WHERE next_at IS NOT NULL;

-- A customer's chat group or phone.
CREATE TABLE channels (
    id         {serial},
    account_id TEXT NOT NULL REFERENCES accounts (id),
    service    TEXT NOT NULL,
    name       TEXT NOT NULL,
    address    TEXT NOT NULL,
    secret     TEXT NOT NULL,
    kinds      TEXT NOT NULL,
    language   TEXT NOT NULL,
    not_before BIGINT NOT NULL DEFAULT 0, -- In real time, to keep within the service's rate.
    error      TEXT NOT NULL DEFAULT '',
    UNIQUE (account_id, address)
);
ALTER TABLE deliveries ADD COLUMN channel_id BIGINT REFERENCES channels (id) ON DELETE CASCADE;
CREATE INDEX deliveries_by_channel ON deliveries (channel_id) WHERE channel_id IS NOT NULL;
