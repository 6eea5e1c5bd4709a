"""What do these runs say, on one page?"""

from ...results.view import STEADY_HEADINGS, View

OUT = "report.html"
DRAWS = 100
MOST_DRAWS = 100_000
MOST_RUNS = 100

VIEW = View(
    headings=STEADY_HEADINGS,
    conclusion=lambda result: f"The page is {result.summary['path']}.",
)
