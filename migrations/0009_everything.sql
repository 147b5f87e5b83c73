-- `mine` fills these in for the commits of earlier formats, which it knows by a null `committer_id`.
ALTER TABLE _commits ADD COLUMN committer_id INTEGER;
ALTER TABLE _commits ADD COLUMN author_offset INTEGER;
ALTER TABLE _commits ADD COLUMN commit_offset INTEGER;
ALTER TABLE _commits ADD COLUMN by_release_tool INTEGER;
ALTER TABLE _people ADD COLUMN is_bot INTEGER;
ALTER TABLE _paths ADD COLUMN is_test INTEGER;

-- Text in the names or addresses of further bots.
CREATE TABLE _bots (
    repo_id INTEGER NOT NULL,
    text    TEXT NOT NULL,
    PRIMARY KEY (repo_id, text)
) WITHOUT ROWID;

-- Apart from `_commits`, so that a new tag rewrites no message.
CREATE TABLE _first_tags (
    commit_id INTEGER PRIMARY KEY,
    tag       TEXT NOT NULL
);

CREATE TABLE _trailers (
    commit_id INTEGER NOT NULL,
    position  INTEGER NOT NULL,
    key       TEXT NOT NULL,
    value     TEXT NOT NULL,
    name      TEXT,
    email     TEXT,
    PRIMARY KEY (commit_id, position)
) WITHOUT ROWID;

-- The starts of files' lives. They are joined as those of `_declarations` are.
CREATE TABLE _lives (
    id      INTEGER PRIMARY KEY,
    repo_id INTEGER NOT NULL,
    key     TEXT NOT NULL,
    rank    INTEGER NOT NULL
);
CREATE INDEX _lives_by_key ON _lives (key);

CREATE TABLE _modules (
    id   INTEGER PRIMARY KEY,
    name TEXT NOT NULL UNIQUE
);

-- A file that is not `parsed` and has line counts is kept as plain text: in `_sources`, with an empty language.
ALTER TABLE _files ADD COLUMN life_id INTEGER;
ALTER TABLE _files ADD COLUMN added_lines INTEGER;
ALTER TABLE _files ADD COLUMN deleted_lines INTEGER;
ALTER TABLE _files ADD COLUMN old_mode INTEGER;
ALTER TABLE _files ADD COLUMN new_mode INTEGER;
ALTER TABLE _files ADD COLUMN old_module INTEGER;
ALTER TABLE _files ADD COLUMN new_module INTEGER;
CREATE INDEX _files_by_life ON _files (life_id);
DROP INDEX _files_by_old_path;
CREATE INDEX _files_by_old_path ON _files (old_path, commit_id);
DROP INDEX _files_by_new_path;
CREATE INDEX _files_by_new_path ON _files (new_path, commit_id);

CREATE TABLE _hunks (
    file_id   INTEGER NOT NULL,
    old_line  INTEGER NOT NULL,
    new_line  INTEGER NOT NULL,
    old_lines INTEGER NOT NULL,
    new_lines INTEGER NOT NULL,
    PRIMARY KEY (file_id, old_line, new_line)
) WITHOUT ROWID;

ALTER TABLE _declaration_changes ADD COLUMN old_lines INTEGER;
ALTER TABLE _declaration_changes ADD COLUMN old_complexity INTEGER;
ALTER TABLE _declaration_changes ADD COLUMN old_parameters INTEGER;
ALTER TABLE _declaration_changes ADD COLUMN new_lines INTEGER;
ALTER TABLE _declaration_changes ADD COLUMN new_complexity INTEGER;
ALTER TABLE _declaration_changes ADD COLUMN new_parameters INTEGER;
DROP INDEX _declaration_changes_by_declaration;
CREATE INDEX _declaration_changes_by_declaration ON _declaration_changes (declaration_id, commit_id);

-- The commits whose origins were looked for, found or not.
CREATE TABLE _fixes (
    commit_id INTEGER PRIMARY KEY
);

