-- Where a mailed link leads on to, such as the checkout.
ALTER TABLE links ADD COLUMN next_path TEXT NOT NULL DEFAULT '';
