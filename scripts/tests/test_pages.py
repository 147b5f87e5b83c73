"""The pages, in headless Chromium."""

import json
import re
import subprocess

import pytest
from conftest import serving, treering
from playwright.sync_api import expect

MARKUP = "<script>window.ran=1</script><img src=x onerror=window.ran=1>"
PATH = "<script>window.ran=1<img src=x>.java"
HELPER = "    int helper(int a) {\n        int twice = a * 2;\n        return twice + Math.abs(a);\n    }\n"
FIELDS = "".join(f"    int field{n};\n" for n in range(30))


def source(name, number, extra=""):
    return f"class {name} {{\n{FIELDS}    int f() {{\n        return {number};\n    }}\n{extra}}}\n"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    repo = folder / "repo"
    subprocess.run(["git", "init", "-q", repo], check=True)

    def commit(message, files):
        for path, text in files.items():
            (repo / path).write_text(text)
        git = ["git", "-C", repo, "-c", "user.name=Tester & co", "-c", "user.email=tester@example.org"]
        subprocess.run([*git, "add", "."], check=True)
        subprocess.run([*git, "commit", "-qm", message], check=True)

    many = [f"M{n:04}" for n in range(1000)]
    commit("Start", {f"{name}.java": source(name, 1, HELPER * (name == many[0])) for name in many})
    commit("Change all", {f"{name}.java": source(name, 2, HELPER * (name == many[-1])) for name in many})
    commit(MARKUP, {PATH: f'class X {{ String s = "{MARKUP}"; }}\n'})
    treering("mine", repo, "--db", folder / "x.db", "--name", MARKUP)
    return folder


@pytest.fixture(scope="module")
def base(folder):
    with serving(folder / "x.db") as base:
        yield base


def test_markup_stays_text_in_every_view_and_in_the_standalone_file(page, base, folder):
    standalone = folder / "diff.html"
    standalone.write_text(treering("show", "--db", folder / "x.db", "--format=html"))
    for address in (f"{base}/commit/HEAD", standalone.as_uri()):
        page.goto(address)
        expect(page.locator("h1")).to_have_text(MARKUP)
        expect(page.locator(".path")).to_have_text(PATH)
        expect(page.locator("mark.insert .string")).to_have_text(f'"{MARKUP}"')
    for view in ("/", "/commits", "/history?target=X.s", "/sql?sql=SELECT message FROM commits", "/compare?old=HEAD~1"):
        page.goto(base + view)
        expect(page.locator("main")).to_contain_text(MARKUP)
        expect(page.locator("main script, main img")).to_have_count(0)


def test_a_large_commit_loads_as_it_is_read_and_a_move_leads_to_its_partner(page, base):
    page.goto(f"{base}/commits")
    page.get_by_label("Message or id").fill("change ALL")
    page.keyboard.press("Enter")
    expect(page.locator("a.subject")).to_have_count(1)
    page.locator("a.subject").click()
    expect(page.locator(".file")).to_have_count(1000)
    first = page.locator(".file").first
    expect(first.locator("mark.update")).to_have_text(["1", "2"])
    assert page.locator(".file .row").count() < 500
    expect(first).not_to_contain_text("field3;")
    first.locator(".fold").click()
    expect(first).to_contain_text("field3;")

    for key, text in (("n", "return 2"), ("n", "int helper"), ("n", "return 2"), ("p", "int helper")):
        page.keyboard.press(key)
        expect(page.locator(".row.current")).to_contain_text(text)
    first.locator("mark.move").first.click()
    partner = page.locator(".file").last.locator("mark.move.current").first
    expect(partner).to_have_text("int helper(int a) {")
    expect(partner).to_be_in_viewport()


def test_a_hot_method_leads_to_its_timeline(page, base):
    page.goto(base)
    expect(page.locator(".chart > a").first).to_have_attribute("title", re.compile("update 1,000"))
    page.get_by_role("link", name="M0000.f()").click()
    expect(page.locator(".step .chip")).to_have_text(["body", "added"])
    expect(page.locator(".step").first.locator("mark")).to_have_text(["1", "2"])


