"""From YAML text to plain dicts, lists and strings, with the line of every key.

Every scalar stays text, so none of YAML 1.1's guesses (010 is 8, 2:50 is 170, NO is false) is ever made. The tree is
built from the parser's events, which lets size, depth and alias expansion be counted before they cost anything.
"""

import re
import unicodedata
from collections.abc import Iterator
from typing import Any, NamedTuple

import yaml

from acterm.errors import InputError, shown
from acterm.scenario.punctuation import tidy
from acterm.scenario.sections import Path, Problem

MOST_VALUES = 20_000
DEEPEST = 12
_TOO_DEEP = f"is nested more than {DEEPEST} deep. Flatten it: a scenario needs 6 levels at most."

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)


class Tree(NamedTuple):
    data: Any
    lines: dict[Path, int]
    problems: list[tuple[int, Problem]]


class _Node(NamedTuple):
    """`content` is text, a list of nodes, or a list of (key, value) nodes."""

    content: Any
    line: int
    size: int = 1
    is_mapping: bool = False
    is_flow: bool = False


def key_name(key: object) -> str:
    """A key in the format's spelling: lower case, with underscores for spaces and hyphens."""
    text = unicodedata.normalize("NFKC", str(key)).strip()
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", "_", text).casefold()
    return ".".join(re.sub(r"[\s_–—-]+", "_", part.strip()) for part in text.split("."))


def parse(text: str, source: str) -> Tree:
    """Raises InputError for text that is not YAML or is past the limits."""
    faults = []
    for tab_width in (4, 2, 8) if "\t" in text else (4,):
        clean = tidy(text, tab_width)
        try:
            root = _Composer(clean, source).document()
        except yaml.YAMLError as fault:
            faults.append(_syntax_problem(fault, clean, source))
        else:
            tree = Tree(None, {}, [])
            return tree._replace(data=_plain(root, (), tree))
    raise InputError(faults[0])


def _syntax_problem(fault: yaml.YAMLError, text: str, source: str) -> str:
    if isinstance(fault, yaml.reader.ReaderError):
        line = text.count("\n", 0, max(0, text.find(chr(int(fault.character))))) + 1
        return f"{source}:{line}: holds a control character. Delete it, and save the file as plain text (UTF-8)."
    problem, context = str(getattr(fault, "problem", "")), str(getattr(fault, "context", ""))
    unclosed = "flow" in context or "quoted" in context or "simple key" in context
    mark = getattr(fault, "context_mark" if unclosed else "problem_mark", None)
    lines = text.split("\n")
    line = min(mark.line if mark else 0, len(lines) - 1)
    if "nesting" in problem:
        return f"{source}:{line + 1}: {_TOO_DEEP}"
    if "simple key" in context:
        mend = "Write each line as `key: value`."
    elif unclosed:
        mend = "Close every bracket and quote, and put a name that holds any in quotes."
    else:
        mend = "Indent it like its neighbours, check the line above for its colon, and quote text with : # [ { * or @."
    return f"{source}:{line + 1}: `{shown(lines[line].strip())}` is not valid YAML ({problem}). {mend}"


class _Composer:
    def __init__(self, text: str, source: str) -> None:
        self.events: Iterator[Any] = yaml.parse(text, Loader=_LOADER)
        self.source = source
        self.anchors: dict[str, _Node] = {}

    def document(self) -> _Node:
        root = None
        for event in self.events:
            if isinstance(event, yaml.NodeEvent):
                node = self.node(event, 0)
                if root is not None and node.content:
                    raise self.refusal(node.line, "starts a second document. Keep one scenario in a file.")
                root = node if node.content else root
        return root or _Node("", 1)

    def refusal(self, line: int, problem: str) -> InputError:
        return InputError(f"{self.source}:{line}: {problem}")

    def node(self, event: Any, depth: int) -> _Node:
        line = event.start_mark.line + 1
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise self.refusal(line, f"*{event.anchor} has no finished &{event.anchor} above it. Define it first.")
            return self.anchors[event.anchor]
        if event.tag and not re.fullmatch(r"tag:yaml.org,2002:(str|int|float|map|seq)", event.tag):
            raise self.refusal(line, f"{shown(event.tag)} is a YAML tag. Remove it, or put the text in quotes.")
        node = _Node(event.value, line) if isinstance(event, yaml.ScalarEvent) else self.collection(event, line, depth)
        if event.anchor:
            self.anchors[event.anchor] = node
        return node

    def collection(self, start: Any, line: int, depth: int) -> _Node:
        if depth > DEEPEST:
            raise self.refusal(line, _TOO_DEEP)
        children, size = [], 1
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            children.append(self.node(event, depth + 1))
            size += children[-1].size
            if size > MOST_VALUES:
                raise self.refusal(line, f"holds more than {MOST_VALUES:,} values, aliases expanded. Make it smaller.")
        if isinstance(start, yaml.SequenceStartEvent):
            return _Node(children, line, size)
        return _Node(list(zip(children[::2], children[1::2], strict=True)), line, size, True, bool(start.flow_style))


def _plain(node: _Node, path: Path, tree: Tree) -> Any:
    if isinstance(node.content, str):
        return node.content
    if not node.is_mapping:
        return [_plain(item, path, tree) for item in node.content]
    result: dict[str, Any] = {}
    inherited: list[_Node] = []
    last = None
    for key, value in node.content:
        if not isinstance(key.content, str):
            tree.problems.append(
                (key.line, (path, "has a list or section where a key belongs. Put the key in quotes."))
            )
        elif key.content == "<<":
            inherited += value.content if isinstance(value.content, list) and not value.is_mapping else [value]
        elif (
            node.is_flow
            and value.content == ""
            and key.content[:1].isdigit()
            and isinstance(result.get(last or ""), str)
        ):
            assert last is not None
            whole = f"{result[last]},{key.content}"
            problem = (
                f"{shown(whole)} is split in two by its comma, because it is inside {{...}}. "
                "Use a decimal point and no thousands separator, or put the value in quotes."
            )
            tree.problems.append((key.line, ((*path, last), problem)))
        else:
            last = key.content if path == ("cases",) else key_name(key.content)
            if last in result:
                first = tree.lines[(*path, last)]
                tree.problems.append((key.line, ((*path, last), f"is given twice, first on line {first}. Keep one.")))
                continue
            tree.lines[(*path, last)] = key.line
            result[last] = _plain(value, (*path, last), tree)
    for parent in inherited:
        _merge(parent, result, path, tree)
    return result


def _merge(parent: _Node, result: dict[str, Any], path: Path, tree: Tree) -> None:
    """YAML's merge key: the parent's entries, where the section has none of its own."""
    if not parent.is_mapping:
        tree.problems.append((parent.line, (path, "merges something that is not a section. Write `<<: *anchor`.")))
        return
    borrowed = Tree(None, {}, tree.problems)
    for key, value in _plain(parent, path, borrowed).items():
        result.setdefault(key, value)
    for place, line in borrowed.lines.items():
        tree.lines.setdefault(place, line)
