# Does the best tilt depend on the sweep?
case: two-sweeps
sweep:
  fans.0.tilt: [3, 7, 10, 14]
  fans.0.sweep.period: [100, 150, 300]
