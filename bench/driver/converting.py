"""A JSON parser at each step of flipgc-converting(7), beside malloc and free."""

import json_inputs
from report import at_most, in_pairs, ratio_cells, table, time_cells
from runs import compare, launched, workload

BUILDS = {
    "step0": "glibc",
    "step1": "untyped",
    "step2": "typed",
    "step3": "precise",
    "step4": "generational",
    "boehm": "boehm",
}


def measure(name, steps, options):
    arguments = options.scale, json_inputs.generate(name, options.scale)
    commands = {"glibc": workload("json", "glibc", *arguments)}
    for step in steps:
        command = workload("json", BUILDS[step], *arguments)
        commands[step] = launched(command) if step == "step0" else command
    return compare(commands, options.repeats)


def json(options):
    names, steps = options.choose(json_inputs.SHAPES, BUILDS)
    results = {name: measure(name, steps, options) for name in names}
    table(
        "parsing JSON: time as a ratio to glibc's, and peak RSS",
        ["input", *in_pairs(["glibc", *steps])],
        [
            [name, *time_cells(each["glibc"])]
            + [cell for s in steps for cell in ratio_cells(each[s], each["glibc"])]
            for name, each in results.items()
        ],
    )
    if "step1" in steps:
        for name, each in results.items():
            ratio = each["step1"].seconds / each["glibc"].seconds
            at_most(f"{name}, step 1: time / glibc", ratio, 1)


SECTIONS = {"json": json}
