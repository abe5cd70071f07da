# The maker's figures, as given by López Hermida (2025), MSc thesis, Universidad de la República.
diameter: 6.15 m
hub_height: 10.5 m
tilt: 7
rpm: 540
thrust: 8.18 kN
flow: 308 m³/s
power: 118.75 kW  # 95% of the engine's 125 kW reaches the shaft
sweep_period: 5 min
