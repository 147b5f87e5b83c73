"""Pairs of statements that differ only in what the compiler goes by: types, overloads, constants, scopes and identity."""

import re

from programs import Code, Generator

# `N` stands for a number. Most of each family behave in two ways, though they compute the same.
FAMILIES: dict[str, list[list[str]]] = {
    "type argument": [[f"log(new Pack<{sort}>().made);" for sort in ("String", "Long", "")]],
    "lambda's shape": [
        [
            f"log(shape(() -> {{ {body} }}));"
            for body in (
                "while (true) { step(N); }",
                "boolean on = true; while (on) { step(N); }",
                "while (ON) { step(N); }",
                "while (OPEN) { step(N); }",
            )
        ],
        [f"log(width(() -> {{ {body} return N; }}));" for body in ("", "if (false) return 1L;")],
    ],
    "inference": [["long t = (int) made();", "int u = made(); long t = u;", "long t = (int) (made());"]],
    "constancy": [
        [
            f'{start} t = "x"; log(t + N == "xN");'
            for start in ("final java.lang.String", "java.lang.String", "final String", "final var")
        ],
        [
            f"log((Object) (p ? 'x' : {value}));"
            for value in ("N", "(true ? N : LATE)", "(false ? LATE : N)", "(true ? N : 1)", "(true || OPEN ? N : N)")
        ],
    ],
    "pattern's scope": [
        [
            f"if (o instanceof Integer) {{ if (!(o instanceof Integer {name})) {{ while (ON) {{ }} }} log(a0); }}"
            for name in ("a0", "unused")
        ]
    ],
    "spelling": [
        [f'int {name} = N; log("\\u0022 + a0 + \\u0022");' for name in ("a0", "unused")],
        [f"int {name} = N; log(a0);" for name in ("a\u00ad0", "a\\u0030", "unused")],
    ],
    "identity": [
        [
            f"for (int t = 0; t < 2; t++) {{ {start} k = N; keep(() -> {{ {body} }}); }}"
            for start, body in (("final int", "int u = k;"), ("int", "int u = k;"), ("int", ""), ("int", "int u = f;"))
        ],
        [
            f"for (int t = 0; t < 2; t++) {{ {body} }}"
            for body in ("keep(() -> {});", "if (t == 0) keep(() -> {}); else keep(() -> {});")
        ],
    ],
}


def trap(family: str, g: Generator, body: Code) -> tuple[str, str]:
    """The body twice, each time with another of a family's variants before it."""
    number = str(g.random.randint(66, 99))
    variants = g.random.sample(g.random.choice(FAMILIES[family]), 2)
    first, second = (f"{{ {{ {re.sub(r'(?<![A-Z])N(?![A-Z])', number, variant)} }} {body} }}" for variant in variants)
    return first, second
