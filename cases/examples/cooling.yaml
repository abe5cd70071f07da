# Ground that cools under a clear sky for four hours, so that the inversion forms by itself, and then a fan.
mesh: draft
air:
  temperature: {profile: linear, surface: 4}
  dew_point: -4
boundaries:
  ground: {roughness: grass, soil: {type: dry-clay, cover: 10}}
fans:
  - machine: orchard-rite-2700
time: {spin_up: 4 h}
