"""Solve a Pyomo model with exact derivatives. Nothing here knows of reindeer.

Any nonlinear program takes these steps:

1. `translation` records the model's expressions, and `derivatives` has CasADi differentiate them.
2. `program` holds the result. Its numbers (parameters and bounds) are kept apart as an `Instance`,
   so that one translation serves many solves.
3. `ipopt` solves an instance by Ipopt's interior-point method, and raises unless it converged.

A steady state is a small program that is solved thousands of times, each time near a known
solution. Ipopt gains little from such a start, so two more modules serve that case:

4. `conditions` evaluates the first-order (Karush-Kuhn-Tucker) conditions and their Jacobian.
5. `newton` solves them by an active-set Newton method, and tests the second-order conditions.
   Where it has no good start, Ipopt provides one.

`multipliers` prices a row whose multiplier is not unique. `interrupts` keeps Ctrl-C working while
compiled code runs.
"""
