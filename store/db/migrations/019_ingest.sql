-- A row that is written gets a revision above all others, so publishing can find what changed while it checked.
ALTER TABLE resources ADD COLUMN revision BIGINT NOT NULL DEFAULT 0;
CREATE INDEX resources_by_revision ON resources (revision);
ALTER TABLE subscriptions ADD COLUMN revision BIGINT NOT NULL DEFAULT 0;
CREATE INDEX subscriptions_by_revision ON subscriptions (revision);

-- Set while a new price book has yet to have the deadlines of the accounts after this one worked out again.
ALTER TABLE instance ADD COLUMN reschedule_after BIGINT;

-- On PostgreSQL, a random number that changes with each new phase of one of the account's resources.
ALTER TABLE accounts ADD COLUMN phase_stamp BIGINT NOT NULL DEFAULT 0;

{postgres only}
-- A foreign key runs a query and locks a row for every event, which takes a third of the time to store it. These
-- triggers keep the same rule with one query for each statement. They need no lock, since what an event refers to
-- can be neither deleted nor renumbered.
ALTER TABLE events DROP CONSTRAINT events_source_seq_fkey, DROP CONSTRAINT events_resource_seq_fkey;

CREATE FUNCTION check_event_references() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    resource_keys BIGINT[];
    source_keys   BIGINT[];
BEGIN
    SELECT array_agg(DISTINCT resource_seq), array_agg(DISTINCT source_seq) INTO resource_keys, source_keys FROM added;
    IF cardinality(resource_keys) > (SELECT COUNT(*) FROM resources WHERE seq = ANY (resource_keys))
        OR cardinality(source_keys) > (SELECT COUNT(*) FROM sources WHERE seq = ANY (source_keys)) THEN
        RAISE foreign_key_violation USING MESSAGE = 'an event refers to a resource or a source that does not exist';
    END IF;
    RETURN NULL;
END $$;
CREATE TRIGGER references_exist AFTER INSERT ON events REFERENCING NEW TABLE AS added
    FOR EACH STATEMENT EXECUTE FUNCTION check_event_references();

CREATE FUNCTION keep_event_references() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE foreign_key_violation USING MESSAGE = format('this %s on %s could break the references of events', TG_OP, TG_TABLE_NAME);
END $$;
CREATE TRIGGER references_stay BEFORE UPDATE OF resource_seq, source_seq ON events
    FOR EACH STATEMENT EXECUTE FUNCTION keep_event_references();
CREATE TRIGGER references_stay BEFORE DELETE OR TRUNCATE OR UPDATE OF seq ON resources
    FOR EACH STATEMENT EXECUTE FUNCTION keep_event_references();
CREATE TRIGGER references_stay BEFORE DELETE OR TRUNCATE OR UPDATE OF seq ON sources
    FOR EACH STATEMENT EXECUTE FUNCTION keep_event_references();
{end postgres}
