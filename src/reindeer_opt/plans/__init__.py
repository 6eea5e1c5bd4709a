"""Optimal plans: the best path from a present state, under limits that a herder can set.

A plan is an optimal control problem with an infinite horizon. The state is the herd by sex and age,
the lichen and the share of females mated. The controls are each year's slaughter and feed. It
maximizes the discounted revenue, or for a steady income its concave utility (`income.py`). The
solution is a *transition* to an optimal steady state, and then small cycles about that state.

The method is direct transcription. Every year's state and controls are variables of one sparse
nonlinear program, the model's equations are its constraints, and Ipopt solves it.

1. **Steady states** (`problem.py`). The steady states that the limits allow are found first. They
   are where a plan can lead, and their shadow prices say what an animal or a kg of lichen is worth.
   A district that cannot keep its lichen floor at once gets lower ones for a time (`floors.py`).
2. **Feasibility** (`feasibility.py`). If the user has set limits, a phase 1 program minimizes their
   violation. An impossible plan ends here, with the names of the limits in conflict.
3. **The transition** (`model.py`, `program.py`). The horizon is cut off a little after a simple
   feedback rule would have arrived, and that rule's path is the starting point. A terminal value
   at the steady state's shadow prices stands for the rest of time. It is only an approximation,
   which the last years exploit, so those are discarded.
4. **Several starts** (`planner.py`). The problem is not convex: a district may do best on natural
   pasture, or by feeding on lichen at its floor. So a transition is solved towards each, and the
   most valuable is kept. The answer is a local optimum.
5. **The later years** (`planner.py`). Until the plan has settled, the horizon recedes: another
   program starts where the kept years end. Then one short program finds the *tail*, a cycle that
   ends where it began and is repeated. With a steady income it ends in the steady state instead.
   A herd that does not pay its way dwindles, and its last few animals are slaughtered.

The decisions of every solve are run through the simulator, which must reproduce the solver's path.
A `Plan` (`path.py`) holds those simulated years, so nothing that is reported rests on the solver.
"""
