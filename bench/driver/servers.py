"""Each malloc under a server's patterns of allocation, and under redis."""

import os
import shutil
import socket
import subprocess
import tempfile
import time
from pathlib import Path

from preload import LIBRARIES, ratio, require_libraries, row, under_each_malloc
from report import MB, at_most, in_pairs, megabytes, milliseconds, table
from runs import workload

PATTERNS = ["handoff", "pipeline", "medium", "huge"]
LEVEL = 1.10
KEYS = 6_000_000
BATCH = 100


def churn(options):
    require_libraries()
    results = {
        name: under_each_malloc(workload("churn", "glibc", name), options.repeats)
        for name in options.chosen(PATTERNS)
    }
    table(
        "patterns of malloc and free: time as a ratio to glibc's, and peak RSS",
        ["pattern", *in_pairs(LIBRARIES)],
        [row(*each) for each in results.items()],
    )
    for name, each in results.items():
        against = ratio(each, "flipgc") / ratio(each, "mimalloc")
        at_most(f"{name}: time / mimalloc", against, LEVEL)


def connect(path):
    client = socket.socket(socket.AF_UNIX)
    for _ in range(500):
        if client.connect_ex(str(path)) == 0:
            return client
        time.sleep(0.01)
    raise SystemExit("bench: redis-server did not start")


def fill(client, keys):
    """The time that each batch of new keys took to be answered."""
    replies = client.makefile("rb")
    request = b"*3\r\n$3\r\nSET\r\n$12\r\n%12d\r\n$100\r\n" + b"v" * 100 + b"\r\n"
    for first in range(0, keys, BATCH):
        batch = b"".join([request % key for key in range(first, first + BATCH)])
        started = time.perf_counter()
        client.sendall(batch)
        if replies.read(5 * BATCH) != b"+OK\r\n" * BATCH:
            raise SystemExit("bench: redis-server refused a key")
        yield time.perf_counter() - started


def grow_redis(library, keys):
    """The longest wait, the sum of all, and the server's peak RSS."""
    with tempfile.TemporaryDirectory() as folder:
        server = subprocess.Popen(
            ["redis-server", "--port", "0", "--unixsocket", "socket", "--save", ""],
            cwd=folder,
            env={**os.environ, "LD_PRELOAD": str(library)},
            stdout=subprocess.DEVNULL,
        )
        try:
            waits = list(fill(connect(Path(folder, "socket")), keys))
        finally:
            server.kill()
            usage = os.wait4(server.pid, 0)[2]
    return max(waits), sum(waits), usage.ru_maxrss * MB // 1024


def redis(options):
    if shutil.which("redis-server") is None:
        raise SystemExit("bench: redis-server is not installed; see bench/README")
    require_libraries()
    keys = int(KEYS * options.scale)
    libraries = {"glibc": "libc.so.6", "flipgc": LIBRARIES["flipgc"]}
    results = {name: grow_redis(path, keys) for name, path in libraries.items()}
    table(
        f"redis-server, growing to {keys} keys in batches of {BATCH}",
        ["malloc", "longest wait", "all waits", "peak RSS"],
        [
            [name, milliseconds(longest), f"{total:.2f} s", megabytes(rss)]
            for name, (longest, total, rss) in results.items()
        ],
    )
    at_most("the longest wait", results["flipgc"][0], 0.050, milliseconds)


SECTIONS = {"churn": churn, "redis": redis}
