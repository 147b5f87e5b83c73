"""`treering mcp`, through the protocol's own Python client."""

import asyncio
import json
import subprocess

import pytest
from conftest import BINARY
from mcp import Client, StdioServerParameters

CART = "def price(a):\n    return a * {}\n\n\ndef total(a):\n    return price(a) + 1\n"
TEST = "from shop.cart import total\n\n\ndef test_total():\n    assert total(1)\n"


@pytest.fixture
def clone(tmp_path):
    clone = tmp_path / "clone"
    (clone / "shop").mkdir(parents=True)
    (tmp_path / "outside.py").write_text("secret = 1\n")
    (clone / "link.py").symlink_to("../outside.py")
    (clone / "test_cart.py").write_text(TEST)
    git = ["git", "-C", clone, "-c", "user.name=Tester", "-c", "user.email=tester@example.org"]
    subprocess.run([*git, "init", "-q"], check=True)
    for number, message in enumerate(["Start", "Double it", "Fix the price"], 1):
        (clone / "shop/cart.py").write_text(CART.format(number))
        subprocess.run([*git, "add", "."], check=True)
        subprocess.run([*git, "commit", "-qm", message], check=True)
    (clone / "untracked.py").write_text("secret = 2\n")
    return clone


def session(clone, work):
    async def run():
        server = StdioServerParameters(command=str(BINARY), args=["mcp"], cwd=clone / "shop")
        async with Client(server) as client:
            return await work(client)

    return asyncio.run(run())


def ask(clone, *calls):
    """The answer to each call, with `error: ` before a failure."""

    async def work(client):
        results = [await client.call_tool(name, arguments) for name, arguments in calls]
        return ["error: " * result.is_error + result.content[0].text for result in results]

    return session(clone, work)


def test_each_tool_is_described_and_only_reads(clone):
    tools = session(clone, lambda client: client.list_tools()).tools
    assert [tool.name for tool in tools] == ["changes", "history", "blame", "origins", "uses", "search", "sql"]
    for tool in tools:
        assert tool.annotations.read_only_hint and len(tool.description) > 80
        assert all(own["description"] for own in tool.input_schema["properties"].values())


def test_each_tool_answers(clone):
    (clone / "shop/cart.py").write_text("import os\n" + CART.format(4))
    expected = [
        ("changes", {}, "method price(a): body"),
        ("changes", {"rev": "HEAD~2..HEAD", "view": "diff", "paths": ["shop"]}, "« 1 → 3 »"),
        ("changes", {"view": "impact"}, "`test_cart.py`: `test_total`"),
        ("history", {"target": "shop/cart.py:3", "diffs": True}, "Tester: Double it [body]"),
        ("blame", {"path": str(clone / "shop/cart.py"), "start_line": 3}, "3 uncommitted | return a * 4"),
        ("origins", {}, "Tester: Double it [100%, shop/cart.py:2]"),
        ("uses", {"target": "price"}, "6 call in total | return price(a) + 1"),
        ("uses", {"target": "price", "history": True}, "began total shop/cart.py:6"),
        ("search", {"pattern": "$A * $B"}, "shop/cart.py:2 | a * 3"),
        ("search", {"pattern": "$A * 2", "to": "$A * 3"}, "Fix the price"),
        ("search", {"pattern": "$A * 2", "history": True}, "Double it"),
        ("sql", {"query": "SELECT count(*) AS n FROM commits"}, '["n"]\n[3]'),
        ("history", {"target": "prise"}, "did you mean price?"),
        ("history", {"name": "price"}, "error: wrong arguments: unknown field `name`"),
    ]
    for (*call, part), answer in zip(expected, ask(clone, *[own[:2] for own in expected]), strict=True):
        assert part in answer, call


def test_a_long_answer_comes_in_pages_and_says_what_it_cut(clone):
    query = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i, 'some text' FROM n"
    calls = [("sql", {"query": query, "page": page}) for page in (1, 2, 3, 4, 5)]
    *pages, beyond, wide = ask(clone, *calls, ("sql", {"query": "SELECT hex(zeroblob(5000))"}))
    numbers = [json.loads(line)[0] for page in pages for line in page.splitlines() if line.endswith('text"]')]
    assert numbers == list(range(1, 2001))
    assert all(len(page) < 13_000 and "only the first 2000 rows" in page for page in pages)
    assert 'Page 1 of 4. Ask again with "page": 2' in pages[0] and "pages 1 to 4" in beyond
    assert "more bytes cut]" in wide


def test_it_keeps_to_its_clone(clone):
    outside = str(clone.parent / "outside.py")
    link, *answers = ask(
        clone,
        *[("blame", {"path": path}) for path in ("link.py", outside, "../outside.py", "untracked.py")],
        ("changes", {"paths": [outside, "shop/cart.py"], "view": "diff"}),
        ("changes", {"rev": f"--output={outside}"}),
        ("changes", {"rev": f"--output={outside}..HEAD"}),
        ("history", {"target": f"{outside}:1"}),
        ("sql", {"query": f"ATTACH '{outside}' AS other"}),
        ("sql", {"query": "DELETE FROM _commits"}),
    )
    # As in git, a link's text is where it leads, and not what is there.
    assert "| ../outside.py" in link and "secret" not in link
    assert all(answer.startswith("error: ") and "secret" not in answer for answer in answers), answers
    assert (clone.parent / "outside.py").read_text() == "secret = 1\n"
