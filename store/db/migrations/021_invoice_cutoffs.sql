-- With last_entry and its month, this decides what an invoice holds. A statement of format 9 has none.
ALTER TABLE invoices ADD COLUMN cutoff TEXT;

-- What invoices' rounding has taken from the balance and not given back.
ALTER TABLE accounts ADD COLUMN rounding BIGINT NOT NULL DEFAULT 0;

-- A bill's month is that of its period, so it is not found by its date.
DROP INDEX bills_for_nothing;
CREATE INDEX bills_for_nothing ON bills (account_id, id) WHERE total = 0;

-- For the same reason, a bill that awaits an invoice may be of an earlier month than its account is queued for.
UPDATE accounts SET uninvoiced_since = 1 WHERE uninvoiced_since IS NOT NULL;

-- At the end of a month, most accounts wait here for its last bills.
DROP INDEX accounts_to_invoice_again;
CREATE INDEX accounts_to_invoice_again ON accounts (invoice_retry_at, seq) WHERE invoice_retry_at IS NOT NULL;

-- Invoices that were issued with no seller show these details.
INSERT INTO settings (name, value) SELECT 'first_seller', value FROM settings WHERE name = 'seller';
