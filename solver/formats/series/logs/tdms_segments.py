"""The segments of a TDMS file: what each holds and where, after NI's "TDMS File Format
Internal Structure".

npTDMS keeps an index of every segment and reads a channel at a time, which for a log of many
small segments takes minutes and gigabytes. Here equal segments are passed over in bulk.
"""

import struct
from collections.abc import Iterator
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from solver.core.arrays import Floats

TAG = b"TDSm"
_LEAD_IN = 28
_METADATA, _NEW_LIST, _RAW_DATA, _INTERLEAVED, _BIG_ENDIAN = (1 << bit for bit in (1, 2, 3, 5, 6))
_NO_DATA, _SAME_INDEX, _DAQMX, _DIGITAL = 0xFFFFFFFF, 0, 0x1269, (0x126A, 0x1369)
_STRING, _TIMESTAMP = 0x20, 0x44
_TYPES = dict(enumerate(("i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "f4", "f8", "V16"), 1))
_TYPES |= {0x19: "f4", 0x1A: "f8", 0x1B: "V16", 0x21: "u1", 0x08000C: "c8", 0x10000D: "c16"}
_DAQMX_TYPES = dict(enumerate(("u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f4", "f8")))
_START_PROPERTIES = ("wf_start_time", "wf_start_offset")
_BATCH_BYTES, _SMALL_SEGMENT, _CACHED, _LONGEST_CYCLE = 2**22, 2**13, 512, 256


class _Index(NamedTuple):
    """A channel's share of a chunk. `daqmx` is its buffer, its offset there, and all widths."""

    kind: np.dtype | None
    samples: int
    size: int
    daqmx: tuple[int, int, tuple[int, ...]] | None = None


class Slot(NamedTuple):
    """Where in a chunk a channel's `samples` lie."""

    kind: np.dtype
    offset: int
    stride: int
    samples: int


class Metadata:
    """A segment's list of objects. `starts` says where it gives the start of a waveform."""

    def __init__(self, header: bytes, order: str) -> None:
        self.indexes: dict[str, _Index | int] = {}
        self.properties: dict[str, dict[str, Any]] = {}
        self.starts: dict[str, list[tuple[int, np.dtype]]] = {}
        self.mask = np.full(len(header), 255, np.uint8)
        """Zero at the bytes that may differ between otherwise equal segments."""
        self._header, self._order, self._at = header, order, _LEAD_IN
        for _ in range(self._take("I")[0] if len(header) > _LEAD_IN else 0):
            path = self._string()
            self.indexes[path] = self._index()
            own = self.properties.setdefault(path, {})
            for _ in range(self._take("I")[0]):
                name = self._string()
                own[name] = self._value(path, name)

    def _take(self, code: str) -> tuple:
        values = struct.unpack_from(self._order + code, self._header, self._at)
        self._at += struct.calcsize(self._order + code)
        return values

    def _string(self) -> str:
        text = self._take(f"{self._take('I')[0]}s")[0]
        try:
            return str(text.decode())
        except UnicodeError:  # Older writers use the code page.
            return str(text.decode("cp1252", "replace"))

    def _kind(self, code: int) -> np.dtype:
        if code != _TIMESTAMP:
            return np.dtype(self._order + _TYPES[code])
        fields = [("fraction", f"{self._order}u8"), ("seconds", f"{self._order}i8")]
        return np.dtype(fields if self._order == "<" else fields[::-1])

    def _index(self) -> _Index | int:
        (form,) = self._take("I")
        if form in (_NO_DATA, _SAME_INDEX):
            return int(form)
        code, _, count = self._take("IIQ")
        if form == _DAQMX or form in _DIGITAL:
            scalers = [
                self._take("IIIII" if form == _DAQMX else "IIIBI")
                for _ in range(self._take("I")[0])
            ]
            widths, (code, buffer, offset, *_) = self._take(f"{self._take('I')[0]}I"), scalers[0]
            known = form == _DAQMX and len(scalers) == 1 and code in _DAQMX_TYPES
            kind = np.dtype(self._order + _DAQMX_TYPES[code]) if known else None
            return _Index(kind, count, 0, (buffer, offset, widths))
        if code == _STRING:
            return _Index(None, count, self._take("Q")[0])
        kind = self._kind(code)
        return _Index(
            kind if kind.kind in "iuf" or kind.names else None, count, count * kind.itemsize
        )

    def _value(self, path: str, name: str) -> Any:
        (code,) = self._take("I")
        if code == _STRING:
            return self._string()
        kind, at = self._kind(code), self._at
        value, self._at = np.frombuffer(self._header, kind, 1, at), at + kind.itemsize
        if name in _START_PROPERTIES:
            self.starts.setdefault(path, []).append((at, kind))
        if name in _START_PROPERTIES or kind.names:
            self.mask[at : self._at] = 0
        return float(stamp_values(value)[0]) if kind.names else value[0].item()


def stamp_values(stamps: np.ndarray) -> Floats:
    """Seconds since 1904."""
    return np.asarray(stamps["seconds"] + stamps["fraction"] * 2.0**-64)


class Layout:
    """A chunk of `size` bytes. An interleaved chunk is one row."""

    def __init__(self, active: tuple[tuple[str, _Index], ...], interleaved: bool) -> None:
        self.slots: dict[str, Slot] = {}
        self.size = 0
        if active and active[0][1].daqmx:
            self._place_buffers(
                [(path, index, index.daqmx) for path, index in active if index.daqmx]
            )
            return
        for path, (kind, count, size, _) in active:
            if interleaved and len(active) > 1:
                count, size = 1, size // count
            if kind is not None:
                self.slots[path] = Slot(kind, self.size, kind.itemsize, count)
            self.size += size

    def _place_buffers(self, active: list[tuple[str, _Index, tuple]]) -> None:
        widths = active[0][2][2]
        rows = (
            [1]
            if len(widths) == 1
            else [
                max((index.samples for _, index, place in active if place[0] == buffer), default=0)
                for buffer in range(len(widths))
            ]
        )
        starts = np.cumsum([0, *np.multiply(widths, rows)]).tolist()
        for path, index, (buffer, offset, _) in active:
            if index.kind is not None:
                place = starts[buffer] + offset
                self.slots[path] = Slot(index.kind, place, widths[buffer], rows[buffer])
        self.size = starts[-1]

    def cut(self, size: int) -> "Layout":
        """Of a chunk of which only `size` bytes were written."""
        part = Layout((), False)
        part.size = size
        for path, slot in self.slots.items():
            count = (size - slot.offset - slot.kind.itemsize) // slot.stride + 1
            if count > 0:
                part.slots[path] = slot._replace(samples=min(count, slot.samples))
        return part


class Run(NamedTuple):
    """Equal segments, `pitch` bytes apart, each with `chunks` chunks. The first is at `place`.

    The segments lie within as many pitches from the byte `start`.
    """

    metadata: Metadata
    headers: np.ndarray
    layout: Layout
    place: int
    pitch: int
    chunks: int
    start: int

    def starts(self, path: str) -> list[tuple[bytes, np.dtype]]:
        """The properties that add up to each segment's start of a waveform, if they state one."""
        places = self.metadata.starts.get(path, ())
        return [(self.headers[:, at : at + kind.itemsize].tobytes(), kind) for at, kind in places]


class _Objects:
    """The ordered channels that have data, and every channel's latest index."""

    def __init__(self, active: dict[str, bool], known: dict[str, _Index]) -> None:
        self.active, self.known = active, known
        self.key = (tuple(active.items()), tuple(known.items()))

    def after(self, metadata: Metadata, new_list: bool) -> "_Objects":
        active, known = {} if new_list else dict(self.active), dict(self.known)
        for path, index in metadata.indexes.items():
            if isinstance(index, _Index):
                known[path] = index
            active[path] = index != _NO_DATA and path in known
        return _Objects(active, known)

    def layout(self, interleaved: bool) -> Layout:
        listed = ((path, self.known[path]) for path, has_data in self.active.items() if has_data)
        return Layout(tuple(each for each in listed if each[1].samples), interleaved)


class Segments:
    """The runs in the first `size` bytes. Once they are used up, `end` is where sound ones stop.

    With `whole`, a half-written chunk is left out.
    """

    def __init__(self, stream: BinaryIO, size: int, whole: bool) -> None:
        self.stream, self.size, self.whole, self.end = stream, size, whole, 0
        self._masks: dict[int, np.ndarray] = {}
        self._parsed: dict[bytes, Metadata] = {}
        self._states: dict[tuple, _Objects] = {}
        self._changes: dict[tuple, tuple[_Objects, Layout]] = {}

    def __iter__(self) -> Iterator[Run]:
        place, objects, repeats = 0, _Objects({}, {}), 2
        recent: dict[tuple[_Objects, Metadata], Run] = {}
        while len(lead := self.read(place, _LEAD_IN)) == _LEAD_IN and lead[:4] == TAG:
            order = ">" if lead[4] & _BIG_ENDIAN else "<"
            length, listed = struct.unpack_from(f"{order}QQ", lead, 12)
            data, pitch = place + _LEAD_IN + listed, _LEAD_IN + length
            if data > self.size or listed > length:
                return
            header = lead + self.stream.read(listed) if lead[4] & _METADATA else lead
            key = objects, (metadata := self._metadata(header, order))
            if key in recent:
                recent = dict(list(recent.items())[list(recent).index(key) :])
                if runs := self._repeated(list(recent.values()), place, repeats):
                    yield from runs
                    repeats = 4 * len(runs[0].headers)
                    self.end = place = place + runs[0].pitch * len(runs[0].headers)
                    continue
            if key in recent or len(recent) > _LONGEST_CYCLE:
                recent, repeats = {}, 2
            objects, layout = self._change(objects, metadata, lead[4])
            headers = np.frombuffer(header, np.uint8)[None]
            size = min(place + pitch, self.size) - data if lead[4] & _RAW_DATA else 0
            chunks, rest = divmod(size, layout.size) if layout.size else (0, 0)
            recent[key] = run = Run(metadata, headers, layout, data, pitch, chunks, place)
            yield run
            is_cut = place + pitch > self.size
            if rest and not (is_cut and self.whole):
                yield Run(_NOTHING, headers, layout.cut(rest), data + size - rest, pitch, 1, place)
                recent = {}
            if is_cut:
                return
            self.end = place = place + pitch

    def read(self, place: int, count: int) -> bytes:
        self.stream.seek(place)
        return self.stream.read(max(min(count, self.size - place), 0))

    def _metadata(self, header: bytes, order: str) -> Metadata:
        cells = np.frombuffer(header, np.uint8)
        if (mask := self._masks.get(len(header))) is not None:
            found = self._parsed.get((cells & mask).tobytes())
            if found is not None:
                return found
        if len(self._parsed) > _CACHED:
            self._parsed.clear()
            self._masks.clear()
        metadata = Metadata(header, order)
        self._masks[len(header)] = metadata.mask
        return self._parsed.setdefault((cells & metadata.mask).tobytes(), metadata)

    def _change(self, objects: _Objects, metadata: Metadata, flags: int) -> tuple[_Objects, Layout]:
        if (key := (objects, metadata)) not in self._changes:
            if len(self._changes) > 8 * _CACHED:
                self._changes.clear()
                self._states.clear()
            after = objects.after(metadata, bool(flags & _NEW_LIST and flags & _METADATA))
            after = self._states.setdefault(after.key, after)
            self._changes[key] = after, after.layout(bool(flags & _INTERLEAVED))
        return self._changes[key]

    def _repeated(self, cycle: list[Run], place: int, most: int) -> list[Run]:
        """A run for each segment of a cycle, for as long as the cycle is repeated from `place`.

        A logger that writes its groups in turn makes a cycle of several segments.
        """
        period = sum(run.pitch for run in cycle)
        count = min(most, _BATCH_BYTES // period, (self.size - place) // period)
        if count < 1 or (len(cycle) > 1 and not _have_own_channels(cycle)):
            return []
        if period < _SMALL_SEGMENT * len(cycle):
            data = self.read(place, count * period)
            rows = np.frombuffer(data, np.uint8).reshape(count, period)
        found, start = [], 0
        for run in cycle:
            size = run.headers.size
            if period < _SMALL_SEGMENT * len(cycle):
                headers = rows[:count, start : start + size]
            else:
                data = b"".join(self.read(place + start + n * period, size) for n in range(count))
                headers = np.frombuffer(data, np.uint8).reshape(count, size)
            differs = ((headers ^ run.headers) & run.metadata.mask).any(axis=1)
            if not (count := int(differs.argmax()) if differs.any() else count):
                return []
            first = place + start + run.place - run.start
            found.append(run._replace(headers=headers, place=first, pitch=period, start=place))
            start += run.pitch
        return [run._replace(headers=run.headers[:count]) for run in found]


def _have_own_channels(cycle: list[Run]) -> bool:
    """Only then do a channel's samples stay in order when each segment's repeats are joined."""
    seen: set[str] = set()
    for run in cycle:
        if seen & (paths := run.layout.slots.keys() | run.metadata.starts.keys()):
            return False
        seen |= paths
    return True


_NOTHING = Metadata(b"", "<")
