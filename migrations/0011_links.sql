-- The version of treering's own rules, the matcher's above all, is part of a reading.
ALTER TABLE _repos ADD COLUMN rules INTEGER NOT NULL DEFAULT 1;
ALTER TABLE _readings ADD COLUMN rules INTEGER NOT NULL DEFAULT 1;

DROP VIEW commits;
CREATE VIEW commits AS
SELECT r.name AS repo, c.sha, a.name AS author_name, a.email AS author_email, c.author_time, c.commit_time,
       c.message, c.is_merge, a.raw_name AS raw_author_name, a.raw_email AS raw_author_email,
       k.name AS committer_name, k.email AS committer_email, c.author_offset, c.commit_offset,
       t.tag AS first_tag, CAST(a.is_bot OR c.by_release_tool AS INTEGER) AS is_bot,
       CAST(CASE WHEN c.reading = r.reading THEN r.rules
            ELSE (SELECT rules FROM _readings e WHERE (e.repo_id, e.reading) = (c.repo_id, c.reading)) END AS INTEGER) AS matcher_version
FROM _commits c
JOIN _repos r ON r.id = c.repo_id
JOIN _people a ON a.id = c.author_id
LEFT JOIN _people k ON k.id = c.committer_id
LEFT JOIN _first_tags t ON t.commit_id = c.id;

-- From this format on, `own_key` and `own_rank` are a row's own start, where that is not what names its life.
-- A declaration gets a new row in each file that it moves to.
DROP INDEX _declarations_by_own_key;
ALTER TABLE _declarations ADD COLUMN path_id INTEGER;
ALTER TABLE _lives ADD COLUMN reading INTEGER NOT NULL DEFAULT 0;
ALTER TABLE _lives ADD COLUMN own_key TEXT;
ALTER TABLE _lives ADD COLUMN own_rank INTEGER;
ALTER TABLE _lives ADD COLUMN path_id INTEGER;

-- Two rows that are one life. The lower `(rank, tie)` is, the surer that is.
-- With a rank of -1 they stand side by side in some commit, and are two lives whatever else links them.
CREATE TABLE _declarations_links (
    a    INTEGER NOT NULL,
    b    INTEGER NOT NULL,
    rank INTEGER NOT NULL,
    tie  INTEGER NOT NULL,
    PRIMARY KEY (a, rank, b, tie)
) WITHOUT ROWID;
CREATE INDEX _declarations_links_by_b ON _declarations_links (b);

CREATE TABLE _lives_links (
    a    INTEGER NOT NULL,
    b    INTEGER NOT NULL,
    rank INTEGER NOT NULL,
    tie  INTEGER NOT NULL,
    PRIMARY KEY (a, rank, b, tie)
) WITHOUT ROWID;
CREATE INDEX _lives_links_by_b ON _lives_links (b);

-- Commits before this one were stored before some of their ancestors, and are still to be searched for such rivals.
ALTER TABLE _repos ADD COLUMN unchecked_before INTEGER;

-- Its stored origins may no longer hold, and the next run looks for them again.
ALTER TABLE _fixes ADD COLUMN is_stale INTEGER NOT NULL DEFAULT 0;

-- The commits that `.git-blame-ignore-revs` lists at the last mined commit.
CREATE TABLE _ignored (
    repo_id INTEGER NOT NULL,
    sha     TEXT NOT NULL,
    PRIMARY KEY (repo_id, sha)
) WITHOUT ROWID;
