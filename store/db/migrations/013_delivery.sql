-- A JSON list of the signing secrets that were rotated out, each with the time at which it expires.
ALTER TABLE endpoints ADD COLUMN old_secrets TEXT NOT NULL DEFAULT '[]';
-- Nothing is sent to the endpoint before this time, which it asked for with Retry-After.
ALTER TABLE endpoints ADD COLUMN not_before BIGINT;

-- A worker is sending the delivery. If it dies, another may after this time.
ALTER TABLE deliveries ADD COLUMN leased_until BIGINT;
-- The left part of a mail's Message-ID, or Twilio's id of a text message.
ALTER TABLE deliveries ADD COLUMN message_id TEXT NOT NULL DEFAULT '';
-- When Twilio took the text message.
ALTER TABLE deliveries ADD COLUMN accepted_at BIGINT;
UPDATE deliveries SET message_id = CAST(id AS TEXT) || '.' || CAST((SELECT at FROM notices WHERE id = notice_id) AS TEXT)
    WHERE channel = 'email' AND sent_at IS NULL;
CREATE INDEX deliveries_by_recipient ON deliveries (channel, address, id) WHERE state = 'pending';
