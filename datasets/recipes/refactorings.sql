-- Declarations that were renamed, moved, extracted or inlined.
--
-- The labels come from treering's matcher, which does not check that behaviour stayed the same.
-- A member that only went along with its type has no row, nor has a renamed type's constructor.
-- A type whose file was only renamed with it has not moved.
--
-- column repo text: The repository.
-- column sha text: The commit.
-- column commit_time integer: When it was committed, in Unix seconds.
-- column message text: The commit's message.
-- column language text: The file's language.
-- column refactoring text: `renamed`, `moved`, `extracted` or `inlined`.
-- column kind text: `type`, `method`, `constructor`, `field` or `initializer`.
-- column old_path text: The file before.
-- column old_name text: The declaration before. For an extraction, the method that the code came from.
-- column path text: The file after.
-- column name text: The declaration after. For an inlining, the method that the code went into.
-- column before text: The exact source of `old_name`.
-- column after text: The exact source of `name`.
WITH found AS MATERIALIZED (
    SELECT *, rtrim(old_name, replace(old_name, '.', '')) AS old_owner, rtrim(new_name, replace(new_name, '.', '')) AS new_owner
    FROM declaration_changes
    WHERE change IN ('renamed', 'moved', 'extracted', 'inlined') AND NOT (kind = 'constructor' AND change = 'renamed')
), types AS MATERIALIZED (
    SELECT repo, sha, old_path, new_path, old_name || '.' AS old_owner, new_name || '.' AS new_owner FROM found WHERE kind = 'type'
)
SELECT repo, sha, commit_time, message, language(new_path) AS language, change AS refactoring, kind, old_path,
       old_name || old_signature AS old_name, new_path AS path, new_name || new_signature AS name,
       source(old_blob, old_start, old_end) AS before, source(new_blob, new_start, new_end) AS after,
       author_name, author_email, is_bot AS _is_bot,
       change || old_hash || new_hash AS _key,
       change || renaming_key(old_blob, old_start, old_end, new_blob, new_start, new_end) AS _renaming_key,
       max(old_end - old_start, new_end - new_start) AS _size, new_blob AS _blob
FROM (SELECT found.*, commit_time FROM found JOIN commits USING (repo, sha)
      WHERE change <> 'moved' OR NOT ((repo, sha, old_path, new_path, old_owner, new_owner) IN types
            OR (kind = 'type' AND old_owner = new_owner AND old_name <> new_name
                AND rtrim(old_path, replace(old_path, '/', '')) = rtrim(new_path, replace(new_path, '/', ''))))
      ORDER BY repo, commit_time, sha, new_path, new_start, old_path, old_start, change LIMIT -1 OFFSET 0)
CROSS JOIN (SELECT repo, sha, message, author_name, author_email, is_bot FROM commits) USING (repo, sha)
