"""Random Java methods that compile and end."""

import random
from collections.abc import Iterator
from dataclasses import dataclass, field

PARAMETERS = {"a": "int", "b": "int", "c": "long", "p": "boolean", "s": "String", "w": "Integer", "d": "double"}
TYPES = ["int", "int", "int", "long", "boolean", "String", "double"]

# For each type, expressions in which `<type>` stands for another. The first list of each has no effect.
PURE = {
    "int": ["(<int> + <int>)", "(<int> - <int>)", "(<int> * <int>)", "(<int> / 3)", "(<int> << 2)", "((int) <long>)",
            "(<boolean> ? <int> : <int>)", "(- <int>)", "Math.max(<int>, <int>)", "f", "this.g"],
    "long": ["(<long> + <int>)", "(<long> * <long>)", "((long) <int>)", "(<boolean> ? <long> : <int>)"],
    "double": ["(<double> / <int>)", "(<double> + <long>)", "(<double> * <double>)"],
    "boolean": ["(<int> < <int>)", "(<long> == <int>)", "(<boolean> && <boolean>)", "(<boolean> || <boolean>)",
                "(!<boolean>)", "(<String> == null)", "(<int> != <int>)", "(o instanceof String)"],
    "String": ["(<String> + <int>)", "(<int> + <String>)", "(<String> + <String>)", "(<boolean> ? <String> : <String>)"],
}  # fmt: skip
IMPURE = {
    "int": ["next(<int>)", "(<int> / <int>)", "(<int> % <int>)", "array[<int> & 3]", "(w + <int>)", "(small() + <int>)",
            "<String>.length()", "(f++)", "(g += <int>)", "peer.count", "both(w, <int>)", "both(<int>, <int>)",
            "apply(@ -> @ + next(a0), 2)", "((Integer) o + 0)", "(<boolean> ? w : <int>)", "(array[1]--)",
            "(switch (<int>) { case 0, 1 -> <int>; default -> <int>; })"],
    "long": ["(<long> / <int>)", "wide(<int>)"],
    "double": ["(w * <double>)"],
    "boolean": ["check(<int>)", "(check(<int>) && <boolean>)", "(<String> == <String>)", "(w == boxed(<int>))",
                "(o instanceof String @ && @.isEmpty())"],
    "String": ["(<String> + peer)", '(peer + "" + <int>)', "(<String> + w)", "name(<int>)", "(<String> + (<boolean> ? 'c' : <int>))"],
}  # fmt: skip
LITERALS = {
    "int": ["0", "1", "2", "7", "2000000000"],
    "long": ["1L", "5000000000L"],
    "double": ["0.1", "2.0"],
    "boolean": ["true", "false"],
    "String": ['"x"', '""', '"x1"'],
}
SIMPLE = ["log(<int>);", "log(<long>);", "log(<String>);", "log(<boolean>);", "log(<double>);", "log(w);", "f = <int>;",
          "this.g = <int>;", "array[<int> & 3] = <int>;", "other[0] += <int>;", "peer.count = <int>;", "next(<int>);",
          "new Noisy(<int>);", "assert <boolean> : <int>;", "log(w, <int>);"]  # fmt: skip
# `<block>` is a list of statements, and `<loop>` one in which `break` and `continue` can stand.
COMPOUND = [
    "if (<boolean>) <block>", "if (<boolean>) <block> else <block>", "for (int @ = 0; @ < 3; @++) <loop>",
    "{ int @ = 0; while (@++ < 3 && <boolean>) <loop> }", "{ int @ = 0; do <loop> while (++@ < 2); }",
    "for (int @ : other) <loop>", "@: for (int @i = 0; @i < 2; @i++) for (long @j : other) { <loop> if (<boolean>) continue @; <loop> }",
    "switch (<int>) { case 0: <block> case 1: <block> break; default: <block> }",
    "switch (<String>) { case \"x\" -> <block> default -> <block> }",
    "try <block> catch (ArithmeticException @) <block> catch (RuntimeException @) <block>",
    "try <block> finally <block>", "try <block> catch (RuntimeException @) <block> finally <block>",
    "try (Noisy @ = new Noisy(<int>)) <block>", "synchronized (peer) <block>",
]  # fmt: skip


