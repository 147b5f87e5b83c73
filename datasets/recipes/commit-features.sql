-- The 14 change metrics of Kamei et al. (2013) for each commit that is no merge, with whether a later fix points to it.
--
-- Each metric comes from the commit and its ancestors alone. `buggy` comes from its future, by the SZZ method, and nobody has
-- confirmed it. To train as of some day, take a row as buggy only if `buggy_time` is before that day. The latest commits
-- have had little time to be fixed, and seem cleaner than they are.
--
-- column repo text: The repository.
-- column sha text: The commit.
-- column commit_time integer: When it was committed, in Unix seconds.
-- column ns integer: The subsystems that it changed, which are the folders at the top. The files at the top are one more.
-- column nd integer: The folders in which it changed files.
-- column nf integer: The files that it changed.
-- column entropy real: Shannon's entropy of its changed lines over its files, in bits.
-- column la integer: The lines that it added.
-- column ld integer: The lines that it deleted.
-- column lt real: The mean number of lines that its files had before it.
-- column fix integer: 1 if its message says that it fixes something.
-- column ndev integer: The authors who had changed any of its files, through renames.
-- column age real: The mean number of days since each file's last change, over those that had one.
-- column nuc integer: The commits that had changed any of its files.
-- column exp integer: Its author's earlier commits.
-- column rexp real: The same, each divided by one more than its age in whole years.
-- column sexp integer: Its author's earlier commits to any of its subsystems.
-- column buggy integer: 1 if it is a likely origin of what a later commit fixes.
-- column buggy_time integer: When that became known: the commit time of the first such fix.
-- column fix_sha text: That fix.
SELECT f.repo, f.sha, commit_time, ns, nd, nf, entropy, la, ld, lt, fix, ndev, age, nuc, exp, rexp, sexp, buggy, buggy_time, fix_sha,
       author_name, author_email, is_bot AS _is_bot, f.sha AS _key
FROM repos CROSS JOIN commit_features(repos.repo) f CROSS JOIN commits c ON (c.repo, c.sha) = (f.repo, f.sha)
ORDER BY f.repo, commit_time, f.sha
