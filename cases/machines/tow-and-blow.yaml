# A mobile machine (Good Fruit Grower; ASB 2017). Thrust and flow are derived by hover theory, without its shroud.
# Assumed: the rpm, the tilt and the sweep.
diameter: 2 m  # derived, from blades of 1 m
hub_height: 8.5 m
power: 17000 W
litres_per_kwh: 0.29  # derived, from 5 litres an hour
