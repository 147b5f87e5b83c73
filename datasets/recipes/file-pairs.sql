-- Each text file before and after a commit that changed it, or for source code its syntax, under CommitPack's column names.
--
-- column commit text: The commit.
-- column old_file text: The path before.
-- column new_file text: The path after.
-- column old_contents text: The exact text before.
-- column new_contents text: The exact text after.
-- column subject text: The first line of the commit's message.
-- column message text: The commit's message.
-- column lang text: The file's language, if it was parsed.
-- column license text: The repository's licence at the commit, guessed from the words of its licence file.
-- column repos text: The repository.
-- column commit_time integer: When it was committed, in Unix seconds.
-- column files_in_commit integer: How many files the commit changed. CommitPack keeps only those with 1.
-- column trivial text: `comments`, `layout`, `annotation`, `message` or `version`, if nothing else changed. In a file that was not parsed, any change of spaces is `layout`, and comments are not known.
SELECT sha AS "commit", old_path AS old_file, new_path AS new_file,
       source(old_blob) AS old_contents, source(new_blob) AS new_contents,
       substr(message, 1, instr(message || char(10), char(10)) - 1) AS subject, message, language AS lang,
       license_at(repo, sha) AS license,
       repo AS repos, commit_time, files AS files_in_commit,
       trivial_change(old_blob, 0, NULL, new_blob, 0, NULL) AS trivial,
       author_name, author_email, is_bot AS _is_bot, is_explained AS _is_explained,
       repo AS _repo, new_path AS _path, language AS _language, new_blob AS _blob, file AS _declaration,
       file_hash(old_blob) || file_hash(new_blob) AS _key, file_hash(old_blob) AS _before, file_hash(new_blob) AS _after,
       renaming_key(old_blob, 0, NULL, new_blob, 0, NULL) AS _renaming_key,
       max(file_size(old_blob), file_size(new_blob)) AS _size
FROM (SELECT file_changes.*, commit_time, count(*) OVER (PARTITION BY repo, sha) AS files
      FROM file_changes JOIN commits USING (repo, sha)
      ORDER BY repo, commit_time, sha, new_path LIMIT -1 OFFSET 0) f
CROSS JOIN (SELECT repo, sha, message, author_name, author_email, is_bot FROM commits) USING (repo, sha)
WHERE file_hash(old_blob) <> file_hash(new_blob)
