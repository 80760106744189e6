-- Where a mailed link leads on to, such as the checkout.
ALTER TABLE links ADD COLUMN next_path TEXT NOT NULL DEFAULT '';

-- The orders that customers have confirmed. One that has a payment is placed when that succeeds.
CREATE TABLE checkouts (
    id         {serial},
    account_id TEXT NOT NULL REFERENCES accounts (id),
    buyer      TEXT NOT NULL,
    choice     TEXT NOT NULL,
    agreed     TEXT NOT NULL,
    payment_id BIGINT UNIQUE REFERENCES payments (id),
    last_bill  BIGINT NOT NULL,
    state      TEXT NOT NULL,
    result     TEXT NOT NULL
);
CREATE INDEX checkouts_account ON checkouts (account_id);
