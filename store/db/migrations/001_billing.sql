-- Amounts are millionths, times are UTC microseconds, and other numbers are decimal text.

CREATE TABLE instance (
    id      BIGINT PRIMARY KEY CHECK (id = 1),
    decided BOOLEAN NOT NULL, -- The first serve has said whether this is a sandbox.
    clock   BIGINT,           -- Set in a sandbox only.
    mail    BOOLEAN NOT NULL, -- The server has an SMTP server to send through.
    books   BIGINT NOT NULL   -- How many have been published, so that a cache can tell it is current.
);
INSERT INTO instance VALUES (1, FALSE, NULL, FALSE, 0);

-- What the operator has set in the console, as JSON by subject.
CREATE TABLE settings (
    name  TEXT PRIMARY KEY,
    value TEXT NOT NULL
);

CREATE TABLE books (
    product      TEXT NOT NULL,
    version      BIGINT NOT NULL,
    effective_at BIGINT, -- NULL on the first, which applies to all time before the second.
    published_at BIGINT NOT NULL,
    source       TEXT NOT NULL,
    PRIMARY KEY (product, version)
);

CREATE TABLE accounts (
    seq              {serial},
    id               TEXT NOT NULL UNIQUE,
    name             TEXT NOT NULL,
    email            TEXT NOT NULL,
    currency         TEXT NOT NULL,
    language         TEXT NOT NULL,
    created_at       BIGINT NOT NULL,
    discount         TEXT NOT NULL DEFAULT '0',
    tax              TEXT NOT NULL DEFAULT '0',
    credit_limit     BIGINT NOT NULL DEFAULT 0,
    threshold        BIGINT NOT NULL DEFAULT 0,
    raised_limits    TEXT,
    cash             BIGINT NOT NULL DEFAULT 0,
    credit           BIGINT NOT NULL DEFAULT 0 CHECK (credit >= 0),
    low_mark         BIGINT NOT NULL DEFAULT 0,
    warned_low       BOOLEAN NOT NULL DEFAULT FALSE,
    warned_threshold BOOLEAN NOT NULL DEFAULT FALSE,
    overdue_since    BIGINT,
    reminded_at      BIGINT,
    review_at        BIGINT -- When its credit, subscriptions or debt next need attention.
);
CREATE INDEX accounts_to_review ON accounts (review_at) WHERE review_at IS NOT NULL;

CREATE TABLE notices (
    id         {serial},
    account_id TEXT REFERENCES accounts (id), -- NULL on an alert to the staff.
    kind       TEXT NOT NULL,
    at         BIGINT NOT NULL,
    facts      TEXT NOT NULL,
    once       TEXT UNIQUE, -- Names a notice that must not be repeated.
    seen       BOOLEAN NOT NULL DEFAULT FALSE
);
CREATE INDEX notices_by_account ON notices (account_id, id);

CREATE TABLE deliveries (
    id        {serial},
    notice_id BIGINT NOT NULL REFERENCES notices (id),
    channel   TEXT NOT NULL,
    address   TEXT NOT NULL,
    language  TEXT NOT NULL,
    zone      TEXT NOT NULL,
    state     TEXT NOT NULL,
    attempts  BIGINT NOT NULL DEFAULT 0,
    next_at   BIGINT,
    sent_at   BIGINT,
    error     TEXT NOT NULL DEFAULT '',
    UNIQUE (notice_id, channel, address)
);
CREATE INDEX deliveries_due ON deliveries (next_at) WHERE next_at IS NOT NULL;

CREATE TABLE resources (
    seq             {serial},
    id              TEXT NOT NULL UNIQUE,
    account_id      TEXT NOT NULL REFERENCES accounts (id),
    product         TEXT NOT NULL,
    plan            TEXT NOT NULL,
    region          TEXT NOT NULL,
    attributes      TEXT NOT NULL,
    created_at      BIGINT NOT NULL,
    released_at     BIGINT,
    held_for_debt   BIGINT,
    held_for_expiry BIGINT,
    held_by_admin   BIGINT,
    release_at      BIGINT,
    release_warning BIGINT REFERENCES notices (id),
    keep_until      BIGINT
);
CREATE INDEX resources_by_account ON resources (account_id, product, plan, released_at);

-- A resource's plan and state from an instant on.
CREATE TABLE phases (
    id           {serial},
    resource_seq BIGINT NOT NULL REFERENCES resources (seq),
    from_at      BIGINT NOT NULL,
    plan         TEXT NOT NULL,
    state        TEXT NOT NULL
);
CREATE INDEX phases_by_resource ON phases (resource_seq);

