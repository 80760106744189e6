-- A label within one account. It is empty if the id is all that a resource has.
ALTER TABLE resources ADD COLUMN name TEXT NOT NULL DEFAULT '';

-- Set on a portal link, and on the session that it becomes.
ALTER TABLE tokens ADD COLUMN link_name TEXT NOT NULL DEFAULT '';
ALTER TABLE tokens ADD COLUMN link_role TEXT NOT NULL DEFAULT '';
ALTER TABLE tokens ADD COLUMN key_id BIGINT REFERENCES api_keys (id);

-- A user without credentials can only have come by a portal link.
UPDATE tokens SET link_name = 'portal link', link_role = 'owner'
WHERE purpose = 'portal_link'
   OR purpose = 'session' AND user_id IN (SELECT id FROM users WHERE password_hash IS NULL AND NOT proved);

-- Such a user is an account's first owner. If the account's address has been corrected, they follow it, or give
-- way to the user who has it.
CREATE TEMPORARY TABLE corrected_owners AS
SELECT u.id, u.account_id, u.role, u.email AS old_email, a.email AS new_email,
       (SELECT MIN(v.id) FROM users v WHERE v.account_id = a.id AND v.email = a.email) AS successor
FROM users u JOIN accounts a ON a.id = u.account_id
WHERE u.password_hash IS NULL AND NOT u.proved AND u.email <> a.email;

DELETE FROM links WHERE EXISTS (SELECT 1 FROM corrected_owners c
    WHERE c.old_email = links.email AND (c.account_id = links.account_id OR c.id = links.user_id));
UPDATE users SET role = 'owner' WHERE id IN (SELECT successor FROM corrected_owners c
    WHERE NOT EXISTS (SELECT 1 FROM users v WHERE v.account_id = c.account_id AND v.role = 'owner' AND v.id <> c.id));
DELETE FROM users WHERE id IN (SELECT id FROM corrected_owners WHERE successor IS NOT NULL);
UPDATE users SET email = (SELECT new_email FROM corrected_owners c WHERE c.id = users.id)
WHERE id IN (SELECT id FROM corrected_owners);
DROP TABLE corrected_owners;

-- Names the key that the secrets are encrypted with; empty while they are not.
ALTER TABLE instance ADD COLUMN secret_key_id TEXT NOT NULL DEFAULT '';
-- The secrets have been encrypted anew, and their old forms may still be in unused parts of the files.
ALTER TABLE instance ADD COLUMN vacuum_due BOOLEAN NOT NULL DEFAULT FALSE;

-- For an event that counts at its resource's start: how many nanoseconds earlier its sender dated it.
DROP VIEW events_by_period;
ALTER TABLE events ADD COLUMN early_by BIGINT NOT NULL DEFAULT 0;

{postgres only}
CREATE VIEW events_by_period AS SELECT * FROM events;
{end postgres}

{sqlite only}
DROP VIEW filed_events;
CREATE VIEW filed_events AS
    SELECT c.seq, e.id, e.source_seq, c.resource_seq, c.period_start, e.at, e.time_by_clock, e.type, e.data,
           e.sets_level, e.void_id, e.early_by
    FROM event_cells c CROSS JOIN events e ON e.seq = c.seq WHERE c.seq <= (SELECT through FROM filing);
CREATE VIEW events_by_period AS
    SELECT * FROM filed_events UNION ALL SELECT * FROM events WHERE seq > (SELECT through FROM filing);
{end sqlite}
