domain: {x: [-40, 40], y: [-40, 40], height: 30}
mesh: {spacing: 2, layers: 16}
air: {temperature: {profile: log}}
boundaries: {ground: {heat: adiabatic}}
tracers: [{name: smoke, value: 0}]
sources:
  - {plugin: warm-patch, settings: {rate: 0.01, depth: 4}}
  - {plugin: smoke-cart, settings: {speed: 3}}
fans:
  - {machine: orchard-rite-2700, plugin: tip-loaded, ramp: 2}
time: {end: 4}
output:
  heights: [1.5, 10]
  diagnostics: [{plugin: inversion}]
