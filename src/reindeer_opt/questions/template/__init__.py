"""Which records does a district need?"""

LANGUAGE = "en"
