-- Every public table of the database, whole: nothing is deduplicated or split.
--
-- table repos
SELECT * FROM repos ORDER BY repo
-- table failed_repos
SELECT * FROM failed_repos ORDER BY location
-- table earlier_readings
SELECT * FROM earlier_readings ORDER BY repo, sha
-- table licenses
SELECT * FROM licenses ORDER BY repo, path
-- table refs
SELECT * FROM refs ORDER BY repo, name
-- table matchers
SELECT * FROM matchers ORDER BY matcher
-- table commits
SELECT * FROM commits ORDER BY repo, sha
-- table commit_parents
SELECT * FROM commit_parents ORDER BY repo, sha, position
-- table file_changes
SELECT * FROM file_changes ORDER BY repo, sha, new_path, old_path
-- table trailers
SELECT repo, sha, position, key, CAST(CASE WHEN person_name IS NULL THEN value END AS TEXT) AS value, person_name, person_email
FROM trailers ORDER BY repo, sha, position
-- table hunks
SELECT * FROM hunks ORDER BY repo, sha, new_path, old_path, old_line, new_line
-- table origins
SELECT * FROM origins ORDER BY repo, sha, rank
-- table diffs
SELECT * FROM diffs ORDER BY repo, sha, matcher
-- table edits
SELECT * FROM edits ORDER BY repo, sha, matcher, seq
-- table extra_mappings
SELECT * FROM extra_mappings ORDER BY repo, sha, matcher, old_path, old_start, old_end, new_path, new_start, kind
-- table declaration_changes
SELECT * FROM declaration_changes ORDER BY repo, sha, new_path, new_start, old_path, old_start, change
-- table refactorings
SELECT * FROM refactorings ORDER BY repo, sha, seq
-- table patterns
SELECT * FROM patterns ORDER BY repo, rank
-- table pattern_uses
SELECT * FROM pattern_uses ORDER BY repo, sha, new_path, new_start, new_end, old_start
-- table verdicts
SELECT * FROM verdicts ORDER BY repo, sha, new_path, new_start, old_path, old_start
-- table components
SELECT * FROM components ORDER BY repo, sha, new_path, declaration, seq, old_path, old_start, new_start
-- table problems
SELECT * FROM problems ORDER BY repo, sha, path, reason, matcher
