-- The end of a subscription's free first term. An account gets one trial of a product.
ALTER TABLE subscriptions ADD COLUMN trial_ends_at BIGINT;
CREATE UNIQUE INDEX subscriptions_one_trial ON subscriptions (account_id, product) WHERE trial_ends_at IS NOT NULL;

-- The change that the next renewal buys. An empty plan, or no units, stays as it is.
ALTER TABLE subscriptions ADD COLUMN next_plan TEXT NOT NULL DEFAULT '';
ALTER TABLE subscriptions ADD COLUMN next_units BIGINT NOT NULL DEFAULT 0;
