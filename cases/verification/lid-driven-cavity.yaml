# A unit square whose lid slides at 1 m/s. `frostfan verify` sets the viscosity, and crowds the cells to the walls.
domain: {x: [0, 1], y: [0, 1], height: 1}
mesh: {spacing: 0.03125, first_layer: 0.03125, layers: 32, lines: {y: [0, 1]}}
air: {temperature: {profile: linear}, gravity: 0}
boundaries:
  west: no-slip
  east: no-slip
  ground: {type: no-slip, heat: adiabatic}
  top: {type: no-slip, velocity: [1, 0, 0]}
turbulence: {model: constant, viscosity: 0.01}
fans: []
time: {end: 20}
numerics: {courant: 15}  # only the steady end matters
