"""Moves a repeated field of fixed-size numbers between a message and a NumPy array.

The protobuf library makes a Python object of each number, which would take most of a batch policy's time. On the wire
such a field is an array already, so these functions go by the wire format (protobuf.dev/programming-guides/encoding).
A message is a series of records. Each starts with a tag, which holds its field's number and its wire type.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

FIXED32 = np.dtype("<u4")
DOUBLE = np.dtype("<f8")

_WIRE_TYPE_BITS = 3
_VARINT = 0
_LENGTH_DELIMITED = 2  # as a packed field is
_FIXED_SIZES = {1: 8, 5: 4}  # in bytes, by wire type

# A varint has seven bits in each byte, the lowest first. The eighth bit says that more follow.
_VARINT_BITS = 7
_MORE = 1 << _VARINT_BITS


def read(message: Any, field_number: int, dtype: np.dtype[Any]) -> NDArray[Any]:
    """Return a field's numbers, in an array that cannot be written to. All other fields are passed over."""
    data = message.SerializeToString()  # which writes the field as one record, however it arrived
    position = 0
    while position < len(data):
        tag, position = _read_varint(data, position)
        number, wire_type = divmod(tag, 1 << _WIRE_TYPE_BITS)
        if wire_type == _LENGTH_DELIMITED:
            size, position = _read_varint(data, position)
            if number == field_number:
                return np.frombuffer(data, dtype, size // dtype.itemsize, position)
            position += size
        elif wire_type == _VARINT:
            _, position = _read_varint(data, position)
        else:
            position += _FIXED_SIZES[wire_type]
    return np.zeros(0, dtype)


def extend(message: Any, field_number: int, values: NDArray[Any]) -> None:
    """Add an array to a field. It must have the field's type."""
    tag = (field_number << _WIRE_TYPE_BITS) | _LENGTH_DELIMITED
    message.MergeFromString(_varint(tag) + _varint(values.nbytes) + values.tobytes())


def _read_varint(data: bytes, position: int) -> tuple[int, int]:
    """Return the number at a position, and the position after it."""
    value = 0
    shift = 0
    while data[position] >= _MORE:
        value |= (data[position] - _MORE) << shift
        shift += _VARINT_BITS
        position += 1
    return value | (data[position] << shift), position + 1


def _varint(value: int) -> bytes:
    data = bytearray()
    while value >= _MORE:
        data.append(_MORE + value % _MORE)
        value >>= _VARINT_BITS
    data.append(value)
    return bytes(data)
