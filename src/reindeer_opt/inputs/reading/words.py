"""The words that headings are made of, in four languages, and the names of the settings.

The whole names of the tables and columns are in `columns.toml`. The Finnish, Swedish and
Norwegian are model-written and unreviewed.
"""

import re

# Each English word, and the stems that mean the same. A compound may be made of several.
_STEMS = {
    "total": "totalt yhteensä yht kaikki summa sum samlet alla alle all",
    "number": "lukumäärä lkm kpl antal antall tall head",
    "amount": "määrä size koko",
    "value": "arvo värde verdi",
    "biomass": "massa masse",
    "district": "paliskunta paliskunna sameby distrikt cooperative",
    "name": "nimi namn navn",
    "year": "vuosi vuode vuonna år season säsong sesong kausi",
    "herding": "poronhoito renskötsel reindrift drift",
    "reindeer": "poro ren rein herd hjord flokk flock karja animal eläin eläimet djur dyr",
    "count": "laskenta laskenna luku luvut räkning telling längd",
    "winter": "talvi talve vinter elo liv live",
    "spring": "kevät kevää vår march mars",
    "next": "seuraava nästa neste",
    "autumn": "syksy höst høst",
    "before": "ennen före før",
    "after": "jälkeen efter etter post",
    "slaughter": "slaughtered harvest harvested teuras teurastus teurastuksen teurastetut "
    "teurastettu slakt slaktade slaktede slakteuttak",
    "female": "cow vaadin vaatim naaras naaraa vaj siml hondjur",
    "male": "bull hirvas hirvaa uros uroks tjur sarv oks bukk handjur",
    "calf": "calves vasa vaso kalv",
    "adult": "aikuis aikuinen vuxna voksne",
    "lichen": "jäkälä lav",
    "arboreal": "luppo lupon häng henge",
    "pasture": "laidun laitum bete beite",
    "area": "ala pinta areal yta",
    "survey": "inventory inventories inventoin inventointi inventoinni inventering taksering",
    "rotation": "kierto rotasjon",
    "feed": "feeding rehu ruokinta ruokinna foder utfodring fôr fôring",
    "supplementary": "lisä tillegg",
    "permitted": "allowed sallittu tillåtn tillåt tillatt",
    "largest": "maximum max highest suurin högsta høyeste øvre",
    "meat": "liha kött kjøtt",
    "price": "hinta hinna pris",
    "subsidy": "tuki tuen stöd tilskudd",
    "compensation": "korvaus korvauks ersättning erstatning",
    "relative": "suhteellinen relativ",
    "growth": "kasvu tillväxt vekst",
    "infrastructure": "infrastruktuuri infrastruktur",
    "traffic": "liikenne liikenteen trafik trafikk",
    "predator": "peto pedo rovdjur rovvilt",
    "mortality": "loss kuolleisuus förlust tap",
    "uncounted": "lukematta lukemattom oräknade",
    "standard": "keski medel",
    "error": "virhe fel feil",
    "pct": "percent percentage prosentti procent prosent",
    "hectare": "hehtaari hektar",
    "eur": "euro",
}
STEMS = {stem: word for word, stems in _STEMS.items() for stem in f"{word} {stems}".split()}
_ENDINGS = "s es t n a ä e na nä et en ja jä ia jen ien iden ssa ssä issa lla llä ar er or arna ene"
ENDINGS = sorted(_ENDINGS.split(), key=len, reverse=True)
# These are never a part of a compound. Only those under "" add nothing to a heading.
_WHOLE_WORDS = {
    "": "of in i the and ja och og",
    "per": "pr by",
    "/district": "paliskunnittain",
    "total": "alt",
    "number": "st stk",
    "year": "yr",
    "district": "dist",
    "error": "se",
    "hectare": "ha",
    "t": "ton tonn tonne tonni",
    "other_currency": "kr sek nok usd snt cent",
    **dict.fromkeys(("kg", "g", "m2", "km2", "km", "sq", "31", "100"), ""),
}
WHOLE_WORDS = {
    written: word for word, others in _WHOLE_WORDS.items() for written in f"{word} {others}".split()
}
# Runs of the English words that mean one thing. A word after "per" becomes one, such as "/kg".
IDIOMS = (
    (r"^(.+) per \1$", r"\1"),  # The same in two languages, as in "Vuosi/Year".
    (r"traffic per predator", "traffic predator"),
    (r"(per )?31 spring", "spring"),
    (r"(per )?100 female", "pct"),
    (r"sq km", "km2"),
    (r"area per (hectare|km2)", r"area \1"),
    (r"\b(kg|g|t|eur) (hectare|m2|kg|reindeer$)\b", r"\1 per \2"),
    (r"per (winter )?(reindeer|number)", "/reindeer"),
    (r"per ", "/"),
)
CLASS_WORDS = frozenset({"female", "male", "calf"})
QUANTITY_WORDS = frozenset({"total", "number", "amount", "value"})
_UNITS = ("kg", "g", "t", "m2", "km2", "hectare", "pct", "eur", "other_currency")
UNIT_WORDS = frozenset({*_UNITS, *(f"/{unit}" for unit in _UNITS), "/reindeer"})
CLASS_OR_TOTAL = CLASS_WORDS | QUANTITY_WORDS | {"reindeer"}
MEASURES = UNIT_WORDS | {"value", "price"}
# "Live animals" and "livdjur" may be the winter herd, but also head a list of animals sold.
LOOSE_WORDS_FOR_A_HERD = re.compile(r"liv|animal|djur|dyr|eläi", re.IGNORECASE)
# What a heading may add, by its column's unit. A total of animals or land is what the column holds,
# and a total of feed or of subsidy is not.
HARMLESS_WORDS = {
    "animals": {"total", "number", "amount", "count", "/year"},
    "ha": {"total", "amount", "area", "survey"},
    "kg/ha": {"amount", "biomass", "survey"},
    "ratio": {"value"},
    "kg": {"amount", "/year", "/winter"},
    "€": {"/year"},
    "%": {"count", "/year"},
}
# The other units that a heading may state, with their factors.
CONVERSIONS = {"ha": {"km²": 100, "sq km": 100}, "kg/ha": {"g/m²": 10, "t/ha": 1000}}
OTHER_UNITS = {
    "animals": ("kpl", "antal", "antall"),
    "kg": ("kg/poro", "kg/ren", "kg/rein"),
}

