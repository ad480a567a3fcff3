"""Writing a table as LaTeX that pdflatex compiles as it stands.

A plain table is a `tabular` for the author's own float, or a `longtable`. It is set in small
type, and the columns that do not fit continue below. A table with groups of columns outgrows a page
in both directions, so it comes as a series of complete floats.
"""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise

from mcpls.report.grid import AT_LEAST, PROOF, Cell, Column, Table, spans

_SYMBOLS = {
    **{symbol: "\\" + symbol for symbol in "&%$#_{}"},
    **{symbol: "{" + symbol + "}" for symbol in "[]*`"},  # [ and * would extend a preceding \\
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    AT_LEAST: r"$\geq$",
}
_GREEK = r"GREEK SMALL LETTER (?!OMICRON)(\w+)"  # LaTeX has no command for an omicron
# pdflatex takes these letters as they are, and has a command for each of these combining accents.
_PLAIN_LETTERS = "\u00df\u00c6\u00e6\u00d8\u00f8\u0141\u0142\u0152\u0153"
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))

# These widths leave a margin for errors of estimate, in the class `article`.
_COLUMN_POINTS = 215  # of one column of two
_TEXT_POINTS = 335  # of a page with one column, which a `longtable` needs
_LINES_ON_A_PAGE = 55
_HEAD_LINES = 3  # the height of the headings and the rules

# A float is set in 8-point type, and shrunk if it is wider than the text. The class `article` has
# only 345 by 550 points, in which a float of these measures keeps type of about 6.5 points.
_ROWS_IN_A_FLOAT = 34
_FLOAT_POINTS = 440
_CHARACTER_POINTS = 4.3  # the width of an average character
_NARROW_CHARACTERS = " .,()_-fijlrst"  # these take about two thirds of that
_BROAD_CHARACTERS = "mw%=<>" + AT_LEAST  # these and capitals take about half as much again
_COLUMN_GAP_POINTS = 6
_SET_GAP = rf"\setlength{{\tabcolsep}}{{{_COLUMN_GAP_POINTS / 2:g}pt}}"
_MOST_WAITING_FLOATS = 16  # LaTeX stops with an error if too many wait for their page


def to_latex(table: Table, notes: list[str]) -> str:
    """Return the table, after comments with its title, the notes and the packages that it needs."""
    table = table.for_people()
    if table.has_groups:
        packages, body = "booktabs,graphicx", _floats(table)
    else:
        environment, body = _plain_table(table)
        packages = "booktabs" if environment == "tabular" else "booktabs,longtable"
    comments = [table.title, *notes, f"Needs \\usepackage{{{packages}}}"]
    lines = ["% " + " ".join(comment.split()) for comment in comments]
    return "\n".join(lines + body) + "\n"


@cache
def _character(character: str) -> str:
    """Return LaTeX for one character.

    pdflatex stops at a character that its fonts lack, so such a one is written like [U+56FE].
    """
    if character in _SYMBOLS:
        return _SYMBOLS[character]
    if not character.isprintable():
        return " "
    if character.isascii() or character in _PLAIN_LETTERS:
        return character
    decomposed = unicodedata.normalize("NFD", character)
    letter, accent = decomposed[0], decomposed[1:]
    if letter.isascii() and letter.isalpha() and accent in _ACCENTS:
        return f"\\{_ACCENTS[accent]}{{{letter}}}"
    greek = re.fullmatch(_GREEK, unicodedata.name(character, ""))
    if greek and "\u03b1" <= character <= "\u03c9":
        name = greek[1].lower().replace("lamda", "lambda")  # Unicode spells it without the b
        return f"$\\{name}$"
    return f"{{[}}U+{ord(character):04X}{{]}}"


def _escaped(text: str) -> str:
    """Return LaTeX for a text. Hyphens do not merge into a dash, and the unit "us" gets its mu."""
    text = re.sub("-(?=-)", "-{}", "".join(map(_character, text)))
    return re.sub(r"(?<=\d )us\b", r"$\\mu$s", text)


