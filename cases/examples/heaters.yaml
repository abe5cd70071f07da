# Oil heaters round a fan, each switched by a thermostat, with the fuel that they burn.
mesh: draft
air:
  temperature: {profile: table, heights: [0, 1.5, 5, 10, 20, 60], temperatures: [-4, -3, -1, 0.5, 1.5, 2.5]}
fans:
  - machine: orchard-rite-2700
    thermostat: {position: [60, 0], on_below: 0, off_above: 1}
heaters:
  - outline: [[-60, -60], [60, -60], [60, 60], [-60, 60]]
    per_hectare: 40
    thermostat: {on_below: -2, off_above: 0}