# The headings of columns that are left unread without a warning.
REMARKS = {
    *("note", "notes", "comment", "comments", "remark", "remarks"),
    *("huom", "huomautus", "lisätiedot", "anmärkning", "kommentar", "merknad"),
}
GUIDE_NAMES = ("guide", "ohje", "readme")
SETTINGS_NAMES = ("settings", "asetukset", "inställningar", "innstillinger")
# The columns of a settings table.
SETTINGS_COLUMNS = {
    "setting": ("asetus", "parameter", "parametri", "name", "inställning", "innstilling"),
    "value": ("arvo", "värde", "verdi"),
    "unit": ("yksikkö", "enhet"),
    "from_year": ("alkaen vuodesta", "year", "vuosi", "från år", "fra år", "år"),
    "default": ("oletus",),
    "district": ("paliskunta",),
}
# The usual settings in English and in Finnish. Any other parameter goes by its dotted name.
SETTINGS = {
    "practice.calf_carcass_kg": ("Carcass weight of a calf", "Vasan teuraspaino"),
    "practice.female_carcass_kg": ("Carcass weight of a female", "Vaatimen teuraspaino"),
    "practice.male_carcass_kg": ("Carcass weight of a male", "Hirvaan teuraspaino"),
    "economy.meat_price": ("Meat price", "Lihan hinta"),
    "economy.feed_price": ("Feed price", "Rehun hinta"),
    "economy.subsidy": ("Subsidy for a winter animal", "Eloporotuki"),
    "economy.slaughter_cost": ("Cost of slaughtering an animal", "Poron teurastuskulut"),
    "economy.animal_cost": ("Cost of keeping a winter animal", "Eloporon hoitokulut"),
    "economy.pasture_cost": ("Fixed cost of lichen pasture", "Jäkälälaitumen kiinteät kulut"),
    "economy.interest": ("Interest rate", "Korko"),
    "district.permitted_herd": ("Permitted winter herd", "Suurin sallittu eloporomäärä"),
    "district.pasture_rotation": ("Pasture rotation", "Laidunkierto"),
    "district_scale.lichen_pasture_ha": (
        "Lichen pasture left, as a share of the recorded area",
        "Jäljelle jäävä osuus jäkälälaitumesta",
    ),
}
