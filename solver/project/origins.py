"""Keeping a project's record of origins true as its values change.

Every edit ends in `Project.replace`, which calls `after_edit`. So a saved record describes the
saved values, and needs no fingerprint that a later release would have to reproduce.
"""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from solver.core.model import Model
from solver.core.provenance import Origin, OriginKind, Origins, Provenance, SourceFile, is_within
from solver.project.values import (
    given_values,
    is_default,
    is_same,
    is_table,
    partly_remains,
    value_or_none,
)

TYPED = Origin(kind="typed")
_LABELS = (".name", ".source")


def origin_of(project: Model, record: Provenance, name: str) -> Origin:
    """The recorded origin, or else the one that follows from the value."""
    path = name.partition(":")[0]
    value, found = value_or_none(project, path), record.origins.get(name)
    if path.startswith("calibration.") and isinstance(value, float):
        return (found or TYPED).replace(kind="measured")
    if found is not None:
        return found
    if isinstance(value, Model):
        parts = [each for each in given_values(project, path) if not each.endswith(_LABELS)]
        return _of_whole([origin_of(project, record, each) for each in parts])
    if isinstance(value, tuple) and (
        items := [each for key, each in record.origins.items() if is_within(key, path)]
    ):
        return _of_whole(items)
    return Origin(kind="default") if value is None or is_default(project, path) else TYPED


def _of_whole(parts: Sequence[Origin]) -> Origin:
    kinds = {each.kind for each in parts}
    order: tuple[OriginKind, ...] = ("typed", "unrecorded", "file", "measured", "guessed")
    kind: OriginKind = next((each for each in order if each in kinds), "default")
    return Origin(kind=kind, file=", ".join(dict.fromkeys(p.file for p in parts if p.file)))


def data_names(project: Model) -> list[str]:
    """The names under which to record an origin that all of a project's data share."""
    parts = [name for name, value in project if isinstance(value, Model) and name != "provenance"]
    tables = [f"targets.{direction}" for direction in ("flap", "edge")]
    # These set the load, and may have been chosen although they equal their defaults.
    chosen = [f"{table}.{name}" for table in tables for name in ("cycles", "exponent")]
    chosen.append("targets.life.design_life")
    return parts + [name for name in chosen if value_or_none(project, name) is not None]


def after_edit(record: Provenance, before: Model, after: Model) -> Provenance:
    """The record, in which each value that differs is now typed."""
    parts = {name for name, value in after if value is not getattr(before, name)}
    origins = dict(record.origins)
    for name, origin in record.origins.items():
        if name.partition(":")[0].partition(".")[0] in parts:
            if edited := _edited(name, origin, before, after):
                origins[name] = edited
            else:
                del origins[name]
    confirmed = {
        name: note
        for name, note in record.confirmed.items()
        if partly_remains(*(value_or_none(m, name.partition(":")[0]) for m in (before, after)))
    }
    if origins == record.origins and confirmed == record.confirmed:
        return record
    return record_of(origins, record.sources, confirmed)


def _edited(name: str, origin: Origin, before: Model, after: Model) -> Origin | None:
    path, _, aspect = name.partition(":")
    old, new = value_or_none(before, path), value_or_none(after, path)
    owner = path.rpartition(".")[0]
    if owner and value_or_none(after, owner) is None:
        return None
    if is_same(old, new):
        return origin
    if aspect and aspect in _item_names(old):
        return origin if aspect in _item_names(new) else None
    remains = partly_remains(old, new)
    cycles = isinstance(old, np.ndarray) and value_or_none(before, f"{owner}.spectrum")
    # Another N or m changes every amplitude, but they still come from the same counted cycles.
    if cycles and cycles == value_or_none(after, f"{owner}.spectrum"):
        return origin
    if aspect or isinstance(old, Model):
        return origin if remains else None
    if remains:
        return origin if origin.is_assumed else origin.replace(kind="typed")
    return None if new is None or isinstance(new, Model | tuple) else TYPED


def _item_names(value: object) -> list[str]:
    return [getattr(each, "name", "") for each in value] if isinstance(value, tuple) else []


def recorded(
    project: Model, record: Provenance, origins: Origins, files: Iterable[Path | SourceFile]
) -> Provenance:
    """The record with these origins. A table that was read anew loses all of its earlier ones."""
    sources = [each if isinstance(each, SourceFile) else SourceFile.of(each) for each in files]
    new: Origins = {}
    tables = []
    for name, given in sorted(origins.items(), key=lambda item: item[0].count(".")):
        origin = _located(given, sources)
        whole = ":" not in name and isinstance(value_or_none(project, name), Model)
        if whole and not origin.is_assumed:
            values = (each for each in given_values(project, name) if not each.endswith(_LABELS))
            new |= dict.fromkeys(values, origin)
        else:
            new[name] = origin
        table = name.removesuffix(".position")
        if origin.file and is_table(value_or_none(project, table)):
            tables.append(table)

    noted = tuple(f"{name.partition(':')[0]}:note-" for name in new if ":note-" in name)

    def stays(name: str) -> bool:
        return not name.startswith(noted) and not any(is_within(name, each) for each in tables)

    named = tuple(dict.fromkeys(each.checksum for each in new.values() if each.checksum))
    return record_of(
        {name: each for name, each in record.origins.items() if stays(name)} | new,
        [
            *record.sources,
            *(s.replace(read_with=() if s.checksum in named else named) for s in sources),
        ],
        {name: note for name, note in record.confirmed.items() if stays(name)},
    )


def _located(origin: Origin, sources: Sequence[SourceFile]) -> Origin:
    """With the name and checksum of its file. One that was read and names none has the first."""
    if not origin.file and origin.kind not in ("file", "measured"):
        return origin
    file = Path(origin.file)
    matches = [each for each in sources if each.path == str(file.absolute())]
    matches += [each for each in sources if each.name == file.name or not origin.file]
    if matches:
        return origin.replace(file=matches[0].name, checksum=matches[0].checksum)
    return origin.replace(file=file.name)


def record_of(
    origins: Origins, sources: Iterable[SourceFile], confirmed: dict[str, str]
) -> Provenance:
    """Without the files of which no value is left."""
    used = {each.checksum for each in origins.values() if each.kind != "default"}
    kept = {
        (each.path, each.checksum): each
        for each in sources
        if not used.isdisjoint((each.checksum, *each.read_with))
    }
    return Provenance(origins=origins, sources=tuple(kept.values()), confirmed=confirmed)
