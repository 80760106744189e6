-- A corrected edition takes the place of the version that it replaces, and has that version's effective_at.
ALTER TABLE books ADD COLUMN replaces BIGINT NOT NULL DEFAULT 0;
ALTER TABLE books ADD COLUMN reason TEXT NOT NULL DEFAULT '';
ALTER TABLE drafts ADD COLUMN replaces BIGINT NOT NULL DEFAULT 0;
ALTER TABLE bills ADD COLUMN rerated_by BIGINT NOT NULL DEFAULT 0;

-- The re-rating that follows each corrected edition.
CREATE TABLE reratings (
    product          TEXT NOT NULL,
    version          BIGINT NOT NULL,
    archived_through BIGINT,        -- Earlier periods are not re-rated.
    after_account    TEXT NOT NULL, -- The last account whose periods have been queued.
    finished_at      BIGINT,
    PRIMARY KEY (product, version),
    FOREIGN KEY (product, version) REFERENCES books (product, version)
);

-- The accounts that a re-rating has reached.
CREATE TABLE rerated_accounts (
    account_id       TEXT NOT NULL REFERENCES accounts (id) ON DELETE CASCADE,
    product          TEXT NOT NULL,
    version          BIGINT NOT NULL,
    queued_at        BIGINT NOT NULL,
    archived_through BIGINT, -- Earlier than the re-rating's if the account has an archive hold.
    net_change       BIGINT, -- NULL until its periods have been settled.
    PRIMARY KEY (account_id, product, version),
    FOREIGN KEY (product, version) REFERENCES reratings (product, version)
) {keyed};
CREATE INDEX rerated_accounts_by_change ON rerated_accounts (product, version, net_change);
