# Run TU03-B on Askervein hill (Taylor and Teunissen 1987). `frostfan verify --data` adds the terrain.
domain: {x: [-2000, 2000], y: [-2000, 2000], height: 3000}  # the lid follows the ground, so it must be high
mesh: {spacing: 25, around: [[-296, 276]], core: 600, stretch: 1.12, first_layer: 2, layers: 42}
air:
  temperature: {profile: linear}
  wind: {speed: 8.6, height: 10, from: 210}
boundaries: {ground: {roughness: 0.03, heat: adiabatic}}
turbulence: {model: k-epsilon}
fans: []
time: {end: 900}
