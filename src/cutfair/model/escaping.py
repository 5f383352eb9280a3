"""Keeping a user's text as text in formats that would otherwise read it as markup."""

import html
import unicodedata

_TEX = {
    "\\": r"\textbackslash{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "-": "-{}",  # no dashes from ligatures
    "\N{MULTIPLICATION SIGN}": r"$\times$",
    "≤": r"$\leq$",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "Ø": r"\O{}",
    "æ": r"\ae{}",
    "ł": r"\l{}",
    "Ł": r"\L{}",
    **{special: "\\" + special for special in "#$%&{}"},
    # LaTeX's default text font lacks these, and its typewriter font has them.
    **{missing: rf"\texttt{{\char{ord(missing)}}}" for missing in '_^~"'},
    **{special: "{" + special + "}" for special in "[]`'*"},
}
_TEX_ACCENTS = {
    "\u0300": "`",
    "\u0301": "'",
    "\u0302": "^",
    "\u0303": "~",
    "\u0304": "=",
    "\u0306": "u",
    "\u0307": ".",
    "\u0308": '"',
    "\u030a": "r",
    "\u030b": "H",
    "\u030c": "v",
    "\u0327": "c",
}


def printable(name: object) -> str:
    r"""The name on one line, with each control character spelt out.

    >>> print(printable("a\tb\x00"))
    a\tb\x00
    """
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in str(name))


def for_xml(name: object) -> str:
    return html.escape(printable(name))


def for_dot(name: object) -> str:
    """A quoted string. Graphviz expands both backslash codes and entities in labels."""
    text = printable(name).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
    return f'"{text}"'


def for_tex(name: object) -> str:
    r"""ASCII that any LaTeX typesets; a letter that its fonts lack appears as its code point.

    >>> print(for_tex("é 5% 中"))
    \'{e} 5\% U+4E2D
    """
    return "".join(map(_tex_character, printable(unicodedata.normalize("NFC", str(name)))))


def _tex_character(char: str) -> str:
    if char in _TEX or char.isascii():
        return _TEX.get(char, char)
    letter, *accents = list(unicodedata.normalize("NFD", char))
    if letter.isascii() and letter.isalpha() and len(accents) == 1 and accents[0] in _TEX_ACCENTS:
        return f"\\{_TEX_ACCENTS[accents[0]]}{{{letter}}}"
    return f"U+{ord(char):04X}"


def for_spreadsheet(name: object) -> str:
    """A CSV cell that a spreadsheet shows and does not run.

    >>> for_spreadsheet("=1+1")
    "'=1+1"
    """
    text = printable(name)
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text
