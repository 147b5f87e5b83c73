"""One small program as data, and its text in four languages.

It prints what it observes, each value after a tag. Expressions are written so that all four read them alike.
"""

import re
from dataclasses import dataclass, field


@dataclass
class Statement:
    """`sort` is `do`, `let`, `return`, `if`, `while`, `switch`, `case` or `break`."""

    sort: str
    text: str = ""
    body: list["Statement"] = field(default_factory=list)


@dataclass
class Function:
    name: str
    parameters: list[str]
    body: list[Statement]


@dataclass
class Program:
    colours: list[str]
    fields: list[str]
    values: list[tuple[str, str]]
    functions: list[Function]
    # The calls that start it: the base's, ours and theirs.
    calls: list[list[str]]

    def function(self, name: str) -> Function:
        return next(function for function in self.functions if function.name == name)


def do(text: str) -> Statement:
    return Statement("do", text)


def see(tag: str, value: str) -> Statement:
    return do(f'see("{tag}", {value})')


def base() -> Program:
    def case(number: int) -> Statement:
        return Statement("case", str(number), [see(f"case{number}", str(number)), Statement("break")])

    def guard(test: str) -> Statement:
        return Statement("if", test, [Statement("return", "0")])

    formula = "price * 2 + 5"
    functions = [
        Function("twice", ["a"], [Statement("return", "a * 2")]),
        Function(
            "pages", ["n"], [Statement("let", "i = 1"), Statement("while", "i < n", [see("page", "i"), do("i += 1")])]
        ),
        Function("pick", ["k"], [Statement("switch", "k", [case(1), case(2)])]),
        Function("grow", ["size"], [Statement("let", "spare = 7"), see("size", "size"), see("next", "twice(size)")]),
        Function("wipe", ["level"], [guard("level < 1"), guard("level == 0"), see("wiped", "1")]),
        Function("net", ["price"], [see("cost", formula)]),
        Function("gross", ["price"], [see("cost", formula)]),
        Function("steps", ["flag"], [see("first", "1"), do('pair("left", 2, "right", 3)'), see("last", "limit")]),
    ]
    calls = ["pages(3)", "pick(1)", "grow(1)", "wipe(0)", "net(10)", "gross(20)", "steps(1)", "steps(0)"]
    return Program(
        ["RED", "GREEN"], ["weight"], [("limit", "10"), ("size", "100"), ("other", "2")], functions, [calls, [], []]
    )


def python_lines(body: list[Statement], indent: str) -> list[str]:
    lines = []
    for statement in body:
        if statement.sort == "switch":
            lines += [f"{indent}match {statement.text}:", *python_lines(statement.body, indent + "    ")]
        elif statement.sort in ("if", "while", "case"):
            lines += [f"{indent}{statement.sort} {statement.text}:", *python_lines(statement.body, indent + "    ")]
        elif statement.sort != "break":
            lines.append(indent + ("return " if statement.sort == "return" else "") + statement.text)
    return lines


def braced_lines(body: list[Statement], indent: str, let: str) -> list[str]:
    lines = []
    for statement in body:
        inner = braced_lines(statement.body, indent + "    ", let)
        if statement.sort == "case":
            lines += [f"{indent}case {statement.text}:", *inner]
        elif statement.body:
            lines += [f"{indent}{statement.sort} ({statement.text}) {{", *inner, indent + "}"]
        else:
            start = {"let": f"{let} ", "do": "", "return": "return ", "break": "break"}[statement.sort]
            lines.append(f"{indent}{start}{statement.text};")
    return lines


def starters(program: Program) -> list[Function]:
    """Each side has its own, so that to add a call is never what conflicts."""
    spacers = [see("start", str(number)) for number in range(2)]
    return [Function(f"start{at}", [], [*spacers, *map(do, calls)]) for at, calls in enumerate(program.calls)]


def ending(function: Function) -> list[Statement]:
    return function.body if function.body[-1].sort == "return" else [*function.body, Statement("return", "0")]


def python(program: Program) -> str:
    lines = ["from dataclasses import dataclass", "from enum import IntEnum, auto", "", "class Colour(IntEnum):"]
    lines += [f"    {colour} = auto()" for colour in program.colours]
    lines += ["", "@dataclass", "class Item:", *(f"    {name}: int = 0" for name in program.fields), ""]
    lines += [f"{name} = {value}" for name, value in program.values]
    for function in program.functions + starters(program):
        lines += [
            "",
            f"def {function.name}({', '.join(function.parameters)}):",
            *python_lines(ending(function), "    "),
        ]
    text = "\n".join([*lines, "", "start0()", "start1()", "start2()", ""])
    return text.replace("COLOUR<", "int(Colour.").replace("ITEM<", "Item(").replace(">>", ")")


def javascript(program: Program) -> str:
    lines = [
        "const Colour = Object.fromEntries(enumerate(",
        *(f'    "{colour}",' for colour in program.colours),
        "    0));",
        "",
    ]
    lines += [
        f"function Item({', '.join(program.fields)}) {{",
        f"    return {{ {', '.join(program.fields)} }};",
        "}",
        "",
    ]
    lines += [f"const {name} = {value};" for name, value in program.values]
    for function in program.functions + starters(program):
        lines += [
            "",
            f"function {function.name}({', '.join(function.parameters)}) {{",
            *braced_lines(ending(function), "    ", "let"),
            "}",
        ]
    text = "\n".join([*lines, "", "start0();", "start1();", "start2();", ""])
    return text.replace("COLOUR<", "(Colour.").replace("ITEM<", "Item(").replace(">>", ")")


def typed_functions(program: Program) -> list[str]:
    lines = []
    for function in program.functions + starters(program):
        parameters = ", ".join(f"int {name}" for name in function.parameters)
        lines += [
            "",
            f"static int {function.name}({parameters}) {{",
            *braced_lines(ending(function), "    ", "int"),
            "}",
        ]
    return lines


def c(program: Program) -> str:
    lines = ['#include "world.h"', "", "enum colour {", *(f"    {colour}," for colour in program.colours), "};", ""]
    lines += ["struct item {", *(f"    int {name};" for name in program.fields), "};", ""]
    lines += [f"enum {{ {name} = {value} }};" for name, value in program.values]
    text = "\n".join(
        [*lines, *typed_functions(program), "", "int main(void) { return start0() + start1() + start2(); }", ""]
    )
    return text.replace("COLOUR<", "(").replace("ITEM<", "((struct item){").replace(">>.", "}).").replace(">>", ")")


def java(program: Program) -> str:
    lines = [
        "public class Main extends world.World {",
        "enum Colour {",
        *(f"    {colour}," for colour in program.colours),
        "}",
        "",
    ]
    lines += [f"record Item({', '.join(f'int {name}' for name in program.fields)}) {{}}", ""]
    lines += [f"static int {name} = {value.replace('limit', 'Main.limit')};" for name, value in program.values]
    text = "\n".join(
        [*lines, *typed_functions(program), "", "public static void run() { start0(); start1(); start2(); }", "}", ""]
    )
    return re.sub(r"COLOUR<(\w+)>>", r"Colour.\1.ordinal()", text).replace("ITEM<", "new Item(").replace(">>", ")")


# By the extension of their files.
WRITERS = {"py": python, "js": javascript, "c": c, "java": java}
