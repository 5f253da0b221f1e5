"""The formats in which a report or a study is written."""
