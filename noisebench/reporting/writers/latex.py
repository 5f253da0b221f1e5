"""A report as a LaTeX document, with booktabs tables that can be copied into a paper."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate

from noisebench.reporting.document import Block, Heading, Paragraph, Table, code_lines
from noisebench.reporting.writers.latex_text import escaped, stand_in

_PREAMBLE = r"""\documentclass{article}
\usepackage[T1]{fontenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage[a4paper,margin=15mm,includefoot]{geometry}
\usepackage{array,booktabs,graphicx,longtable}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\setlength{\tabcolsep}{3.5pt}
\setlength{\LTleft}{0pt}
\setlength{\LTpre}{0pt}
\raggedright"""

_SECTIONS = {1: "section", 2: "subsection", 3: "subsubsection"}
# Widths: of the text on a page, of a character, between columns, and the least for wrapped names.
_PAGE_MM, _CHARACTER_MM, _PADDING_MM, _NAME_MM = 180, 1.6, 2.5, 38
_COLUMNS_ON_A_PAGE, _ROWS_ON_A_PAGE = 25, 55


def as_latex(blocks: Iterable[Block]) -> str:
    """The blocks as a complete LaTeX document."""
    body = "\n\n".join(map(_block, blocks))
    lines = [_PREAMBLE]
    # pdfLaTeX stops at a character it has no glyph for; the Unicode engines need no help.
    foreign = sorted({c for c in body if ord(c) > 0xFF})
    if foreign:
        lines.append(r"\ifdefined\DeclareUnicodeCharacter")
        lines += [rf"\DeclareUnicodeCharacter{{{ord(c):04X}}}{{{stand_in(c)}}}" for c in foreign]
        lines.append(r"\fi")
    return "\n".join([*lines, r"\begin{document}", "", body, "", r"\end{document}", ""])


def as_latex_fragment(tables: Iterable[Table]) -> str:
    """Tables as floats that a paper can input, whatever its engine and its encoding."""
    body = "\n\n".join(_tables(table, placement="") for table in tables)
    body = "".join(
        stand_in(character) if ord(character) > 0xFF else character for character in body
    )
    return f"% Needs \\usepackage{{array,booktabs,graphicx,longtable}}.\n{body}\n"


def _block(block: Block) -> str:
    if isinstance(block, Heading):
        return rf"\{_SECTIONS[block.depth]}*{{{escaped(block.text)}}}"
    if isinstance(block, Paragraph):
        if block.role == "code":
            lines = (_spaces_kept(escaped(line)) for line in code_lines(block.text))
            return r"{\footnotesize\ttfamily\frenchspacing " + "\\\\\n".join(lines) + r"\par}"
        text = escaped(block.text)
        if block.role == "note":
            return rf"{{\footnotesize {text}\par}}"
        return rf"\textbf{{Warning.}} {text}" if block.role == "warning" else text
    if block.spans:
        # Floats would drift out of their section, and LaTeX can hold back only so many.
        return _tables(block, placement="[!htbp]") + "\n\\clearpage" * (len(block.rows) > 15)
    caption = [_block(Paragraph(block.caption, "note"))] if block.caption else []
    return "\n\n".join([*caption, _plain_table(block)])


def _spaces_kept(line: str) -> str:
    """A line of code in which every space counts. It may still break at a single one."""
    return r"\mbox{}" + re.sub(r"^ +| {2,}", lambda spaces: "~" * len(spaces[0]), line)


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


def _plain_table(table: Table) -> str:
    """A table that stands in the text."""
    layout, wraps = _layout(table)
    # Only a longtable breaks across pages, but it takes two passes and cannot go in a float.
    long = len(table.rows) > (20 if wraps else _ROWS_ON_A_PAGE)
    kind = "longtable" if long else "tabular"
    lines = [rf"{{\footnotesize\begin{{{kind}}}{{{layout}}}", *_head(table), *[r"\endhead"] * long]
    return "\n".join([*lines, *_body(table), rf"\end{{{kind}}}\par}}"])


def _tables(table: Table, placement: str) -> str:
    """A table as one or more floats, each with a caption and a label.

    Too many methods or rows for a page go on in further floats. One that is still wider than the
    text is scaled down.
    """
    ends = [*accumulate(count for _, count in table.spans)]
    ends = ends or [1, len(table.columns)]
    across = math.ceil(len(table.columns) / _COLUMNS_ON_A_PAGE)
    starts = ends[: -1 : math.ceil((len(ends) - 1) / across)]
    parts = [
        table.only([*range(ends[0]), *range(start, stop)])
        for start, stop in zip(starts, [*starts[1:], ends[-1]], strict=True)
    ]
    pages = [
        Table(part.columns, part.rows[top : top + _ROWS_ON_A_PAGE])
        for part in parts
        for top in range(0, len(part.rows), _ROWS_ON_A_PAGE)
    ]
    floats = []
    for number, page in enumerate(pages, 1):
        first_sentence = table.caption.partition(". ")[0]
        caption = table.caption if number == 1 else f"{first_sentence or table.name}, continued."
        label = table.name if number == 1 else f"{table.name}:{number}"
        layout = "".join("r" if column.numeric else "l" for column in page.columns)
        lines = [
            rf"\begin{{table}}{placement}",
            rf"\caption{{{escaped(caption)}}}\label{{tab:{label}}}",
            r"\smallskip\centering\footnotesize",
            r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            rf"\begin{{tabular}}{{{layout}}}",
        ]
        floats.append(
            "\n".join([*lines, *_head(page), *_body(page), r"\end{tabular}}", r"\end{table}"])
        )
    return "\n\n".join(floats)


def _head(table: Table) -> Iterator[str]:
    """The lines of a table's headings: the methods' labels if it has any, and the titles."""
    yield r"\toprule"
    labels, rules, start = [], [], 1
    for label, count in table.spans:
        # A label breaks before its parameters and between them, so as not to widen its columns.
        lines = [escaped(part) for part in re.split(r" ?(?=\()|(?<=,) ", label or "") if part]
        text = r" \\ ".join(lines)
        if lines[1:]:
            text = rf"\begin{{tabular}}[b]{{@{{}}c@{{}}}}{text}\end{{tabular}}"
        labels.append(rf"\multicolumn{{{count}}}{{c}}{{{text}}}")
        if label is not None:
            rules.append(rf"\cmidrule(lr){{{start}-{start + count - 1}}}")
        start += count
    if labels:
        yield from (_line(labels), " ".join(rules))
    yield _line([escaped(column.title) for column in table.columns])
    yield r"\midrule"


def _body(table: Table) -> Iterator[str]:
    for row in table.rows:
        if row.opens_group and row is not table.rows[0]:
            yield r"\midrule" if row.summarises else r"\addlinespace"
        texts = [
            re.sub(r"^-(?=\d)", "$-$", escaped(text)) if column.numeric else escaped(text)
            for text, column in zip(row.cells, table.columns, strict=True)
        ]
        yield _line([rf"\textbf{{{t}}}" if row.is_bold(i) else t for i, t in enumerate(texts)])
    yield r"\bottomrule"


def _line(cells: Sequence[str]) -> str:
    return " & ".join(cells) + r" \\"
