CREATE TABLE _refactorings (
    commit_id  INTEGER NOT NULL,
    seq        INTEGER NOT NULL,
    type       TEXT NOT NULL,
    detail     TEXT NOT NULL,
    old_class  TEXT,
    old_member TEXT,
    old_name   TEXT,
    old_file   INTEGER NOT NULL,
    old_start  INTEGER NOT NULL,
    old_end    INTEGER NOT NULL,
    old_line   INTEGER NOT NULL,
    new_class  TEXT,
    new_member TEXT,
    new_name   TEXT,
    new_file   INTEGER NOT NULL,
    new_start  INTEGER NOT NULL,
    new_end    INTEGER NOT NULL,
    new_line   INTEGER NOT NULL,
    PRIMARY KEY (commit_id, seq)
) WITHOUT ROWID;

CREATE VIEW refactorings AS
SELECT r.name AS repo, c.sha, x.seq, x.type, CAST(x.type || ' ' || x.detail AS TEXT) AS description, n.language,
       x.old_class, x.old_member, x.old_name, op.path AS old_path, x.old_start, x.old_end, x.old_line, o.old_blob,
       x.new_class, x.new_member, x.new_name, np.path AS new_path, x.new_start, x.new_end, x.new_line, n.new_blob
FROM _refactorings x
JOIN _commits c ON c.id = x.commit_id
JOIN _repos r ON r.id = c.repo_id
JOIN _files o ON o.id = x.old_file
JOIN _paths op ON op.id = o.old_path
JOIN _files n ON n.id = x.new_file
JOIN _paths np ON np.id = n.new_path;

-- From this format on, `_outlines.declarations` may also hold runs of ids. Its length is then no multiple of four.
