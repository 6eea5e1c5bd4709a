"""Optimal steady states: a small nonconvex program, and a search for all of its local optima.

**The program** (`model`). With next state T, net revenue π and interest r, it is

    max π(x, u)   subject to   T(x, u) − x = r·(x − anchor).

A solution x that equals its anchor is a steady state, and meets the first-order conditions of
maximizing the present value for ever. `problem` finds one such solution from one start, by Newton's
method or by Ipopt. `state` checks it by simulating a year.

**The search** (`search`). The local optima differ in their lichen and in the ages that they
slaughter, so the search is a multistart that covers both:

1. Feasibility. If the user asks for a least herd, the herd is first maximized, as in phase I of the
   simplex method. A limit above that maximum is infeasible, and nothing more is solved.
2. Branching on the slaughter (`slaughter`). Each slaughter pattern forbids the slaughter of some
   ages, and leaves a program that has nearly always one optimum at a given lichen.
3. Continuation in the lichen (`lichen_search`). Within each pattern the lichen is fixed at each
   level of a grid, and each solution starts the next. Its reduced cost gives the objective's
   derivative in lichen. Wherever that changes sign, the lichen is freed and an optimum solved for.
4. Relaxation (`slaughter_search`). Each optimum is solved again with all slaughter allowed.
5. Local search. From each of the best, the adjacent active sets are tried, such as slaughtering
   the females a year later.

A series of like problems is cheaper, since each starts from the solutions of another. Where only
the best state is wanted, step 3 is replaced by following those solutions. `edits` runs the search
on a model that a user has changed. The search is a heuristic and proves nothing; docs/solver.md
says how often a far slower one beats it.
"""