CREATE TABLE _origins (
    commit_id INTEGER NOT NULL,
    rank      INTEGER NOT NULL,
    sha       TEXT NOT NULL,
    score     REAL NOT NULL,
    path      TEXT NOT NULL,
    line      INTEGER NOT NULL,
    blob      TEXT NOT NULL,
    start     INTEGER NOT NULL,
    end       INTEGER NOT NULL,
    PRIMARY KEY (commit_id, rank)
) WITHOUT ROWID;

-- SQLite builds an index for one query on a column, and not on an expression. These take no space.
ALTER TABLE _edits ADD COLUMN old_hex TEXT AS (CASE WHEN old_hash IS NOT NULL THEN printf('%016x', old_hash) END);
ALTER TABLE _edits ADD COLUMN new_hex TEXT AS (CASE WHEN new_hash IS NOT NULL THEN printf('%016x', new_hash) END);
-- DuckDB does not see such columns, and gives every column of a view that names them as text.
CREATE VIEW _hashes AS SELECT id, old_hex, new_hex FROM _edits;

DROP VIEW commits;
CREATE VIEW commits AS
SELECT r.name AS repo, c.sha, a.name AS author_name, a.email AS author_email, c.author_time, c.commit_time,
       c.message, c.is_merge, a.raw_name AS raw_author_name, a.raw_email AS raw_author_email,
       k.name AS committer_name, k.email AS committer_email, c.author_offset, c.commit_offset,
       t.tag AS first_tag, CAST(a.is_bot OR c.by_release_tool AS INTEGER) AS is_bot
FROM _commits c
JOIN _repos r ON r.id = c.repo_id
JOIN _people a ON a.id = c.author_id
LEFT JOIN _people k ON k.id = c.committer_id
LEFT JOIN _first_tags t ON t.commit_id = c.id;

CREATE VIEW trailers AS
SELECT r.name AS repo, c.sha, t.position, t.key, t.value, t.name AS person_name, t.email AS person_email
FROM _trailers t
JOIN _commits c ON c.id = t.commit_id
JOIN _repos r ON r.id = c.repo_id;

DROP VIEW file_changes;
CREATE VIEW file_changes AS
SELECT r.name AS repo, c.sha, f.status, f.language, op.path AS old_path, np.path AS new_path, f.old_blob, f.new_blob,
       f.is_generated, l.key AS file, f.added_lines, f.deleted_lines,
       CAST(CASE WHEN f.old_mode THEN printf('%06o', f.old_mode) END AS TEXT) AS old_mode,
       CAST(CASE WHEN f.new_mode THEN printf('%06o', f.new_mode) END AS TEXT) AS new_mode,
       CAST(coalesce(np.is_test, op.is_test) AS INTEGER) AS is_test
FROM _files f
JOIN _commits c ON c.id = f.commit_id
JOIN _repos r ON r.id = c.repo_id
LEFT JOIN _paths op ON op.id = f.old_path
LEFT JOIN _paths np ON np.id = f.new_path
LEFT JOIN _lives l ON l.id = f.life_id;

CREATE VIEW hunks AS
SELECT r.name AS repo, c.sha, op.path AS old_path, np.path AS new_path, h.old_line, h.old_lines, h.new_line, h.new_lines,
       l.key AS file
FROM _hunks h
JOIN _files f ON f.id = h.file_id
JOIN _commits c ON c.id = f.commit_id
JOIN _repos r ON r.id = c.repo_id
LEFT JOIN _paths op ON op.id = f.old_path
LEFT JOIN _paths np ON np.id = f.new_path
LEFT JOIN _lives l ON l.id = f.life_id;

CREATE VIEW origins AS
SELECT r.name AS repo, c.sha, o.rank, o.sha AS origin_sha, o.score,
       o.path AS old_path, o.line AS old_line, o.start AS old_start, o.end AS old_end, o.blob AS old_blob
FROM _origins o
JOIN _commits c ON c.id = o.commit_id
JOIN _repos r ON r.id = c.repo_id;

