"""Feeds every reader damaged files. test_fuzz.py runs this with bounds checks on."""

import io
import random
from collections import Counter

import numba

from mcpls import InputError, formats, machine
from tests.formats.test_readers import SAMPLES
from tests.helpers import graph_of, random_edges

SPLINTERS = [
    b"",
    b"0",
    b"-1",
    b"9" * 7,
    b"9" * 18,
    b"9" * 30,
    b"\n",
    b"\r",
    b"\0",
    b"\xff",
    b'"',
    b"e ",
]
SPLINTERS += [
    b" ",
    b",",
    b"p ",
    b"1e9",
    b"1e9999",
    b"%",
    b"\xa0",
    b"\x1a",
    b"\x85",
    b"\n\n",
    b"6000",
]


def damage(data, chance):
    for _ in range(chance.randrange(1, 4)):
        at = chance.randrange(len(data) + 1)
        splinter = chance.choice(
            [*SPLINTERS, chance.randbytes(1), data[chance.randrange(at + 1) : at]]
        )
        data = data[:at] + splinter + data[at + chance.choice([0, 0, 1, 1, 3, len(data)]) :]
    return data


def main(rounds):
    assert numba.config.BOUNDSCHECK
    machine.available_memory = lambda: 50_000_000
    seeds = [text.encode() for _, text in SAMPLES.values()] + [
        b"a,b\nb,c\n",
        b"7 9000000000\n7 8\n",
    ]
    for format in formats.FORMATS.values():
        if format.write:
            format.write(graph_of(66, random_edges(66, 0.02, 1)), stream := io.BytesIO(), "note")
            seeds.append(stream.getvalue())
    chance, outcomes = random.Random(1), Counter()
    for _ in range(rounds):
        data = damage(chance.choice(seeds), chance)
        format = chance.choice([None] * 7 + list(formats.FORMATS))
        try:
            graph = formats.parse("fuzz", data, format, chance.random() < 0.5)
            edges = graph.edges()
            assert len(edges) == graph.m and edges.max(initial=-1) < graph.n == len(graph.labels)
            outcomes["read"] += 1
        except InputError:
            outcomes["refused"] += 1
        except Exception as error:
            raise AssertionError(f"{format}: {data!r}") from error
    print(outcomes["read"], outcomes["refused"])


if __name__ == "__main__":
    main(30_000)
