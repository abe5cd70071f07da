# What does a stronger inversion give? From 1.5 to 10 m it is 1.9 times this scale.
case: two-sweeps
sweep: {air.temperature.scale: [0.5, 1, 1.5, 2, 3, 4]}
