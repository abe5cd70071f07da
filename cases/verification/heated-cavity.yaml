# A unit square, hot on the west and cold on the east. `frostfan verify` sets the viscosity for each Rayleigh number.
domain: {x: [0, 1], y: [0, 1], height: 1}
mesh: {spacing: 0.03125, first_layer: 0.03125, layers: 32, lines: {y: [0, 1]}}
air: {temperature: {profile: linear}, gravity: 2.7315}  # so that 100 K gives 1 m/s², and the lapse rate is lost in it
boundaries:
  west: {type: no-slip, temperature: 50}
  east: {type: no-slip, temperature: -50}
  ground: {type: no-slip, heat: adiabatic}
  top: no-slip
turbulence: {model: constant, viscosity: 0.008426, prandtl: 0.71}
fans: []
time: {end: 40}
numerics: {iteration_tolerance: 1e-3}  # the heat flux is read from a small difference beside the wall
