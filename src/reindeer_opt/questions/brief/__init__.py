"""What should this district's board do, in its own words?"""

OUT = "brief.html"
LANGUAGES = ("en", "fi")
