//! A change as a reviewer reads it.

use crate::kit::Kit;

fn steps(count: usize) -> String {
    (0..count).map(|at| format!("    step{at}(ctx, {at})\n{}", if at == 2 { "\n" } else { "" })).collect()
}

#[test]
fn a_block_that_moved_is_one_line_at_each_end_and_a_change_in_it_is_not_folded() {
    let kit = Kit::new();
    kit.write("a.py", format!("def run(ctx):\n{}    finish(ctx)\n", steps(12)));
    let moved = steps(12).replace("ctx, 7)", "ctx, 7, now)");
    kit.write("b.py", format!("def run(ctx):\n    setup(ctx)\n    finish(ctx)\n\n\ndef setup(ctx):\n{moved}"));
    insta::assert_snapshot!(kit.run(&["diff", "a.py", "b.py"]), @r"
    Extract Method setup(ctx) from run(ctx)
    method run(ctx): body
    method setup(ctx): extracted from run(ctx)

    a.py → b.py (modified)
     ⋮  ⋮   in run
     1  1   def run(ctx):
     2    <     step0(ctx, 0) ⋯    « 8 lines moved to line 7, in setup »
    10    <     step7(ctx, 7)    « moved to line 15 »
    11    <     step8(ctx, 8) ⋯    « 4 lines moved to line 16, in setup »
        2 +     setup(ctx)
    15  3       finish(ctx)
        4 +
        5 +
        6 + def setup(ctx):
        7 >     step0(ctx, 0) ⋯    « 8 lines moved from line 2, in run »
       15 +     step7(ctx, 7, now)    « moved from line 10 »
       16 >     step8(ctx, 8) ⋯    « 4 lines moved from line 11, in run »
    Nodes: 11 inserted (+), 0 deleted (-), 0 updated (~), 12 moved (< >)
    ");
}

#[test]
fn hunks_name_their_functions_and_a_comments_versions_have_other_signs() {
    let kit = Kit::new();
    let code = |word: &str, number: u32| {
        format!(
            "class A:\n    def f(self):\n        # the {word} way\n        return 1\n\n    def g(self):\n        return {number}\n"
        )
    };
    kit.write("a.py", code("old", 1));
    kit.write("b.py", code("new", 2));
    insta::assert_snapshot!(kit.run(&["diff", "a.py", "b.py", "-U0"]), @r"
    method A.f(self): comments
    method A.g(self): body

    a.py → b.py (modified)
    ⋮ ⋮   in A.f
    3   -         # the old way
      3 +         # the new way
    ⋮ ⋮   in A.g
    7   ~         return 1
      7 ~         return 2    « 1 → 2 »
    Nodes: 0 inserted (+), 0 deleted (-), 2 updated (~), 0 moved (< >)
    ");
}

#[test]
fn the_summary_is_grouped_by_file_and_leaves_code_on_the_first_screen() {
    let kit = Kit::new();
    let commit = |extra: &str| {
        let code =
            String::from_iter((0..9).map(|at| format!("def function_number_{at}(a{extra}):\n    return a + {at}\n")));
        (0..30).for_each(|at| kit.write(format!("repo/src/m{at:02}.py"), format!("{code}x = {at}\n")));
        kit.commit("change all", &[]);
    };
    commit("");
    commit(", b");
    let text = kit.run_in("repo", &["show"]);
    let screen = Vec::from_iter(text.lines().take(30));
    assert!(screen.iter().all(|line| line.chars().count() <= 100), "{text}");
    assert!(screen.contains(&"m00.py: function_number_0 (signature), function_number_1 (signature), 7 more"), "{text}");
    assert!(
        screen.contains(&"and 21 more files; --stat lists all") && screen.contains(&"src/m00.py (modified)"),
        "{text}"
    );
    assert_eq!(kit.run_in("repo", &["show", "--stat"]).matches("\n    method ").count(), 270);
}

fn branch() -> Kit {
    let kit = Kit::new();
    let cart =
        |number: u32| format!("def price(a):\n    return a * {number}\n\n\ndef total(a):\n    return price(a) + 1\n");
    let tests = "from cart import total\n\n\ndef check(a):\n    assert total(a)\n\n\ndef test_total():\n    check(1)\n\n\ndef test_other():\n    pass\n";
    kit.commit(
        "start",
        &[("cart.py", &cart(1)), ("tests/test_cart.py", tests), ("other.py", "def price():\n    pass\n\n\nprice()\n")],
    );
    kit.git(&["checkout", "-q", "-b", "work"]);
    kit.commit("Double `it` @all <b>", &[("cart.py", &cart(2))]);
    kit.commit("Note it", &[("NOTES", "a\n")]);
    kit.git(&["checkout", "-q", "main"]);
    kit.commit("Go on", &[("later.py", "a = 1\n")]);
    kit
}

#[test]
fn markdown_sums_up_a_branch_with_its_callers_and_tests() {
    let kit = branch();
    let text = kit.run_in("repo", &["show", "main..work", "--format", "markdown"]);
    assert_eq!(text, kit.run_in("repo", &["diff", "main...work", "--format", "markdown"]));
    insta::assert_snapshot!(text, @r"
    ## Summary

    2 files changed, +2 -1 lines, with 1 changed declaration.

    ### Commits

    - 8bb69e2369 `` Double `it` @all <b> ``
    - 9f2ad27c2f `Note it`

    ### Changed declarations

    `cart.py`

    - method `price(a)`: body
      - Used by `total` (`cart.py:6`)
      - Reached by the test `test_total` (`tests/test_cart.py:9`)

    ### Tests that reach the change

    - `tests/test_cart.py`: `test_total`

    ### Other files

    - `NOTES`: added
    ");
}

#[test]
fn a_range_shows_each_commit() {
    let kit = branch();
    let ids = kit.git(&["rev-list", "main..work"]);
    let text = kit.run_in("repo", &["show", "main..work"]);
    assert_eq!(
        Vec::from_iter(text.lines().filter_map(|line| line.strip_prefix("commit "))),
        Vec::from_iter(ids.lines())
    );
    let list = kit.run_in("repo", &["show", "main..work", "cart.py", "--stat", "--format", "json"]);
    let list: Vec<serde_json::Value> = serde_json::from_str(&list).unwrap();
    assert_eq!(
        (list.len(), list[0].get("edits"), &list[0]["declarations"][0]["new"]["name"]),
        (1, None, &"price".into())
    );
    assert!(kit.attempt_in("repo", &["show", "main..work", "--format", "html"]).err.contains("treering diff A...B"));
}

#[test]
fn the_exit_code_tells_a_change_from_layout() {
    let kit = Kit::new();
    let code = "def f(a):\n    b = a + 1\n    return b * b\n";
    kit.commit("start", &[("a.py", code), ("data.bin", "\0a")]);
    let status = |flags: &[&str]| kit.attempt_in("repo", &[&["diff", "--exit-code"], flags].concat()).code;
    kit.write("repo/a.py", code.replace(" + ", "+"));
    assert_eq!(status(&[]), 0);
    kit.write("repo/a.py", code.replace('b', "c"));
    assert_eq!([status(&[]), status(&["--hide-refactorings"])], [1, 0]);
    kit.write("repo/data.bin", "\0b");
    assert_eq!(status(&["--hide-refactorings"]), 1);
}

#[test]
fn markdown_names_the_code_that_still_uses_a_name_that_is_gone() {
    let kit = branch();
    kit.commit(
        "rename",
        &[("cart.py", "def cost(a):\n    return a * 1\n\n\ndef sum_up(a):\n    return cost(a) + 1\n")],
    );
    let text = kit.run_in("repo", &["show", "--format", "markdown"]);
    let still = Vec::from_iter(text.lines().filter(|line| line.contains("still used")));
    assert_eq!(still, ["  - **Its old name is still used** by `check` (`tests/test_cart.py:5`)"], "{text}");
}

#[test]
fn a_line_that_only_lost_something_is_shown_though_it_stands_apart() {
    let kit = Kit::new();
    kit.write("A.java", "class A {\n  int a = 1;\n  int b = 2;\n\n  int z;\n}\n");
    kit.write("B.java", "class A {\n  void f() {}\n\n  int a;\n  int b;\n\n  int z;\n}\n");
    let text = kit.run(&["diff", "A.java", "B.java", "-U0"]);
    assert!(text.contains("4 +   int a;") && text.contains("5 +   int b;"), "{text}");
}

#[test]
fn a_summary_lists_only_the_commits_that_made_its_change() {
    let kit = Kit::new();
    kit.commit("start", &[("m.py", "x = 1\n")]);
    kit.git(&["branch", "topic"]);
    kit.commit("meanwhile", &[("n.py", "y = 1\n")]);
    kit.git(&["checkout", "-q", "topic"]);
    kit.commit("proposed", &[("m.py", "x = 2\n")]);
    for (command, range) in [("show", "main..topic"), ("show", "main...topic"), ("diff", "main...topic")] {
        let summary = kit.run_in("repo", &[command, range, "--format", "markdown"]);
        assert!(summary.contains("`proposed`") && !summary.contains("meanwhile"), "{command} {range}: {summary}");
    }
}
