# How far down should the fan point?
case: two-sweeps
sweep: {fans.0.tilt: [0, 3, 5, 7, 10, 14, 20]}
repeats: 2
