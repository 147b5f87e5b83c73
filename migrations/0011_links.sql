-- The version of treering's own rules, the matcher's above all, is part of a reading.
ALTER TABLE _repos ADD COLUMN rules INTEGER NOT NULL DEFAULT 1;
ALTER TABLE _readings ADD COLUMN rules INTEGER NOT NULL DEFAULT 1;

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

-- Whether `license` comes from a match with SPDX's texts. The next run names the others again.
ALTER TABLE _licenses ADD COLUMN is_matched INTEGER NOT NULL DEFAULT 0;

-- The commits that `.git-blame-ignore-revs` lists at the last mined commit.
CREATE TABLE _ignored (
    repo_id INTEGER NOT NULL,
    sha     TEXT NOT NULL,
    PRIMARY KEY (repo_id, sha)
) WITHOUT ROWID;

-- What refactorings or formatting explain. By `scope`: 0 the commit, 1 a file, 2 the changed declaration that starts at `first` in a
-- file's new version, 3 the removed one that did in its old version, 4 the default matcher's edits from `first` to `last`.
CREATE TABLE _explanations (
    commit_id INTEGER NOT NULL,
    scope     INTEGER NOT NULL,
    file      INTEGER NOT NULL,
    last      INTEGER NOT NULL,
    first     INTEGER NOT NULL,
    cause     TEXT,
    PRIMARY KEY (commit_id, scope, file, last)
) WITHOUT ROWID;

DROP VIEW commits;
CREATE VIEW commits AS
SELECT r.name AS repo, c.sha, a.name AS author_name, a.email AS author_email, c.author_time, c.commit_time,
       c.message, c.is_merge, a.raw_name AS raw_author_name, a.raw_email AS raw_author_email,
       k.name AS committer_name, k.email AS committer_email, c.author_offset, c.commit_offset,
       t.tag AS first_tag, CAST(a.is_bot OR c.by_release_tool AS INTEGER) AS is_bot,
       CAST(CASE WHEN c.reading = r.reading THEN r.rules
            ELSE (SELECT rules FROM _readings e WHERE (e.repo_id, e.reading) = (c.repo_id, c.reading)) END AS INTEGER) AS matcher_version,
       CAST(CASE WHEN c.analyses & 8 THEN EXISTS (SELECT 1 FROM _explanations z
            WHERE (z.commit_id, z.scope, z.file, z.last) = (c.id, 0, 0, 0)) END AS INTEGER) AS is_explained
FROM _commits c
JOIN _repos r ON r.id = c.repo_id
JOIN _people a ON a.id = c.author_id
LEFT JOIN _people k ON k.id = c.committer_id
LEFT JOIN _first_tags t ON t.commit_id = c.id;

DROP VIEW file_changes;
CREATE VIEW file_changes AS
SELECT r.name AS repo, c.sha, f.status, f.language, op.path AS old_path, np.path AS new_path, f.old_blob, f.new_blob,
       f.is_generated, l.key AS file, f.added_lines, f.deleted_lines,
       CAST(CASE WHEN f.old_mode THEN printf('%06o', f.old_mode) END AS TEXT) AS old_mode,
       CAST(CASE WHEN f.new_mode THEN printf('%06o', f.new_mode) END AS TEXT) AS new_mode,
       CAST(coalesce(np.is_test, op.is_test) AS INTEGER) AS is_test,
       CAST(CASE WHEN c.analyses & 8 THEN EXISTS (SELECT 1 FROM _explanations z
            WHERE (z.commit_id, z.scope, z.file, z.last) = (c.id, 1, f.id, 0)) END AS INTEGER) AS is_explained
FROM _files f
JOIN _commits c ON c.id = f.commit_id
JOIN _repos r ON r.id = c.repo_id
LEFT JOIN _paths op ON op.id = f.old_path
LEFT JOIN _paths np ON np.id = f.new_path
LEFT JOIN _lives l ON l.id = f.life_id;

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
       x.new_lines, x.new_complexity, x.new_parameters,
       CAST(CASE WHEN c.analyses & 8 THEN EXISTS (SELECT 1 FROM _explanations z
            WHERE (z.commit_id, z.scope, z.file, z.last) = (c.id, CASE WHEN x.new_file IS NULL THEN 3 ELSE 2 END, coalesce(x.new_file, x.old_file),
                                                           coalesce(x.new_start, x.old_start))) END AS INTEGER) AS is_explained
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
       (SELECT name FROM _names WHERE id = e.name_id) AS declaration_name,
       CAST(CASE WHEN c.analyses & 8 AND m.name = 'auto' THEN coalesce((SELECT z.first <= e.id - d.first_edit FROM _explanations z
            WHERE (z.commit_id, z.scope, z.file) = (c.id, 4, 0) AND z.last >= e.id - d.first_edit ORDER BY z.last LIMIT 1), 0)
            END AS INTEGER) AS is_explained,
       CAST(CASE WHEN m.name = 'auto' THEN (SELECT CASE WHEN z.first <= e.id - d.first_edit THEN z.cause END FROM _explanations z
            WHERE (z.commit_id, z.scope, z.file) = (c.id, 4, 0) AND z.last >= e.id - d.first_edit ORDER BY z.last LIMIT 1)
            END AS TEXT) AS explained_by
FROM _edits e
JOIN _diffs d ON d.id = +e.diff_id AND e.id >= d.first_edit AND e.id < d.end_edit
JOIN _commits c ON c.id = d.commit_id
JOIN _repos r ON r.id = c.repo_id
JOIN _matchers m ON m.id = d.matcher_id
JOIN _kinds k ON k.id = e.kind_id
JOIN _hashes h ON h.id = e.id
LEFT JOIN _declarations x ON x.id = e.declaration_id;
