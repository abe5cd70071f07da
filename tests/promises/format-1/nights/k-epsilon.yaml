site:
  origin: {longitude: 4, latitude: 51}
domain:
  x: [-16, 16]
  y: [-16, 16]
  height: 16
mesh: {spacing: 4, first_layer: 2, layers: 4}
air:
  temperature: {profile: log}
  wind: {speed: 1}
fans:
- {machine: orchard-rite-2700, ramp: 1}
time: {end: 2}
output:
  every: 1
  probes:
  - name: a
    position: [0, 5]
boundaries: {sides: periodic}
turbulence: {model: k-epsilon}
