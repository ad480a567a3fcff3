"""Feeds every reader damaged files. test_fuzz.py runs this with bounds checks on."""

import io
import random
from collections import Counter

import numba
import numpy as np

from mcpls import InputError
from mcpls.io.files import formats
from mcpls.support import machine
from tests.helpers import graph_of, parse, random_edges
from tests.io.test_exports import EXPORTS
from tests.io.test_readers import SAMPLES

SPLINTERS = [b"", b"9" * 7, b"9" * 18, b"9" * 30, b"e ", b"p ", b"\n\n"]
SPLINTERS += [*map(str.encode, ["-1", "1e9", "1e9999", "6000", "NaN", "\uff11"])]
SPLINTERS += [bytes([byte]) for byte in b'0\n\r\0\xff" ,;\t#%\xa0\x1a\x85']
OTHER_SEEDS = [
    b"a,b\nb,c\n",
    b"7 9000000000\n7 8\n",
    b"4\n2 1 2\n2 0 2\n3 0 1 3\n1 2\n",
    b"0.25\n0.1\t0.2\n0\t-0.1\t0.3\n",
    b"3\na\nb 0.5\nc 0 1\n",
    b"#4 2\n01,02,5\n03,,\n02,04,7\n",
    b"011\n101\n110\n",
    b"a: b, c\nb: a\nc:\n",
    b"1\t0.5\t-1e-3\n0.5\tNA\tTRUE\n\t0\t1\n",
    b"%%MatrixMarket matrix array real symmetric\n2 2\n0\n1.5\n0\n",
    b'{"nodes": [{"id": 1}, {"id": 2}], "links": [{"source": 1, "target": 2}]}',
    b"".join(b"%d %d %d\n" % (v, (v + 1) % 250, (v - 1) % 250) for v in range(250)),
]
OPTIONS = [
    {"header": True},
    {"header": False},
    {"min_value": 0.5},
    {"max_value": 0.5, "absolute": True},
    {"columns": (2, 3)},
    {"columns": ("source", "target", "weight"), "max_value": 1},
]


def damage(data, chance):
    """Return `data` with up to three random pieces inserted, replaced or cut off."""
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
    seeds = [text.encode() for _, text in SAMPLES.values()] + OTHER_SEEDS
    seeds += [path.read_bytes() for path in sorted(EXPORTS.glob("*-a.*"))]
    for format in formats.WRITTEN:
        stream = io.BytesIO()
        formats.writer(format)(graph_of(66, random_edges(66, 0.02, 1)), stream, "a")
        seeds.append(stream.getvalue())
    for array in (np.eye(3), np.arange(8).reshape(4, 2)):
        stream = io.BytesIO()
        np.save(stream, array)
        seeds.append(stream.getvalue())
    chance, outcomes = random.Random(1), Counter()
    for _ in range(rounds):
        data = damage(chance.choice(seeds), chance)
        options = chance.choice([{}] * 6 + OPTIONS) | {
            "format": chance.choice([None] * 40 + list(formats.FORMATS)),
            "allow_truncated": chance.random() < 0.5,
        }
        try:
            graph = parse(data, "fuzz", **options)
            edges = graph.edges()
            assert len(edges) == graph.m and edges.max(initial=-1) < graph.n == len(graph.labels)
            outcomes["read"] += 1
        except InputError:
            outcomes["refused"] += 1
        except Exception as error:
            raise AssertionError(f"{options}: {data!r}") from error
    print(outcomes["read"], outcomes["refused"])


if __name__ == "__main__":
    main(30_000)
