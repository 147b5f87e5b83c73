-- Null in the commits of earlier formats.
ALTER TABLE _files ADD COLUMN is_generated INTEGER;

DROP VIEW file_changes;
CREATE VIEW file_changes AS
SELECT r.name AS repo, c.sha, f.status, f.language, op.path AS old_path, np.path AS new_path, f.old_blob, f.new_blob,
       f.is_generated
FROM _files f
JOIN _commits c ON c.id = f.commit_id
JOIN _repos r ON r.id = c.repo_id
LEFT JOIN _paths op ON op.id = f.old_path
LEFT JOIN _paths np ON np.id = f.new_path;

DROP VIEW patterns;
DROP VIEW pattern_uses;
CREATE VIEW pattern_uses AS
SELECT r.name AS repo, c.sha, CAST(printf('%016x', u.hash) AS TEXT) AS pattern, n.language, u.old_code, u.new_code,
       op.path AS old_path, u.old_start, u.old_end, u.old_line, o.old_blob,
       np.path AS new_path, u.new_start, u.new_end, u.new_line, n.new_blob, n.is_generated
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
WHERE coalesce(is_generated, 0) = 0
GROUP BY repo, pattern;
