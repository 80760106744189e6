ALTER TABLE accounts ADD COLUMN closed_at BIGINT;
ALTER TABLE accounts ADD COLUMN erased_at BIGINT;

-- A released resource whose id has been given to another keeps it here, and has a retired id in the column id.
ALTER TABLE resources ADD COLUMN former_id TEXT;
CREATE INDEX resources_by_former_id ON resources (former_id) WHERE former_id IS NOT NULL;
-- Another resource had its id before it, so that ingest seldom has to look.
ALTER TABLE resources ADD COLUMN reuses_id BOOLEAN NOT NULL DEFAULT FALSE;
-- On SQLite, it rises when servers must drop their cached resources although no phase was added.
ALTER TABLE instance ADD COLUMN resource_epoch BIGINT NOT NULL DEFAULT 0;

-- True only inside a transaction that erases or deletes an account, which is the only writer.
ALTER TABLE instance ADD COLUMN erasing BOOLEAN NOT NULL DEFAULT FALSE;

{sqlite only}
DROP TRIGGER audit_update;
CREATE TRIGGER audit_update BEFORE UPDATE ON audit WHEN NOT (SELECT erasing FROM instance)
BEGIN SELECT RAISE(ABORT, 'the audit log only appends'); END;
{end sqlite}

{postgres only}
CREATE OR REPLACE FUNCTION refuse_audit_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF TG_OP = 'UPDATE' AND (SELECT erasing FROM instance) THEN
        RETURN NULL;
    END IF;
    RAISE 'the audit log only appends';
END $$;

-- Deleting an account has shown that its resources have no events.
CREATE OR REPLACE FUNCTION keep_event_references() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF TG_OP = 'DELETE' AND TG_TABLE_NAME = 'resources' AND (SELECT erasing FROM instance) THEN
        RETURN NULL;
    END IF;
    RAISE foreign_key_violation USING MESSAGE = format('this %s on %s could break the references of events', TG_OP, TG_TABLE_NAME);
END $$;

-- A new account must not have the stamp of a deleted one with the same id.
ALTER TABLE accounts ALTER COLUMN phase_stamp SET DEFAULT CAST(random() * 1e18 AS BIGINT);
{end postgres}