def test_the_console_runs_each_example_downloads_and_explains_a_failure(page, base):
    page.goto(f"{base}/sql")
    expect(page.locator("summary", has_text="declaration_changes")).to_be_visible()
    for index in range(1, page.get_by_label("Examples").locator("option").count()):
        page.get_by_label("Examples").select_option(index=index)
        expect(page.locator(".result, .problem")).to_have_class("card result")
    page.get_by_label("SQL").fill("SELECT count(*) AS n FROM commits")
    page.keyboard.press("Control+Enter")
    expect(page.locator(".result th")).to_have_text("n")
    page.get_by_label("SQL").fill("SELECT 'typed, and never run'")
    with page.expect_download() as download:
        page.get_by_text("Download CSV").click()
    assert download.value.path().read_text() == "n\n3\n"
    page.get_by_label("SQL").fill("DROP VIEW edits")
    page.get_by_role("button", name="Run").click()
    page.reload()
    expect(page.get_by_role("alert")).to_contain_text("may only read")


def test_dark_follows_the_system_until_a_theme_is_chosen(page, base):
    page.emulate_media(color_scheme="dark")
    page.goto(f"{base}/commits")
    expect(page.locator("body")).to_have_css("background-color", "rgb(20, 23, 26)")
    page.get_by_label("Theme").select_option("light")
    page.reload()
    expect(page.locator("body")).to_have_css("background-color", "rgb(247, 246, 242)")


def test_from_a_token_and_an_empty_database_to_a_mined_repository(page, folder):
    with serving(folder / "new.db", "--allow-dir", folder, "--token=0123456789abcdef") as base:
        page.goto(base)
        page.get_by_label("Token").fill("0123456789abcdef")
        page.keyboard.press("Enter")
        page.get_by_role("link", name="Add a repository").click()
        page.get_by_label("A path or URL").fill(str(folder / "repo"))
        page.keyboard.press("Enter")
        expect(page.locator("table")).to_contain_text("3 new commits")


def test_the_export_form_sends_its_filters(page, folder):
    with serving(folder / "x.db", "--allow-dir", folder) as base:
        page.goto(f"{base}/jobs")
        page.get_by_label("Format").select_option("jsonl")
        page.get_by_text("Filters").click()
        page.get_by_label("Paths").fill("M000*.java, M0010.java,")
        page.get_by_label("Since").fill("2020-01-01")
        page.get_by_label("No trivial changes").check()
        page.get_by_text("Splits").click()
        page.get_by_label("Most rows of a commit").fill("4")
        page.get_by_role("button", name="Export").click()
        expect(page.locator("table")).to_contain_text("Warning: the splits have 1/0/0 rows")
        page.get_by_text("Single files").click()
        with page.expect_download() as download:
            page.get_by_role("button", name="manifest.json").click()
        manifest = json.loads(download.value.path().read_text())
        settings = manifest["settings"]
        assert (settings["since"], settings["no_trivial"], settings["max_per_commit"]) == (1577836800, True, 4)
        assert (manifest["tables"][0]["filtered"], manifest["tables"][0]["duplicates"]) == ({"path": 989}, 10)


def test_a_search_leads_to_its_line_in_the_diff(page, base):
    page.goto(f"{base}/search")
    page.get_by_label("Code with holes").fill("return 1 +")
    page.keyboard.press("Enter")
    expect(page.locator(".problem")).to_contain_text("it ends too soon")
    page.get_by_label("Code with holes").fill("return 1;")
    page.keyboard.press("Enter")
    expect(page.locator(".card")).to_contain_text("0 at the last commit of the main line")
    expect(page.locator("a.subject")).to_have_text(["Change all", "Start"])
    page.get_by_label("Turned into").fill("return $N;")
    page.keyboard.press("Enter")
    expect(page.locator("a.subject")).to_have_text(["Change all"])
    expect(page.locator("summary")).to_have_text("and 94 more edits")
    page.locator("a.match").last.click()
    expect(page.locator(".file", has_text="M0005.java").locator(".row.current")).to_contain_text("return 2")
    page.goto(f'{base}/search?pattern="$TEXT"')
    expect(page.locator("a.match")).to_contain_text(MARKUP)
    expect(page.locator("main script, main img")).to_have_count(0)
