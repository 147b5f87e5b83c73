//! Settings and layouts of git that must mean here what they mean there.

use crate::kit::{Kit, finish};

fn started(kit: Kit) -> Kit {
    kit.commit("start", &[("a.py", "a = 1\nb = 2\n")]);
    kit.commit("second", &[("a.py", "a = 1\nb = 3\n")]);
    kit
}

fn url(kit: &Kit) -> String {
    format!("file://{}", kit.path("repo").display())
}

#[test]
fn a_password_reaches_no_file_and_leaves_an_earlier_cache() {
    let kit = started(Kit::new());
    kit.write(".gitconfig", "[clone]\ndefaultRemoteName = upstream\n");
    let secret = url(&kit).replace("//", "//user:SECRET@");
    kit.run(&["mine", &secret, "--cache", "cache"]);
    assert_eq!(kit.shell("grep -r SECRET cache treering.db").code, 1);
    assert_eq!(kit.shell(&format!("git -C cache/*.git config remote.upstream.url '{secret}'")).code, 0);
    kit.run(&["mine", &secret, "--cache", "cache"]);
    assert_eq!(kit.shell("grep -r SECRET cache").code, 1);
}

#[test]
fn a_url_may_have_sha256_ids() {
    let kit = started(Kit::with_init(&["--object-format=sha256"]));
    kit.run(&["mine", &url(&kit)]);
    assert_eq!(kit.rows("SELECT count(*), max(length(sha)) FROM commits"), "2|64");
}

#[test]
fn the_users_protocol_policy_holds() {
    let kit = started(Kit::new());
    for (settings, is_allowed) in [
        ("[protocol]\nallow = never\n", false),
        ("[protocol \"file\"]\nallow = never\n", false),
        ("[protocol \"file\"]\nallow = always\n[protocol]\nallow = never\n", true),
    ] {
        kit.write(".gitconfig", settings);
        assert_eq!(kit.attempt(&["mine", &url(&kit)]).code == 0, is_allowed, "{settings}");
    }
    let done = finish(kit.treering().env("GIT_ALLOW_PROTOCOL", "https").args(["mine", &url(&kit)]));
    assert!(done.err.contains("not allowed"), "{}", done.err);
}

#[test]
fn variables_name_the_clone_here_and_no_other() {
    let kit = started(Kit::new());
    assert_eq!(kit.shell("git clone -q repo other && git -C other reset -q --hard HEAD~").code, 0);
    let with =
        |args: &[&str]| finish(kit.treering().current_dir(kit.path("other")).env("GIT_DIR", "../repo/.git").args(args));
    with(&["mine", "--db", "../here.db"]);
    with(&["mine", &url(&kit).replace("repo", "other"), "--db", "../url.db"]);
    assert_eq!(["here.db", "url.db"].map(|db| kit.rows_of(db, "SELECT count(*) FROM commits")), ["2", "1"]);
    assert!(with(&["sql", "SELECT message FROM commits"]).out.contains("second"));
    kit.write("repo/deep/.keep", "");
    assert!(kit.shell("cd repo/deep && GIT_LITERAL_PATHSPECS=1 \"$0\" show").out.contains("b = 3"));
}

#[test]
fn a_clone_that_git_refuses_is_named() {
    let kit = started(Kit::new());
    let refused = |args: &[&str]| {
        finish(kit.treering().current_dir(kit.path("repo")).env("GIT_TEST_ASSUME_DIFFERENT_OWNER", "1").args(args))
    };
    assert!(refused(&["blame", "a.py"]).err.contains("git cannot use a clone here: detected dubious ownership"));
    kit.mine(&[]);
    let done = refused(&["show", "--db", "../treering.db"]);
    assert_eq!((done.code, done.err.matches("git refuses the clone").count()), (0, 1), "{}", done.err);
}

