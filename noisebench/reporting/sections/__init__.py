"""The parts of a report, as blocks of plain text that any format can write."""
