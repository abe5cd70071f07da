site: {origin: {longitude: 4, latitude: 51}}
domain: {x: [-12, 12], y: [-12, 12], height: 16}
mesh: {spacing: 4, first_layer: 2, layers: 4}
air: {temperature: {profile: log}, dew_point: -3}
boundaries: {ground: {soil: moist-clay}}
plants: apple
fans: [{machine: orchard-rite-2700, ramp: 1}]
time: {end: 1}
output: {every: 1, probes: [{name: a, position: [0, 5]}]}
