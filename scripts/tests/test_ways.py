"""The pages with two repositories: none misleads, each leads on, and each can be reached by keyboard and phone."""

import os
import re
import subprocess
import zipfile

import pytest
from conftest import ROOT, serving, treering
from playwright.sync_api import expect

FILLER = "".join(f"    int filler{n}() {{\n        return {n};\n    }}\n\n" for n in range(40))
CALL = "log(a, LIMIT, 2);"


def cart(name="total", step="a + 1", call=CALL, last="0"):
    method = f"    int {name}(int a) {{\n        {call}\n        int sum = {step};\n        return sum;\n    }}\n"
    return f"public class Cart {{\n{FILLER}{method}{FILLER.replace('filler', 'later')}    int end = {last};\n}}\n"


def user(name="total", step=1):
    return f"class User {{\n    int pay(Cart cart) {{\n        return cart.{name}({step});\n    }}\n}}\n"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder, days = tmp_path_factory.mktemp("ways"), iter(range(1, 99))

    def git(*words, repo="shop", author="Ann"):
        when = 1_700_000_000 + next(days) * 86400 * 9
        env = {**os.environ, "GIT_AUTHOR_DATE": f"@{when - 86400 * 3} +0000", "GIT_COMMITTER_DATE": f"@{when} +0000"}
        names = ["-c", f"user.name={author}", "-c", f"user.email={len(author)}@example.org"]
        subprocess.run(["git", "-C", folder / repo, *names, *words], check=True, env=env, capture_output=True)

    def commit(message, files, tag=None, **more):
        repo = folder / more.get("repo", "shop")
        for path, text in files.items():
            (repo / path).parent.mkdir(exist_ok=True)
            (repo / path).unlink() if text is None else (repo / path).write_bytes(text.encode())
        git("add", ".", **more)
        git("commit", "-qm", message, **more)
        if tag:
            git("tag", tag)

    for name in ("other", "shop"):
        subprocess.run(["git", "init", "-qb", "main", folder / name], check=True)
    for n in range(3):
        commit(f"Elsewhere {n}", {"x.js": f"function f() {{ return {n}; }}\n"}, repo="other")
    twins = {f"{name}.py": "def route():\n    pass\n" for name in ("a", "b")}
    notes = {"NOTES": "The price is ten now\n", "DOS": "a\nb\n", "run": "true\n"}
    commit("Start", {"Cart.java": cart(), "User.java": user(), **twins, **notes}, "v1.0")
    commit("Count twice", {"Cart.java": cart(step="a + 2")}, author="Émile Zola")
    (folder / "shop/run").chmod(0o755)
    wrapped = cart(step="a + 2", call="log(a,\n            LIMIT);").replace("return 5;", "return  5;")
    commit("Thank Émile", {"Cart.java": wrapped, "NOTES": "The price is twelve now\n", "DOS": "a\r\nb\r\n"}, "v1.1")
    renamed = wrapped.replace("total", "price")
    commit("Rename", {"Cart.java": None, "src/Cart.java": renamed, "User.java": user("price"), "a.py": None})
    git("checkout", "-qb", "side")
    commit("Pay more", {"User.java": user("price", 2)})
    git("checkout", "-q", "main")
    commit("End later", {"src/Cart.java": renamed.replace("end = 0", "end = 1")})
    git("merge", "-qm", "Merge side", "side")
    git("tag", "v2.0")
    git("checkout", "-qb", "old", "v1.0")
    commit("Backport", {"NOTES": "old\n"}, "v1.0.1")
    git("checkout", "-q", "main")
    for name in ("other", "shop"):
        treering("mine", folder / name, "--all", "--db", folder / "x.db")
    return folder


@pytest.fixture(scope="module")
def base(folder):
    with serving(folder / "x.db", "--allow-dir", folder) as base:
        yield base


@pytest.fixture
def visit(page, base):
    return lambda path: page.goto(f"{base}{path}{'&' if '?' in path else '?'}repo=shop")


def link(page, name):
    return page.get_by_role("link", name=name).first


