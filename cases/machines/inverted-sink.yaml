# A plausible ground-level fan that throws cold air upward. The figures are our own, not a product's; it has no duct here.
diameter: 3 m
hub_height: 1.5 m
tilt: -90
power: 11 kW
rpm: 500
