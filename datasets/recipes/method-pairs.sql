-- Each method or constructor before and after a commit that changed its body or signature.
--
-- column repo text: The repository.
-- column sha text: The commit.
-- column commit_time integer: When it was committed, in Unix seconds.
-- column message text: The commit's message.
-- column license text: The repository's licence at the commit, guessed from the words of its licence file.
-- column language text: The file's language.
-- column path text: The file, after the commit.
-- column name text: The method, after the commit, as `Class.method`.
-- column signature text: The types of its parameters, after the commit.
-- column declaration text: Its identity, which survives renames and moves.
-- column changes text: What happened to it, separated by commas.
-- column methods_in_commit integer: How many methods the commit changed. The message describes them all.
-- column verdict text: `textual` or `semantic`, for Java that was mined with `--semantic`.
-- column trivial text: `annotation`, `comments`, `message` or `version`, if nothing else changed.
-- column before text: Its exact source before.
-- column after text: Its exact source after.
-- column edit_script text: A JSON list of edits, whose `old` and `new` are character ranges in `before` and `after`.
WITH counted AS (
    SELECT repo, sha, new_path, count(DISTINCT new_start || ' ' || old_start || ' ' || old_path) AS pairs
    FROM declaration_changes
    WHERE kind IN ('method', 'constructor') AND change IN ('body', 'signature') AND old_start NOT NULL
    GROUP BY repo, sha, new_path
), changed_files AS MATERIALIZED (
    SELECT repo, sha, new_path, sum(pairs) OVER (PARTITION BY repo, sha) AS methods, keeps_path(new_path, pairs) AS is_kept FROM counted
), pairs AS (
    SELECT repo, sha, declaration, old_path, old_blob, old_start, old_end, old_hash,
           new_path, new_name, new_signature, new_blob, new_start, new_end, new_hash,
           group_concat(change, ',' ORDER BY change) AS changes, min(is_explained) AS is_explained, methods
    FROM (SELECT DISTINCT repo, sha, methods FROM changed_files WHERE is_kept) CROSS JOIN declaration_changes USING (repo, sha)
    WHERE kind IN ('method', 'constructor') AND change NOT IN ('extracted', 'inlined') AND old_hash <> new_hash
      AND (+repo, +sha, +new_path) IN (SELECT repo, sha, new_path FROM changed_files WHERE is_kept)
    GROUP BY repo, sha, new_path, new_start, old_path, old_start
    HAVING max(change IN ('body', 'signature'))
)
SELECT repo, sha, commit_time, message, license_at(repo, sha) AS license, language(new_path) AS language, new_path AS path, new_name AS name,
       new_signature AS signature, declaration, changes, methods AS methods_in_commit,
       (SELECT verdict FROM verdicts v
        WHERE (v.repo, v.sha, v.new_start, v.new_blob, v.old_start) = (p.repo, p.sha, p.new_start, p.new_blob, p.old_start)) AS verdict,
       trivial_change(old_blob, old_start, old_end, new_blob, new_start, new_end) AS trivial,
       source(old_blob, old_start, old_end) AS before, source(new_blob, new_start, new_end) AS after,
       edit_script(repo, sha, old_blob, old_start, old_end, new_blob, new_start, new_end) AS edit_script,
       author_name, author_email, is_bot AS _is_bot, is_explained AS _is_explained,
       old_hash || new_hash AS _key, old_hash AS _before, new_hash AS _after,
       renaming_key(old_blob, old_start, old_end, new_blob, new_start, new_end) AS _renaming_key,
       max(old_end - old_start, new_end - new_start) AS _size, new_blob AS _blob, new_start AS _start,
       used_declarations(repo, sha || '^', old_path, old_start, old_end) AS _context
FROM (SELECT pairs.*, commit_time FROM pairs JOIN commits USING (repo, sha)
      ORDER BY repo, commit_time, sha, new_path, new_start, old_blob, old_start LIMIT -1 OFFSET 0) p
CROSS JOIN (SELECT repo, sha, message, author_name, author_email, is_bot FROM commits) USING (repo, sha)
