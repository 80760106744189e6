-- The entry that gave a grant, and how much of the grant staff have taken back.
ALTER TABLE grants ADD COLUMN entry_id BIGINT;
ALTER TABLE grants ADD COLUMN reversed BIGINT NOT NULL DEFAULT 0;

-- A grant has the time and the amount of its entry. Those that share both were made in the same order.
UPDATE grants SET entry_id = e.id
FROM (
    SELECT id, ROW_NUMBER() OVER (PARTITION BY account_id, granted_at, amount ORDER BY id) AS place FROM grants
) g, (
    SELECT id, account_id, at, -promotions AS amount,
        ROW_NUMBER() OVER (PARTITION BY account_id, at, promotions ORDER BY id) AS place
    FROM entries WHERE kind = 'credit'
) e
WHERE g.id = grants.id AND e.account_id = grants.account_id AND e.at = grants.granted_at
    AND e.amount = grants.amount AND e.place = g.place;

-- How much of an earlier top-up, credit or write-off an entry takes back.
CREATE TABLE entry_reversals (
    account_id  TEXT NOT NULL REFERENCES accounts (id),
    original_id BIGINT NOT NULL REFERENCES entries (id),
    entry_id    BIGINT NOT NULL REFERENCES entries (id),
    amount      BIGINT NOT NULL CHECK (amount > 0),
    PRIMARY KEY (account_id, original_id, entry_id)
) {keyed};

-- Every refund asks for them, and few accounts have any.
CREATE INDEX entries_written_off ON entries (account_id, id) WHERE kind = 'write_off';
