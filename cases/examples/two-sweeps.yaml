# The night of the bundled studies: one fan in still air, on a draft mesh, with means over its third and fourth sweeps.
mesh: draft
air:
  temperature: {profile: log, surface: 0, scale: 1.0, from_height: 0.2}
fans:
  - machine: orchard-rite-2700
output: {every: 1 min}
