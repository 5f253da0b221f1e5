"""A report as a LaTeX document, with booktabs tables that can be copied into a paper."""

import re
import unicodedata
from collections.abc import Iterable

from noisebench.reporting.document import Block, Heading, Paragraph, Table, printable

_PREAMBLE = r"""\documentclass{article}
\usepackage[T1]{fontenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage[a4paper,margin=15mm,includefoot]{geometry}
\usepackage{array,booktabs,longtable}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\setlength{\tabcolsep}{3.5pt}
\setlength{\LTleft}{0pt}
\setlength{\LTpre}{0pt}
\raggedright"""

_ESCAPES = str.maketrans(
    {character: "\\" + character for character in "#$%&_{}"}
    # A bracket or a star that opens a row would be read as an argument of the \\ before it.
    | {character: "{" + character + "}" for character in "[]*"}
    | {
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': r"\textquotedbl{}",
        "`": r"\textasciigrave{}",
        "±": r"$\pm$",
        "≤": r"$\leq$",
        "≥": r"$\geq$",
        "→": r"$\rightarrow$",
        "…": r"\ldots{}",
        "“": "``",
        "”": "''",
    }
)
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327\u0328",
        "`'^~=u.\"rHvck",
        strict=True,
    )
)
_SECTIONS = {1: "section", 2: "subsection", 3: "subsubsection"}
# Widths: of the text on a page, of a character, between columns, and the least for wrapped names.
_PAGE_MM, _CHARACTER_MM, _PADDING_MM, _NAME_MM = 180, 1.6, 2.5, 38


def as_latex(blocks: Iterable[Block]) -> str:
    """The blocks as a complete LaTeX document."""
    body = "\n\n".join(map(_block, blocks))
    lines = [_PREAMBLE]
    # pdfLaTeX stops at a character it has no glyph for; the Unicode engines need no help.
    foreign = sorted({c for c in body if ord(c) > 0xFF})
    if foreign:
        lines.append(r"\ifdefined\DeclareUnicodeCharacter")
        lines += [rf"\DeclareUnicodeCharacter{{{ord(c):04X}}}{{{_stand_in(c)}}}" for c in foreign]
        lines.append(r"\fi")
    return "\n".join([*lines, r"\begin{document}", "", body, "", r"\end{document}", ""])


def _block(block: Block) -> str:
    if isinstance(block, Heading):
        return rf"\{_SECTIONS[block.depth]}*{{{_escaped(block.text)}}}"
    if isinstance(block, Paragraph):
        text = _escaped(block.text)
        if block.role == "note":
            return rf"{{\footnotesize {text}\par}}"
        return rf"\textbf{{Warning.}} {text}" if block.role == "warning" else text
    return _table(block)


def _layout(table: Table) -> tuple[str, bool]:
    """A table's column specification, and whether one of its columns wraps.

    The widest column of names wraps if the table would not fit on the page.
    """
    texts = zip([c.title for c in table.columns], *(row.cells for row in table.rows), strict=True)
    widths = [_CHARACTER_MM * max(map(len, column)) for column in texts]
    layout = ["r" if column.numeric else "l" for column in table.columns]
    excess = sum(widths) + _PADDING_MM * len(widths) - _PAGE_MM
    widest = max((i for i, side in enumerate(layout) if side == "l"), key=widths.__getitem__)
    wraps = excess > 0 and widths[widest] > _NAME_MM
    if wraps:
        room = max(_NAME_MM, widths[widest] - excess)
        layout[widest] = rf">{{\raggedright\arraybackslash}}p{{{room:.0f}mm}}"
    return "".join(layout), wraps


def _table(table: Table) -> str:
    layout, wraps = _layout(table)
    titles = " & ".join(_escaped(column.title) for column in table.columns)
    # Only a longtable breaks across pages, but it takes two passes and cannot go in a float.
    long = len(table.rows) > (20 if wraps else 55)
    kind = "longtable" if long else "tabular"
    lines = [rf"{{\footnotesize\begin{{{kind}}}{{{layout}}}", r"\toprule", titles + r" \\"]
    lines += [r"\midrule", r"\endhead"] if long else [r"\midrule"]
    for row in table.rows:
        if row.opens_group and row is not table.rows[0]:
            lines.append(r"\addlinespace")
        texts = [
            re.sub(r"^-(?=\d)", "$-$", _escaped(text)) if column.numeric else _escaped(text)
            for text, column in zip(row.cells, table.columns, strict=True)
        ]
        texts = [rf"\textbf{{{text}}}" if row.strong and text else text for text in texts]
        lines.append(" & ".join(texts) + r" \\")
    return "\n".join([*lines, r"\bottomrule", rf"\end{{{kind}}}\par}}"])


def _escaped(text: str) -> str:
    text = unicodedata.normalize("NFC", printable(text))
    # Doubled, these would merge into a dash or a quotation mark.
    return re.sub(r"([-,'])(?=\1)", r"\1\0", text).translate(_ESCAPES).replace("\0", "{}")


def _stand_in(character: str) -> str:
    """LaTeX that pdfLaTeX can set for a character beyond Latin-1: at worst, its code point."""
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return rf"\{_ACCENTS[marks[0]]}{{{letter}}}"
    if "α" <= character <= "ω" and character not in "ος":
        name = unicodedata.name(character).split()[-1].lower().replace("lamda", "lambda")
        return rf"\ensuremath{{\{name}}}"
    known = {
        "ł": r"\l{}",
        "Ł": r"\L{}",
        "œ": r"\oe{}",
        "ı": r"\i{}",
        "–": "--",
        "—": "---",
        "’": "'",
    }
    return known.get(character, f"{{[U+{ord(character):04X}]}}")
