"""Small objects come from Python's own arenas, and point at malloc's blocks."""

import json
import sys
import zlib
from concurrent.futures import ThreadPoolExecutor


def digest(seed):
    records = [
        {"id": i, "text": f"{seed}:{i} " * (i % 200), "path": list(range(i % 90))}
        for i in range(1500)
    ]
    copy = json.loads(json.dumps(records))
    index = {record["text"].upper(): set(record["path"]) for record in copy}
    return zlib.crc32("".join(sorted(index)).encode()), sum(map(len, index.values()))


with ThreadPoolExecutor(2) as pool:
    for result in pool.map(digest, range(3 * int(sys.argv[1]))):
        print(*result)
