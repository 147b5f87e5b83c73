-- Declarations that were renamed, moved, extracted or inlined.
--
-- The labels come from treering's matcher, which does not check that behaviour stayed the same.
-- A member that only went along with its type has no row, nor has a renamed type's constructor.
-- A type has moved only if its package, module or outer type changed, and not its source folder alone.
--
-- column repo text: The repository.
-- column sha text: The commit.
-- column commit_time integer: When it was committed, in Unix seconds.
-- column message text: The commit's message.
-- column language text: The file's language.
-- column refactoring text: `renamed`, `moved`, `extracted` or `inlined`.
-- column type text: The same under RefactoringMiner's name, such as `Pull Up Method`. Null where that has none.
-- column kind text: `type`, `method`, `constructor`, `field` or `initializer`.
-- column old_path text: The file before.
-- column old_name text: The declaration before. For an extraction, the method that the code came from.
-- column old_line integer: Its first line.
-- column path text: The file after.
-- column name text: The declaration after. For an inlining, the method that the code went into.
-- column line integer: Its first line.
-- column before text: The exact source of `old_name`.
-- column after text: The exact source of `name`.
-- column source_after text: For an extraction, the exact source of the method that the code came from, after it.
-- column declaration text: The identity of the declaration that was renamed, moved, extracted or inlined.
-- column license text: The repository's licence at the commit, guessed from the words of its licence file.
WITH found AS MATERIALIZED (
    SELECT *, rtrim(old_name, replace(old_name, '.', '')) AS old_owner, rtrim(new_name, replace(new_name, '.', '')) AS new_owner
    FROM declaration_changes
    WHERE change IN ('renamed', 'moved', 'extracted', 'inlined') AND NOT (kind = 'constructor' AND change = 'renamed')
), types AS MATERIALIZED (
    SELECT repo, sha, old_path, new_path, old_name || '.' AS old_owner, new_name || '.' AS new_owner FROM found WHERE kind = 'type'
), named AS MATERIALIZED (
    SELECT repo, sha, old_path, old_start, new_path, new_start, change, min(type) AS type
    FROM refactorings JOIN (SELECT column1 AS change, column2 AS words FROM (VALUES
        ('renamed', '*Rename [AC]*'), ('renamed', '*Rename Method'), ('moved', 'Move Class'), ('moved', 'Move Method'),
        ('moved', 'Move At*'), ('moved', 'Move And Rename *'),
        ('moved', 'Pull Up *'), ('moved', 'Push Down *'), ('extracted', 'Extract *Method'), ('inlined', '*Inline Method')
    )) ON type GLOB words
    GROUP BY 1, 2, 3, 4, 5, 6, 7
), sources AS MATERIALIZED (
    SELECT repo, sha, old_path, old_start, 'extracted' AS change, new_blob AS own_blob, min(new_start) AS own_start, new_end AS own_end
    FROM declaration_changes WHERE change = 'body' AND kind <> 'type' AND sha IN (SELECT sha FROM found WHERE change = 'extracted')
    GROUP BY 1, 2, 3, 4
)
SELECT repo, sha, commit_time, message, language(new_path) AS language, change AS refactoring, type, kind, old_path,
       old_name || old_signature AS old_name, old_line, new_path AS path, new_name || new_signature AS name, new_line AS line,
       source(old_blob, old_start, old_end) AS before, source(new_blob, new_start, new_end) AS after,
       source(own_blob, own_start, own_end) AS source_after, declaration, license_at(repo, sha) AS license,
       author_name, author_email, is_bot AS _is_bot,
       change || old_hash || new_hash AS _key,
       change || renaming_key(old_blob, old_start, old_end, new_blob, new_start, new_end) AS _renaming_key,
       max(old_end - old_start, new_end - new_start) AS _size, new_blob AS _blob, new_start AS _start
FROM (SELECT found.*, commit_time, type, own_blob, own_start, own_end FROM found JOIN commits USING (repo, sha)
      LEFT JOIN named USING (repo, sha, old_path, old_start, new_path, new_start, change)
      LEFT JOIN sources USING (repo, sha, old_path, old_start, change)
      WHERE change <> 'moved' OR type IS NOT NULL OR new_qualified_name IS NULL AND NOT ((repo, sha, old_path, new_path, old_owner, new_owner) IN types
            OR (kind = 'type' AND old_owner = new_owner AND old_name <> new_name
                AND rtrim(old_path, replace(old_path, '/', '')) = rtrim(new_path, replace(new_path, '/', ''))))
      ORDER BY repo, commit_time, sha, new_path, new_start, old_path, old_start, change LIMIT -1 OFFSET 0)
CROSS JOIN (SELECT repo, sha, message, author_name, author_email, is_bot FROM commits) USING (repo, sha)
