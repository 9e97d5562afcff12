"""Encodings, tables, TOML and safe writing. They know nothing of mechanisms.

| Modules | Hold |
|---|---|
| `disk`, `drafts`, `inputs`, `chunks` | reading and writing files safely |
| `toml`, `validation_errors`, `robot_formats` | a design's text, and what is wrong with a file |
| `tables`, `sheet` | reading and writing a table of numbers, and its columns |
| `table_layout`, `table_parser`, `workbooks` | from text or a workbook to rows |
| `headings`, `unit_rows`, `numerals`, `timestamps` | what the cells mean |
"""
