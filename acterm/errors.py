"""The one error that users are meant to see, and how their own words go into any message."""

from collections.abc import Sequence

_MOST_SHOWN = 50
_HARMLESS = "\u00a0\u3000\u200c\u200d"  # Wide and hard spaces, and the joiners of emoji and of Persian script.


class InputError(ValueError):
    """Something the user can mend. Each of `problems` gives a place, a cause and a mend."""

    def __init__(self, *problems: str) -> None:
        self.problems = tuple(printable(problem) for problem in problems)
        lines = list(self.problems[:_MOST_SHOWN])
        if len(problems) > _MOST_SHOWN:
            lines.append(f"... and {len(problems) - _MOST_SHOWN:,} more.")
        super().__init__("\n".join(lines))


class Question(InputError):
    """Input that can be read in more than one way. `options`, added to the command, give one answer."""

    def __init__(self, *problems: str, options: str = "") -> None:
        super().__init__(*problems)
        self.options = options


def quoted(text: object) -> str:
    """One argument, as it is typed in any shell."""
    plain = printable(str(text))
    return f"'{plain}'" if '"' in plain else f'"{plain}"'


def printable(text: str) -> str:
    """Spell out control characters, so that echoed input cannot act on a terminal or break a file."""
    return "".join(char if char.isprintable() or char in _HARMLESS else ascii(char)[1:-1] for char in text)


def shown(value: object) -> str:
    """A user's value, short enough to quote in a message."""
    text = "a section" if isinstance(value, dict) else "a list" if isinstance(value, list | tuple) else str(value)
    return printable(text if len(text) <= 60 else text[:57] + "...") or '""'


def listed(items: Sequence[str], last: str = "and") -> str:
    return f"{', '.join(items[:-1])} {last} {items[-1]}" if len(items) > 1 else "".join(items)
