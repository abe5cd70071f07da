# An even inversion in a frictionless box. `frostfan verify` adds a small standing wave.
domain: {x: [0, 80], y: [0, 2], height: 40}
mesh: {spacing: 2, first_layer: 0.6, layers: 40}
air: {temperature: {profile: linear, gradient: 0.2}}
boundaries: {sides: slip, ground: {type: slip, heat: adiabatic}}
turbulence: {model: constant, viscosity: 0}
fans: []
time: {end: 500, step: 1}
