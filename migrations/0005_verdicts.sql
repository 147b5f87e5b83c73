CREATE TABLE _verdicts (
    id             INTEGER PRIMARY KEY,
    commit_id      INTEGER NOT NULL,
    declaration_id INTEGER NOT NULL,
    name_id        INTEGER NOT NULL,
    -- Null for a textual change.
    reason         TEXT,
    analysed       INTEGER NOT NULL,
    old_file       INTEGER NOT NULL,
    old_start      INTEGER NOT NULL,
    old_end        INTEGER NOT NULL,
    old_line       INTEGER NOT NULL,
    new_file       INTEGER NOT NULL,
    new_start      INTEGER NOT NULL,
    new_end        INTEGER NOT NULL,
    new_line       INTEGER NOT NULL
);
CREATE INDEX _verdicts_by_commit ON _verdicts (commit_id, new_start);

CREATE TABLE _components (
    verdict_id INTEGER NOT NULL,
    seq        INTEGER NOT NULL,
    kind       TEXT NOT NULL,
    -- 0 unchanged, 1 textual, 2 semantic, 3 deleted.
    verdict    INTEGER NOT NULL,
    cause      TEXT,
    old_start  INTEGER,
    old_end    INTEGER,
    old_line   INTEGER,
    new_start  INTEGER,
    new_end    INTEGER,
    new_line   INTEGER,
    PRIMARY KEY (verdict_id, seq)
) WITHOUT ROWID;

CREATE VIEW verdicts AS
SELECT r.name AS repo, c.sha, d.key AS declaration, m.name, m.signature,
       CAST(CASE WHEN v.reason IS NULL THEN 'textual' ELSE 'semantic' END AS TEXT) AS verdict, v.reason, v.analysed,
       op.path AS old_path, v.old_start, v.old_end, v.old_line, o.old_blob,
       np.path AS new_path, v.new_start, v.new_end, v.new_line, n.new_blob
FROM _verdicts v
JOIN _commits c ON c.id = v.commit_id
JOIN _repos r ON r.id = c.repo_id
JOIN _declarations d ON d.id = v.declaration_id
JOIN _names m ON m.id = v.name_id
JOIN _files o ON o.id = v.old_file
JOIN _paths op ON op.id = o.old_path
JOIN _files n ON n.id = v.new_file
JOIN _paths np ON np.id = n.new_path;

CREATE VIEW components AS
SELECT r.name AS repo, c.sha, d.key AS declaration, m.name, x.seq, x.kind,
       CAST(CASE x.verdict WHEN 0 THEN 'unchanged' WHEN 1 THEN 'textual' WHEN 2 THEN 'semantic' ELSE 'deleted' END AS TEXT) AS verdict,
       x.cause, op.path AS old_path, x.old_start, x.old_end, x.old_line, o.old_blob,
       np.path AS new_path, x.new_start, x.new_end, x.new_line, n.new_blob
FROM _components x
JOIN _verdicts v ON v.id = x.verdict_id
JOIN _commits c ON c.id = v.commit_id
JOIN _repos r ON r.id = c.repo_id
JOIN _declarations d ON d.id = v.declaration_id
JOIN _names m ON m.id = v.name_id
JOIN _files o ON o.id = v.old_file
JOIN _paths op ON op.id = o.old_path
JOIN _files n ON n.id = v.new_file
JOIN _paths np ON np.id = n.new_path;
