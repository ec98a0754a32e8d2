"""Seeded JSON in the shapes that programs meet."""

import json
from itertools import product
from random import Random

from report import MB
from runs import INPUTS

SYLLABLES = "a an be con de er fa in is ka lo men ne or pre ra sta ti um vé".split()
WORDS = ["".join(s) for n in (1, 2, 3) for s in product(SYLLABLES, repeat=n)]


def words(random, least, most):
    return " ".join(random.choices(WORDS, k=random.randint(least, most)))


def timestamp(random):
    fields = (random.randint(1, most) for most in (12, 28, 23, 59, 59))
    return "2024-{:02}-{:02}T{:02}:{:02}:{:02}Z".format(*fields)


def user(random):
    login = words(random, 1, 1)
    return {
        "id": random.randrange(10**8),
        "login": login,
        "name": words(random, 2, 3).title(),
        "avatar_url": f"https://example.com/{login}/{random.getrandbits(64):x}.png",
        "verified": random.random() < 0.1,
        "location": words(random, 1, 2) if random.random() < 0.6 else None,
    }


def post(random):
    """A record from a web service."""
    return {
        "id": random.randrange(10**12),
        "created_at": timestamp(random),
        "author": user(random),
        "text": words(random, 3, 40),
        "tags": random.choices(WORDS, k=random.randrange(6)),
        "counts": {name: random.randrange(500) for name in ("likes", "shares")},
        "replies": [
            {"author": user(random), "text": words(random, 1, 15)}
            for _ in range(int(random.expovariate(1)))
        ],
    }


def region(random):
    """A GeoJSON polygon."""
    x, y = random.uniform(-170, 170), random.uniform(-80, 80)
    ring = [
        [round(x + random.random(), 6), round(y + random.random(), 6)]
        for _ in range(random.randint(4, 400))
    ]
    return {
        "type": "Feature",
        "properties": {"name": words(random, 1, 3)},
        "geometry": {"type": "Polygon", "coordinates": [ring]},
    }


def article(random):
    paragraphs = (words(random, 10, 120) for _ in range(random.randint(1, 12)))
    return {"title": f'"{words(random, 2, 9)}"', "body": "\n\n".join(paragraphs)}


# For each input: what it holds, its size, and whether it is a single document.
SHAPES = {
    "records": (post, 2 * MB, True),
    "numbers": (region, 2 * MB, True),
    "text": (article, 2 * MB, True),
    "lines": (post, 2 * MB, False),
    "large": (post, 25 * MB, True),
}


def generate(name, scale):
    make, size, single = SHAPES[name]
    random = Random(1)
    items, left = [], size * scale
    while left > 0:
        items.append(json.dumps(make(random)))
        left -= len(items[-1])
    path = INPUTS / f"{name}.json"
    path.parent.mkdir(exist_ok=True)
    path.write_text("[" + ",\n".join(items) + "]" if single else "\n".join(items))
    return path
