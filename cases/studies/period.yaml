# How fast should it sweep? Each period fits a whole number of times into the 14 minutes of the mean.
case: two-sweeps
sweep: {fans.0.sweep.period: [84, 105, 140, 210, 420]}
repeats: 1
