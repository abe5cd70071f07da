# One fan in a light drift from the west, which stretches its footprint downwind.
mesh: draft
air:
  temperature: {profile: table, heights: [0, 1.5, 5, 10, 20, 60], temperatures: [-4, -3, -1, 0.5, 1.5, 2.5]}
  wind: {speed: 1, height: 10, from: 270}
boundaries: {top: {damping: 15}}
fans:
  - machine: orchard-rite-2700
time: {spin_up: 2 min}
