-- A product's next book, while it is being edited.
CREATE TABLE drafts (
    product   TEXT PRIMARY KEY,
    source    TEXT NOT NULL,
    base      BIGINT NOT NULL, -- The latest version when it was begun; 0 for a new product.
    author    TEXT NOT NULL,
    edited_at BIGINT NOT NULL,
    replay    TEXT             -- Its latest what-if, as JSON: the progress, and then the result.
);
