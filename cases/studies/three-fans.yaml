# Where should three fans stand in an L-shaped field, in a drift, clear of the house at its corner?
case: l-field
place:
  fans: 3
  keep_out: [{position: [-160, -160], margin: 60}]
  confirm: 1
objective: protected-area
repeats: 1
