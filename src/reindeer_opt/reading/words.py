"""The names of the tables, columns and settings in other languages, and the words in headings.

The Finnish, Swedish and Norwegian are model-written and unreviewed.
"""

# A heading with one of these names goes before one that only has the same words. The Finnish
# template uses the first name of each.
_NAMES = {
    "districts": "paliskunnat; samebyar; reinbeitedistrikter; distrikter",
    "herd_counts": "poroluvut; porolaskennat; porot; renlängd; renräkningar; reintellinger",
    "lichen_surveys": "inventoinnit; jäkäläinventoinnit; lavinventeringar; lavtakseringer",
    "settings": "asetukset; inställningar; innstillinger",
    "guide": "ohje; readme",
    "district": "paliskunta; sameby; renbeteslag; reinbeitedistrikt; distrikt",
    "year": "vuosi; poronhoitovuosi; herding year; år; renskötselår; driftsår; reindriftsår",
    "pasture_rotation": "laidunkierto; betesrotation; beiterotasjon",
    "feeding_kg_per_reindeer": "lisäruokinta; ruokinta; stödutfodring; utfodring; tilleggsfôring; "
    "tilleggsforing",
    "lichen_pasture_ha": "jäkälälaidun; jäkälälaitumet; jäkälikkö; lavbete; lavbeite",
    "arboreal_pasture_ha": "luppolaidun; luppolaitumet; hänglavsbete; hengelavbeite",
    "arboreal_lichen_kg_ha": "luppo; hänglav; hengelav",
    "relative_growth": "suhteellinen kasvu; relativ tillväxt; relativ vekst",
    "heavy_metal_growth_loss_pct": "raskasmetallien kasvutappio; raskasmetallit; tungmetaller",
    "infrastructure_pct": "infrastruktuuri; infrastruktur",
    "permitted_herd": "suurin sallittu eloporomäärä; suurin sallittu; högsta renantal; "
    "högsta tillåtna renantal; øvre reintall",
    "meat_price_eur_kg": "lihan hinta; köttpris; kjøttpris",
    "feed_price_eur_kg": "rehun hinta; foderpris; fôrpris",
    "subsidy_eur_per_reindeer": "eloporotuki; eläinkohtainen tuki; stöd per ren; tilskudd per rein",
    "reindeer_after_slaughter": "eloporot; eloporomäärä; winter herd; vinterhjord; livrenar; "
    "renantal; vinterflokk; vårflokk; reintall",
    "adults_before_next_slaughter": "aikuiset seuraavana syksynä; vuxna nästa höst; "
    "voksne neste høst",
    "calves_before_next_slaughter": "vasat seuraavana syksynä; kalvar nästa höst; "
    "kalver neste høst",
    "traffic_predator_mortality_pct": "liikenne- ja petokuolleisuus; "
    "trafik- och rovdjursförluster; tap til trafikk og rovvilt",
    "uncounted_pct": "lukematta jääneet; oräknade; ikke talte",
    "count_is_complete": "kaikki luettu; fullständig räkning; fullstendig telling",
    "females_after_slaughter": "elovaatimet; vajor efter slakt; simler etter slakt",
    "males_after_slaughter": "elourokset; elohirvaat; tjurar efter slakt; okser etter slakt",
    "calves_after_slaughter": "elovasat; kalvar efter slakt; kalver etter slakt",
    "females_slaughtered": "teurasvaatimet; slaktade vajor; slaktede simler",
    "males_slaughtered": "teurasurokset; teurashirvaat; slaktade tjurar; slaktede okser",
    "calves_slaughtered": "teurasvasat; slaktade kalvar; slaktede kalver",
    "reindeer_slaughtered": "teurasporot",
    "calf_pct": "vasaprosentti; calf percentage; kalvprocent; kalveprosent",
    "compensation_eur": "korvaukset; petokorvaukset; petovahinkokorvaukset; ersättning; "
    "rovdjursersättning; erstatning; rovvilterstatning; predator compensation",
    "lichen_kg_ha": "jäkälä; jäkäläbiomassa; lav; lavbiomassa; lavbiomasse",
    "standard_error_kg_ha": "keskivirhe",
}
OTHER_NAMES = {name: names.split("; ") for name, names in _NAMES.items()}
OTHER_UNITS = {
    "animals": ("kpl", "antal", "antall"),
    "kg": ("kg/poro", "kg/ren", "kg/rein"),
    "€": ("€/poro",),
}

# Each English word, and the stems that mean the same. Those under "" add nothing to a heading.
_STEMS = {
    "": "total totalt yhteensä yht kaikki summa sum samlet alla alle all number määrä lukumäärä "
    "lkm kpl antal antall tall size koko head value arvo värde verdi per och and the "
    "paliskunnittain biomass massa masse",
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
# Too short to be a part of a compound.
SHORT_WORDS = (
    dict.fromkeys(("of", "in", "ja", "og", "i", "alt", "st", "stk", "pr", "31"), "")
    | {unit: unit for unit in ("kg", "g", "t", "m2", "km2", "km", "sq")}
    | dict.fromkeys(("ton", "tonn", "tonne", "tonni"), "t")
    | {"ha": "hectare", "yr": "year", "dist": "district", "se": "error", "100": "pct"}
    | dict.fromkeys(("kr", "sek", "nok", "usd", "snt", "cent"), "other currency")
)
UNIT_WORDS = {"kg", "g", "t", "m2", "km2", "hectare", "pct", "eur", "other currency"}
CLASS_WORDS = {"female", "male", "calf"}
_ENDINGS = "s es t n a ä e na nä et en ja jä ia jen ien iden ssa ssä issa lla llä ar er or arna ene"
ENDINGS = sorted(_ENDINGS.split(), key=len, reverse=True)
# What else a table or a column may be called, in the words above and in any of their languages.
_PHRASES = {
    "districts": "district",
    "herd_counts": "count; reindeer; reindeer count",
    "lichen_surveys": "survey; pasture survey; lichen survey; lichen pasture survey",
    "district": "district name; herding district; reindeer herding district",
    "year": "reindeer herding year",
    "pasture_rotation": "rotation",
    "feeding_kg_per_reindeer": "feed; winter feed",
    "lichen_pasture_ha": "lichen pasture area; lichen area",
    "arboreal_pasture_ha": "arboreal pasture area; arboreal lichen pasture area",
    "permitted_herd": "permitted herd; permitted winter herd; largest permitted herd",
    "subsidy_eur_per_reindeer": "subsidy",
    "adults_before_next_slaughter": "adults next autumn",
    "reindeer_slaughtered": "slaughter",
    "calf_pct": "calves per 100 females",
    "uncounted_pct": "uncounted reindeer",
    "standard_error_kg_ha": "se; lichen se; lichen standard error",
}
PHRASES = {name: phrases.split("; ") for name, phrases in _PHRASES.items()}

# The headings of columns that are left unread without a warning.
REMARKS = {"note", "notes", "comment", "comments", "huom", "huomautus", "anmärkning", "merknad"}

# The columns of a settings table.
SETTINGS_COLUMNS = {
    "setting": ("asetus", "parameter", "parametri", "name", "inställning", "innstilling"),
    "value": ("arvo", "värde", "verdi"),
    "unit": ("yksikkö", "enhet"),
    "from_year": ("alkaen vuodesta", "year", "vuosi", "från år", "fra år", "år"),
    "default": ("oletus",),
    "district": ("paliskunta", "sameby", "reinbeitedistrikt", "distrikt"),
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
