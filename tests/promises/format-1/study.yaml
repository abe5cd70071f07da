case: case.yaml
set: {plants: , boundaries: }
sweep: {fans.0.tilt: [10]}
