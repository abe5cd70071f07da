# The maker's figures, as given by López Hermida (2025), MSc thesis, Universidad de la República.
# These units need no converting, which spares a run the loading of the units library.
diameter: 6.15 m
hub_height: 10.5 m
tilt: 7
rpm: 540
thrust: 8180 N
flow: 308 m^3/s
power: 118750 W  # 95% of the engine's 125 kW reaches the shaft
sweep_period: 300 s
