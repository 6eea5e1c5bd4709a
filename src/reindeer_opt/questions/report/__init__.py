"""What do these runs say, on one page?"""

OUT = "report.html"
DRAWS = 100
