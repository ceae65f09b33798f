"""The channels of a TDMS file, with their lengths, properties and scales."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np

from solver.core.arrays import Floats
from solver.core.errors import InputError
from solver.formats.series.clocks import (
    LABVIEW_EPOCH,
    seconds_per,
)
from solver.formats.series.logs.tdms_segments import Layout, Metadata, Segments

_PATH = re.compile(r"(/'((?:[^']|'')*)')/'((?:[^']|'')*)'")
_DECISIVE = re.compile(r"wf_increment|unit_string|NI_Scale\[")
_SCALE_TYPE = re.compile(r"NI_Scale\[(\d+)\]_Scale_Type")
_SCALES = {"Linear", "Polynomial", "Table", "Strain", "RTD", "Thermistor", "Thermocouple", "Add"}
_SCALES |= {"Subtract", "AdvancedAPI", "Reciprocal"}


@dataclass(eq=False)
class Channel:
    """Channels of one `cohort` have always been written together. `tail` is the last write."""

    path: str
    group: str
    name: str
    properties: dict[str, Any] = field(default_factory=dict)
    changed: str = ""
    length: int = 0
    tail: int = 0
    cohort: int = 0
    is_stamps: bool = False

    @property
    def unit(self) -> str:
        given = self.properties.get("unit_string") or self.properties.get("NI_UnitDescription")
        return str(given or "")

    @property
    def start(self) -> float | None:
        """Seconds since 1970. LabVIEW writes its own epoch where it knows no start."""
        stamp = self._number("wf_start_time") + LABVIEW_EPOCH
        return stamp if stamp > 0 else None

    @property
    def offset(self) -> float:
        return self._number("wf_start_offset") * self._scale

    @property
    def step(self) -> float:
        """Zero if it is not known."""
        return max(self._number("wf_increment"), 0.0) * self._scale

    @property
    def _scale(self) -> float:
        return seconds_per(str(self.properties.get("wf_xunit_string") or "s")) or 0.0

    def _number(self, name: str) -> float:
        value = self.properties.get(name)
        return float(value) if isinstance(value, int | float) and np.isfinite(value) else 0.0


def survey(segments: Segments) -> list[Channel]:
    """Every channel that has numbers, with its group's and the file's properties."""
    properties: dict[str, dict[str, Any]] = {}
    channels: dict[str, Channel] = {}
    changed: dict[str, str] = {}
    chunks, tails, seen = Counter[Layout](), dict[Layout, int](), set[Metadata]()

    def settle() -> None:
        cohorts: dict[tuple, int] = {}
        for layout, count in chunks.items():
            for path, slot in layout.slots.items():
                if path not in channels and (parts := _PATH.fullmatch(path)):
                    names = (part.replace("''", "'") for part in parts.groups()[1:])
                    channels[path] = Channel(path, next(names), next(names))
                each = channels[path]
                each.length, each.tail = (
                    each.length + count * slot.samples,
                    tails[layout] * slot.samples,
                )
                each.is_stamps = bool(slot.kind.names)
                each.cohort = hash((each.cohort, id(layout), slot.kind, slot.stride, slot.samples))
        for each in channels.values():
            each.cohort = cohorts.setdefault((each.cohort,), len(cohorts))
        chunks.clear()
        tails.clear()
        seen.clear()

    for run in segments:
        if run.metadata not in seen:
            seen.add(run.metadata)
            for path, given in run.metadata.properties.items():
                own = properties.setdefault(path, {})
                for name, value in given.items():
                    if (
                        name in own
                        and own[name] != value
                        and _DECISIVE.match(name)
                        and value == value
                        and _has_data(path, channels, chunks)
                    ):
                        changed[path] = name
                    if (
                        name not in own
                        or not name.startswith("wf_start")
                        or not _has_data(path, channels, chunks)
                    ):
                        own[name] = value
        if run.chunks:
            chunks[run.layout] += run.chunks * len(run.headers)
            tails[run.layout] = run.chunks
        if len(chunks) + len(seen) > 2000:
            settle()
    settle()
    for path, each in channels.items():
        group = path[: path.rindex(f"/'{each.name.replace(chr(39), chr(39) * 2)}'")]
        own = properties.get(path, {})
        shared = properties.get("/", {}) | properties.get(group, {})
        if any(name.startswith("NI_Scal") for name in own):
            shared = {name: value for name, value in shared.items() if not name.startswith("NI_")}
        each.properties, each.changed = shared | own, changed.get(path, "")
    _drop_default_increments(list(channels.values()))
    return [channels[path] for path in properties if path in channels]


def _drop_default_increments(channels: list[Channel]) -> None:
    """LabVIEW writes an increment of 1 where it knows none, so a step of 1 s needs support."""
    spans = {each.step * each.length for each in channels if each.step not in (0, 1)}
    for each in channels:
        agrees = any(abs(span - each.length) <= 1 + 0.05 * span for span in spans)
        if each.step == 1 and not (agrees or each.properties.get("wf_xunit_string")):
            each.properties["wf_increment"] = 0


def _has_data(path: str, channels: dict[str, Channel], chunks: Counter[Layout]) -> bool:
    return path in channels or any(path in layout.slots for layout in chunks)


def scale_of(channel: Channel, path: Path) -> Callable[[Floats], Floats] | None:
    """The channel's chain of NI scales, through npTDMS, which lacks only the reciprocal."""
    properties = channel.properties
    types = {key: str(kind) for key, kind in properties.items() if _SCALE_TYPE.fullmatch(key)}
    if not types or properties.get("NI_Scaling_Status") == "scaled":
        return None
    from nptdms.scaling import get_scaling  # Slow to load, and seldom needed.

    place = f'channel "{channel.name}"'
    if unknown := set(types.values()) - _SCALES:
        cause = f"its {min(unknown)} scale cannot be applied; save the log with scaled values"
        raise InputError(cause, file=path, place=place)
    reciprocals = [key for key, kind in types.items() if kind == "Reciprocal"]
    try:
        chain = get_scaling(properties | dict.fromkeys(reciprocals, "AdvancedAPI"), {}, {})
    except (KeyError, ValueError, TypeError) as error:
        raise InputError(f"its scale is incomplete: {error}", file=path, place=place) from None
    if chain is None:
        return None
    for key in reciprocals:
        source = properties.get(key.replace("Scale_Type", "Reciprocal_Input_Source"), 0xFFFFFFFF)
        number = int(re.findall(r"\d+", key)[0])
        chain.scalings[number] = SimpleNamespace(input_source=source, scale=np.reciprocal)

    def scale(raw: Floats) -> Floats:
        scalers = dict.fromkeys(range(len(chain.scalings)), raw)
        try:
            return np.asarray(chain.scale(SimpleNamespace(data=raw, scaler_data=scalers)))
        except Exception as error:  # npTDMS raises the base class too.
            raise InputError(
                f"its scale cannot be applied: {error}", file=path, place=place
            ) from None

    return scale