def _prose(text: str) -> str:
    """Return LaTeX for a heading or a sentence, in which R_P and R_T are set as formulas."""
    return re.sub(r"R\\_([PT])", r"$R_\1$", _escaped(text))


def _marked(text: str, cell: Cell) -> str:
    if cell.is_bold:
        text = f"\\textbf{{{text}}}"
    # The mark takes no room, so that the digits of a column stay aligned.
    return text + f"\\rlap{{$^{PROOF}$}}" if cell.is_proved else text


def _line(cells: Sequence[str]) -> str:
    return " & ".join(cells) + r" \\"


def _alignment(columns: Sequence[Column]) -> str:
    return "".join("l" if column.is_text else "r" for column in columns)


def _column_points(table: Table) -> list[float]:
    """Estimate the width of each column in 8-point type, with its gap."""
    widths = []
    for column, cells in zip(table.columns, table.written_columns(str), strict=True):
        name, _ = _name_and_unit(column)
        widths.append(max(map(_points, {name, *cells})) + _COLUMN_GAP_POINTS)
    return widths


def _points(text: str) -> float:
    """Estimate the width of a text in 8-point type."""
    narrow = sum(character in _NARROW_CHARACTERS for character in text)
    broad = sum(character.isupper() or character in _BROAD_CHARACTERS for character in text)
    return _CHARACTER_POINTS * (len(text) - narrow / 3 + broad / 2)


def _plain_table(table: Table) -> tuple[str, list[str]]:
    """Return the environment and the lines of a table without groups of columns."""
    rows = table.written_rows(cache(_escaped), _marked)
    points = _column_points(table)
    legend = " ".join([f"{table.title}.", *table.full_legend()])
    for size, room in [(8, _COLUMN_POINTS), (6, _COLUMN_POINTS), (8, _TEXT_POINTS)]:
        start = rf"{{\fontsize{{{size}}}{{{size * 1.19:.1f}}}\selectfont{_SET_GAP}%"
        # Small type is drawn wider than its size suggests.
        blocks = _plain_blocks(table, points, room * (8 / size) ** 0.4)
        height = len(blocks) * (_HEAD_LINES + len(rows)) + math.ceil(_points(legend) / room)
        if height * size <= _LINES_ON_A_PAGE * 8:
            # An outer tabular makes one box of the blocks and the legend.
            lines = [start, r"\begin{tabular}{@{}l@{}}"]
            for block in blocks:
                lines += [*_tabular("tabular", table.columns, rows, block), r"\\ \addlinespace"]
            paragraph = rf"\parbox{{{room}pt}}{{\raggedright {_prose(legend)}}}"
            return "tabular", [*lines, paragraph, r"\end{tabular}}"]
    lines = [line for block in blocks for line in _tabular("longtable", table.columns, rows, block)]
    return "longtable", [start, *lines, rf"\noindent {_prose(legend)}\par}}"]


def _plain_blocks(table: Table, points: list[float], room: float) -> list[list[int]]:
    """Return the indices of the columns in each block, given the columns' widths in `points`.

    Each block fits in `room`, and repeats the columns that name a row.
    """
    leading = table.section_columns + table.naming_columns
    naming = [i for i in range(leading) if table.columns[i].is_text]
    blocks = [list(range(leading))]
    for i in range(leading, len(points)):
        if sum(points[j] for j in [*blocks[-1], i]) > room and blocks[-1] != naming:
            blocks.append(list(naming))
        blocks[-1].append(i)
    return blocks


def _tabular(
    environment: str, columns: list[Column], rows: Iterable[Sequence[str]], block: list[int]
) -> list[str]:
    """Return the lines of a `tabular` or `longtable` with the columns of one `block`."""
    return [
        f"\\begin{{{environment}}}{{{_alignment([columns[i] for i in block])}}}",
        r"\toprule",
        _line([_prose(columns[i].heading) for i in block]),
        r"\midrule" if environment == "tabular" else r"\midrule \endhead",
        *(_line([row[i] for i in block]) for row in rows),
        r"\bottomrule",
        f"\\end{{{environment}}}",
    ]


