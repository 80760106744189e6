-- What imports of customers have stored, so that a file can be run twice. kind is account, resource or subscription, and
-- digests has a short hash of each cell, by column.
CREATE TABLE imported_records (
    account_id TEXT NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    kind       TEXT NOT NULL,
    id         TEXT NOT NULL,
    digests    TEXT NOT NULL,
    PRIMARY KEY (account_id, kind, id)
) {keyed};

-- When the debt that the account was imported with falls due. That debt is on no invoice.
ALTER TABLE accounts ADD COLUMN opening_due_at BIGINT;

-- Format 9 read some rows of usage files under other ids. Only its events are compared with those.
INSERT INTO settings (name, value) SELECT 'last_format_9_event', CAST(seq AS TEXT) FROM events ORDER BY seq DESC LIMIT 1;
