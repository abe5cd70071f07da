# An L-shaped field in a drift from the west, with the fan that the study three-fans places copies of.
domain: {x: [-330, 430], y: [-330, 330], height: 50}
mesh: {preset: draft, stretch: 1.12}
air:
  temperature: {profile: table, heights: [0, 1.5, 5, 10, 20, 50], temperatures: [-4, -3, -1, 0.5, 1.5, 2.5]}
  wind: {speed: 1, height: 10, from: 270}
  dew_point: -6
boundaries: {top: {damping: 12}}
blocks:
  - {name: field, outline: [[-160, -160], [160, -160], [160, -10], [-10, -10], [-10, 160], [-160, 160]]}
plants: {crop: apple, stage: full bloom}
fans:
  - machine: orchard-rite-2700
output: {every: 150}
