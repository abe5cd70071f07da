# A Japanese tea field's fan (Araki et al. 2010). Thrust and flow are derived, by hover theory.
# Assumed: the rpm, the tilt and the sweep. Give your own, as these fans point steeply down and swing over a sector.
diameter: 0.9 m
hub_height: 7 m
power: 1980 W
litres_per_kwh: 0
