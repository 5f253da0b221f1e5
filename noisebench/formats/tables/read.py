"""Tables as people save them: cities, a square matrix or an edge list."""

from noisebench.errors import InputError
from noisebench.formats.source import Source
from noisebench.formats.tables import edges, matrix, points
from noisebench.formats.tables.detect import find
from noisebench.formats.tables.sheet import Sheet
from noisebench.problems import Instance


def read_table(text: str, source: Source) -> Instance:
    """The instance in a table. Headings decide what it is; without them, its shape does."""
    sheet = find(text, source)
    matrix.promote_numeric_header(sheet)
    if matrix.is_labelled(sheet) or matrix.is_plainly_square(sheet):
        return matrix.read(sheet)
    if cities := points.read_headed(sheet):
        return cities
    if columns := edges.headed_columns(sheet):
        return edges.read(sheet, columns)
    if matrix.is_square(sheet):
        return matrix.read(sheet)
    sheet.pad_rows(sheet.width)
    if edges.looks_like_edges(sheet):
        return edges.read(sheet, [0, 1, 2])
    if cities := points.read_bare(sheet):
        return cities
    raise _unclear(sheet)


def _unclear(sheet: Sheet) -> InputError:
    """The error for a table that is neither cities, nor a square matrix, nor edges."""
    rows, columns = len(sheet.body), sum(sheet.numeric)
    shape = f"the table has {rows} rows and {columns} columns of numbers"
    advice = "a header that names x and y, latitude and longitude, or from, to and weight"
    if columns > max(3, rows):
        cause = f"{shape}, so a matrix ends early; any other table needs {advice}"
        return InputError(cause, line=sheet.body[-1].line)
    line = (sheet.header or sheet.body[0]).line
    return InputError(f"{shape}; unless it is square, it needs {advice}", line=line)
