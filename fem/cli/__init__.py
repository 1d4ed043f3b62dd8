"""The `fem` command."""

import argparse
import json
import sys

import fem


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("verb", choices=["run"])
    parser.add_argument("model")
    parser.add_argument("--set", action="append", default=[])
    options, _ = parser.parse_known_args()
    try:
        print(json.dumps(fem.run(fem.load(options.model, options.set)).summary))
    except fem.InputError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
