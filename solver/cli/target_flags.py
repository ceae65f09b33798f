"""Flags that settle what a file of loads leaves in doubt."""

from argparse import ArgumentParser, Namespace
from typing import Any


def add_target_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("reading loads").add_argument
    add("--moments", choices=("range", "amplitude"), help="what an unlabelled moment column holds")


def target_options(args: Namespace) -> dict[str, Any]:
    """The fields of `ImportOptions` that these flags set."""
    return {"moments": args.moments}
