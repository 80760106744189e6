-- The value of the dimension that priced a part, if its charge has one.
ALTER TABLE bill_parts ADD COLUMN by_value TEXT NOT NULL DEFAULT '';

-- A billing month's totals at the end of a period, which the next period resumes with. A period that changed nothing
-- has no row. They are apart from the bills, since late usage can move them without changing a bill.
CREATE TABLE month_totals (
    account_id   TEXT NOT NULL REFERENCES accounts (id),
    product      TEXT NOT NULL,
    period_start BIGINT NOT NULL,
    totals       TEXT NOT NULL,
    PRIMARY KEY (account_id, product, period_start)
) {keyed};