#[test]
fn the_work_tree_is_read_through_line_ends_and_filters() {
    let kit = Kit::new();
    kit.commit("start", &[("a.py", "a = 1\nb = 2\n"), ("dos.py", "a = 1\r\nb = 2\r\n"), ("up.txt", "A\nB\n")]);
    kit.git(&["config", "core.autocrlf", "true"]);
    kit.git(&["config", "filter.up.clean", "tr a-z A-Z"]);
    kit.write("repo/.git/info/attributes", "up.txt filter=up\n");
    for (path, text) in [("a.py", "a = 1\r\nb = 3\r\n"), ("dos.py", "a = 1\r\nb = 3\r\n"), ("up.txt", "a\nc\n")] {
        kit.write(format!("repo/{path}"), text);
    }
    assert_eq!(kit.git(&["diff", "--numstat"]).matches("1\t1\t").count(), 3);
    assert_eq!(kit.run_in("repo", &["diff", "--stat"]).matches("+1 -1 lines").count(), 3);
}

#[test]
fn a_partial_clone_fetches_once_and_shows_what_it_has_without_its_remote() {
    let kit = Kit::new();
    kit.git(&["config", "uploadpack.allowFilter", "true"]);
    for round in 0..3 {
        (0..5).for_each(|at| kit.write(format!("repo/f{at}.py"), format!("a = {at}{round}\n")));
        kit.commit("change", &[(&format!("z{round}.py"), "z = 1\n")]);
    }
    assert_eq!(kit.shell(&format!("git clone -q --filter=blob:none {} part", url(&kit))).code, 0);
    let packs = || kit.shell("ls part/.git/objects/pack/*.pack").out.lines().count();
    let before = packs();
    assert!(kit.run_in("part", &["show"]).contains("a = 41"));
    assert_eq!(packs(), before + 1);
    std::fs::rename(kit.path("repo"), kit.path("gone")).unwrap();
    let text = kit.run_in("part", &["show", "HEAD~"]);
    assert!(text.contains("z = 1") && text.matches("missing object").count() == 5, "{text}");
    assert!(kit.attempt_in("part", &["blame", "f0.py"]).err.contains("this partial clone lacks"));
}

#[test]
fn an_alternate_may_have_a_relative_alternate() {
    let kit = started(Kit::new());
    let done = kit.shell(
        "mkdir -p pool/deep && git clone -q --bare repo pool/deep/a.git && git clone -q --bare --shared pool/deep/a.git pool/deep/b.git \
         && echo ../../a.git/objects > pool/deep/b.git/objects/info/alternates && git clone -q --shared pool/deep/b.git c && \"$0\" mine c",
    );
    assert_eq!((done.code, &*kit.rows("SELECT count(*) FROM commits")), (0, "2"), "{}", done.err);
}

#[test]
fn trailers_the_mailmap_and_attribute_macros_are_gits() {
    let kit = Kit::new();
    let attributes = "[attr]gen linguist-generated\n[attr]made gen\n*.py made\nown.py -made\n";
    let inner = "[attr]local linguist-generated\n*.go local\nlate.py -linguist-generated\n";
    let files = ["a.py", "own.py", "in/b.py", "in/late.py", "in/c.go"].map(|path| (path, "a = 1\n"));
    let settings =
        [(".gitattributes", attributes), ("in/.gitattributes", inner), (".mailmap", "Ann <TESTER@Example.org>\n")];
    kit.commit("start", &[&files[..], &settings].concat());
    for message in [
        "A\n\nSigned-off-by: B <b@x.org>\n\nConflicts:\n\ta.py\n",
        "A\n\nAcked-by: B\n# a comment\nTested-by: C\n\n# more\n",
        "A\n\nText\nText\nText\n(cherry picked from commit 1234)\nSee-also: D\n",
        "A\n\nRefs: B\nhttps://example.org\n",
        "A\n\nConflicts:\n\ta.py\n\nAcked-by: B\n",
    ] {
        kit.git(&["commit", "-q", "--allow-empty", "--cleanup=verbatim", "-m", message]);
    }
    kit.mine(&[]);
    assert_eq!(kit.rows("SELECT new_path FROM file_changes WHERE is_generated ORDER BY 1"), "a.py\nin/b.py");
    assert_eq!(
        kit.rows("SELECT DISTINCT author_name, author_email FROM commits"),
        kit.git(&["log", "-1", "--format=%aN|%aE"])
    );
    let gits = kit.git(&["log", "--reverse", "--format=%(trailers:only,keyonly)"]);
    let ours = kit.rows("SELECT key FROM trailers JOIN commits USING (sha) ORDER BY commit_time, key");
    assert_eq!(Vec::from_iter(ours.lines()), Vec::from_iter(gits.split_whitespace().filter(|key| *key != "https")));
}
