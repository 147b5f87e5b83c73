-- Commits that say they fix something, and that change one statement outside their tests.
--
-- The choice of commits, `pattern` and `trivial` are heuristics; nobody has confirmed that a row is
-- a bug fix. 16 of the patterns are those of ManySStuBs4J (Karampatsis and Sutton, 2020). The
-- abstraction follows Tufano et al. (2019), with a short fixed list of idioms.
--
-- column repo text: The repository.
-- column sha text: The commit.
-- column commit_time integer: When it was committed, in Unix seconds.
-- column message text: The commit's message.
-- column license text: The repository's licence at the commit, guessed from the words of its licence file.
-- column language text: The file's language.
-- column path text: The file, after the commit.
-- column name text: The method, constructor or field, as `Class.member`.
-- column declaration text: Its identity, which survives renames and moves.
-- column line integer: The statement's line, after the commit.
-- column pattern text: One of the 16 patterns, or a broader one such as `CHANGE_CONDITION` if none fits.
-- column is_sstub integer: 1 if `pattern` is one of the 16.
-- column trivial text: Set if it repairs no behaviour: `version`, `message` or `annotation` if only that changed, `upkeep` if it is about builds, tests, documents or tidiness, and `feature` if the commit says that it adds something.
-- column verdict text: `textual` or `semantic`, for a method that was mined with `--semantic`.
-- column statement_before text: The statement before. For a compound one or a declaration, its head.
-- column statement_after text: The same after.
-- column before text: The exact source of the whole member before.
-- column after text: The same after.
-- column abstract_before text: The member's tokens before, with names and literals replaced by `VAR_1`, `METHOD_1` and so on.
-- column abstract_after text: The same after, with the same numbers.
WITH members AS (
    SELECT *, count(*) OVER (PARTITION BY repo, sha) AS members
    FROM (
        SELECT DISTINCT repo, sha, commit_time, declaration, old_path, old_blob, old_start, old_end, old_hash,
               new_path, new_name, new_blob, new_start, new_end, new_line, new_hash, declaration_changes.is_explained
        FROM commits JOIN declaration_changes USING (repo, sha)
        WHERE NOT is_merge AND is_fix(message) AND kind <> 'type' AND change <> 'comments'
          AND NOT is_test(coalesce(new_path, old_path), coalesce(new_blob, old_blob), coalesce(new_start, old_start))
    )
), fixes AS MATERIALIZED (
    SELECT *, single_change(old_blob, old_start, old_end, new_blob, new_start, new_end) AS fix
    FROM members WHERE members = 1 AND old_hash <> new_hash
    ORDER BY repo, commit_time, sha
)
SELECT repo, sha, commit_time, message, license_at(repo, sha) AS license, language(new_path) AS language,
       new_path AS path, new_name AS name, declaration,
       new_line + (fix ->> 'lines_above') AS line,
       coalesce(fix ->> 'pattern', fix ->> 'broad_pattern') AS pattern, fix ->> 'pattern' IS NOT NULL AS is_sstub,
       coalesce(trivial_change(old_blob, old_start, old_end, new_blob, new_start, new_end),
                CASE WHEN message REGEXP '(?i)^[^\n]*(^|[^a-z])(chore|lint\w*|flake8|pep ?8|docs?|documentation|docstrings?|comments?|clean ?up|unused|indentation|whitespace|fix(e[sd]|ing)?( \w+)? (build|ci|tests?))([^a-z]|$)'
                       OR new_path REGEXP '(^|/)docs?/' THEN 'upkeep'
                     WHEN message REGEXP '(?i)^([^\n]*: )?(add(s|ed)?|feat|support)[^a-z]'
                      AND NOT message REGEXP '(?i)^[^\n]*(fix|bug|check|missing)' THEN 'feature' END) AS trivial,
       (SELECT verdict FROM verdicts v
        WHERE (v.repo, v.sha, v.new_start, v.new_blob, v.old_start) = (f.repo, f.sha, f.new_start, f.new_blob, f.old_start)) AS verdict,
       fix ->> 'before' AS statement_before, fix ->> 'after' AS statement_after,
       source(old_blob, old_start, old_end) AS before, source(new_blob, new_start, new_end) AS after,
       abstracted(old_blob, old_start, old_end, new_blob, new_start, new_end) ->> 0 AS abstract_before,
       abstracted(old_blob, old_start, old_end, new_blob, new_start, new_end) ->> 1 AS abstract_after,
       author_name, author_email, is_bot AS _is_bot, is_explained AS _is_explained,
       old_hash || new_hash AS _key, old_hash AS _before, new_hash AS _after,
       renaming_key(old_blob, old_start, old_end, new_blob, new_start, new_end) AS _renaming_key,
       max(old_end - old_start, new_end - new_start) AS _size, new_blob AS _blob, new_start AS _start,
       used_declarations(repo, sha || '^', old_path, old_start, old_end) AS _context
FROM (SELECT * FROM fixes WHERE fix IS NOT NULL ORDER BY repo, commit_time, sha LIMIT -1 OFFSET 0) f
CROSS JOIN (SELECT repo, sha, message, author_name, author_email, is_bot FROM commits) USING (repo, sha)
