-- Each edit that turned a match of one pattern into a match of another.
--
-- The recipe's query has the two patterns. A hole that both have holds equal code.
--
-- column repo text: The repository.
-- column sha text: The commit.
-- column commit_time integer: When it was committed, in Unix seconds.
-- column message text: The commit's message.
-- column license text: The repository's licence at the commit, guessed from the words of its licence file.
-- column language text: The file's language.
-- column path text: The file, after the commit.
-- column line integer: The line, after the commit.
-- column before text: The exact source before.
-- column after text: The exact source after.
-- column holes text: A JSON object with the source in each named hole of the two patterns.
SELECT repo, sha, commit_time, message, license_at(repo, sha) AS license, language, new_path AS path, new_line AS line,
       old_text AS before, new_text AS after, json_patch(old_holes, new_holes) AS holes,
       author_name, author_email, is_bot AS _is_bot,
       renaming_key(old_blob, old_start, old_end, new_blob, new_start, new_end) AS _renaming_key,
       max(old_end - old_start, new_end - new_start) AS _size, new_blob AS _blob, new_start AS _start
FROM (SELECT found.*, commit_time FROM search_edits({arguments}) found CROSS JOIN commits USING (repo, sha)
      ORDER BY repo, commit_time, sha, new_path, new_start, new_end, old_start LIMIT -1 OFFSET 0)
CROSS JOIN (SELECT repo, sha, message, author_name, author_email, is_bot FROM commits) USING (repo, sha)