CREATE TABLE sources (
    seq  {serial},
    name TEXT NOT NULL UNIQUE
);

-- Every index on this table is a random write for each event, so there are few.
CREATE TABLE events (
    seq           {serial},
    id            TEXT NOT NULL,
    source_seq    BIGINT NOT NULL REFERENCES sources (seq),
    resource_seq  BIGINT NOT NULL REFERENCES resources (seq),
    period_start  BIGINT NOT NULL,
    at            BIGINT NOT NULL,
    time_by_clock BOOLEAN NOT NULL,
    type          TEXT NOT NULL,
    data          TEXT NOT NULL,
    sets_level    BOOLEAN NOT NULL,
    void_id       BIGINT
);
CREATE INDEX events_with_levels ON events (resource_seq, type, at) WHERE sets_level;

{postgres only}
CREATE UNIQUE INDEX events_by_id ON events (id, source_seq);
CREATE INDEX events_by_cell ON events (period_start, resource_seq, seq);
CREATE VIEW events_by_period AS SELECT * FROM events;
{end postgres}

{sqlite only}
-- These two serve as indexes of events, and are filled later and in bulk: see internal/usage/filing.go.
CREATE TABLE event_ids (
    hash INTEGER NOT NULL,
    seq  INTEGER NOT NULL,
    PRIMARY KEY (hash, seq)
) WITHOUT ROWID;

CREATE TABLE event_cells (
    period_start INTEGER NOT NULL,
    resource_seq INTEGER NOT NULL,
    seq          INTEGER NOT NULL,
    PRIMARY KEY (period_start, resource_seq, seq)
) WITHOUT ROWID;

CREATE TABLE filing (
    run_size INTEGER NOT NULL,
    through  INTEGER NOT NULL,
    buckets  INTEGER NOT NULL
);
INSERT INTO filing (run_size, through, buckets) VALUES (65536, 0, 0);

CREATE VIEW filed_events AS
    SELECT c.seq, e.id, e.source_seq, c.resource_seq, c.period_start, e.at, e.time_by_clock, e.type, e.data, e.sets_level, e.void_id
    FROM event_cells c CROSS JOIN events e ON e.seq = c.seq WHERE c.seq <= (SELECT through FROM filing);
CREATE VIEW events_by_period AS
    SELECT * FROM filed_events UNION ALL SELECT * FROM events WHERE seq > (SELECT through FROM filing);
{end sqlite}

CREATE TABLE voids (
    id     {serial},
    at     BIGINT NOT NULL,
    reason TEXT NOT NULL
);

-- The latest events that were refused, for whoever wonders where their usage went.
CREATE TABLE refusals (
    seq     {serial},
    at      BIGINT NOT NULL,
    source  TEXT NOT NULL,
    id      TEXT NOT NULL,
    type    TEXT NOT NULL,
    subject TEXT NOT NULL,
    reason  TEXT NOT NULL
);

-- The periods that await rating. Whoever changes one's facts changes its stamp.
CREATE TABLE due_periods (
    account_id   TEXT NOT NULL REFERENCES accounts (id),
    product      TEXT NOT NULL,
    period_start BIGINT NOT NULL,
    due_at       BIGINT NOT NULL,
    onward       BOOLEAN NOT NULL, -- The next period is due after it.
    stamp        BIGINT NOT NULL,
    error        TEXT NOT NULL DEFAULT '',
    PRIMARY KEY (account_id, product, period_start)
) {keyed};
CREATE INDEX due_periods_by_time ON due_periods (due_at);

CREATE TABLE bills (
    id           {serial},
    account_id   TEXT NOT NULL REFERENCES accounts (id),
    product      TEXT NOT NULL,
    version      BIGINT NOT NULL,
    period_start BIGINT NOT NULL,
    period_end   BIGINT NOT NULL,
    revision     BIGINT NOT NULL,
    adjusts      BIGINT REFERENCES bills (id),
    total        BIGINT NOT NULL,
    tax          BIGINT NOT NULL,
    issued_at    BIGINT NOT NULL,
    reason       TEXT NOT NULL,
    UNIQUE (account_id, product, period_start, revision),
    FOREIGN KEY (product, version) REFERENCES books (product, version)
);
CREATE INDEX bills_by_period ON bills (account_id, period_start, id);

-- Apart from the bills, so that lists and sums read few pages.
CREATE TABLE bill_workings (
    bill_id   BIGINT PRIMARY KEY REFERENCES bills (id),
    basis     TEXT NOT NULL,
    changes   TEXT NOT NULL,
    statement TEXT NOT NULL
);

