"""The wastage: the lichen that reindeer trample and drop, as a multiple of what they eat.

The wastage is not measured. It is fitted so that the model loses as much lichen as the surveys
show, by the method of Pekkarinen, Kumpula and Tahvonen (2017):

1. **The unknowns** (`forms`). The wastage is a straight line in the lichen, one for winter and one
   for summer. A form says which ends of those lines are free, and what else is fitted.
2. **The hindcast** (`compiled_hindcast`). From one survey, the model's lichen year is run on the
   counted herds until the next survey. Each such pair of surveys is an interval, and is one
   observation. The equations are those of `model/hindcast.py`, compiled with their slopes.
3. **The fit** (`fitting`). Bounded least squares finds the unknowns that miss the later surveys
   least. The loss says how a miss is measured: in kg/ha, in logarithms or in standard errors.
4. **The cross-validation** (`point_estimate`). A fold leaves one district out, fits the others,
   and predicts the one left out. The estimate is the mean over the folds.
5. **The scores** (`scores`). The held-out predictions are scored by their modeling
   efficiency, beside regressions that have no biology.

`estimate/` is the command that does all this. `confidence` adds intervals, and `refit` follows an
estimate as other parameters change.
"""
