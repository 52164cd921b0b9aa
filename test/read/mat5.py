"""Writes MATLAB v5 files element by element, in the layouts that SciPy reads but does not write."""

import zlib

import numpy as np
import scipy.sparse as sp

TYPES = {"i1": 1, "u1": 2, "i2": 3, "u2": 4, "i4": 5, "u4": 6, "f4": 7, "f8": 9, "i8": 12, "u8": 13}
STRUCT, SPARSE, DOUBLE, SINGLE, LOGICAL, COMPLEX = 2, 5, 6, 7, 0x200, 0x800


def unpacked(data):
    """One of SciPy's compressed files without its compression."""
    result, at = data[:128], 128
    while at < len(data):
        end = at + 8 + int(np.frombuffer(data, "u4", 1, at + 4)[0])
        result, at = result + zlib.decompress(data[at + 8 : end]), end
    return result


class Mat5:
    def __init__(self, order="<", compress=False):
        self.order, self.compress = order, compress

    def words(self, *words):
        return np.array(words, self.order + "u4").tobytes()

    def element(self, values, stored, tagged=None):
        data, kind = np.asarray(values).astype(self.order + stored).tobytes(), TYPES[tagged or stored]
        whole = (self.words(len(data) << 16 | kind) if 0 < len(data) <= 4 else self.words(kind, len(data))) + data
        return whole + bytes(-len(whole) % 8)

    def text(self, text):
        return self.element(list(text.encode()), "i1")

    def array(self, name, flags, shape, body, room=0):
        data = self.element([flags, room], "u4") + self.element(shape, "i4") + self.text(name) + body
        return self.words(14, len(data)) + data

    def values(self, values, stored, tagged=None):
        """`stored` names the type of the real parts, and of the imaginary parts if there are two."""
        return b"".join(self.element(p(values), s, tagged) for p, s in zip((np.real, np.imag), stored, strict=False))

    def full(self, name, a, stored=("f8",), flags=DOUBLE):
        return self.array(name, flags | COMPLEX * (len(stored) - 1), a.shape, self.values(a.ravel("F"), stored))

    def sparse(self, name, a, stored=("f8",), flags=0, spare=0, tagged=None):
        a = sp.csc_matrix(a)
        body = self.element(np.pad(a.indices, (0, spare)), "i4") + self.element(a.indptr, "i4")
        body += self.values(np.pad(a.data, (0, spare), constant_values=9), stored, tagged)
        return self.array(name, SPARSE | flags | COMPLEX * (len(stored) == 2), a.shape, body, a.nnz + spare)

    def struct(self, name, **fields):
        names = self.element([32], "i4") + self.text("".join(field.ljust(32, "\0") for field in fields))
        return self.array(name, STRUCT, (1, 1), names + b"".join(fields.values()))

    def file(self, *variables):
        if self.compress:
            variables = [self.words(15, len(data)) + data for data in map(zlib.compress, variables)]
        version = np.array([0x0100, 0x4D49], self.order + "u2").tobytes()
        return b"MATLAB 5.0 MAT-file".ljust(116) + bytes(8) + version + b"".join(variables)
