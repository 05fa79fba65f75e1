"""What CPython's `ast` makes of some sources, for the tests to compare with.

    oracle.py library          every file of the standard library
    oracle.py files FOLDER...  every file under these folders
    oracle.py edits COUNT      seeded one-token edits of the library's files
    oracle.py texts            the texts on standard input, with a zero byte after each

Each case is written as its name, its text and its dump, with a zero byte after each. If `ast.parse` rejects the text,
the dump is empty.
"""

import ast
import io
import keyword
import pathlib
import random
import re
import sys
import sysconfig
import token
import tokenize
import warnings

LEFT_OUT = {"ctx", "kind", "type_comment"}


class Dump:
    """Every node with its span in bytes. A literal shows only its type, and an f-string only its fields."""

    def __init__(self, text, tree):
        data = text.encode()
        first = 3 if text.startswith("\ufeff") else 0
        self.lines = [None, first] + [found.end() for found in re.finditer(rb"\r\n?|\n", data)]
        self.words = []
        self.add(tree.body)

    def add(self, value):
        if isinstance(value, ast.AST):
            self.add_node(value)
        elif isinstance(value, list):
            self.words.append("[")
            for item in value:
                self.add(item)
            self.words.append("]")
        else:
            self.words.append("_" if value is None else str(value))

    def add_node(self, node):
        name = type(node).__name__
        if isinstance(node, (ast.operator, ast.boolop, ast.unaryop, ast.cmpop)):
            return self.words.append(name)
        self.words.append("(" + name)
        if hasattr(node, "lineno"):
            start = self.lines[node.lineno] + node.col_offset
            self.words.append(f"{start}..{self.lines[node.end_lineno] + node.end_col_offset}")
        for part in parts(node):
            self.add(part)
        self.words.append(")")


def parts(node):
    match node:
        case ast.Constant(value):
            return [str(value) if value is None or isinstance(value, bool) else type(value).__name__]
        case ast.JoinedStr():
            return [fields(node)]
        case ast.FormattedValue(value, conversion, spec):
            return [value, chr(conversion) if conversion > 0 else None, fields(spec)]
    return [getattr(node, name) for name in node._fields if name not in LEFT_OUT]


def fields(string):
    return [part for part in getattr(string, "values", []) if isinstance(part, ast.FormattedValue)]


def write(name, text, source):
    try:
        dump = " ".join(Dump(text, ast.parse(source)).words)
    except SyntaxError:
        dump = ""
    sys.stdout.buffer.write(f"{name}\0{text}\0{dump}\0".encode())


def library():
    root = pathlib.Path(sysconfig.get_path("stdlib"))
    return [path for path in sorted(root.rglob("*.py")) if "site-packages" not in path.relative_to(root).parts]


def read(paths):
    """Leaves out the files that are not text in the encoding that they declare."""
    for path in paths:
        try:
            data = path.read_bytes()
            encoding, _ = tokenize.detect_encoding(io.BytesIO(data).readline)
            text = data.decode(encoding.removesuffix("-sig"))
        except (OSError, SyntaxError, UnicodeError):
            continue
        if "\0" not in text:
            yield path, text, data


def tokens(text):
    """The range of each token that has text."""
    lines = [None, 0] + [found.end() for found in re.finditer("\n", text)]
    found = tokenize.generate_tokens(io.StringIO(text).readline)
    return [(lines[it.start[0]] + it.start[1], lines[it.end[0]] + it.end[1]) for it in found if it.string]


def edits(count):
    """Each deletes a token, or puts another before it or in its place: one of the file's, or any sign or keyword."""
    chance = random.Random(0)
    files = [(path, text) for path, text, _ in read(library()) if 500 < len(text) < 10_000 and text.isascii()]
    words = sorted(token.EXACT_TOKEN_TYPES) + keyword.kwlist + keyword.softkwlist
    for _ in range(count):
        path, text = chance.choice(files)
        ranges = tokens(text)
        start, end = chance.choice(ranges)
        other = chance.choice([chance.choice(words), text[slice(*chance.choice(ranges))]])
        new = chance.choice(["", f"{other} ", f"{other} {text[start:end]}"])
        edited = text[:start] + new + text[end:]
        yield f"{path}: {text[start:end]!r} at {start} made {new!r}", edited, edited.encode()


def cases(command, *arguments):
    match command:
        case "library":
            return read(library())
        case "files":
            return read(path for folder in arguments for path in sorted(pathlib.Path(folder).rglob("*.py")))
        case "edits":
            return edits(int(arguments[0]))
        case "texts":
            return ((repr(data), data.decode(), data) for data in sys.stdin.buffer.read().split(b"\0")[:-1])


assert sys.version_info[:2] == (3, 13), sys.version
sys.setrecursionlimit(20_000)
warnings.simplefilter("ignore")
for case in cases(*sys.argv[1:]):
    write(*case)
