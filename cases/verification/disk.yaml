# A disk of 1 m, far from any wall, with an ideal wake of 10 m/s. `frostfan verify` adds the grid lines.
domain: {x: [-16, 64], y: [-16, 16], height: 32}
air: {temperature: {profile: linear}, gravity: 0, density: 1.225}
boundaries: {sides: slip, ground: {type: slip, heat: adiabatic}}
fans:
  - {diameter: 1, hub_height: 16, tilt: 0, bearing: 90, thrust: 48.1, swirl: false, turbulence: 0, ramp: 0.2}
time: {end: 5}
output: {mean_from: 3}