def test_every_page_keeps_to_the_chosen_repository(page, visit):
    visit("/sql?sql=SELECT DISTINCT repo FROM commits")
    expect(page.locator(".result td")).to_have_text(["shop"])
    page.get_by_label("Scope").select_option("all")
    expect(page.locator(".result td")).to_have_text(["other", "shop"])
    expect(page.locator(".result h2")).to_contain_text("of all repositories")
    page.go_back()
    expect(page.locator(".result td")).to_have_text(["shop"])
    visit("/sql?sql=SELECT 9007199254740993")
    expect(page.locator(".result td")).to_have_text("9007199254740993")
    visit("/search?pattern=$A === undefined")
    expect(page.get_by_role("alert")).to_contain_text("not java")
    page.locator(".brand").click()
    expect(page.locator("h1")).to_have_text("shop")
    page.goto(page.url.replace("shop", "nope"))
    expect(page.locator("main a")).to_have_text(["other", "shop"])


def test_an_export_holds_one_repository_and_its_archive_loads(page, visit, tmp_path, monkeypatch):
    visit("/jobs")
    page.get_by_text("Filters").click()
    for language, said in (
        ("cobol", "no language"),
        ("js", "0 rows. The language filter removed"),
        ("java", "files with"),
    ):
        page.get_by_label("Languages").fill(language)
        page.get_by_role("button", name="Export").click()
        expect(page.locator("tbody tr").first).to_contain_text(re.compile(f"shop · .*languages: {language}.*{said}"))
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the dataset").first.click()
    zipfile.ZipFile(download.value.path()).extractall(tmp_path)
    monkeypatch.setenv("HF_HUB_OFFLINE", "1")
    import datasets

    rows = datasets.load_dataset(str(tmp_path / "method-pairs"), cache_dir=tmp_path / "cache")["train"]
    assert set(rows["repo"]) == {"shop"}


def test_authors_are_filtered_in_any_case_and_releases_paired_by_ancestry(page, visit):
    visit("/commits?author=éMILE")
    expect(page.locator("a.subject")).to_have_text(["Count twice"])
    visit("/commits?q=ÉMILE")
    expect(page.locator("a.subject")).to_have_text(["Thank Émile"])
    visit("/tags")
    expect(page.get_by_role("link", name="since")).to_have_text(["since v1.0", "since v1.1", "since v1.0"])


def test_a_diff_hides_no_difference(page, visit):
    visit("/commit/v1.1")
    expect(page.locator(".about")).to_contain_text(re.compile(r"authored 2024-03-07.*committed 2024-03-10"))
    code = page.locator(".file", has_text="Cart.java")
    expect(code.locator(".text", has_text=re.compile(r"^\s*LIMIT\);"))).to_be_visible()
    expect(code.locator(".text.other", has_text="return 5;")).to_have_count(4)
    expect(page.locator(".file", has_text="DOS")).to_contain_text("line ends LF → CRLF")
    expect(page.locator(".file").last).to_contain_text("mode 100644 → 100755")
    expect(page.locator("mark.word")).to_have_text(["ten", "twelve"])
    visit("/commit/v2.0")
    link(page, "All files against parent 1").click()
    expect(page.locator(".file .path")).to_have_text(["User.java"])


def test_refactorings_can_be_hidden(page, visit):
    visit("/commit/v2.0~2?filter=User")
    expect(page.locator(".file:visible mark.update")).to_have_text(["total", "price"])
    link(page, "Hide refactorings").click()
    expect(page.locator(".note")).to_contain_text("explain are not marked")
    expect(page.locator(".file:visible")).to_have_count(1)
    expect(page.locator(".file:visible mark")).to_have_count(0)


def test_a_timeline_is_whole_and_its_commits_open_at_the_declaration(page, visit):
    visit("/commit/v1.1~1")
    page.locator("aside").get_by_role("link", name="history").click()
    expect(page.locator(".step .facts b")).to_have_text(["Rename", "Thank Émile", "Count twice", "Start"])
    expect(page.locator(".step.chosen")).to_contain_text("Count twice")
    link(page, "Start").click()
    expect(page.locator(".row.current")).to_contain_text("int total(")
    expect(page.locator(".row.current")).to_be_in_viewport()
    visit("/history?target=total&at=v1.1")
    expect(page.locator(".note")).to_contain_text("This ends at v1.1")


