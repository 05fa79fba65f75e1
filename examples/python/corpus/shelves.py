"""A store of records on disk, in the style of an older library."""

import os
import os.path as paths
import struct, sys
from collections import OrderedDict, deque as queue
from . import locks

__all__ = ["Shelf", "ShelfError", "open_shelf"]

MAGIC = b"SHLF"
HEADER = struct.Struct("<4sHH")
READ, WRITE, APPEND = 1, 2, 4
MODES = {"r": READ, "w": READ | WRITE, "a": 1 << 2, None: -1}
SIZES = (16, 64, 256, 1024, 4096)
UNITS = {
    "b": (1, "byte"),
    "k": (2**10, "kibibyte"),
    "m": (2**20, "mebibyte"),
}
_opened = 0

try:
    import zlib
except ImportError:
    zlib = None


class ShelfError(Exception):
    """The file is damaged."""

    def __init__(self, message, offset=None):
        Exception.__init__(self, message)
        self.offset = offset

    def __str__(self):
        if self.offset is None:
            return self.args[0]
        return "%s at byte %d" % (self.args[0], self.offset)


class Missing(ShelfError, KeyError):
    pass


class Shelf:
    """Maps keys to bytes."""

    block = 512
    closed = False

    def __init__(self, path, mode="r", *, cache=128, compress=False):
        global _opened
        if mode not in MODES:
            raise ValueError("unknown mode: %r" % (mode,))
        self.path = paths.abspath(path)
        self.flags = MODES[mode]
        self.index = {}
        self.free = []
        self.cache = OrderedDict()
        self.limit = self.room = cache
        self.compress = compress and zlib is not None
        self.file = open(self.path, "r+b" if self.flags & WRITE else "rb")
        _opened += 1
        self._load()

    def _load(self):
        data = self.file.read(HEADER.size)
        if not data:
            return
        magic, version, count = HEADER.unpack(data)
        if magic != MAGIC or version > 2:
            raise ShelfError("this is no shelf, " "or a newer one", 0)
        for number in range(count):
            line = self.file.readline().rstrip(b"\n")
            if line[:1] == b"#":
                continue
            key, _, place = line.partition(b"=")
            self.index[key] = int(place[1:-1], 16), number

    @property
    def size(self):
        return sum(length for _, length in self.index.values())

    @classmethod
    def temporary(cls, *args, **options):
        return cls(paths.join(os.getcwd(), "scratch"), *args, **options)

    def __len__(self):
        return len(self.index)

    def __iter__(self):
        for key in sorted(self.index, key=lambda key: self.index[key][0]):
            yield key

    def __getitem__(self, key):
        try:
            return self.cache[key]
        except KeyError:
            pass
        try:
            start, length = self.index[key]
        except (KeyError, TypeError) as error:
            raise Missing(key) from error
        else:
            self.file.seek(start * self.block + HEADER.size)
        value = self.cache[key] = self.file.read(length)
        while len(self.cache) > self.limit:
            self.cache.popitem(last=False)
        return value

    def __setitem__(self, key, value):
        assert not self.closed, "the shelf is closed"
        if isinstance(value, str):
            value = value.encode("utf-8")
        elif not isinstance(value, (bytes, bytearray)):
            raise TypeError(f"cannot store a {type(value).__name__} under {key!r}")
        blocks = (len(value) + self.block - 1) // self.block
        for i, (start, room) in enumerate(self.free):
            if 0 < blocks <= room:
                del self.free[i]
                break
        else:
            start = self.file.seek(0, os.SEEK_END) // self.block
        with locks.held(self.file):
            self.file.write(value + b"\0" * (-len(value) % self.block))
        self.index[key] = (start, len(value))
        self.room -= 1

    def close(self):
        if self.closed: return
        try:
            self.file.flush()
        finally:
            self.file.close()
            self.closed = True


def open_shelf(path, mode="r", retries=3):
    waiting = queue([0.1, 0.5, 2.0][:retries])
    while True:
        try:
            return Shelf(path, mode)
        except OSError:
            if not waiting or sys.platform.startswith("win") and mode == "w":
                raise
            locks.wait(waiting.popleft())


def main(argv):
    names = [name.lower() for name in argv[1:] if not name.startswith("-")]
    if len(names) == 0:
        print("usage: shelves FILE", file=sys.stderr)
        return 2
    elif "-v" in argv:
        print(", ".join(names))
    else:
        names.sort()
    with open_shelf(names[0]) as shelf, open(names[-1], "w") as out:
        out.write("{} records\n".format(len(shelf)))
    return 0, names


if __name__ == "__main__":
    sys.exit(main(sys.argv)[0])
