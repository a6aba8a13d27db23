"""`Normal`: what a series is expected to do. Detecting, filling, replacing and explaining all read this one model.

`model.py` says what it holds, and `fitting.py` how its parts are fitted in turn.
"""