DROP VIEW declaration_changes;
CREATE VIEW declaration_changes AS
SELECT r.name AS repo, c.sha, d.key AS declaration,
       CAST(CASE WHEN x.changes & 34 THEN om.kind ELSE nm.kind END AS TEXT) AS kind, w.name AS change,
       om.name AS old_name, nm.name AS new_name, op.path AS old_path, np.path AS new_path,
       om.signature AS old_signature, x.old_start, x.old_end, x.old_line,
       CAST(CASE WHEN x.old_hash IS NOT NULL THEN printf('%016x', x.old_hash) END AS TEXT) AS old_hash, o.old_blob,
       nm.signature AS new_signature, x.new_start, x.new_end, x.new_line,
       CAST(CASE WHEN x.new_hash IS NOT NULL THEN printf('%016x', x.new_hash) END AS TEXT) AS new_hash, n.new_blob,
       CAST(CASE WHEN x.old_lines THEN coalesce(ou.name || '.', '') || om.name END AS TEXT) AS old_qualified_name,
       x.old_lines, x.old_complexity, x.old_parameters,
       CAST(CASE WHEN x.new_lines THEN coalesce(nu.name || '.', '') || nm.name END AS TEXT) AS new_qualified_name,
       x.new_lines, x.new_complexity, x.new_parameters
FROM _declaration_changes x
JOIN _commits c ON c.id = x.commit_id AND x.id >= c.first_change AND x.id < c.end_change
JOIN _repos r ON r.id = c.repo_id
JOIN _declarations d ON d.id = x.declaration_id
CROSS JOIN _changes w
LEFT JOIN _names om ON om.id = x.old_name
LEFT JOIN _paths op ON op.id = om.path_id
LEFT JOIN _files o ON o.id = x.old_file
LEFT JOIN _modules ou ON ou.id = o.old_module
LEFT JOIN _names nm ON nm.id = x.new_name
LEFT JOIN _paths np ON np.id = nm.path_id
LEFT JOIN _files n ON n.id = x.new_file
LEFT JOIN _modules nu ON nu.id = n.new_module
WHERE (x.changes & w.bit) <> 0;

DROP VIEW edits;
-- SQLite keeps a chain of outer joins after all that stands before it, so with those a join could not start from the edits.
-- The `+` keeps it from building an index of every edit, where a diff's edits are one range.
CREATE VIEW edits AS
SELECT r.name AS repo, c.sha, m.name AS matcher, CAST(e.id - d.first_edit AS INTEGER) AS seq,
       CAST(CASE e.op WHEN 0 THEN 'insert' WHEN 1 THEN 'delete' WHEN 2 THEN 'update' ELSE 'move' END AS TEXT) AS op,
       k.name AS kind, e.size,
       (SELECT path FROM _files f JOIN _paths p ON p.id = f.old_path WHERE f.id = e.old_file) AS old_path,
       e.old_start, e.old_end, e.old_line, e.old_label, h.old_hex AS old_hash,
       (SELECT old_blob FROM _files WHERE id = e.old_file) AS old_blob,
       (SELECT path FROM _files f JOIN _paths p ON p.id = f.new_path WHERE f.id = e.new_file) AS new_path,
       e.new_start, e.new_end, e.new_line, e.new_label, h.new_hex AS new_hash,
       (SELECT new_blob FROM _files WHERE id = e.new_file) AS new_blob,
       x.key AS declaration,
       (SELECT name FROM _names WHERE id = e.name_id) AS declaration_name
FROM _edits e
JOIN _diffs d ON d.id = +e.diff_id AND e.id >= d.first_edit AND e.id < d.end_edit
JOIN _commits c ON c.id = d.commit_id
JOIN _repos r ON r.id = c.repo_id
JOIN _matchers m ON m.id = d.matcher_id
JOIN _kinds k ON k.id = e.kind_id
JOIN _hashes h ON h.id = e.id
LEFT JOIN _declarations x ON x.id = e.declaration_id;

-- What holds for every history, so that plans do not depend on the data: an id has one commit, and a path has many.
-- The first number is the size that SQLite assumes of any table. `_edits` is said to be smaller, so that joins start from it.
ANALYZE sqlite_master;
DELETE FROM sqlite_stat1;
INSERT INTO sqlite_stat1 VALUES
    ('_edits', NULL, '200000'),
    ('_commits', 'sqlite_autoindex__commits_1', '1048576 1 1'),
    ('_files', '_files_by_old_path', '1048576 100 1'),
    ('_files', '_files_by_new_path', '1048576 100 1');
