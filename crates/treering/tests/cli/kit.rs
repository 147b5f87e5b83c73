//! A history in a few lines, and the binary to run on it.

use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

/// A scratch folder with a git repository in `repo`. The binary runs in the folder itself.
pub struct Kit {
    folder: tempfile::TempDir,
    pub clock: Cell<i64>,
}

pub struct Output {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Kit {
    pub fn new() -> Self {
        Self::with_init(&[])
    }

    pub fn with_init(flags: &[&str]) -> Self {
        let kit = Self { folder: tempfile::tempdir().unwrap(), clock: Cell::new(1_700_000_000) };
        std::fs::create_dir(kit.path("repo")).unwrap();
        kit.git(&[&["init", "-q", "-b", "main"], flags].concat());
        kit
    }

    pub fn path(&self, relative: impl AsRef<Path>) -> PathBuf {
        self.folder.path().join(relative)
    }

    pub fn write(&self, relative: impl AsRef<Path>, content: impl AsRef<[u8]>) {
        let path = self.path(relative);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }

    /// A command that no setting of the user's reaches.
    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        let date = format!("@{} +0000", self.clock.get());
        command.current_dir(self.folder.path()).env_clear().env("PATH", std::env::var_os("PATH").unwrap());
        command.env("HOME", self.folder.path()).env("GIT_CONFIG_NOSYSTEM", "1");
        for role in ["AUTHOR", "COMMITTER"] {
            command.env(format!("GIT_{role}_NAME"), "Tester").env(format!("GIT_{role}_EMAIL"), "tester@example.org");
            command.env(format!("GIT_{role}_DATE"), &date);
        }
        command
    }

    pub fn treering(&self) -> Command {
        self.command(BINARY)
    }

    /// Runs git in the repository, and returns what it printed.
    pub fn git(&self, args: &[&str]) -> String {
        self.clock.set(self.clock.get() + 100);
        let done = finish(self.command("git").args(["-C", "repo"]).args(args));
        assert_eq!(done.code, 0, "git {args:?}: {}{}", done.out, done.err);
        done.out.trim_end().into()
    }

    /// Writes the files, commits all that changed, and returns the id.
    pub fn commit(&self, message: &str, files: &[(&str, &str)]) -> String {
        files.iter().for_each(|(path, text)| self.write(Path::new("repo").join(path), text));
        self.git(&["add", "-A"]);
        self.git(&["commit", "-q", "--allow-empty", "-m", message]);
        self.git(&["rev-parse", "HEAD"])
    }

    pub fn attempt(&self, args: &[&str]) -> Output {
        finish(self.treering().args(args))
    }

    /// Runs the binary in a folder below the scratch folder.
    pub fn attempt_in(&self, folder: &str, args: &[&str]) -> Output {
        finish(self.treering().current_dir(self.path(folder)).args(args))
    }

    /// Runs the binary in a folder, where it must succeed.
    pub fn run_in(&self, folder: &str, args: &[&str]) -> String {
        let done = self.attempt_in(folder, args);
        assert_eq!(done.code, 0, "treering {args:?}: {}{}", done.out, done.err);
        done.out
    }

    /// Runs a line of shell, in which `$0` is the binary.
    pub fn shell(&self, line: &str) -> Output {
        finish(self.command("sh").args(["-c", line, BINARY]))
    }

    /// Runs the binary, which must succeed.
    pub fn run(&self, args: &[&str]) -> String {
        let done = self.attempt(args);
        assert_eq!(done.code, 0, "treering {args:?}: {}{}", done.out, done.err);
        done.out
    }

    /// Runs the binary, which must end in an error, and returns the message.
    pub fn fail(&self, args: &[&str]) -> String {
        let done = self.attempt(args);
        assert_eq!(done.code, 2, "treering {args:?}: {}{}", done.out, done.err);
        done.err.replace(self.folder.path().canonicalize().unwrap().to_str().unwrap(), "~").trim_end().into()
    }

    pub fn json(&self, args: &[&str]) -> Value {
        serde_json::from_str(&self.run(&[args, &["--format", "json"]].concat())).unwrap()
    }

