-- What rating has counted of one resource's events of a period, up to the event through, so that it need read only
-- newer ones. A row can be deleted at any time: it is then made again from the events.
CREATE TABLE readings (
    resource_seq BIGINT NOT NULL REFERENCES resources (seq),
    period_start BIGINT NOT NULL,
    version      BIGINT NOT NULL,
    voids        BIGINT NOT NULL,
    through      BIGINT NOT NULL,
    last_void    BIGINT NOT NULL,
    readings     TEXT NOT NULL,
    PRIMARY KEY (resource_seq, period_start)
);
-- Most resources have too few events to be worth a row, and are spared the lookup.
ALTER TABLE resources ADD COLUMN has_readings BOOLEAN NOT NULL DEFAULT FALSE;
-- How many of its events have been voided since this column was added. Readings from another count are out of date.
ALTER TABLE resources ADD COLUMN voids BIGINT NOT NULL DEFAULT 0;

-- The reasons for not serving it that were last announced.
ALTER TABLE resources ADD COLUMN blocks BIGINT NOT NULL DEFAULT 0;
CREATE INDEX resources_blocked ON resources (account_id) WHERE blocks <> 0 AND released_at IS NULL;
-- When its unbilled usage must next be looked at, even if no event arrives.
ALTER TABLE accounts ADD COLUMN usage_check_at BIGINT;
CREATE INDEX accounts_by_usage_check ON accounts (usage_check_at) WHERE usage_check_at IS NOT NULL;
ALTER TABLE accounts ADD COLUMN has_stop_budget BOOLEAN NOT NULL DEFAULT FALSE;
CREATE INDEX accounts_with_stop_budget ON accounts (id) WHERE has_stop_budget;
