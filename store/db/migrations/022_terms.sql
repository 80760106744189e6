ALTER TABLE accounts ADD COLUMN country TEXT NOT NULL DEFAULT '';
ALTER TABLE accounts ADD COLUMN payment_days INTEGER NOT NULL DEFAULT 0;

-- An account's tax and tax_category are those in force: its own, or a copy of its tax rule's. The category is empty for
-- the standard one. own_tax_category is empty unless they are its own.
ALTER TABLE accounts ADD COLUMN tax_category TEXT NOT NULL DEFAULT '';
ALTER TABLE accounts ADD COLUMN own_tax_category TEXT NOT NULL DEFAULT '';
UPDATE accounts SET own_tax_category = 'standard' WHERE CAST(tax AS REAL) > 0;
ALTER TABLE earlier_rates ADD COLUMN tax_category TEXT NOT NULL DEFAULT '';

-- Money pays the oldest invoice first, so two running totals give every invoice's amount due. An invoice's invoiced
-- total adds up the account's positive invoices as far as itself. An account's paid total adds up its credit notes and
-- whatever has moved its balance, other than a charge. Each is kept in two parts, since it grows without limit.
ALTER TABLE invoices ADD COLUMN amount BIGINT NOT NULL DEFAULT 0; -- The total of its sums.
ALTER TABLE invoices ADD COLUMN invoiced_units BIGINT NOT NULL DEFAULT 0;
ALTER TABLE invoices ADD COLUMN invoiced_millionths BIGINT NOT NULL DEFAULT 0;
ALTER TABLE invoices ADD COLUMN payment_days INTEGER NOT NULL DEFAULT 0;
ALTER TABLE invoices ADD COLUMN due_at BIGINT NOT NULL DEFAULT 0;
ALTER TABLE accounts ADD COLUMN paid_units BIGINT NOT NULL DEFAULT 0;
ALTER TABLE accounts ADD COLUMN paid_millionths BIGINT NOT NULL DEFAULT 0;
UPDATE invoices SET due_at = issued_at, amount = opening - closing - (
    SELECT COALESCE(SUM(bank + promotions), 0) FROM entries
    WHERE account_id = invoices.account_id AND id > invoices.after_entry AND id <= invoices.last_entry);
UPDATE invoices SET (invoiced_units, invoiced_millionths) = (
    SELECT COALESCE(SUM(amount / 1000000), 0), COALESCE(SUM(amount % 1000000), 0) FROM invoices earlier
    WHERE earlier.account_id = invoices.account_id AND earlier.id <= invoices.id AND earlier.amount > 0);
UPDATE accounts SET (paid_units, paid_millionths) = (
    SELECT -COALESCE(SUM((bank + promotions) / 1000000), 0), -COALESCE(SUM((bank + promotions) % 1000000), 0)
    FROM entries WHERE account_id = accounts.id);
UPDATE accounts SET (paid_units, paid_millionths) = (
    SELECT accounts.paid_units - COALESCE(SUM(amount / 1000000), 0),
        accounts.paid_millionths - COALESCE(SUM(amount % 1000000), 0)
    FROM invoices WHERE account_id = accounts.id AND amount < 0);
-- These hold what the lists filter and add up, which in the table lies behind each invoice's lines.
CREATE INDEX invoices_by_month ON invoices (period_end, currency, amount);
CREATE INDEX invoices_to_collect ON invoices
    (account_id, invoiced_units, invoiced_millionths, amount, payment_days, due_at, issued_at, period_end);

-- What dunning last found to be past due, so that a bill need not look; and the debt from payment terms that have ended.
ALTER TABLE accounts ADD COLUMN past_due BIGINT NOT NULL DEFAULT 0;
ALTER TABLE accounts ADD COLUMN carried BIGINT NOT NULL DEFAULT 0;
ALTER TABLE accounts ADD COLUMN carried_until BIGINT;

-- The unpaid part of each order that went on account. It is paid after the debt of the bill after_bill.
CREATE TABLE order_debts (
    order_id   BIGINT PRIMARY KEY REFERENCES orders (id),
    account_id TEXT NOT NULL REFERENCES accounts (id),
    after_bill BIGINT NOT NULL,
    amount     BIGINT NOT NULL CHECK (amount > 0)
);
CREATE INDEX order_debts_by_account ON order_debts (account_id);

-- The credit that has paid for an order after it went on account, to which a correction of that order goes back.
CREATE TABLE order_credits (
    order_id   BIGINT NOT NULL REFERENCES orders (id),
    grant_id   BIGINT NOT NULL,
    account_id TEXT NOT NULL REFERENCES accounts (id),
    amount     BIGINT NOT NULL CHECK (amount > 0),
    PRIMARY KEY (order_id, grant_id)
);
CREATE INDEX order_credits_by_account ON order_credits (account_id);
