-- From this format on, bill_workings holds abbreviated JSON: see store/internal/bills/working.go.

-- Every bill has its account's recent bills added up. They lie on a page each, but together in this index.
DROP INDEX bills_by_period;
CREATE INDEX bills_by_period ON bills (account_id, period_start, id, product, revision, total);
