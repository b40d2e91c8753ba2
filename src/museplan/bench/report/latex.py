"""A report in LaTeX: a file for each table, and a document that shows all tables and plots."""

import re
from collections.abc import Iterable
from functools import lru_cache

from museplan.bench.report.table import WRAPPED_WIDTH, Table

_LINE_LETTERS = 118  # So many fit across the document's page.
_GAP_LETTERS = 3
_FLOAT_ROWS = 45  # A longer table must break across pages.
_WRAPPED_COLUMN = r"p{0.3\linewidth}"

_ESCAPES = str.maketrans(
    {
        "&": r"\&",
        "%": r"\%",
        "$": r"\$",
        "#": r"\#",
        "_": r"\_",
        "{": r"\{",
        "}": r"\}",
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        # LaTeX's default font encoding prints other signs for these four.
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': r"\texttt{\char34}",
        # At the start of a row, these two would be read as arguments of the `\\` before it.
        "[": "{[}",
        "*": "{*}",
        # A message may quote a planner's log, with its line ends and colour codes.
        **dict.fromkeys(map(chr, (*range(32), 127)), " "),
    }
)
_DOUBLE_HYPHEN = re.compile(r"-(?=-)")  # Unless they are kept apart, `--search` gets a dash.
_BREAK_AFTER = re.compile(r"[,/(=]")

# pdfLaTeX has these without further fonts: the dash, and the letters of Western Europe.
_BUILT_IN = "–ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿ"

_PREAMBLE = r"""\documentclass{article}
\usepackage[a4paper,margin=15mm,footskip=8mm]{geometry}
\usepackage{booktabs,etoolbox,float,graphicx,iftex,longtable}
\floatplacement{table}{H}
\AtBeginEnvironment{tabular}{\footnotesize}
\AtBeginEnvironment{longtable}{\footnotesize}
\setlength{\parindent}{0pt}
\setlength{\belowcaptionskip}{6pt}
\setlength{\LTcapwidth}{\linewidth}"""


@lru_cache(maxsize=4096)  # Most cells of a long table are repeats.
def escaped(text: str) -> str:
    """Return LaTeX that prints the text."""
    return _DOUBLE_HYPHEN.sub("-{}", text.translate(_ESCAPES))


def as_latex(table: Table) -> str:
    """Return the table, split if it is too wide. It needs booktabs, and longtable if it is long."""
    caption = f"{table.title}. {table.note}".strip()
    lines = []
    for part in table.side_by_side(_LINE_LETTERS, _GAP_LETTERS):
        as_lines = _long_table if len(table.rows) > _FLOAT_ROWS else _floating_table
        lines += as_lines(part, rf"\caption{{{escaped(caption)}}}")
        caption = f"{table.title}, continued."
    return "\n".join(lines) + "\n"


def _floating_table(table: Table, caption: str) -> list[str]:
    return [
        r"\begin{table}",
        r"\centering",
        caption,
        rf"\begin{{tabular}}{{{_alignment(table)}}}",
        *_head(table),
        *_body(table),
        r"\end{tabular}",
        r"\end{table}",
    ]


def _long_table(table: Table, caption: str) -> list[str]:
    return [
        rf"\begin{{longtable}}{{{_alignment(table)}}}",
        rf"{caption} \\",
        *_head(table),
        r"\endfirsthead",
        *_head(table),
        r"\endhead",
        *_body(table),
        r"\end{longtable}",
    ]


def _alignment(table: Table) -> str:
    columns = []
    for width, is_numeric in zip(table.widths, table.numeric_columns, strict=True):
        if width > WRAPPED_WIDTH:
            columns.append(_WRAPPED_COLUMN)
        else:
            columns.append("r" if is_numeric else "l")
    return "".join(columns)


def _head(table: Table) -> list[str]:
    return [r"\toprule", _row(table.header, table), r"\midrule"]


def _body(table: Table) -> list[str]:
    lines = [_row(row, table) for row in table.formatted_rows]
    if table.has_total:
        lines.insert(-1, r"\midrule")
    return [*lines, r"\bottomrule"]


def _row(cells: list[str], table: Table) -> str:
    texts = []
    for cell, width in zip(cells, table.widths, strict=True):
        text = escaped(cell)
        if width > WRAPPED_WIDTH:  # Options and paths have few spaces at which to break.
            text = r"\raggedright " + _BREAK_AFTER.sub(r"\g<0>\\allowbreak{}", text)
        texts.append(text)
    # After \raggedright, `\\` would only end a line of the last cell.
    is_wrapped = table.widths[-1] > WRAPPED_WIDTH
    return " & ".join(texts) + (r" \tabularnewline" if is_wrapped else r" \\")


def document(heading: list[str], tables: dict[str, str], plots: Iterable[str]) -> str:
    """Return a document that takes in the tables' files and the plots' PDFs.

    `tables` has the LaTeX of each table, by its file's name.
    """
    title, *sentences = map(escaped, heading)
    lines = [_PREAMBLE, *_stand_ins([*heading, *tables.values()]), r"\begin{document}"]
    lines.append(rf"\section*{{{title}}}")
    lines += [rf"{sentence}\par" for sentence in sentences]
    lines += [rf"\input{{{name}.tex}}" for name in tables]
    size = r"width=0.9\linewidth,height=0.45\textheight,keepaspectratio"
    for name in plots:
        lines.append(rf"\begin{{center}}\includegraphics[{size}]{{{name}.pdf}}\end{{center}}")
    return "\n".join([*lines, r"\end{document}", ""])


def _stand_ins(texts: list[str]) -> list[str]:
    """Return lines by which pdfLaTeX prints a code for each letter that would stop it."""
    letters = {letter for text in texts if not text.isascii() for letter in set(text)}
    codes = [ord(letter) for letter in letters if not letter.isascii() and letter not in _BUILT_IN]
    lines = [rf"\DeclareUnicodeCharacter{{{code:04X}}}{{[U+{code:04X}]}}" for code in sorted(codes)]
    return [r"\ifPDFTeX", *lines, r"\fi"] if lines else []
