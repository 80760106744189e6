-- The discount and tax rate that an account had until each change. Today's are in its own row.
CREATE TABLE earlier_rates (
    account_id TEXT NOT NULL REFERENCES accounts (id),
    until_at   BIGINT NOT NULL,
    discount   TEXT NOT NULL,
    tax        TEXT NOT NULL,
    PRIMARY KEY (account_id, until_at)
) {keyed};

-- The latest until_at, so that settlement seldom has to look.
ALTER TABLE accounts ADD COLUMN rates_changed_at BIGINT;

-- When the usage of a period that awaits rating last changed.
ALTER TABLE due_periods ADD COLUMN queued_at BIGINT;