def _floats(table: Table) -> list[str]:
    """Return the lines of a series of floats that each fit a page, and share one table number."""
    rows = table.written_rows(cache(_escaped), _marked)
    graph_count = len(rows) - table.summary_rows
    pages = _even_parts(graph_count, math.ceil(graph_count / _ROWS_IN_A_FLOAT) or 1)
    pieces = [(block, page) for block in _float_blocks(table) for page in pages]
    legend = " ".join(map(_prose, replace(table, setting="").full_legend()))
    label = re.sub(r"[^A-Za-z0-9]+", "-", table.name)
    lines = []
    for number, (block, page) in enumerate(pieces, 1):
        body = [_line([rows[i][j] for j in block]) for i in page]
        if page is pages[-1] and table.summary_rows:
            body += [r"\midrule", *(_line([row[j] for j in block]) for row in rows[graph_count:])]
        part = f" (part {number} of {len(pieces)})" if len(pieces) > 1 else ""
        title = f"{_prose(table.title)}{part}."
        caption = f"{{{title} {_prose(table.setting)}}}"
        if number == 1:
            caption = rf"\caption[{{{title}}}]{caption}\label{{tab:{label}}}"
        else:
            caption = rf"\addtocounter{{table}}{{-1}}\caption[]{caption}"
        lines += _float([table.columns[j] for j in block], body, caption, legend)
        if number % _MOST_WAITING_FLOATS == 0:
            lines.append(r"\clearpage")
    return lines


def _float(columns: list[Column], body: list[str], caption: str, legend: str) -> list[str]:
    """Return the lines of one float. `body`, `caption` and `legend` are LaTeX already."""
    groups = []
    rules = []
    for group, members in spans(columns):
        if group:
            groups.append(f"\\multicolumn{{{len(members)}}}{{c}}{{{_escaped(group)}}}")
            rules.append(f"\\cmidrule(lr){{{members[0] + 1}-{members[-1] + 1}}}")
        else:
            groups.append("")
    names, units = zip(*map(_name_and_unit, columns), strict=True)
    return [
        r"\begin{table*}[tp]",
        r"\centering",
        caption,
        r"\smallskip\fontsize{8}{8.8}\selectfont\renewcommand{\arraystretch}{1}",
        _SET_GAP,
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        f"\\begin{{tabular}}{{{_alignment(columns)}}}",
        r"\toprule",
        _line(groups),
        " ".join(rules),
        _line([_prose(name) for name in names]),
        _line([_prose(unit) for unit in units]),
        r"\midrule",
        *body,
        r"\bottomrule",
        r"\end{tabular}}",
        r"\par\smallskip",
        f"\\parbox{{\\linewidth}}{{\\fontsize{{7}}{{8}}\\selectfont {legend}}}",
        r"\end{table*}",
    ]


def _name_and_unit(column: Column) -> tuple[str, str]:
    """Split a heading such as "to best (s)", whose unit gets a line of its own to save width."""
    name, opening, unit = column.heading.partition(" (")
    return name, opening.strip() + unit


def _even_parts(count: int, parts: int) -> list[range]:
    """Cut range(count) into `parts` ranges, whose lengths differ by at most 1."""
    cuts = [math.ceil(count * i / parts) for i in range(parts + 1)]
    return [range(start, end) for start, end in pairwise(cuts)]


def _float_blocks(table: Table) -> list[list[int]]:
    """Return the columns of each float: the rows' names, and as many whole groups as fit."""
    points = _column_points(table)
    naming = list(range(table.naming_columns))
    room = _FLOAT_POINTS - sum(points[i] for i in naming)
    blocks = [list(naming)]
    left = room
    for group, members in spans(table.columns)[len(naming) :]:
        needed = max(sum(points[i] for i in members), _points(group))
        has_a_group = bool(table.columns[blocks[-1][-1]].group)
        if needed > left and has_a_group:
            blocks.append(list(naming))
            left = room
        blocks[-1] += members
        left -= needed
    return blocks
