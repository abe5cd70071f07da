# Sellers' figures for the two-bladed machine (TASPO; Vitisphere). Its thrust is derived, by hover theory.
# Assumed, as for the 2700: the hub's height, the tilt and the sweep.
diameter: 6 m
rpm: 550
flow: 306 m^3/s
power: 118750 W  # derived: 95% of the engine's 125 kW
