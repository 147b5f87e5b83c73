//! `mine --list`.

use crate::kit::Kit;

#[test]
fn lists_are_read_as_people_write_them() {
    let kit = Kit::new();
    kit.write("my repos/one/.keep", "");
    let url = "https://example.org/a/b";
    let read = |text: &[u8]| {
        kit.write("list.csv", text);
        let entries = treering::read_list(kit.path("list.csv")).unwrap();
        entries
            .iter()
            .map(|entry| format!("{} {}", entry.name, entry.revision.as_deref().unwrap_or("-")))
            .collect::<Vec<_>>()
            .join(", ")
    };
    for text in [
        format!("# mine\n\n{url} v1  # pinned\n  my repos/one \n"),
        format!("\u{FEFF}{url}.git@v1\r\nmy repos/one\r\n"),
        format!("Our sample\nStars;Clone URL;Commit\n12;\"{url}\";v1\n;;\n3;my repos/one;\n"),
        format!("url,sha\r{url}, v1\r\"my repos/one\",\r"),
        format!("repo\tcommit\n{url}/\tv1\nmy repos/one\t\n"),
    ] {
        assert_eq!(read(text.as_bytes()), "a/b v1, one -", "{text}");
        assert_eq!(
            read(&text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()),
            "a/b v1, one -",
            "{text}"
        );
    }
    assert_eq!(
        read(b"git@example.org:a/b.git\ngit@other.example.org:a/b.git v2"),
        "a/b -, git@other.example.org/a/b v2"
    );
    kit.write("list.csv", "# nothing\n");
    assert_eq!(
        kit.fail(&["mine", "--list", "list.csv"]),
        "error: cannot use the list list.csv: it names no repository"
    );
}

#[test]
fn a_repository_that_fails_is_recorded_and_the_rest_go_on() {
    let kit = Kit::new();
    kit.busy_history(1);
    kit.write("list.txt", "later\nrepo side1\n");
    assert!(
        kit.fail(&["mine", "--list", "list.txt"])
            .ends_with("1 of 2 repositories could not be mined; the table `failed_repos` says why")
    );
    assert_eq!(kit.rows("SELECT repo, count(*) FROM commits"), "repo|3");
    assert!(kit.rows("SELECT * FROM failed_repos").starts_with("later|later does not exist"));
    kit.git(&["clone", "-q", ".", "../later"]);
    kit.run(&["mine", "--list", "list.txt"]);
    assert_eq!(kit.rows("SELECT count(*), (SELECT count(*) FROM failed_repos) FROM repos"), "2|0");
}

#[test]
fn repositories_that_are_mined_at_once_get_the_same_rows() {
    let kit = Kit::new();
    kit.busy_history(8);
    kit.git(&["clone", "-q", ".", "../a/repo"]);
    kit.git(&["clone", "-q", ".", "../b/repo"]);
    kit.write("list.txt", "repo side4\nrepo/src main\na/repo\nnowhere\nb/repo side7\nb/repo\n");
    let mine = |db: &str, jobs: &str| {
        let done = kit.attempt(&["mine", "--list", "list.txt", "--db", db, "--jobs", jobs, "--max-memory", "2G"]);
        assert!(done.code == 2 && done.err.contains("1 of 6 repositories"), "{}", done.err);
        Vec::from_iter(done.out.lines().map(|line| line.split(" into ").next().unwrap().to_owned()))
    };
    assert_eq!(mine("treering.db", "4"), mine("in-turn.db", "1"));
    assert_eq!(kit.rows("SELECT repo, count(*) FROM commits GROUP BY 1"), "a/repo|42\nb/repo|42\nrepo|42");
    assert_eq!(kit.dump("treering.db"), kit.dump("in-turn.db"));
    kit.run(&["verify"]);
}

#[test]
fn an_entry_that_reads_like_a_header_costs_no_other() {
    let kit = Kit::new();
    let names = |text: &str| {
        kit.write("list.txt", text);
        Vec::from_iter(treering::read_list(kit.path("list.txt")).unwrap().into_iter().map(|entry| entry.name))
    };
    assert_eq!(names("repo/.git\nproject\nhttps://example.org/a/b\n"), ["repo", "project", "a/b"]);
    assert_eq!(names("Sample\nrepo\nurl,commit\nhttps://example.org/a/b,v1\n"), ["repo", "a/b"]);
}

#[test]
fn a_second_entry_for_a_repository_undoes_nothing_of_the_first() {
    let kit = Kit::new();
    kit.busy_history(1);
    kit.run(&["mine", "repo"]);
    kit.write("list.txt", "repo nowhere\nrepo side1\nrepo side1~2\n");
    assert!(kit.fail(&["mine", "--list", "list.txt", "--fresh"]).contains("1 of 3 repositories"));
    assert_eq!(kit.rows("SELECT count(*) FROM commits"), "3");
    assert!(kit.rows("SELECT reason FROM failed_repos").contains("nowhere"));
}
