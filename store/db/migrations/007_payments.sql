-- The saved card, as JSON. It is here so that settlement learns of it without a query.
ALTER TABLE accounts ADD COLUMN card TEXT;

CREATE TABLE payments (
    id         {serial},
    token      TEXT NOT NULL UNIQUE,
    account_id TEXT NOT NULL REFERENCES accounts (id),
    purpose    TEXT NOT NULL,
    amount     BIGINT NOT NULL,
    currency   TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    asked_at   BIGINT NOT NULL, -- In real time, like check_at.
    consent    TEXT NOT NULL,
    customer   TEXT NOT NULL,
    method     TEXT NOT NULL,
    state      TEXT NOT NULL,
    failure    TEXT NOT NULL DEFAULT '',
    session    TEXT UNIQUE,
    intent     TEXT UNIQUE,
    refunded   BIGINT NOT NULL DEFAULT 0,
    disputed   BIGINT NOT NULL DEFAULT 0,
    check_at   BIGINT, -- When Stripe is next asked about it.
    checks     BIGINT NOT NULL DEFAULT 0
);
CREATE INDEX payments_by_account ON payments (account_id, id);
CREATE INDEX payments_to_check ON payments (check_at) WHERE check_at IS NOT NULL;
CREATE UNIQUE INDEX payments_one_charge_at_a_time ON payments (account_id) WHERE state = 'open' AND method <> '';

-- Refunds and disputes.
CREATE TABLE reversals (
    seq            {serial},
    token          TEXT NOT NULL UNIQUE,
    payment_id     BIGINT NOT NULL REFERENCES payments (id),
    kind           TEXT NOT NULL,
    amount         BIGINT NOT NULL,
    at             BIGINT NOT NULL,
    ref            TEXT UNIQUE,
    undone         BOOLEAN NOT NULL,
    owed           BIGINT NOT NULL,
    credit         BIGINT NOT NULL,
    credit_expires BIGINT
);
CREATE INDEX reversals_by_payment ON reversals (payment_id);

-- The entries that payments and reversals have made. Each moves money at most once in each direction.
CREATE TABLE payment_entries (
    token      TEXT NOT NULL,
    inward     BOOLEAN NOT NULL,
    payment_id BIGINT NOT NULL REFERENCES payments (id),
    entry_id   BIGINT NOT NULL UNIQUE REFERENCES entries (id),
    PRIMARY KEY (token, inward)
);
CREATE INDEX payment_entries_by_payment ON payment_entries (payment_id);

-- Cards that have been removed here, until Stripe has forgotten them too.
CREATE TABLE discarded_cards (
    method TEXT PRIMARY KEY
);
