# A neutral wind over a kilometre of level grass, which k-ε must leave as it came in.
domain: {x: [0, 1000], y: [0, 20], height: 200}
mesh: {spacing: 20, first_layer: 1, layers: 40}
air:
  temperature: {profile: linear}
  wind: {speed: 8, height: 10, from: 270}
boundaries: {north: slip, south: slip, ground: {roughness: 0.03, heat: adiabatic}}
turbulence: {model: k-epsilon}
fans: []
time: {end: 800}
