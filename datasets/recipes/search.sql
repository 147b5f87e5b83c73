-- Each match of a pattern that a commit added or removed.
--
-- The recipe's query has the pattern. Moving or reformatting a match neither adds nor removes it.
--
-- column repo text: The repository.
-- column sha text: The commit.
-- column commit_time integer: When it was committed, in Unix seconds.
-- column message text: The commit's message.
-- column license text: The repository's licence at the commit, guessed from the words of its licence file.
-- column language text: The file's language.
-- column change text: `added` or `removed`.
-- column path text: The file: after the commit for an added match, and before it for a removed one.
-- column line integer: The line there.
-- column code text: The exact source of the match.
-- column holes text: A JSON object with the source in each named hole.
SELECT repo, sha, commit_time, message, license_at(repo, sha) AS license, language, change, path, line, text AS code, holes,
       author_name, author_email, is_bot AS _is_bot,
       change || renaming_key(blob, start, end, blob, start, end) AS _renaming_key,
       change || text AS _key, end - start AS _size, blob AS _blob, start AS _start
FROM (SELECT found.*, commit_time FROM search({arguments}) found CROSS JOIN commits USING (repo, sha)
      ORDER BY repo, commit_time, sha, change, path, start, end LIMIT -1 OFFSET 0)
CROSS JOIN (SELECT repo, sha, message, author_name, author_email, is_bot FROM commits) USING (repo, sha)
