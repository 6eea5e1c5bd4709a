"""One folder for each question, named after its public function.

| File | Holds |
| --- | --- |
| `__init__.py` | Its `COMMAND`, and the `VIEW` that declares its results; no slow import |
| `answer.py` | The public function, whose signature declares its options |
| `tables.py` | Its tables, where they need a file of their own |
| `figures.py` | `figures(result)` for a saved run, and `report_panels(result)` for the report |
| `section.html` | Its section of the report |

Questions do not import each other. Only `compare` and `report` are made of other questions, and
they call the `compute_…` function in those questions' `answer.py`, which takes a `Study`.
"""
