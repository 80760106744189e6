-- A random number that changes with the setting "brand", so that each server can tell whether its copy is current.
ALTER TABLE instance ADD COLUMN brand_stamp BIGINT NOT NULL DEFAULT 0;
