"""Tables as people save them: cities, a square matrix or an edge list."""

from noisebench.errors import InputError
from noisebench.formats.source import Source
from noisebench.formats.tables import edges as table_edges
from noisebench.formats.tables import matrix as table_matrix
from noisebench.formats.tables import points as table_points
from noisebench.formats.tables.detect import find
from noisebench.formats.tables.sheet import Sheet
from noisebench.problems import Instance


def read(text: str, source: Source) -> Instance:
    """The instance in a table. Headings decide what it is; without them, its shape does."""
    sheet = find(text, source)
    table_matrix.lift_numeric_header(sheet)
    if table_matrix.is_labelled(sheet) or table_matrix.is_plainly_square(sheet):
        return table_matrix.read(sheet)
    if cities := table_points.read_headed(sheet):
        return cities
    if columns := table_edges.headed_columns(sheet):
        return table_edges.read(sheet, columns)
    if table_matrix.is_square(sheet):
        return table_matrix.read(sheet)
    sheet.even_out(sheet.width)
    if table_edges.looks_like_edges(sheet):
        return table_edges.read(sheet, [0, 1, 2])
    if cities := table_points.read_bare(sheet):
        return cities
    raise _unclear(sheet)


def _unclear(sheet: Sheet) -> InputError:
    rows, columns = len(sheet.body), sum(sheet.numeric)
    shape = f"the table has {rows} rows and {columns} columns of numbers"
    advice = "a header that names x and y, latitude and longitude, or from, to and weight"
    if columns > max(3, rows):
        cause = f"{shape}, so a matrix ends early; any other table needs {advice}"
        return InputError(cause, line=sheet.body[-1].line)
    line = (sheet.header or sheet.body[0]).line
    return InputError(f"{shape}; unless it is square, it needs {advice}", line=line)
