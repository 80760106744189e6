-- A coupon has either a percent and months, or credit and a currency.
CREATE TABLE coupons (
    seq             {serial},
    code_key        TEXT NOT NULL UNIQUE, -- The code as it is compared: in capitals.
    code            TEXT NOT NULL,
    percent         TEXT NOT NULL,
    months          BIGINT NOT NULL,
    product         TEXT NOT NULL,
    credit          BIGINT NOT NULL,
    currency        TEXT NOT NULL,
    days            BIGINT NOT NULL,
    expires_at      BIGINT,
    max_redemptions BIGINT, -- NULL for no limit.
    redemptions     BIGINT NOT NULL CHECK (redemptions <= max_redemptions),
    created_at      BIGINT NOT NULL
);

CREATE TABLE redemptions (
    seq         {serial},
    account_id  TEXT NOT NULL REFERENCES accounts (id),
    code_key    TEXT NOT NULL REFERENCES coupons (code_key),
    redeemed_at BIGINT NOT NULL,
    ends_at     BIGINT,
    UNIQUE (account_id, code_key)
);
CREATE INDEX redemptions_by_coupon ON redemptions (code_key, seq);

CREATE TABLE commitments (
    account_id      TEXT NOT NULL REFERENCES accounts (id),
    id              TEXT NOT NULL,
    product         TEXT NOT NULL,
    amount          BIGINT NOT NULL CHECK (amount > 0),
    months          BIGINT NOT NULL CHECK (months > 0),
    starts_at       BIGINT NOT NULL,
    repeats         BOOLEAN NOT NULL,
    ends_at         BIGINT,
    created_at      BIGINT NOT NULL,
    settled_through BIGINT, -- The end of the latest span that settlement has reached.
    PRIMARY KEY (account_id, id)
) {keyed};

-- It has redeemed a percentage or made a commitment, so that settlement seldom has to look.
ALTER TABLE accounts ADD COLUMN has_contracts BOOLEAN NOT NULL DEFAULT FALSE;
