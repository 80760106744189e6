-- A JSON list of the signing secrets that were rotated out, each with the time at which it expires.
ALTER TABLE endpoints ADD COLUMN old_secrets TEXT NOT NULL DEFAULT '[]';
