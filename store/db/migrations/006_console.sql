-- What each account's bills and orders came to before tax, kept as they are issued, so that the
-- dashboard reads no bills. An account has rows of its own, so no two writers wait for each other.
CREATE TABLE revenue (
    month      BIGINT NOT NULL, -- Of the product's zone, as the start of the same month in UTC.
    product    TEXT NOT NULL,
    account_id TEXT NOT NULL,
    units      BIGINT NOT NULL, -- Apart from the millionths, so that no sum overflows.
    millionths BIGINT NOT NULL,
    PRIMARY KEY (month, product, account_id)
) {keyed};

-- The latest runs of each job that did something, failed, or were asked for.
CREATE TABLE job_runs (
    id     {serial},
    job    TEXT NOT NULL,
    at     BIGINT NOT NULL,
    took   BIGINT NOT NULL, -- In nanoseconds.
    done   BIGINT NOT NULL,
    failed BOOLEAN NOT NULL,
    error  TEXT NOT NULL,
    asker  TEXT NOT NULL
);
CREATE INDEX job_runs_by_job ON job_runs (job, failed, id);

-- The automatic renewals that have failed for the term that ends at failed_for.
ALTER TABLE subscriptions ADD COLUMN failed_for BIGINT;
ALTER TABLE subscriptions ADD COLUMN failed_at BIGINT;
ALTER TABLE subscriptions ADD COLUMN failures BIGINT NOT NULL DEFAULT 0;

-- Settlement writes to none of these unless an account becomes overdue or fails.
CREATE INDEX subscriptions_by_expiry ON subscriptions (expires_at, seq) WHERE state <> 'released';
CREATE INDEX accounts_overdue ON accounts (overdue_since, seq) WHERE overdue_since IS NOT NULL;
CREATE INDEX due_periods_failing ON due_periods (period_start) WHERE error <> '';
CREATE INDEX deliveries_by_state ON deliveries (state, id);
