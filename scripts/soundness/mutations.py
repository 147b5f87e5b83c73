"""Changes to a method. Each returns the text before and after, and raises IndexError if it finds no place."""

import re
from collections.abc import Callable
from functools import partial

from programs import LITERALS, PURE, TYPES, Code, Generator
from traps import FAMILIES, trap

Pair = tuple[str, str]
Mutation = Callable[[Generator, Code], Pair]


def places(body: Code) -> list[tuple[Code, int, Code]]:
    """Each statement, with its block and its index there."""
    return [
        (block, at, code) for block in body.walk() if block.sort == "block" for at, code in enumerate(block.children())
    ]


def operands(statement: Code) -> list[Code]:
    """The expressions of a statement, outside its blocks."""
    return [code for child in statement.children() if child.sort != "block" for code in child.walk()]


def words(code: Code) -> set[str]:
    return set(re.findall(r"\w+", str(code)))


def edit(body: Code, parts: list[str | Code], where: slice, new: list[str | Code]) -> Pair:
    before = str(body)
    parts[where] = new
    return before, str(body)


def rename(g: Generator, body: Code) -> Pair:
    name = g.random.choice(sorted(word for word in words(body) if re.fullmatch(r"v\d+x", word)))
    return str(body), re.sub(rf"\b{name}\b", "renamed", str(body))


def reorder(g: Generator, body: Code, harmless: bool = True) -> Pair:
    def may_swap(a: Code, b: Code) -> bool:
        independent = a.is_pure() and b.is_pure() and a.writes not in words(b) and b.writes not in words(a)
        return b is not body.parts[-1] and a.declares not in words(b) and (independent or not harmless)

    block, at = g.random.choice(
        [(block, at) for block, at, code in places(body) if at and may_swap(block.children()[at - 1], code)]
    )
    return edit(body, block.parts, slice(at - 1, at + 1), [block.parts[at], block.parts[at - 1]])


def temporary(g: Generator, body: Code, harmless: bool = True, declare: Callable[[str], str] = str) -> Pair:
    def may_hoist(statement: Code, code: Code) -> bool:
        is_steady = not re.search(r"\b(for|while|if \(.*continue v)\b|\b[fg]\b", str(statement))
        return len(code.parts) > 1 and (not harmless or (code.is_pure() and is_steady))

    found = [
        (block, at, code)
        for block, at, statement in places(body)
        for code in operands(statement)
        if may_hoist(statement, code)
    ]
    block, at, code = g.random.choice(found)
    before, value = str(body), str(code)
    code.parts = ["tmp"]
    return before, edit(body, block.parts, slice(at, at), [f"{declare(code.sort)} tmp = {value}; "])[1]


def constant(g: Generator, body: Code, modifier: str = "final ") -> Pair:
    code = g.random.choice([code for code in body.walk() if str(code) in LITERALS.get(code.sort, [])])
    before, value = str(body), str(code)
    code.parts = ["K"]
    return before, edit(body, body.parts, slice(0, 0), [f"{modifier}{code.sort} K = {value}; "])[1]


def default_into_else(g: Generator, body: Code, harmless: bool = True) -> Pair:
    block, at, statement = g.random.choice(places(body))
    sort = g.random.choice(TYPES)
    default, test, value = (
        g.expression(of, statement.scope, 2, pure) for of, pure in [(sort, harmless), ("boolean", False), (sort, False)]
    )
    if harmless and words(default) & {"f", "g"}:
        raise IndexError("the test may change the field")
    block.parts.insert(at, f"{sort} x = {default}; if ({test}) x = {value}; log(x); ")
    return edit(
        body, block.parts, slice(at, at + 1), [f"{sort} x; if ({test}) x = {value}; else x = {default}; log(x); "]
    )


def braces(g: Generator, body: Code) -> Pair:
    block, at, code = g.random.choice([place for place in places(body) if not place[2].declares])
    return edit(body, block.parts, slice(at, at + 1), ["{ ", code, "} "])


def parentheses(g: Generator, body: Code) -> Pair:
    code = g.random.choice([code for code in body.walk() if code.sort in PURE])
    return edit(body, code.parts, slice(None), ["(", *code.parts, ")"])


def dead_code(g: Generator, body: Code, harmless: bool = True) -> Pair:
    block, at, statement = g.random.choice(places(body))
    return edit(body, block.parts, slice(at, at), [g.declaration(statement.scope, harmless)])


