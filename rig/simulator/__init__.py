"""A seeded fault simulator: the real referee and real agents, on a virtual clock and network.

`python -m rig.simulator 20000` runs that many schedules, and `--seed N` repeats one.
"""
