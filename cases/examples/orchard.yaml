# Everything at once: a sloping apple orchard with a windbreak, a shed, a light drift, cooling ground and two fans.
site:
  origin: {longitude: -120.5, latitude: 46.6}
  terrain:
    slope: 0.03
    falls_to: 100
    hills: [{height: -3, radius: 45, position: [70, -30]}]  # a hollow
domain: {x: [-300, 300], y: [-260, 260], height: 50}
mesh: {preset: draft, core: 85}
air:
  temperature: {profile: table, heights: [0, 1.5, 5, 10, 20, 50], temperatures: [-4.2, -3, -0.8, 1, 2.2, 3]}
  wind: {speed: 0.8, height: 10, from: 280, profile: power, exponent: 0.5}
  dew_point: -5
boundaries:
  top: {damping: 12}
  ground: {roughness: grass, soil: {type: moist-clay, cover: 10}}
blocks:
  - name: apples
    outline: [[-120, -70], [130, -70], [130, 70], [-120, 70]]
    height: 3
    rows: {bearing: 0, spacing: 4, width: 2}
windbreaks:
  - {line: [[-130, -80], [-130, 80]], height: 6, porosity: 0.5}
obstacles:
  - {outline: [[20, 76], [40, 76], [40, 88], [20, 88]], height: 5}
plants: {crop: apple, stage: full bloom}
fans:
  - {name: upper, machine: orchard-rite-2700, position: [-70, 0]}
  - {name: lower, machine: orchard-rite-2700, position: [45, 0], sweep: {start: 180}}
heaters:
  - {name: hollow, positions: [[100, -50], [110, -40], [120, -50]], thermostat: {on_below: -2.5, off_above: 1}}
time: {start: 2027-04-20 03:00 America/Los_Angeles, spin_up: 1 min}
output:
  probes:
    - {name: hollow, position: [70, -30], heights: [1.5, 10]}
