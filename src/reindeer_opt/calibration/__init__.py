"""One district fitted to its records, in one step that gives ordinary parameter values.

1. `counts` corrects each count for the animals that it missed, and leaves out impossible years.
2. `practice` takes the average year from those counts: its losses, calves and slaughter.
3. `pasture` fits the grazing, the growth and today's lichen to the surveys.
4. `herd` fits the winter food that the data do not show to the yearly calves. It then sets the
   losses, the calves' summer loss and the carcasses so that the model's first year is the average
   year of the records.

`district` runs these steps. After them there is one model, which is optimized, planned and
simulated with no further scaling. The biology `paper` fits nothing.
"""