def delete(g: Generator, body: Code) -> Pair:
    block, at, _ = g.random.choice(
        [place for place in places(body) if not place[2].declares and place[2] is not body.parts[-1]]
    )
    return edit(body, block.parts, slice(at, at + 1), [])


def other_expression(g: Generator, body: Code) -> Pair:
    code = g.random.choice([code for code in body.walk() if code.sort in PURE])
    return edit(body, code.parts, slice(None), [g.expression(code.sort, code.scope, 1)])


def cross_a_brace(g: Generator, body: Code) -> Pair:
    """Moves a statement to the start or the end of a block beside it."""
    found = [
        (block, at, inner, step)
        for block, at, code in places(body)
        for step in (-1, 1)
        if 0 <= at + step < len(block.parts) and not code.declares and code is not body.parts[-1]
        for inner in block.children()[at + step].children()
        if inner.sort == "block"
    ]
    block, at, inner, step = g.random.choice(found)
    before, moved = str(body), block.parts.pop(at)
    inner.parts.insert(0 if step > 0 else len(inner.parts), moved)
    return before, str(body)


def inline(g: Generator, body: Code) -> Pair:
    statement = g.random.choice([code for _, _, code in places(body) if code.declares])
    use = g.random.choice([code for code in body.walk() if code.parts == [statement.declares]])
    return edit(body, use.parts, slice(None), [str(statement.children()[0])])


def rewrite(*rules: tuple[str, str]) -> Mutation:
    def mutate(g: Generator, body: Code) -> Pair:
        text = str(body)
        found, new = g.random.choice([(found, new) for old, new in rules for found in re.finditer(old, text)])
        return text, text[: found.start()] + found.expand(new) + text[found.end() :]

    return mutate


def hide_a_field(g: Generator, body: Code) -> Pair:
    name = g.random.choice([code.declares for _, _, code in places(body) if code.declares and code.parts[0] == "int"])
    return str(body), re.sub(rf"\b{name}\b", "f", str(body))


OTHER_TYPES = {
    "int": ["long", "Integer", "var", "double"],
    "long": ["Long", "double"],
    "String": ["Object", "final String"],
}

HARMLESS: dict[str, Mutation] = {
    "rename": rename,
    "reorder": reorder,
    "temporary": temporary,
    "constant": constant,
    "default into else": default_into_else,
    "braces": braces,
    "parentheses": parentheses,
    "dead code": dead_code,
}
# Most of these look like a harmless one, and some are.
RISKY: dict[str, Mutation] = {
    "swap": lambda g, body: reorder(g, body, False),
    "hoist": lambda g, body: temporary(g, body, False),
    "retyped temporary": lambda g, body: temporary(
        g, body, True, lambda sort: g.random.choice(OTHER_TYPES.get(sort, ["var"]))
    ),
    "variable for a constant": lambda g, body: constant(g, body, ""),
    "effect into else": lambda g, body: default_into_else(g, body, False),
    "unused effect": lambda g, body: dead_code(g, body, False),
    **{family: partial(trap, family) for family in FAMILIES},
    "delete": delete,
    "other expression": other_expression,
    "cross a brace": cross_a_brace,
    "inline": inline,
    "hide a field": hide_a_field,
    "operator": rewrite(
        (" && ", " & "), (r" \|\| ", " | "), (" < ", " <= "), (r"\bf\+\+", "++f"), (r" \+= ", " = "), (r" / 3", " / 0")
    ),
    "jump": rewrite(
        ("break;", "continue;"),
        (r"continue( \w+)?;", "break;"),
        (" break; default", " default"),
        (r"continue \w+;", "continue;"),
    ),
    "handler": rewrite(
        (" finally ", " "), ("ArithmeticException", "IllegalStateException"), (r"synchronized \(peer\)", "")
    ),
    "grouping": rewrite(
        (r"\((\w+) \+ \((\w+) \+ (\w+)\)\)", r"(\1 + \2 + \3)"),
        (r"\(long\) ", ""),
        (r"\((\w+) \+ (\w+)\)", r"(\2 + \1)"),
    ),
    "declared type": rewrite(
        (r"\bint (v\d+x = [^0])", r"Integer \1"),
        (r"\bString (v\d+x =)", r"final String \1"),
        (r"\blong (v\d+x =)", r"var \1"),
    ),
}
