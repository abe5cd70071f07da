# Its power is from Casey (2022), and its height from FreshPlaza. Thrust and flow are derived, by hover theory.
# Assumed: the rpm, the tilt and the sweep.
diameter: 5.5 m  # assumed
hub_height: 10.5 m
power: 30000 W
litres_per_kwh: 0
