"""Read and check the district files that users bring.

The files follow the data. `sheets` and `workbooks` give grids of cells, `headings` and `headers`
find a table's columns in one, and `rows`, `cells` and `parsed_table` read its values. `choosing`
decides which sheets are read, `joining` makes districts of them, and `checks` looks those over.
`dataset` runs it all. Four rules decide every doubt:

1. Every word and unit of a heading must be accounted for, or the column is not read.
2. What is named goes before what is guessed. A guess never replaces, reshapes or stops a table that
   is complete without it.
3. Every guess is shown.
4. Impossible numbers are refused, however they were read.
"""
