ALTER TABLE accounts ADD COLUMN address TEXT NOT NULL DEFAULT '';
ALTER TABLE accounts ADD COLUMN tax_id TEXT NOT NULL DEFAULT '';

-- A time in the first month that may need an invoice. It is not the month's
-- end, because a currency's zone can change when a product is published.
ALTER TABLE accounts ADD COLUMN uninvoiced_since BIGINT;
ALTER TABLE accounts ADD COLUMN invoice_retry_at BIGINT;
UPDATE accounts SET uninvoiced_since = created_at;
CREATE INDEX accounts_to_invoice ON accounts (currency, uninvoiced_since, seq) WHERE uninvoiced_since IS NOT NULL AND invoice_retry_at IS NULL;
CREATE INDEX accounts_to_invoice_again ON accounts (invoice_retry_at) WHERE invoice_retry_at IS NOT NULL;

-- Also in the working, which an invoice would otherwise read for every bill.
ALTER TABLE bills ADD COLUMN tax_rate TEXT NOT NULL DEFAULT '0';
-- An invoice finds the other bills through the ledger.
CREATE INDEX bills_for_nothing ON bills (account_id, issued_at) WHERE total = 0;

CREATE TABLE invoices (
    id           BIGINT PRIMARY KEY CHECK (id > 0), -- Not a sequence, which a rollback leaves a gap in.
    account_id   TEXT NOT NULL REFERENCES accounts (id),
    currency     TEXT NOT NULL,
    zone         TEXT NOT NULL,
    period_start BIGINT NOT NULL,
    period_end   BIGINT NOT NULL,
    issued_at    BIGINT NOT NULL,
    after_entry  BIGINT NOT NULL, -- It holds the account's entries after this one, through last_entry.
    last_entry   BIGINT NOT NULL,
    opening      BIGINT NOT NULL,
    closing      BIGINT NOT NULL,
    parties      TEXT NOT NULL,
    sums         TEXT NOT NULL,
    UNIQUE (account_id, period_start)
);
CREATE INDEX invoices_by_account ON invoices (account_id, id);