@dataclass
class Code:
    """An expression of some type, a `statement` or a `block`, as text and other code."""

    sort: str
    parts: list["str | Code"]
    pure: bool = True
    declares: str = ""
    writes: str = ""
    scope: dict[str, str] = field(default_factory=dict)

    def __str__(self) -> str:
        text = "".join(map(str, self.parts))
        return f"{{ {text}}}" if self.sort == "block" else text + " " * (self.sort == "statement")

    def children(self) -> list["Code"]:
        return [part for part in self.parts if isinstance(part, Code)]

    def walk(self) -> Iterator["Code"]:
        yield self
        for child in self.children():
            yield from child.walk()

    def is_pure(self) -> bool:
        return all(code.pure for code in self.walk())


class Generator:
    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.names = 0

    def name(self) -> str:
        self.names += 1
        return f"v{self.names}x"

    def fill(self, sort: str, template: str, scope: dict[str, str], depth: int, pure: bool, loop: bool = False) -> Code:
        parts: list[str | Code] = []
        rest = template.replace("@", self.name())
        while holes := [(rest.find(f"<{hole}>"), hole) for hole in [*PURE, "block", "loop"] if f"<{hole}>" in rest]:
            at, hole = min(holes)
            inner = (
                self.expression(hole, scope, depth - 1, pure)
                if hole in PURE
                else self.block(scope, depth - 1, loop or hole == "loop")
            )
            parts += [rest[:at], inner]
            rest = rest[at + len(hole) + 2 :]
        return Code(sort, [*parts, rest], scope=scope)

    def expression(self, sort: str, scope: dict[str, str], depth: int, pure: bool = False) -> Code:
        roll = self.random.random()
        if depth <= 0 or roll < 0.25:
            variables = [name for name, its in scope.items() if its == sort]
            return Code(
                sort, [self.random.choice(variables if self.random.random() < 0.75 else LITERALS[sort])], scope=scope
            )
        has_effect = not pure and roll > 0.7
        code = self.fill(sort, self.random.choice((IMPURE if has_effect else PURE)[sort]), scope, depth, pure)
        code.pure = not has_effect
        return code

    def declaration(self, scope: dict[str, str], pure: bool) -> Code:
        sort, name = self.random.choice(TYPES), self.name()
        return Code(
            "statement",
            [sort, f" {name} = ", self.expression(sort, scope, 2, pure), ";"],
            declares=name,
            writes=name,
            scope=scope,
        )

    def statement(self, scope: dict[str, str], depth: int, loop: bool) -> Code:
        roll, pure = self.random.random(), self.random.random() < 0.6
        if roll < 0.25:
            return self.declaration(scope, pure)
        if roll < 0.5:
            name = self.random.choice([name for name, sort in scope.items() if sort in PURE])
            operator = "=" if scope[name] == "boolean" else self.random.choice(["=", "+="])
            return Code(
                "statement",
                [f"{name} {operator} ", self.expression(scope[name], scope, 2, pure), ";"],
                writes=name,
                scope=scope,
            )
        jumps = ["return <long>;", "throw new IllegalStateException(<String>);", *["break;", "continue;"] * 2 * loop]
        templates = (
            [f"if (<boolean>) {jump}" for jump in jumps]
            if roll < 0.6
            else SIMPLE
            if roll < 0.8 or depth <= 0
            else COMPOUND
        )
        code = self.fill(
            "statement",
            self.random.choice(templates),
            scope,
            min(depth + 1, 2) if templates is not COMPOUND else depth,
            False,
            loop,
        )
        code.pure = False
        return code

    def block(self, scope: dict[str, str], depth: int, loop: bool, size: int = 0) -> Code:
        block = Code("block", [], scope=scope)
        for _ in range(size or self.random.randint(1, 3)):
            statement = self.statement(scope, depth, loop)
            block.parts.append(statement)
            if statement.declares:
                scope = {**scope, statement.declares: str(statement.parts[0])}
        return block

    def method(self) -> Code:
        """A body that shows most of its variables in the end."""
        body = self.block(PARAMETERS, 2, False, self.random.randint(3, 7))
        scope = body.children()[-1].scope
        shown = "".join(f"log({name}); " for name in scope if self.random.random() < 0.7)
        body.parts.append(
            Code("statement", [shown, "return ", self.expression("long", scope, 2), ";"], pure=False, scope=scope)
        )
        return body
