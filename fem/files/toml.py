"""TOML as people type it. A typing error with only one meaning is read as meant; others are shown with their line."""

import re
import tomllib
from typing import Any

from fem.errors import InputError

_TOKEN = re.compile(
    r"""(?P<kept>\#.*|\"{3}(?:[^\\]|\\[\s\S])*?(?:\"{3,5}|\Z)|'{3}[\s\S]*?(?:'{3,5}|\Z)|'[^'\n]*'?)
    |(?P<quoted>"(?:[^"\\\n]|\\.)*"?)
    |(?P<word>[\w-]+)(?=(?P<after_key>[ \t\u3000]*[=.\]\uff1d])?)
    |[^\x00-\x7f]""",
    re.VERBOSE,
)
_ESCAPE = re.compile(r'\\(?:[btnfr"\\]|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8})')
_NARROW = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {0x3000: 32, 0xA0: 32, 0x2212: 45, 0x200B: None}
_FIXES = {
    "[\u2018\u2019\u201c\u201d\u201e]": 'use straight quotes, as in "clay"',
    r"=\s*[+-]?[0-9]+,[0-9]+\s*(#|$)": "write numbers with a decimal point and no commas, as in 1234.5",
    r"=\s*[+-]?(\.[0-9]|[0-9]+\.(?![0-9]))": "put a digit on both sides of the point, as in 0.5 or 5.0",
    r"=\s*[+-]?[0-9.]+([eE][+-]?[0-9]+)?+\s*[^\s0-9#,.}\]]": "write only the number, in kN, m, kPa or degrees",
    r"=\s*(True|False|TRUE|FALSE)\b": "write true or false in lower case",
    r"=\s*(?!true|false)[^\W\d]": "put text in quotes",
}


def parse_toml(text: str) -> dict[str, Any]:
    """The keys of a document. Valid TOML means what it always means."""
    try:
        try:
            return tomllib.loads(text)
        except tomllib.TOMLDecodeError:
            return tomllib.loads(_TOKEN.sub(_as_meant, text))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"is not valid TOML: {error}{_advice(text, str(error))}") from None
    except (ValueError, RecursionError):
        raise InputError("has a number far too long, or brackets nested far too deep; fix it") from None


def _as_meant(token: re.Match[str]) -> str:
    text = token[0]
    if token["kept"]:
        return text
    if token["quoted"]:
        is_windows_path = "\\" in _ESCAPE.sub("", text)
        if not is_windows_path:
            return text
        server = 3 if re.match(r'"\\\\[^\\]', text) else 0  # the two backslashes before a server are both meant
        return text[:server].replace("\\", "\\\\") + re.sub(r'\\\\|\\(?!")', r"\\\\", text[server:])
    narrow = text.translate(_NARROW)  # a Japanese keyboard types full-width spaces, digits and signs
    return f'"{text}"' if token["after_key"] is not None and not narrow.isascii() else narrow


def _advice(text: str, finding: str) -> str:
    place = re.search(r"at line ([0-9]+)", finding)
    lines = text.rstrip().split("\n")
    line = lines[min(int(place[1]), len(lines)) - 1 if place else -1].strip()[:200]
    if (heading := re.match(r"\[\[?([\w.]+)\]", line)) and _has_both_headings(text, heading[1]):
        fix = f"write every heading of this list as [[{heading[1]}]]"
    elif "overwrite" in finding or "twice" in finding:
        fix = "give each key and table only once"
    else:
        fix = next((fix for sign, fix in _FIXES.items() if re.search(sign, line)), "fix it, or the line before")
    return f", in {line!r}; {fix}"


def _has_both_headings(text: str, name: str) -> bool:
    return all(re.search(rf"^[ \t]*{re.escape(form)}", text, re.MULTILINE) for form in (f"[{name}]", f"[[{name}]]"))


def parse_value(text: str) -> Any:
    """A TOML value, or else a bare word."""
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        return text.strip()
