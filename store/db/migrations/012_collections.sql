-- An account's latest pause of collections. A row stays after its end, which restarts the deadlines.
CREATE TABLE collection_pauses (
    account_id TEXT PRIMARY KEY, -- Empty for every account.
    ends_at    BIGINT NOT NULL,
    reason     TEXT NOT NULL,
    started_at BIGINT NOT NULL,
    started_by TEXT NOT NULL
);
ALTER TABLE accounts ADD COLUMN restarted_at BIGINT;

-- Each time that this database was restored from a backup.
CREATE TABLE restores (
    number_floor  BIGINT PRIMARY KEY, -- Numbers continued above it.
    last_invoice  BIGINT NOT NULL,    -- The backup's; 0 for none.
    restored_at   BIGINT NOT NULL,
    last_change   BIGINT,             -- The backup's latest ledger entry, notice or audit line.
    held_messages BIGINT NOT NULL,
    held_webhooks BIGINT NOT NULL,
    reviewed_at   BIGINT
);

-- A table's next id is above its floor, whatever rows it has.
CREATE TABLE id_floors (
    name    TEXT PRIMARY KEY,
    last_id BIGINT NOT NULL
);

{sqlite only}
-- SQLite would use the ids of deleted rows again, and a webhook's id is its sequence.
CREATE TRIGGER webhooks_keep_sequence AFTER DELETE ON webhooks WHEN NOT EXISTS (SELECT 1 FROM webhooks WHERE id > old.id) BEGIN
    INSERT INTO id_floors (name, last_id) VALUES ('webhooks', old.id)
        ON CONFLICT (name) DO UPDATE SET last_id = MAX(last_id, excluded.last_id);
END;
{end sqlite}
