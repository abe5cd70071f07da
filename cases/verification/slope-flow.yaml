# Prandtl's slope flow: level air over a long, even slope that is held 0.2 K colder than the air beside it.
site: {terrain: {slope: 0.2, falls_to: 90}}
domain: {x: [-20000, 20000], y: [-500, 500], height: 10000}  # deep, so that the air which flows back is slow
mesh: {spacing: 1000, first_layer: 0.15, layers: 110}
air: {temperature: {profile: linear, gradient: 0.02, follows: level}}
boundaries:
  sides: slip
  top: {heat: fixed}
  ground: {type: no-slip, temperature: -0.2}
turbulence: {model: constant, viscosity: 0.05, prandtl: 1}
fans: []
time: {end: 6000, step: 2.5}
numerics: {precision: double}
