-- A period that ended by then takes no more changes, so that its events can be archived.
ALTER TABLE instance ADD COLUMN closed_through BIGINT;

-- A file with all of a product's events from starts_at up to ends_at.
CREATE TABLE archives (
    id        {serial},
    product   TEXT NOT NULL,
    starts_at BIGINT NOT NULL,
    ends_at   BIGINT NOT NULL,
    folder    TEXT NOT NULL,
    name      TEXT NOT NULL,
    UNIQUE (product, starts_at)
);

-- Where in its file a resource's events of one period are.
CREATE TABLE archive_parts (
    resource_seq BIGINT NOT NULL REFERENCES resources (seq),
    period_start BIGINT NOT NULL,
    archive_id   BIGINT NOT NULL REFERENCES archives (id),
    first_byte   BIGINT NOT NULL,
    bytes        BIGINT NOT NULL,
    has_levels   BOOLEAN NOT NULL,
    pruned       BOOLEAN NOT NULL, -- Its events have left their table.
    PRIMARY KEY (resource_seq, period_start)
) {keyed};
CREATE INDEX archive_parts_to_prune ON archive_parts (period_start) WHERE NOT pruned;

-- What stays of an archived event: enough to tell a repeat from a conflict.
CREATE TABLE archived_events (
    id         TEXT NOT NULL,
    source_seq BIGINT NOT NULL REFERENCES sources (seq),
    at         BIGINT NOT NULL,
    by_clock   BOOLEAN NOT NULL,
    content    BIGINT NOT NULL,
    PRIMARY KEY (id, source_seq)
) {keyed};
