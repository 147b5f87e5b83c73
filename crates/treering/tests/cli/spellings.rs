//! Revisions, dates, paths and encodings mean what they mean to git.

use crate::kit::{Kit, class};

fn mined(kit: &Kit, flags: &[&str]) -> String {
    kit.run(&[&["mine", "repo", "--fresh"], flags].concat());
    kit.rows("SELECT sha FROM commits ORDER BY 1")
}

#[test]
fn ranges_select_what_git_selects() {
    let kit = Kit::new();
    kit.busy_history(2);
    let root = kit.git(&["rev-list", "--max-parents=0", "HEAD"]);
    kit.git(&["remote", "add", "origin", "nowhere"]);
    kit.git(&["update-ref", "refs/remotes/origin/main", "HEAD~4"]);
    kit.git(&["update-ref", "refs/remotes/origin/feature", "HEAD~2"]);
    kit.git(&["branch", "-u", "origin/main"]);
    let listed = |range: &str| {
        Vec::from_iter(std::collections::BTreeSet::from_iter(kit.git(&["rev-list", range]).lines().map(String::from)))
            .join("\n")
    };
    for range in [
        "HEAD~^-",
        "HEAD~4^-2",
        "HEAD~^@",
        "HEAD~^!",
        &format!("{root}^@"),
        "@{u}..",
        "..side1",
        "side1...origin/main",
        "main@{upstream}",
    ] {
        assert_eq!(mined(&kit, &["--rev", range]), listed(range), "{range}");
    }
    assert_eq!(mined(&kit, &["--rev", "feature~"]), listed("origin/feature~"));
    assert!(kit.fail(&["mine", "repo", "--rev", "origin/side1"]).ends_with("there is a local `side1`"));
    let db = treering::Database::open(kit.path("treering.db")).unwrap();
    assert!(db.show("feature", None, None).err().unwrap().to_string().contains("which is not stored"));
}

#[test]
fn dates_are_read_in_git_s_spellings() {
    let kit = Kit::new();
    // 2024-02-29 14:00, 2024-02-29 16:00 and 2024-03-01 18:00, in UTC.
    for time in [1_709_215_200, 1_709_222_400, 1_709_316_000] {
        kit.clock.set(time);
        kit.commit("step", &[]);
    }
    for (flag, date, count) in [
        ("--since", "2024-03-01 00:00:00 +0900", 2),
        ("--since", "Fri, 1 Mar 2024 00:00:00 +0900", 2),
        ("--since", "2024-02-29 15:00", 2),
        ("--since", "20240301", 1),
        ("--until", "20240301", 3),
        ("--until", "2024/02/29", 2),
        ("--since", "yesterday", 0),
        ("--until", "2.weeks.ago", 3),
    ] {
        assert_eq!(mined(&kit, &[flag, date]).lines().count(), count, "{flag} {date}");
    }
    assert!(kit.fail(&["mine", "repo", "--since", "soon"]).contains("give 2024-03-01"));
}

#[test]
fn commits_and_files_are_read_in_their_encodings() {
    let kit = Kit::new();
    kit.write("repo/a.py", encoding_rs::GBK.encode("# 计算购物车里所有商品的总价\na = 1\n").0);
    kit.commit("start", &[]);
    let messages: [(&str, &[u8]); 5] = [
        ("cp932", b"\x8f\x43\x90\xb3"),
        ("eucJP", b"\xbd\xa4\xc0\xb5"),
        ("cp949", b"\xbc\xf6\xc1\xa4"),
        ("cp850", b"caf\x82"),
        ("klingon", b"a"),
    ];
    for (name, message) in messages {
        kit.write("message", message);
        kit.git(&["-c", &format!("i18n.commitEncoding={name}"), "commit", "-q", "--allow-empty", "-F", "../message"]);
    }
    kit.mine(&[]);
    assert_eq!(kit.rows("SELECT message FROM commits ORDER BY commit_time"), "start\n修正\n修正\n수정\ncafé\na");
    assert!(kit.rows("SELECT source(new_blob) FROM file_changes").contains("总价"));
    let problems = kit.rows("SELECT reason FROM problems ORDER BY 1");
    assert!(
        problems.lines().count() == 2 && problems.contains("read as GBK") && problems.contains("declares klingon"),
        "{problems}"
    );
}

#[test]
fn nothing_is_left_out_or_doubled_in_silence() {
    let kit = Kit::new();
    kit.commit("one", &[("A.java", &class("A", 1))]);
    kit.git(&["tag", "-am", "v1", "v1"]);
    kit.commit("two", &[("A.java", &class("A", 2))]);
    assert!(
        kit.attempt(&["mine", "repo", "-q", "--path", "nosuch"])
            .err
            .starts_with("warning: --path nosuch matches no file")
    );
    assert_eq!(kit.attempt(&["mine", "repo", "--path", "A.java", "--rev", "v1.."]).err, "");
    assert_eq!(kit.rows("SELECT sha FROM refs WHERE name = 'refs/tags/v1'"), kit.git(&["rev-parse", "v1^{commit}"]));
    assert!(kit.attempt(&["history", "runA"]).err.contains("its earlier history is missing"));
    assert!(kit.mine(&["--matcher", "mtdiff"]).contains("have rows for each of auto, mtdiff"));
    assert!(kit.attempt(&["sql", "SELECT count(*) FROM edits"]).err.contains("WHERE matcher = 'auto'"));
}
