# The steady mean wind over a hill and through a windbreak, by k-ε, with three virtual masts.
site: {terrain: {hills: [{height: 25, radius: 90}]}}
domain: {x: [-600, 800], y: [-500, 500], height: 250}
mesh: {spacing: 10, around: [[50, 0]], core: 200, stretch: 1.15, first_layer: 1.5, layers: 26}
air:
  temperature: {profile: linear}
  wind: {speed: 6, height: 10, from: 270}
boundaries: {ground: {roughness: low-crops, heat: adiabatic}}
windbreaks:
  - {line: [[200, -100], [200, 100]], height: 8, porosity: 0.5}
turbulence: {model: k-epsilon}
fans: []
time: {end: 30 min, steady: true}
output:
  probes:
    - {name: upwind, position: [-400, 0], heights: [10, 40]}
    - {name: summit, position: [0, 0], heights: [10, 40]}
    - {name: shelter, position: [240, 0], heights: [2, 10]}