    /// Mines the repository, and verifies the result.
    pub fn mine(&self, flags: &[&str]) -> String {
        let summary = self.run(&[&["mine", "repo"], flags].concat());
        self.run(&["verify", "--reparse"]);
        summary
    }

    /// A query's rows, one to a line, with `|` between the cells.
    pub fn rows(&self, sql: &str) -> String {
        self.rows_of("treering.db", sql)
    }

    pub fn rows_of(&self, db: &str, sql: &str) -> String {
        let rows = treering::Database::open(self.path(db)).unwrap().query(sql).unwrap();
        let line = |row: &Vec<treering::Value>| {
            row.iter().map(|cell| cell.to_string().trim_end().to_owned()).collect::<Vec<_>>().join("|")
        };
        rows.iter().map(line).collect::<Vec<_>>().join("\n")
    }

    /// Every row of every public table, sorted.
    pub fn dump(&self, db: &str) -> String {
        let views = self.rows_of(db, "SELECT name FROM sqlite_schema WHERE type = 'view' AND name NOT IN ('repos') AND name NOT GLOB '_*' ORDER BY 1");
        let table = |view: &str| {
            let rows = self.rows_of(db, &format!("SELECT * FROM {view}"));
            let mut lines: Vec<_> = rows.lines().collect();
            lines.sort_unstable();
            format!("{view}\n{}\n", lines.join("\n"))
        };
        views.lines().map(table).collect()
    }

    /// The edits between two Java texts, one to a line.
    pub fn edits(&self, old: impl AsRef<[u8]>, new: impl AsRef<[u8]>, flags: &[&str]) -> String {
        self.write("old.java", old);
        self.write("new.java", new);
        brief(&self.json(&[&["diff", "old.java", "new.java"], flags].concat()))
    }

    /// A history with edits, a rename, a branch, a merge with its own change and a cherry-pick.
    pub fn busy_history(&self, rounds: usize) {
        self.commit("start", &[("src/A.java", &class("A", 0)), ("src/B.java", &class("B", 0)), ("README", "a")]);
        for round in 1..=rounds {
            self.git(&["checkout", "-q", "-b", &format!("side{round}")]);
            let side = self.commit("fix a bug in B", &[("src/B.java", &class("B", round))]);
            self.commit("add", &[(&format!("lib/f{round}.rs"), &format!("fn f() -> u32 {{\n    {round}\n}}\n"))]);
            self.git(&["checkout", "-q", "main"]);
            self.commit("change A", &[("src/A.java", &class("A", round))]);
            self.git(&["cherry-pick", &side]);
            self.git(&["merge", "-q", "--no-commit", &format!("side{round}")]);
            self.commit("merge", &[("src/A.java", &class("A", round + 100))]);
        }
        self.git(&["mv", "src/B.java", "lib/B.java"]);
        self.commit("move B", &[]);
    }
}

pub const BINARY: &str = env!("CARGO_BIN_EXE_treering");

pub fn finish(command: &mut Command) -> Output {
    let output = command.output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    Output { code: output.status.code().unwrap_or(-1), out, err }
}

/// A diff's edits as `op kind old -> new`.
pub fn brief(report: &Value) -> String {
    let line = |edit: &Value| {
        let labels: Vec<_> = ["old_label", "new_label"].iter().filter_map(|side| edit[side].as_str()).collect();
        format!("{} {} {}", edit["op"].as_str().unwrap(), edit["kind"].as_str().unwrap(), labels.join(" -> "))
            .trim_end()
            .to_owned()
    };
    report["edits"].as_array().unwrap().iter().map(line).collect::<Vec<_>>().join("\n")
}

/// A class whose `version` changes a literal, a name and the order of two statements.
pub fn class(name: &str, version: usize) -> String {
    let calls = ["        log(\"start\");\n", "        check(count, limit);\n"];
    format!(
        "class {name} {{\n    int limit = {version};\n\n    int run{name}(int count) {{\n{}{}        return count + step{};\n    }}\n}}\n",
        calls[version % 2],
        calls[1 - version % 2],
        version % 3
    )
}
