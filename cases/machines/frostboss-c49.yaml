# The seller's figures for the four-bladed machine (Vitisphere; the maker). Thrust and power are derived, by hover theory.
# Assumed: the tilt and the sweep.
diameter: 5.5 m  # not confirmed
hub_height: 10.5 m
rpm: 420
flow: 300 m^3/s