def test_the_chart_of_a_search_agrees_with_its_list(page, visit):
    visit("/search")
    page.get_by_label("Code with holes").fill("int pay(Cart cart) {\n    return cart.price(2);\n}")
    page.keyboard.press("Enter")
    page.locator('.chart a[title*="+1"]').click()
    expect(page.locator(".chart .chosen")).to_have_count(1)
    expect(page.locator("a.subject")).to_have_text(["Merge side"])
    assert page.get_by_label("Code with holes").input_value().count("\n") == 2


def test_one_box_finds_all_kinds_and_a_doubtful_name_gets_links(page, visit):
    visit("/commits")
    box = page.get_by_label("Find", exact=True)
    for words, found in (
        ("tota", "Cart.price.* was Cart.total"),
        ("a.p", "a.py gone"),
        ("zola", "Émile"),
        ("twice", "Count"),
    ):
        box.fill(words)
        expect(page.locator("nav .candidate").filter(has_text=re.compile(found))).to_be_visible()
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_have_text("Count twice")
    for target in ("route&at=v1.0", "rout", "App.route"):
        visit(f"/history?target={target}")
        expect(page.locator(".candidate")).to_have_text(["route() method · b.py", re.compile("gone after .* a.py")])
        expect(page.locator("main")).not_to_contain_text("--")
    page.locator(".candidate").last.click()
    expect(page.locator(".step .chip")).to_have_text(["removed", "added"])


def test_blame_goes_on_to_the_statement_its_past_and_its_names(page, visit):
    visit("/blame?path=src/Cart.java")
    row = page.locator(".row", has_text="int sum")
    row.locator(".who a").first.click()
    expect(page.locator("h1")).to_have_text("Count twice")
    expect(page.locator(".row.current")).to_contain_text("a + 2")
    page.go_back()
    expect(row).to_be_in_viewport()
    row.get_by_label("Blame before this commit").click()
    expect(page.locator(".row.current")).to_contain_text("int sum = a + 1")
    expect(page.locator(".path")).to_have_text("Cart.java")
    for way, text in (("Declaration", "int price("), ("Uses", "1 use in 1 file"), ("History", "4 commits")):
        visit("/blame?path=User.java")
        link(page, "price").click()
        page.locator(".menu").get_by_text(way).click()
        expect(page.locator(".row.current" if way == "Declaration" else "main")).to_contain_text(text)
    visit("/commit/side")
    page.locator(".text .type", has_text="Cart").last.click()
    page.locator(".menu").get_by_text("Declaration").click()
    expect(page.locator(".row.current")).to_contain_text("class Cart")


def test_a_place_is_an_address_and_keys_go_on_from_the_screen(page, visit):
    page.set_viewport_size({"width": 1200, "height": 400})
    visit("/compare?old=v1.0&new=v2.0")
    page.get_by_label("Filter files").fill("JAVA")
    page.get_by_role("button", name="Unified").click()
    page.locator(".row", has_text="end = 1").locator(".line a").click()
    address = page.url
    page.goto("about:blank")
    page.goto(address)
    expect(page.locator(".unified .row.current")).to_contain_text("end = 1")
    expect(page.locator(".file:visible")).to_have_count(2)
    page.evaluate("scrollTo(0, 0)")
    page.keyboard.press("n")
    expect(page.locator(".row.current")).to_contain_text("cart.total(1)")
    page.locator(".row", has_text="int sum").last.evaluate("row => row.scrollIntoView()")
    top = page.locator(".row", has_text="return sum").bounding_box()["y"]
    page.reload()
    page.wait_for_function(
        "top => [...document.querySelectorAll('.row')].some(row => row.textContent.includes('return sum') && Math.abs(row.getBoundingClientRect().y - top) < 3)",
        arg=top,
    )
    visit("/sql")
    page.get_by_label("SQL").fill("SELECT 'half a thought'")
    link(page, "Tags").click()
    page.go_back()
    page.reload()
    expect(page.get_by_label("SQL")).to_have_value("SELECT 'half a thought'")


def test_work_ends_when_its_client_leaves(page, visit):
    visit("/sql")
    page.get_by_label("SQL").fill(
        "WITH RECURSIVE n(a) AS (VALUES (1) UNION ALL SELECT a FROM n) SELECT count(*) FROM n"
    )
    # Left to run, these would fill the queue for five minutes, which is longer than a test waits.
    for _ in range(60):
        page.get_by_role("button", name="Run").click()
    page.get_by_role("button", name="Stop").click()
    expect(page.get_by_role("button", name="Try again")).to_be_visible()
    page.get_by_label("SQL").fill("SELECT 4")
    page.keyboard.press("Control+Enter")
    expect(page.locator(".result td")).to_have_text("4")


