# Two fans for the made-up farm of the tutorial, on the night that `frostfan site` wrote to night.yaml.
case: night.yaml
set:
  site.terrain: {file: elevation.asc, crs: EPSG:32610}
  blocks: [{outline: field.geojson}]
  mesh.stretch: 1.15
place: {fans: 2, confirm: 1}
objective: protected-area
