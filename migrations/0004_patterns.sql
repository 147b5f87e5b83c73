-- What is stored of a commit beside its diffs, as a sum of bits: 1 for patterns, 2 for verdicts.
ALTER TABLE _commits ADD COLUMN analyses INTEGER NOT NULL DEFAULT 0;

-- Most patterns occur once, so each use carries its code.
CREATE TABLE _pattern_uses (
    commit_id INTEGER NOT NULL,
    seq       INTEGER NOT NULL,
    hash      INTEGER NOT NULL,
    old_code  TEXT NOT NULL,
    new_code  TEXT NOT NULL,
    old_file  INTEGER NOT NULL,
    old_start INTEGER NOT NULL,
    old_end   INTEGER NOT NULL,
    old_line  INTEGER NOT NULL,
    new_file  INTEGER NOT NULL,
    new_start INTEGER NOT NULL,
    new_end   INTEGER NOT NULL,
    new_line  INTEGER NOT NULL,
    PRIMARY KEY (commit_id, seq)
) WITHOUT ROWID;

CREATE VIEW pattern_uses AS
SELECT r.name AS repo, c.sha, CAST(printf('%016x', u.hash) AS TEXT) AS pattern, n.language, u.old_code, u.new_code,
       op.path AS old_path, u.old_start, u.old_end, u.old_line, o.old_blob,
       np.path AS new_path, u.new_start, u.new_end, u.new_line, n.new_blob
FROM _pattern_uses u
JOIN _commits c ON c.id = u.commit_id
JOIN _repos r ON r.id = c.repo_id
JOIN _files o ON o.id = u.old_file
JOIN _paths op ON op.id = o.old_path
JOIN _files n ON n.id = u.new_file
JOIN _paths np ON np.id = n.new_path;

CREATE VIEW patterns AS
SELECT repo,
       CAST(row_number() OVER (PARTITION BY repo ORDER BY count(DISTINCT sha) DESC, count(*) DESC, pattern) AS INTEGER) AS rank,
       pattern, CAST(min(language) AS TEXT) AS language, CAST(min(old_code || ' -> ' || new_code) AS TEXT) AS code,
       CAST(count(DISTINCT sha) AS INTEGER) AS commits, CAST(count(*) AS INTEGER) AS uses,
       CAST(min(sha || ' ' || new_path || ':' || CAST(new_line AS TEXT)) AS TEXT) AS example
FROM pattern_uses
GROUP BY repo, pattern;
