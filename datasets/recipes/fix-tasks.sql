-- Commits that say they fix something, and that change both code and tests, as tasks under SWE-bench's column names.
--
-- **The tests were not run.** Nobody has confirmed that they fail before the fix and pass after it, so there is no `FAIL_TO_PASS`
-- and no `PASS_TO_PASS`. The statement is the commit's message and no issue's text, so it may give the solution away.
-- Both patches apply to the base commit with `git apply`, in either order, and together they give the fix's files.
-- A fix that changes a binary file, or text that is not UTF-8, has no row.
--
-- column repo text: The repository.
-- column instance_id text: The repository and the start of the fix's id.
-- column base_commit text: The commit before the fix.
-- column problem_statement text: The fix's message.
-- column patch text: Its changes outside the tests.
-- column test_patch text: Its changes to the tests, with those to tests inside a source file.
-- column tests text: A JSON list of the tests that it adds or changes, each as `path::name`.
-- column created_at text: When it was committed, in UTC.
-- column sha text: The fix.
-- column commit_time integer: The same time, in Unix seconds.
-- column language text: The language in which it changes the most lines outside the tests' files.
-- column license text: The repository's licence at the commit, guessed from the words of its licence file.
WITH fixes AS MATERIALIZED (
    SELECT repo, sha, commit_time, parent_sha,
           (SELECT coalesce(new_path, old_path) || char(10) || language FROM file_changes f
            WHERE (f.repo, f.sha) = (c.repo, c.sha) AND language IS NOT NULL AND NOT is_test
            ORDER BY is_generated, added_lines + deleted_lines DESC, new_path, old_path LIMIT 1) AS largest
    FROM commits c JOIN commit_parents USING (repo, sha) WHERE NOT is_merge AND is_fix(message)
), tested AS MATERIALIZED (
    SELECT *, (SELECT json_group_array(DISTINCT test ORDER BY test) FROM (
               SELECT new_path || '::' || test_name(new_path, new_blob, new_start) AS test FROM declaration_changes d
               WHERE (d.repo, d.sha) = (f.repo, f.sha) AND kind = 'method' AND change IN ('added', 'extracted', 'body', 'signature', 'annotations')
               ORDER BY new_path LIMIT -1 OFFSET 0) WHERE test IS NOT NULL) AS tests
    FROM fixes f WHERE largest IS NOT NULL
), tasks AS MATERIALIZED (
    SELECT *, commit_patch(repo, sha, 'code') AS patch, commit_patch(repo, sha, 'tests') AS test_patch FROM tested WHERE tests <> '[]'
)
SELECT repo, replace(repo, '/', '__') || '-' || substr(sha, 1, 12) AS instance_id, parent_sha AS base_commit, message AS problem_statement,
       patch, test_patch, tests, strftime('%Y-%m-%dT%H:%M:%fZ', commit_time, 'unixepoch') AS created_at, sha, commit_time,
       substr(largest, instr(largest, char(10)) + 1) AS language, license_at(repo, sha) AS license,
       author_name, author_email, is_bot AS _is_bot, substr(largest, 1, instr(largest, char(10)) - 1) AS _path,
       patch AS _key, length(CAST(patch AS BLOB)) AS _size
FROM (SELECT * FROM tasks WHERE patch <> '' AND test_patch <> '' ORDER BY repo, commit_time, sha LIMIT -1 OFFSET 0)
CROSS JOIN (SELECT repo, sha, message, author_name, author_email, is_bot FROM commits) USING (repo, sha)
