-- As JSON in the account's row, which settlement reads anyway: an account without budgets costs no query.
ALTER TABLE accounts ADD COLUMN budgets TEXT;
