"""What one side does to the program. Each edit observes what it adds under a tag of its own."""

import copy
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from random import Random

from subjects import Function, Program, Statement, do, see


@dataclass
class Side:
    program: Program
    random: Random
    # 1 for ours, 2 for theirs.
    number: int

    def named(self, word: str) -> str:
        return f"{word}{self.number}"

    def body(self, name: str) -> list[Statement]:
        return self.program.function(name).body

    def insert(self, body: list[Statement], statement: Statement, least: int = 0) -> None:
        body.insert(self.random.randint(least, len(body)), statement)

    def observe(self, value: str) -> None:
        self.program.calls[self.number].append(see(self.named("own"), value).text)


def walk(body: list[Statement]) -> Iterator[Statement]:
    for statement in body:
        yield statement
        yield from walk(statement.body)


def replace(body: list[Statement], old: str, new: str) -> None:
    """Outside strings."""
    for statement in walk(body):
        statement.text = re.sub(rf'(?<![\w"]){re.escape(old)}(?![\w"])', new, statement.text)


def add_colour(side: Side) -> None:
    side.program.colours.insert(side.random.randint(0, 2), side.named("NEW"))
    side.observe(f"COLOUR<{side.named('NEW')}>>")


def add_field(side: Side) -> None:
    at = side.random.randint(0, 1)
    side.program.fields.insert(at, side.named("extra"))
    side.observe(f"ITEM<3, 4>>.{side.named('extra')}")


def derive_value(side: Side) -> None:
    side.program.values.insert(side.random.randint(1, 3), (side.named("derived"), "limit * 2"))
    side.observe(side.named("derived"))


def move_value(side: Side) -> None:
    side.program.values.insert(side.random.randint(1, 2), side.program.values.pop(0))


def fix_bound(side: Side) -> None:
    side.body("pages")[1].text = side.random.choice(["i <= n", "i < n + 1", "i - 1 < n"])


def fall_through(side: Side) -> None:
    side.body("pick")[0].body[0].body.pop()


def add_case(side: Side) -> None:
    number = 4 + side.number
    side.insert(
        side.body("pick")[0].body, Statement("case", str(number), [see(side.named("added"), "1"), Statement("break")])
    )
    side.program.calls[side.number].append(f"pick({number})")


def rename_parameter(side: Side) -> None:
    side.program.function("grow").parameters = ["wanted"]
    replace(side.body("grow"), "size", "wanted")


def drop_local(side: Side) -> None:
    side.body("grow").pop(0)


def hide_value(side: Side) -> None:
    side.body("grow")[:0] = [Statement("let", "other = 5"), see(side.named("hidden"), "other")]


def use_name(side: Side) -> None:
    side.insert(
        side.body("grow"), see(side.named("use"), side.random.choice(["size", "spare", "other", "twice(4)"])), 1
    )


def rename_function(side: Side) -> None:
    side.program.function("twice").name = "doubled"
    replace(side.body("grow"), "twice", "doubled")


def add_parameter(side: Side) -> None:
    side.program.function("twice").parameters.append("b")
    side.body("twice")[0].text = "a * b"
    replace(side.body("grow"), "twice(size)", "twice(size, 2)")


def drop_guard(side: Side) -> None:
    side.body("wipe").pop(side.random.randint(0, 1))


def release(side: Side) -> None:
    side.insert(side.body("steps"), see("release", "1"))


def add_step(side: Side) -> None:
    side.insert(side.body("steps"), see(side.named("step"), "flag"))


def edit_argument(side: Side) -> None:
    replace([side.body("steps")[1]], side.random.choice(["2", "3"]), "9")


def wrap(side: Side) -> None:
    at = side.random.randint(0, 2)
    side.body("steps")[at] = Statement("if", "flag < 5", [side.body("steps")[at]])


def copy_into_branches(side: Side) -> None:
    body = side.body("steps")
    body[1:2] = [Statement("if", test, [copy.deepcopy(body[1])]) for test in ("flag == 0", "flag == 1")]


def extract(side: Side) -> None:
    side.program.functions.insert(0, Function("cost", ["price"], copy.deepcopy(side.body("net"))))
    for name in side.random.choice([["net"], ["net", "gross"]]):
        side.program.function(name).body = [do("cost(price)")]


def edit_formula(side: Side) -> None:
    replace(side.body("net"), side.random.choice(["2", "5"]), "3")


def add_function(side: Side) -> None:
    at = side.random.choice([1, len(side.program.functions)])
    side.program.functions.insert(
        at, Function(side.named("helper"), ["a"], [Statement("return", f"twice(a) + {side.number}")])
    )
    side.observe(f"{side.named('helper')}(2)")


Edit = Callable[[Side], None]

# The edits of one topic are near each other, so that git mostly conflicts on two of them.
TOPICS: list[list[Edit]] = [
    [add_colour],
    [add_field],
    [derive_value, move_value],
    [fix_bound],
    [fall_through, add_case],
    [rename_parameter, drop_local, hide_value, use_name, use_name],
    [rename_function, add_parameter, use_name, add_function],
    [drop_guard],
    [release, add_step, edit_argument, wrap],
    [edit_argument, wrap, copy_into_branches],
    [extract, edit_formula],
    [add_function],
]
