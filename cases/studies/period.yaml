# How fast should it sweep? Each period fits a whole number of times into the last 7 minutes.
case: two-sweeps
set: {time.end: 14 min, output.mean_from: 7 min}
sweep: {fans.0.sweep.period: [84, 105, 140, 210, 420]}
repeats: 2
