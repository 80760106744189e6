-- What was due when the invoice was issued. Its PDF and UBL state that, so they do not change when it is paid.
ALTER TABLE invoices ADD COLUMN due_when_issued BIGINT NOT NULL DEFAULT 0;
