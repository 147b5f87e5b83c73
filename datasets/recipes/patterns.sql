-- Each use of a small change that recurs: its pattern, and the code before and after.
--
-- In a pattern, `$1` and so on stand for code that is on both sides. Only patterns that two commits have are listed.
--
-- column repo text: The repository.
-- column sha text: The commit.
-- column commit_time integer: When it was committed, in Unix seconds.
-- column message text: The commit's message.
-- column license text: The repository's licence at the commit, guessed from the words of its licence file.
-- column language text: The file's language.
-- column path text: The file, after the commit.
-- column line integer: The line, after the commit.
-- column pattern text: The pattern's hash, which is the same in every database.
-- column pattern_before text: What the pattern replaces.
-- column pattern_after text: What it puts there.
-- column pattern_commits integer: How many commits of the database have the pattern.
-- column before text: The exact source before.
-- column after text: The exact source after.
WITH recurring AS MATERIALIZED (
    SELECT pattern, count(DISTINCT sha) AS commits FROM pattern_uses GROUP BY pattern HAVING commits > 1
)
SELECT repo, sha, commit_time, message, license_at(repo, sha) AS license, language, new_path AS path, new_line AS line, pattern,
       old_code AS pattern_before, new_code AS pattern_after, commits AS pattern_commits,
       source(old_blob, old_start, old_end) AS before, source(new_blob, new_start, new_end) AS after,
       author_name, author_email, is_bot AS _is_bot,
       (SELECT min(is_explained) FROM edits e
        WHERE (e.repo, e.sha, e.matcher) = (u.repo, u.sha, 'auto')
          AND (e.new_path = u.new_path AND e.new_start >= u.new_start AND e.new_end <= u.new_end
               OR e.old_path = u.old_path AND e.old_start >= u.old_start AND e.old_end <= u.old_end)) AS _is_explained,
       pattern || renaming_key(old_blob, old_start, old_end, new_blob, new_start, new_end) AS _renaming_key,
       max(old_end - old_start, new_end - new_start) AS _size, new_blob AS _blob, new_start AS _start
FROM (SELECT pattern_uses.*, recurring.commits, commit_time
      FROM pattern_uses JOIN recurring USING (pattern) JOIN commits USING (repo, sha)
      ORDER BY repo, commit_time, sha, new_path, new_start, new_end, old_start LIMIT -1 OFFSET 0) u
CROSS JOIN (SELECT repo, sha, message, author_name, author_email, is_bot FROM commits) USING (repo, sha)
