"""Moves repeated fields of numbers between messages and NumPy arrays.

The protobuf library makes a Python object of each number, which would take most of the time of a batch policy or of
``cobrah.gym``. On the wire such a field is an array already, so these functions go by the wire format
(protobuf.dev/programming-guides/encoding). A message is a series of records. Each starts with a tag, which holds its
field's number and its wire type. Every protobuf library writes a repeated field of numbers as one record.
"""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

FIXED32 = np.dtype("<u4")
DOUBLE = np.dtype("<f8")
_BYTE = np.dtype("u1")

_WIRE_TYPE_BITS = 3
_WIRE_TYPE_MASK = (1 << _WIRE_TYPE_BITS) - 1
_VARINT = 0
_LENGTH_DELIMITED = 2  # as a packed field and a message are
_FIXED_SIZES = {1: 8, 5: 4}  # in bytes, by wire type

# A varint has seven bits in each byte, the lowest first. The eighth bit says that more follow.
_VARINT_BITS = 7
_MORE = 1 << _VARINT_BITS


def read(message: Any, field_number: int, dtype: np.dtype[Any]) -> NDArray[Any]:
    """Return a field's numbers, in an array that cannot be written to. They must have a fixed size."""
    fields = dict(records(message.SerializeToString()))
    return np.frombuffer(fields.get(field_number, b""), dtype)


def extend(message: Any, field_number: int, values: NDArray[Any]) -> None:
    """Add an array to a field. It must have the field's type."""
    message.MergeFromString(record(field_number, values.tobytes()))


def records(data: bytes) -> list[tuple[int, bytes]]:
    """Return the field number and the content of each record of a message. Single numbers are passed over."""
    found = []
    position = 0
    while position < len(data):
        tag = data[position]
        position += 1
        if tag >= _MORE:
            tag, position = _read_varint(data, position - 1)
        wire_type = tag & _WIRE_TYPE_MASK
        if wire_type == _LENGTH_DELIMITED:
            size, start = _read_varint(data, position)
            position = start + size
            found.append((tag >> _WIRE_TYPE_BITS, data[start:position]))
        elif wire_type == _VARINT:
            _, position = _read_varint(data, position)
        else:
            position += _FIXED_SIZES[wire_type]
    return found


def record(field_number: int, content: bytes) -> bytes:
    """Return the record of a packed field, or of a message."""
    return _header(field_number, _LENGTH_DELIMITED, len(content)) + content


def number_record(field_number: int, value: int) -> bytes:
    """Return the record of a single whole number, which must not be negative."""
    return _header(field_number, _VARINT, value)


def read_varints(content: bytes) -> NDArray[Any]:
    """Return the numbers of a packed field of uint32."""
    digits = np.frombuffer(content, _BYTE)
    if content.isascii():  # each number is one byte
        return digits
    lasts = np.flatnonzero(digits < _MORE)
    lengths = np.diff(lasts, prepend=-1)
    firsts = lasts - lengths + 1
    places = np.arange(len(digits)) - firsts.repeat(lengths)
    return np.add.reduceat((digits % _MORE).astype(np.int64) << (_VARINT_BITS * places), firsts)


def varints(values: list[int]) -> bytes:
    """Return the content of a packed field of uint32, which must not be empty."""
    if max(values) < _MORE:
        return bytes(values)
    return b"".join(map(_varint, values))


def _read_varint(data: bytes, position: int) -> tuple[int, int]:
    """Return the number at a position, and the position after it."""
    byte = data[position]
    if byte < _MORE:
        return byte, position + 1
    higher_bits, position = _read_varint(data, position + 1)
    return (higher_bits << _VARINT_BITS) + byte - _MORE, position


@lru_cache(maxsize=1 << 12)  # the same sizes and rounds come again and again
def _header(field_number: int, wire_type: int, value: int) -> bytes:
    return _varint((field_number << _WIRE_TYPE_BITS) | wire_type) + _varint(value)


def _varint(value: int) -> bytes:
    data = bytearray()
    while value >= _MORE:
        data.append(_MORE + value % _MORE)
        value >>= _VARINT_BITS
    data.append(value)
    return bytes(data)
