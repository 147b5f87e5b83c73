-- Each fix with a commit that probably brought in what it repairs, by the SZZ method on a blame of syntax.
--
-- It needs `treering origins --store`. Fixes are known by their messages unless they were named there, and
-- nobody has confirmed an origin. The method is that of Śliwerski, Zimmermann and Zeller (2005).
--
-- column repo text: The repository.
-- column sha text: The fix.
-- column commit_time integer: When it was committed, in Unix seconds.
-- column message text: Its message.
-- column license text: The repository's licence at the commit, guessed from the words of its licence file.
-- column origin_sha text: The commit that probably brought in the fault.
-- column origin_time integer: When that was committed.
-- column origin_message text: Its message.
-- column rank integer: 1 for the likeliest origin of this fix.
-- column score real: The origin's share of the evidence.
-- column language text: The file's language.
-- column path text: The file of the code that points to the origin, just before the fix.
-- column line integer: That code's line.
-- column code text: Its exact source.
SELECT o.repo, o.sha, f.commit_time, f.message, license_at(o.repo, o.sha) AS license, origin_sha, b.commit_time AS origin_time, b.message AS origin_message,
       rank, score, language(old_path) AS language, old_path AS path, old_line AS line,
       source(old_blob, old_start, old_end) AS code,
       f.author_name, f.author_email, f.is_bot AS _is_bot,
       o.sha || origin_sha AS _key, old_end - old_start AS _size, old_blob AS _blob, old_start AS _start
FROM origins o JOIN commits f USING (repo, sha) JOIN commits b ON (b.repo, b.sha) = (o.repo, origin_sha)
ORDER BY o.repo, f.commit_time, o.sha, rank
