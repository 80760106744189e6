-- No period that ends after this has been rated. It never goes back, even if the clock does.
ALTER TABLE instance ADD COLUMN settled_through BIGINT;
UPDATE instance SET settled_through = (SELECT MAX(period_start) FROM due_periods WHERE onward);

-- A jump of the machine's clock that awaits an admin, and the last time that an admin said was right.
ALTER TABLE instance ADD COLUMN clock_expected BIGINT;
ALTER TABLE instance ADD COLUMN clock_found BIGINT;
ALTER TABLE instance ADD COLUMN clock_confirmed BIGINT;

-- A released resource has no part in a period that starts after billable_until, so settlement need not read it.
ALTER TABLE resources ADD COLUMN billable_until BIGINT NOT NULL DEFAULT 9223372036854775807;
ALTER TABLE resources ADD COLUMN release_phase BIGINT;
UPDATE resources SET
    billable_until = (SELECT MAX(from_at) FROM phases WHERE resource_seq = resources.seq),
    release_phase = (SELECT MAX(id) FROM phases WHERE resource_seq = resources.seq)
WHERE released_at IS NOT NULL;
UPDATE resources SET billable_until = latest.period_start
FROM (SELECT resource_seq, MAX(period_start) AS period_start FROM events GROUP BY resource_seq) latest
WHERE latest.resource_seq = resources.seq AND latest.period_start > resources.billable_until;
CREATE INDEX resources_billable ON resources (account_id, product, billable_until);
CREATE INDEX resources_by_release ON resources (account_id, product, release_phase) WHERE release_phase IS NOT NULL;
CREATE INDEX resources_live ON resources (account_id, released_at, product);

-- An account's events of a product that stay out of the archives from a period on, because that period could not
-- be settled. Once it is, the product's next archive takes them.
CREATE TABLE archive_holds (
    product    TEXT NOT NULL,
    account_id TEXT NOT NULL REFERENCES accounts (id),
    starts_at  BIGINT NOT NULL,
    settled    BOOLEAN NOT NULL,
    PRIMARY KEY (product, account_id)
) {keyed};
