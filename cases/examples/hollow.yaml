# Cold air drains down a slope and pools in a hollow behind a wall, where a low fan throws it upward.
site:
  terrain: {slope: 0.04, falls_to: 90, hills: [{height: -4, radius: 30}]}
domain: {x: [-150, 150], y: [-120, 120], height: 40}
mesh: {preset: draft, core: 20, stretch: 1.12}
air:
  temperature: {profile: table, heights: [0, 1.5, 5, 10, 20, 60], temperatures: [-4, -3, -1, 0.5, 1.5, 2.5]}
boundaries: {ground: {cooling_rate: 1 K/h}}
obstacles:
  - {line: [[40, -60], [40, 60]], height: 2}
fans:
  - machine: inverted-sink
time: {spin_up: 5 min}
