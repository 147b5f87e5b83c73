-- What to mine for its new commits: a work tree's folder, or a URL with all but its password.
ALTER TABLE _repos ADD COLUMN source TEXT;