@pytest.mark.parametrize("path", ["/", "/commits", "/commit/v1.1", "/blame?path=NOTES", "/search?pattern=1", "/tags"])
def test_a_failure_offers_a_retry(page, visit, path):
    page.route(re.compile("/api/(?!repos)"), lambda route: route.abort())
    visit(path)
    expect(page.get_by_role("alert")).to_contain_text("does not answer")
    page.unroute_all()
    page.get_by_role("button", name="Try again").click()
    expect(page.locator(".card, .file").first).to_be_visible()


def test_jobs_go_on_in_a_service_that_started_before_the_old_one_ended(page, folder, tmp_path):
    db, flags = tmp_path / "x.db", ("--allow-dir", folder)
    treering("mine", folder / "other", "--db", db)
    writer = subprocess.Popen(
        [
            "python3",
            "-c",
            "import sqlite3, sys; db = sqlite3.connect(sys.argv[1]); db.execute('BEGIN IMMEDIATE'); print(flush=True); input()",
            db,
        ],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
    )
    writer.stdout.readline()
    old = serving(db, *flags)
    page.goto(f"{old.__enter__()}/jobs")
    try:
        page.get_by_label("A path or URL").fill(f"{folder}/shpo")
        page.keyboard.press("Enter")
        expect(page.get_by_role("alert")).to_contain_text(f"there is no {folder}/shpo")
        page.get_by_label("A path or URL").fill(f"{folder}/shop")
        page.keyboard.press("Enter")
        expect(page.locator("tbody .chip")).to_have_text("running")
        with serving(db, *flags) as new:
            page.goto(f"{new}/jobs")
            expect(page.locator("tbody")).to_contain_text("Another service still has this job")
            page.get_by_role("button", name="Cancel").focus()
            page.route("**/api/jobs", lambda route: route.abort())
            expect(page.get_by_role("alert")).to_contain_text("keeps trying")
            page.unroute_all()
            old.__exit__(None, None, None)
            writer.communicate(b"\n")
            expect(page.locator("tbody")).to_contain_text("7 new commits")
            expect(page.get_by_role("alert")).to_have_count(0)
            expect(page.get_by_role("button", name="Run again")).to_be_focused()
    finally:
        old.__exit__(None, None, None)
        writer.kill()


def test_the_overview_has_owners_and_each_chart_is_one_tab_stop(page, visit):
    visit("/")
    expect(page.locator("main")).to_contain_text("The truck factor is 1")
    expect(page.get_by_label("Join authors")).not_to_be_checked()
    expect(page.locator('.chart a:not([tabindex="-1"])')).to_have_count(2)
    page.locator(".chart a").first.focus()
    page.keyboard.press("ArrowRight")
    expect(page.locator(".chart a").nth(1)).to_be_focused()


@pytest.mark.parametrize(("width", "scheme"), [(1280, "light"), (1280, "dark"), (390, "light"), (390, "dark")])
def test_no_page_scrolls_sideways_or_has_a_serious_fault(page, visit, width, scheme):
    page.set_viewport_size({"width": width, "height": 800})
    page.emulate_media(color_scheme=scheme)
    axe = (ROOT / "node_modules/axe-core/axe.min.js").read_text()
    paths = "/ /commits /tags /commit/v1.1 /commit/v2.0 /compare?old=v1.0 /blame?path=User.java /history?target=price"
    paths += " /history?target=rout /uses?target=price /find?q=a /search?pattern=return+$A; /sql?sql=SELECT*FROM+commits /jobs"
    for path in paths.split():
        visit(path)
        expect(page.locator("main :is(.card, .file, .about)").first).to_be_visible()
        expect(page.locator(".wait")).to_have_count(0)
        assert page.evaluate("document.documentElement.scrollWidth") <= width, path
        page.evaluate(axe)
        faults = [own for own in page.evaluate("axe.run()")["violations"] if own["impact"] in ("serious", "critical")]
        assert [(own["id"], own["nodes"][0]["html"], own["nodes"][0]["failureSummary"]) for own in faults] == [], path
