-- Set on a user who shares the credentials of another, who has the same address in another account.
ALTER TABLE users ADD COLUMN sign_in_id BIGINT REFERENCES users (id);
CREATE INDEX users_by_sign_in ON users (sign_in_id) WHERE sign_in_id IS NOT NULL;
-- When the user last switched to this account. Signing in opens the latest.
ALTER TABLE users ADD COLUMN opened_at BIGINT NOT NULL DEFAULT 0;

-- Set on a portal link, and on the session that it becomes.
ALTER TABLE tokens ADD COLUMN link_email TEXT NOT NULL DEFAULT '';
ALTER TABLE tokens ADD COLUMN link_next TEXT NOT NULL DEFAULT '';
ALTER TABLE tokens ADD COLUMN link_return_url TEXT NOT NULL DEFAULT '';

{sqlite only}
-- The API names users and invitations by id, so a repeated request must not find the id given to another.
CREATE TRIGGER users_keep_ids AFTER DELETE ON users BEGIN
    INSERT INTO id_floors (name, last_id) VALUES ('users', old.id)
    ON CONFLICT (name) DO UPDATE SET last_id = MAX(last_id, old.id);
END;
CREATE TRIGGER links_keep_ids AFTER DELETE ON links BEGIN
    INSERT INTO id_floors (name, last_id) VALUES ('links', old.id)
    ON CONFLICT (name) DO UPDATE SET last_id = MAX(last_id, old.id);
END;
{end sqlite}
