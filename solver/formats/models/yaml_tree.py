"""YAML as plain mappings, lists and text that know their place. No tag builds an object."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.core.units import grouped
from solver.formats import registry
from solver.formats.limits import MAX_INCLUDED_FILES, MAX_NESTING, MAX_YAML_BYTES, MAX_YAML_VALUES
from solver.formats.models.keywords import fortran_number
from solver.formats.models.references import resolve
from solver.formats.tables.text import read_text

_PARSER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)


@dataclass(slots=True)
class Node:
    """`value` is text, a list of nodes, or a dict of them. `size` counts aliases in full."""

    value: Any
    file: Path
    line: int
    column: int
    size: int = 1

    def error(self, cause: str) -> InputError:
        place = f"line {self.line + 1}, column {self.column + 1}"
        return InputError(cause, file=self.file, place=place)

    def get(self, *paths: str) -> "Node | None":
        """The node at the first of some dotted paths that exists."""
        for path in paths:
            node: Node | None = self
            for key in path.split("."):
                node = node.value.get(key) if node and isinstance(node.value, dict) else None
            if node is not None and node.value not in ("", "null", "~", {}, []):
                return node
        return None

    def need(self, *paths: str) -> "Node":
        if (node := self.get(*paths)) is None:
            raise self.error(f"{paths[0]} is missing here; is the file cut off?")
        return node

    def items(self) -> list["Node"]:
        if not isinstance(self.value, list):
            raise self.error("a list is expected here")
        return self.value

    def text(self) -> str:
        if not isinstance(self.value, str):
            raise self.error("a single value is expected here")
        return self.value

    def number(self) -> float:
        if (value := fortran_number(self.text())) is None:
            raise self.error(f'"{self.value[:40]}" is not a finite number')
        return value

    def numbers(self, count: int | None = None) -> Floats:
        items = self.items()
        if count is not None and len(items) != count:
            raise self.error(f"the list has {len(items)} values where {count} are expected")
        return np.array([item.number() for item in items])

    def refuse(self, bad: np.ndarray, cause: str) -> None:
        if bad.any():
            raise self.items()[int(np.argmax(bad))].error(cause)


class _Builder:
    def __init__(self) -> None:
        self.values = self.files = 0

    def read(self, path: Path, depth: int) -> Node:
        text = read_text(path)
        self.files += 1
        if len(text) > MAX_YAML_BYTES or self.files > MAX_INCLUDED_FILES:
            limit = f"{MAX_YAML_BYTES >> 20} MB or {MAX_INCLUDED_FILES} included files"
            raise InputError(f"is over the limit of {limit}", file=path)
        try:
            events = yaml.parse(text, _PARSER)
            first = next((event for event in events if isinstance(event, yaml.NodeEvent)), None)
            if first is None:
                raise InputError("is empty", file=path)
            return self._node(first, events, path, {}, depth)
        except yaml.YAMLError as error:
            mark = getattr(error, "problem_mark", None)
            place = mark and f"line {mark.line + 1}, column {mark.column + 1}"
            cause = f"is not valid YAML, or is cut off: {getattr(error, 'problem', error)}"
            raise InputError(cause, file=path, place=place) from error

    def _node(
        self, event: Any, events: Iterator[Any], path: Path, anchors: dict[str, Node], depth: int
    ) -> Node:
        node = Node("", path, event.start_mark.line, event.start_mark.column)
        if depth > MAX_NESTING:
            raise node.error(f"the nesting is deeper than the limit of {MAX_NESTING}")
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in anchors:
                raise node.error(f"the alias *{str(event.anchor)[:40]} has no earlier anchor")
            self._count(node, anchors[event.anchor].size)
            return anchors[event.anchor]
        before = self.values
        self._count(node, 1)
        if isinstance(event, yaml.ScalarEvent):
            node.value = event.value
            if event.tag == "!include":
                node = self._included(node, depth)
        else:
            inner = []
            while not isinstance(following := next(events), yaml.CollectionEndEvent):
                inner.append(self._node(following, events, path, anchors, depth + 1))
            node.value = inner if isinstance(event, yaml.SequenceStartEvent) else _mapping(inner)
        node.size = self.values - before
        if event.anchor:
            anchors[event.anchor] = node
        return node

    def _count(self, node: Node, values: int) -> None:
        self.values += values
        if self.values > MAX_YAML_VALUES:
            raise node.error(
                f"with its aliases, the file has over {grouped(MAX_YAML_VALUES)} values"
            )

    def _included(self, node: Node, depth: int) -> Node:
        if (path := resolve(node.value, node.file)) is None:
            raise node.error(f'the included file "{node.value[:200]}" is not found')
        return self.read(path, depth + 1) if registry.WINDIO.matches(path) else node


def _mapping(inner: list[Node]) -> dict[str, Node]:
    pairs = zip(inner[::2], inner[1::2], strict=True)
    mapping = {key.value: value for key, value in pairs if isinstance(key.value, str)}
    merged = mapping.pop("<<", None)
    return merged.value | mapping if merged and isinstance(merged.value, dict) else mapping


def read_yaml(path: Path) -> Node:
    return _Builder().read(path, 0)
