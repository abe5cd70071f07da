# The made-up farm of the tutorial. Only the first three keys are needed.
weather: years.csv
field: field.geojson
crop: apple
name: Home block
terrain: {file: elevation.asc, crs: EPSG:32610}
houses:
  - {name: neighbour, position: {longitude: -120.491, latitude: 46.603}}
money: {crop_value: 45000}
