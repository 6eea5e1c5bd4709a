"""Does a saved run give the same result again?"""
