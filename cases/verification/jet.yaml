# The disk of disk.yaml, run until its jet is steady in the mean. It is a hair off the mesh's axis, to break the symmetry.
domain: {x: [-16, 64], y: [-16, 16], height: 32}
air: {temperature: {profile: linear}, gravity: 0, density: 1.225}
boundaries: {sides: slip, ground: {type: slip, heat: adiabatic}}
fans:
  - {diameter: 1, hub_height: 16, tilt: 0.1, bearing: 90.2, thrust: 48.1, swirl: false, ramp: 0.2}
time: {end: 70}
output: {mean_from: 30}
