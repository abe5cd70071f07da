# The case `thesis` on 2 m cells, with its last sweep averaged and its masts.
domain: {x: [-400, 400], y: [-400, 400], height: 96}
mesh: {spacing: 2, core: 125, first_layer: 0.4, layers: 40}
air:
  temperature: {profile: log, surface: 0, scale: 1.0, from_height: 0.2}
boundaries: {top: {heat: fixed}}
fans:
  - {machine: orchard-rite-2700, control: adaptive, sweep: {period: 5 min, start: 90, direction: anticlockwise}}
time: {end: 20 min}
output:
  every: 1 min
  mean_from: 15 min
  thresholds: [0.1, 0.25, 1.5, 2]
  probes:
    - {name: tower, position: [0, 0]}
    - {name: 20 m, position: [0, 20, 3]}
    - {name: 40 m, position: [0, 40, 3]}
