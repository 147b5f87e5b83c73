-- Each change to the public interface from one release to the next.
--
-- A release is a tag with a version number that is no alpha, beta or candidate. It is compared with the nearest
-- release among its ancestors. Nothing was built or run: `breaking` follows from the declarations.
--
-- column repo text: The repository.
-- column release text: The tag.
-- column previous text: The release that it is compared with.
-- column commit_time integer: When the release was committed, in Unix seconds.
-- column language text: The declaration's language.
-- column name text: What clients write, in full.
-- column kind text: `type`, `method`, `constructor`, `field` or `import`.
-- column change text: `added`, `removed`, `parameter`, `type`, `deprecated` and so on.
-- column breaking integer: 1 if a client that worked may no longer build, or may do something else.
-- column detail text: What changed, in words.
-- column old_signature text: The declaration's head before.
-- column new_signature text: The same after.
-- column path text: Its file.
-- column line integer: The line of its name.
-- column sha text: The commit that made the change, where it is found.
-- column refactoring text: The refactoring that made it, if any.
-- column deprecated_in text: For what was deprecated and is now taken away, the release that deprecated it.
-- column deprecated_releases integer: How many releases had it as deprecated.
-- column deprecated_days real: The days from the first of those to this one.
WITH RECURSIVE tags AS MATERIALIZED (
    SELECT r.* FROM repos CROSS JOIN releases(repos.repo) r WHERE is_release AND commit_time IS NOT NULL ORDER BY r.repo, commit_time, tag
), changes AS MATERIALIZED (
    SELECT t.tag, t.previous, t.commit_time, c.* FROM tags t CROSS JOIN api_changes(t.previous_sha, t.sha, t.repo) c
), earlier (repo, tag, ancestor, steps) AS (
    SELECT repo, tag, previous, 1 FROM tags WHERE (repo, tag) IN (SELECT repo, tag FROM changes WHERE old_is_deprecated)
    UNION ALL
    SELECT e.repo, e.tag, t.previous, steps + 1 FROM earlier e JOIN tags t ON (t.repo, t.tag) = (e.repo, e.ancestor) WHERE steps < 10000
), lives AS MATERIALIZED (
    SELECT gone.repo, gone.tag, gone.name, gone.old_signature, marked.tag AS since, marked.commit_time AS since_time, min(steps) AS steps
    FROM changes gone
    JOIN changes marked ON (marked.repo, marked.name) = (gone.repo, gone.name) AND marked.new_is_deprecated AND marked.change IN ('deprecated', 'added')
     AND (marked.new_signature = gone.old_signature OR NOT EXISTS (
          SELECT 1 FROM changes o WHERE (o.repo, o.name, o.new_signature) = (gone.repo, gone.name, gone.old_signature) AND o.change IN ('deprecated', 'added') AND o.new_is_deprecated))
    JOIN earlier e ON (e.repo, e.tag, e.ancestor) = (gone.repo, gone.tag, marked.tag)
    WHERE gone.old_is_deprecated AND gone.breaking AND gone.change IN ('removed', 'visibility')
    GROUP BY 1, 2, 3, 4
)
SELECT c.repo, c.tag AS release, previous, commit_time, language, c.name, kind, change, breaking, detail, c.old_signature, new_signature,
       coalesce(new_path, old_path) AS path, coalesce(new_line, old_line) AS line, sha, refactoring,
       since AS deprecated_in, steps AS deprecated_releases, round((commit_time - since_time) / 86400.0, 1) AS deprecated_days,
       c.name AS _declaration
FROM changes c LEFT JOIN lives l ON (l.repo, l.tag, l.name, l.old_signature) = (c.repo, c.tag, c.name, c.old_signature) AND change IN ('removed', 'visibility')
ORDER BY c.repo, commit_time, c.tag, breaking DESC, c.name, change, detail, path, line
