# Twenty minutes of an Orchard-Rite 2700 over bare ground, on a still night with a 4 K inversion.
name: demo
mesh: draft
air:
  temperature: {profile: log, surface: 0 °C, scale: 1.0, from_height: 0.2}
boundaries:
  ground: {roughness: 0.03, heat: fixed}
fans:
  - machine: orchard-rite-2700
    position: [0, 0]
    sweep: {period: 5 min, start: 90, direction: anticlockwise}
output:
  every: 30 s
  crop_height: 1.5
  probes:
    - {name: north 40 m, position: [0, 40]}
    - {name: west mast, position: [-60, 0], heights: [1.5, 5, 10]}
