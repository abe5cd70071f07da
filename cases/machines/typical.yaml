# No product: the middle of the ranges in Snyder and de Melo-Abreu (2005). Thrust and flow are derived, by hover theory.
diameter: 5.5 m  # assumed, of their 3 to 6 m
hub_height: 10.5 m
tilt: 7
rpm: 595
power: 70000 W
sweep_period: 240 s
