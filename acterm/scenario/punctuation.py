"""From what Notepad, Word or an input method wrote to text that YAML accepts. Line numbers stay as they were."""

import json
import re

_SPACES = "\u00a0\u1680\u202f\u205f\u0085\u2028\u2029\f\v" + "".join(map(chr, range(0x2000, 0x200B)))
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2060\u00ad\x1a"
_KEY = r"[A-Za-z][\w .-]{0,60}"
_ESCAPES = r"(?i)\\\\|\\ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2}"


def tidy(text: str, tab_width: int) -> str:
    """Replace what word processors and input methods put in place of YAML's punctuation."""
    if _is_json(text.removeprefix("\ufeff")):
        text = text.removeprefix("\ufeff").replace("\t", " ")
    else:
        text = text.translate(dict.fromkeys(map(ord, _SPACES), " ") | dict.fromkeys(map(ord, _INVISIBLE), ""))
        text = "\n".join(_tidy_line(line, tab_width) for line in re.split(r"\r*\n|\r", text))
    return re.sub(_ESCAPES, _one_escape, text) if text.lstrip().startswith("{") else text


def _is_json(text: str) -> bool:
    """Then a program wrote it, and there is nothing to tidy."""
    try:
        return isinstance(json.loads(text), dict)
    except (ValueError, RecursionError):
        return False


def _one_escape(match: re.Match[str]) -> str:
    """JSON spells an emoji as a pair of escapes, and YAML as one."""
    character = json.loads(f'"{match[0]}"')
    return match[0] if character == "\\" else f"\\U{ord(character):08X}"


def _tidy_line(line: str, tab_width: int) -> str:
    body = line.lstrip(" \t\u3000")
    indent = line[: len(line) - len(body)].replace("\u3000", "  ").expandtabs(tab_width)
    body = body.replace("\t", " ").replace("\u3000", " ")
    if body.startswith(("#", "＃", "```")):
        return ""
    if not body.isascii():
        body = re.sub(r"^([^:\"'“‘#]{1,200}?)：(?![^#{]{0,200}: )", r"\1: ", body)
        body = re.sub(r"(^|[:,\[{-] {0,40})[“„”]([^“”„\"\\]{0,400})[”“](?= *($|[:,\]}#]))", r'\1"\2"', body)
        body = re.sub(r"(^|[:,\[{-] {0,40})[‘‚’]([^‘’‚']{0,400})[’‘](?= *($|[:,\]}#]))", r"\1'\2'", body)
    body = re.sub(r"^([A-Za-z_]{1,40}):(?=[^\s:])(?![^#{]{0,200}: )", r"\1: ", body)
    flow = re.match(r"([^#]{0,200}?: {1,80}(?:&\S{1,80} )?)([{\[｛［].*)", body)
    if flow and not re.match(r"(?i)name *:", body):
        inside = re.sub(r"，(?=\s*[A-Za-z]|\d+\+)", ", ", flow[2]).translate(str.maketrans("｛｝［］", "{}[]"))
        body = flow[1] + re.sub(rf"([{{,] *{_KEY})(?:：|:(?=\S))", r"\1: ", inside)
    return indent + body