-- Each bill's total by resource and charge, for filters and charts.
CREATE TABLE bill_parts (
    account_id   TEXT NOT NULL,
    period_start BIGINT NOT NULL,
    bill_id      BIGINT NOT NULL REFERENCES bills (id),
    position     BIGINT NOT NULL,
    product      TEXT NOT NULL,
    resource_id  TEXT NOT NULL,
    plan         TEXT NOT NULL,
    region       TEXT NOT NULL,
    charge       TEXT NOT NULL,
    amount       BIGINT NOT NULL,
    PRIMARY KEY (account_id, period_start, bill_id, position)
) {keyed};

CREATE TABLE subscriptions (
    seq             {serial},
    id              TEXT NOT NULL UNIQUE,
    account_id      TEXT NOT NULL REFERENCES accounts (id),
    product         TEXT NOT NULL,
    plan            TEXT NOT NULL,
    region          TEXT NOT NULL,
    units           BIGINT NOT NULL,
    unit_price      TEXT NOT NULL,
    state           TEXT NOT NULL,
    created_at      BIGINT NOT NULL,
    expires_at      BIGINT NOT NULL,
    paid            TEXT NOT NULL,
    renewal         TEXT NOT NULL,
    renewal_months  BIGINT NOT NULL,
    handled_at      BIGINT,
    locked_at       BIGINT,
    release_at      BIGINT,
    release_warning BIGINT REFERENCES notices (id)
);
CREATE INDEX subscriptions_by_account ON subscriptions (account_id);

CREATE TABLE orders (
    id              {serial},
    kind            TEXT NOT NULL,
    subscription_id TEXT NOT NULL REFERENCES subscriptions (id),
    account_id      TEXT NOT NULL REFERENCES accounts (id),
    product         TEXT NOT NULL,
    version         BIGINT NOT NULL,
    plan            TEXT NOT NULL,
    region          TEXT NOT NULL,
    units           BIGINT NOT NULL,
    at              BIGINT NOT NULL,
    covers_start    BIGINT NOT NULL,
    covers_end      BIGINT NOT NULL,
    amount          BIGINT NOT NULL,
    tax             BIGINT NOT NULL,
    cash            BIGINT NOT NULL,
    credit          BIGINT NOT NULL,
    working         TEXT NOT NULL,
    CHECK (cash + credit = amount)
);
CREATE INDEX orders_by_account ON orders (account_id, id);

-- The ledger. Each entry holds all its sides, so that none can be stored unbalanced.
CREATE TABLE entries (
    id         {serial},
    account_id TEXT NOT NULL REFERENCES accounts (id),
    kind       TEXT NOT NULL,
    at         BIGINT NOT NULL,
    bill_id    BIGINT UNIQUE REFERENCES bills (id),
    order_id   BIGINT UNIQUE REFERENCES orders (id),
    note       TEXT NOT NULL,
    cash       BIGINT NOT NULL,
    credit     BIGINT NOT NULL,
    bank       BIGINT NOT NULL,
    promotions BIGINT NOT NULL,
    revenue    BIGINT NOT NULL,
    tax        BIGINT NOT NULL,
    balance    BIGINT NOT NULL,
    CHECK (cash + credit + bank + promotions + revenue + tax = 0)
);
CREATE INDEX entries_by_account ON entries (account_id, id);

CREATE TABLE grants (
    id         {serial},
    account_id TEXT NOT NULL REFERENCES accounts (id),
    amount     BIGINT NOT NULL,
    remaining  BIGINT NOT NULL CHECK (remaining >= 0),
    lapsed     BIGINT NOT NULL CHECK (lapsed >= 0),
    granted_at BIGINT NOT NULL,
    expires_at BIGINT
);
CREATE INDEX grants_by_account ON grants (account_id);

CREATE TABLE credit_uses (
    bill_id  BIGINT NOT NULL REFERENCES bills (id),
    grant_id BIGINT NOT NULL REFERENCES grants (id),
    amount   BIGINT NOT NULL,
    PRIMARY KEY (bill_id, grant_id)
) {keyed};

-- What is unpaid of a bill. A paid bill has no row.
CREATE TABLE debts (
    bill_id    BIGINT PRIMARY KEY REFERENCES bills (id),
    account_id TEXT NOT NULL REFERENCES accounts (id),
    amount     BIGINT NOT NULL CHECK (amount > 0)
);
CREATE INDEX debts_by_account ON debts (account_id);

CREATE TABLE idempotency_keys (
    name        TEXT PRIMARY KEY,
    fingerprint TEXT NOT NULL,
    answer      TEXT
);
