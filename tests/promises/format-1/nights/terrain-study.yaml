case: terrain.yaml
sweep: {fans.0.tilt: [10, 30]}
