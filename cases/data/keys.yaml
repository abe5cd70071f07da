# What each key of a case means, by section of the schema. The manual's reference and the JSON Schema take it from here.
Case:
  format_version: Of the file; a newer one is refused.
  name: Titles the report and names the default folder. The file's name by default.
  fidelity: Sets the defaults of the closure, the convection scheme and the eddies of rotors and wind; see the method.
  domain: The box of air.
  mesh: Its cells. A preset alone will do, as in `draft`.
  site: Where it is on the Earth, and the lie of the land.
  air: The night's air as it starts, and its sky.
  boundaries: The ground, the sides and the top.
  turbulence: The closure.
  tracers: Passive scalars, each starting in a box.
  fans: Wind machines. The list may be empty.
  heaters: Groups of like heaters.
  sprinklers: Areas that are sprinkled.
  blocks: Planted fields. Results are given for each.
  windbreaks: Porous strips.
  obstacles: Solid buildings and walls.
  plants: The buds or leaves at crop height. A crop's name alone will do.
  sources: Processes from plugins.
  time: The clock.
  numerics: The solver's tolerances. The stated accuracy holds for their defaults.
  output: What is recorded.
  parallel: How the mesh is shared among ranks.
  start_from: A run's folder, on the same mesh and of the same night, which this run carries on.
Domain:
  x: Its west and east ends; by default 400 m beyond the fans, and 50 m beyond all else.
  y: Its south and north ends, likewise.
  height: 60 m by default, or four hub heights if that is more.
MeshSettings:
  preset: 2, 3 or 4 cells across the smallest rotor, with a first layer of 0.75, 0.5 or 0.375 m. With trees, `draft` has 0.5 m.
  spacing: Horizontal cell size; the preset's by default.
  core: The spacing holds within this distance of the fans. 110 m if the domain or the spacing is left out.
  around: Centres of the core, in place of the fans.
  stretch: The most that cells grow, one to the next, beyond the core.
  first_layer: Depth of the lowest cells; at least four roughness lengths.
  layers: They grow geometrically to fill the height; by 7% each by default.
  lines: Your own cell faces along any axis.
GridLines: {x: Rising., y: Rising., z: Rising from 0.}
Site:
  origin: Of x = y = 0. By default the first place that is given by longitude and latitude, or the terrain's middle.
  elevation: Of x = y = 0 above the sea, for the air's density. By default that in the terrain's file, or 0.
  terrain: The sum of a file, a slope and hills. A file's name alone will do.
Origin: {longitude: East of Greenwich., latitude: North of the equator.}
Terrain:
  file: GeoTIFF or ESRI ASCII, or the `fields.nc` of a run on this mesh. Holes are filled, and named in a warning.
  crs: Such as EPSG:32631, if the file does not say.
  centre: Where x = y = 0 lies, in the file's own coordinates, whatever `site.origin` is.
  no_data: The file's value for a hole, if it does not say.
  scale: Metres for each of the file's units of height. Left out, it follows the file's vertical unit.
  smoothing: Width of a Gaussian filter, to ease slopes that are too steep.
  slope: An even fall, as a ratio.
  falls_to: The bearing of that fall.
  hills: Gaussian hills.
Hill: {height: Negative for a hollow., radius: Its standard deviation., position: Of its top.}
Air:
  temperature: The starting profile. It is needed, unless there is a record.
  record: A weather file that the night without fans follows from `time.start`. Its name alone will do.
  wind: The starting and incoming wind.
  coriolis_parameter: In 1/s. For a geostrophic wind it follows from the latitude.
  dew_point: For the sky's radiation, and for dew and frost. For soil and buds, 2 K under the air at 2 m by default. Leaves cool only under a sky that is given, or that soil needs.
  moisture: Whether the flow carries vapour, which forms dew, frost and fog. By default it does under a record, and with sprinklers.
  cloud_cover: From 0 to 1.
  sky_radiation: Long-wave, in place of that from the dew point and the cloud.
  noise: Random starting temperatures.
  density: By default that of dry air at the starting temperature at 2 m, and at `site.elevation`.
  reference_temperature: Buoyancy is g Δθ / (273.15 + this).
  gravity: Its acceleration.
Record:
  file: Read as `frostfan site` reads it.
  layout: The flags of `site`, for a file that needs them.
  position: Where it was measured.
  inversion_share: With no thermometer at 5 m or more, the share of the inversion from the surface to 10 m that lies above 1.5 m. Without it, a run with fans tries both 0.33 and 0.94.
  times: Or its readings inline, at these times since the start.
  heights: Of its thermometers.
  temperatures: A list for each of those.
  wind_height: Of its anemometer.
  speeds: Of the wind.
  directions: That it comes from.
  dew_points: At the lowest thermometer.
  cloud_covers: From 0 to 1.
  sunshine: On level ground. For a file, it follows from the place, the time and the cloud.
Layout:
  format_version: Of a layout's own file.
  columns: As `--column`, by quantity.
  units: As `--unit`, by quantity.
  dates: As `--dates`.
  zone: As `--zone`.
  missing: As `--missing`.
  separator: As `--separator`.
  sheet: As `--sheet`.
TemperatureProfile:
  profile: "`log` and `linear` are potential temperatures. `table` is thermometer readings, and neutral above its top."
  surface: At the ground. Under a table, by default its lowest gradient goes on down, by at most the table's whole rise.
  scale: "`log` is surface + scale · max(ln(z / from_height), 0)."
  from_height: For `log`.
  gradient: "`linear` is surface + gradient · z."
  heights: For `table`.
  temperatures: For `table`.
  file: For `table`, with columns such as `height (ft)` and `temperature (°F)`.
  follows: Whether z is the height above the local ground, or above the ground at the origin.
Wind:
  speed: At `height`.
  height: Of that speed.
  from: The bearing that it comes from.
  profile: "`geostrophic` is even with height, between periodic sides, with Coriolis."
  roughness: For `log`; the ground's by default.
  exponent: For `power`.
  heights: For `table`.
  speeds: For `table`.
  directions: For `table`, if the wind turns with height.
  file: For `table`, with columns of height, speed and perhaps direction.
Noise: {amplitude: Its largest size., below: It lies under this height., seed: Another gives another run.}
Boundaries:
  sides: All four. A type alone will do, here and below.
  west: In place of `sides`.
  east: Likewise.
  south: Likewise.
  north: Likewise.
  top: The lid, which follows the terrain.
  ground: The surface.
Side:
  type: "`open` lets the wind in, and the jet and gravity waves out. `sides` are open by default; but `slip` in calm air if any side is made a wall, and `periodic` in a geostrophic wind."
  velocity: Of a no-slip wall, along itself.
  heat: "`fixed` holds the starting profile. `upstream` lets in the same night's air, as a lone column makes it. Open sides are `upstream` if the ground's temperature changes, and else `fixed`."
  temperature: Holds this reading instead.
Top:
  type: Its hold on the wind.
  velocity: Of a no-slip lid.
  heat: "`fixed` holds the starting value."
  temperature: Holds this reading instead.
  damping: Depth of a layer that damps vertical motion.
  damping_time: Its time scale at the lid.
Ground:
  type: "`monin-obukhov` knows stability; `log-law` is neutral, and gives heat the same roughness as the wind."
  velocity: Along itself, for a mesh that drifts with the wind.
  heat: Follows from whichever of `cooling_rate`, `flux`, `times`, `file` and `soil` is given.
  temperature: Its starting or fixed reading; the profile's by default.
  roughness: A length; or water, bare, grass, low-crops, vineyard, orchard, forest or town; or a map's file.
  roughness_map: A GeoTIFF or ESRI ASCII grid of roughness lengths.
  heat_roughness_ratio: Heat's roughness length over the wind's, under `monin-obukhov`.
  windless_conductance: The surface's own, in series with `turbulence.least_viscosity`, however calm it is.
  cooling_rate: Such as `0.8 K/h`.
  flux: Into the air.
  conductance: Adds this times (`temperature` − the lowest air's) to the flux.
  times: Of a series.
  temperatures: Of that series.
  file: That series, with columns of time and temperature. Dates need `time.start`.
  soil: For an energy balance. Its `type`, dry-, moist- or wet- with sand or clay, sets the first two keys.
Soil:
  conductivity: Thermal.
  heat_capacity: By volume.
  temperature: Deep down; by default the surface's starting one, or what a record's earlier hours leave.
  cover: Conductance of grass or mulch; 10 W/m²K is short grass.
  emissivity: Of the surface.
Turbulence:
  model: The closure; see the method.
  constant: Smagorinsky's, 0.17; or the one that `stable` amounts to, 0.181.
  prandtl: Viscosity over diffusivity in neutral air; 0.333 for `stable`, else 0.7.
  viscosity: For `constant`.
  least_viscosity: The mixing of calm air; 0.002 m²/s when the ground's temperature changes, else 0.
  inflow_eddies: Whether the wind brings resolved eddies in; it does when `fidelity` is `resolved`.
Tracer: {name: Letters and digits., value: Inside the box., background: Outside it., x: The box., y: The box., z: The box.}
Fan:
  start: When it is switched on.
  stop: When it is switched off.
  thermostat: Between those, it runs only when this calls for it.
  diameter: Of the rotor.
  hub_height: Above the ground.
  tilt: Below horizontal; −90 throws air upward.
  thrust: One of thrust, flow and power is enough.
  flow: Through the rotor's disk.
  power: At the shaft.
  figure_of_merit: The share of that power which the air receives.
  rpm: For a tip speed of 174 m/s by default. Torque is power over rotor speed.
  rotation: Of the rotor, seen from behind.
  sweep_period: The default of `sweep.period`.
  litres_per_kwh: Of fuel, for the shaft's work.
  blades: For blade elements, or for a table computed from them.
  loading: Your own table of loads.
  name: Several are `fan 1`, `fan 2`, … by default.
  machine: orchard-rite-2700, two-blade, inverted-sink, or your own file or mapping of the keys from `diameter` to `loading`.
  position: Of the tower.
  bearing: Where it blows to, in place of a sweep.
  sweep: How it turns.
  model: Follows from `blades` or `loading` by default.
  plugin: A plugin's rotor, in place of `model`.
  swirl: Whether the torque is applied.
  turbulence: What the blades shed, as rms speed over the wake's; 0.2, but 0 under `smagorinsky` and `constant`.
  smearing: σ of the Gaussian along the axis; one cell by default.
  edge: The width over which the load fades at the rim; one cell by default.
  upright: Only the force tilts, and the disk stays vertical.
  ramp: The load rises, and falls, over this time.
  control: What it holds.
  thrust_coefficient: T / (½ρV²A), with V = flow / A.
  torque_coefficient: Q / (½ρV²AR).
  controller: For the modes that use those coefficients.
Thermostat:
  position: Of its sensor; the tower, the first heater or the sprinklers' middle by default.
  height: Of its sensor.
  bulb: What it reads.
  on_below: It switches on under this.
  off_above: It switches off once the night itself is over this, 1 K above `on_below` by default. Heaters that give it go by their sensor alone.
  wind_limit: It stays off while the incoming wind at 2 m is over this; 2.5 m/s for a fan by default.
  least_time: Between one switching and the next.
Blades:
  count: Of blades.
  file: A table of radius, chord and twist.
  radius: Stations from root to tip.
  chord: One, or one for each station.
  twist: Likewise.
  pitch: Added to the twist. Like any key here but `radius` and `file`, it may be given alone, to change a machine's blades.
  airfoil: One, or one for each station. A polar's file alone will do.
  tip_loss: Prandtl's.
Airfoil:
  files: XFOIL's output, or tables of alpha, cl and cd.
  polars: The same, inline.
  lift_slope: Without polars, cl = slope · (α − α0), in radians.
  zero_lift_angle: α0.
  drag: cd = drag + rise · (α − α0)².
  drag_rise: That rise.
  stall_angle: On either side of zero lift.
PolarTable: {reynolds: Its Reynolds number., angles: Of attack., lift: cl at each., drag: cd at each.}
Loading:
  file: A table of the four columns below.
  radius: Of each row.
  thrust: Per metre of radius.
  torque: Per metre of radius; in proportion to radius times thrust by default.
  inflow: The oncoming air's speed for each row, if the loads vary with it.
Sweep:
  period: Of one turn, or of there and back.
  start: Its first bearing; 0 by default.
  direction: Seen from above.
  sector: Two bearings, clockwise, to sweep between.
Controller:
  speed_limits: Clamps on the local speed, over V. Wide ones draw the jet into a thin, fast core.
  band: Of nominal flow / flow, inside which `adaptive` smooths its changes.
  min_flow: Under it, Ct and Cq stay nominal.
  max_gain: The cap on `adaptive`.
  new_weight: Its smoothing.
  response_time: Of `flow`.
Heaters:
  start: When they are lit.
  stop: When they are put out.
  thermostat: Between those, they burn only when this calls for it.
  name: Of the group.
  positions: Of each.
  outline: Or an area to fill evenly.
  holes: In that outline.
  per_hectare: Within it.
  power: Of each.
  radiant_share: The share of that which is radiated, and lost.
  plume_height: The rest goes evenly into the air up to here.
  litres_per_hour: Of each; 2.8 for 29 kW by default.
Sprinklers:
  start: When they are turned on.
  stop: When they are turned off.
  thermostat: Between those, they run only when this calls for it.
  name: Of the group.
  outline: Of the area.
  holes: In that outline.
  rate: Of water, such as `3 mm/h`.
  placement: Over the trees, or under them, where only the ground is wetted.
Block:
  name: For the results.
  outline: Its corners.
  holes: In that outline.
  height: Of the trees. With none, the block is an outline alone.
  leaf_area_index: Of leaves and wood, over the ground's area.
  leaf_area_density: Or their mean density; 0.3 m²/m³ by default.
  profile: "`crown` is a parabola from a fifth of the height to the top."
  layers: For `table`, each layer's top over the height.
  densities: For `table`, each layer's leaf area in any unit.
  rows: Gathers the leaves into rows, as far as the cells resolve them.
  drag: Cd, in Cd a U².
  leaf_size: For the leaves' exchange of heat.
Rows: {bearing: Along them., spacing: From one to the next., width: Of each.}
Windbreak: {line: Its course., height: Of its top., width: Through it., porosity: Its open share.}
Obstacle: {outline: Of a building., holes: In that outline., line: Of a wall., height: Of its top.}
Plants:
  crop: apple, pear, peach, cherry, apricot, plum, grape or almond.
  stage: Such as full-bloom. A wrong one lists the crop's stages.
  kills_10: Your own temperature that kills 10%. It is the critical one.
  kills_90: And that which kills 90%.
  exposure: How long the cold must last to do so.
  organ: What feels the cold.
  size: 5 mm for a bud and 8 cm for a leaf by default.
  sky_view: The share of its view that is sky, as much again being ground. By default a half, less what the leaves of `blocks` hide.
  dew_point: For the plants alone. Unlike `air.dew_point`, it does not make the leaves of `blocks` cool the air.
Plugin: {plugin: The name that it registered., settings: Its numbers by name.}
TimeSettings:
  end: The length of the run. By default 10 min past `output.mean_from`, made up to whole sweeps; or under a record, 2 h past its coldest reading.
  step: Fixed; by default the solver chooses. It is shortened to land on outputs, if it fails, or if a source asks.
  start: Date, time and zone of t = 0, such as `2027-04-20 03:00 Europe/Madrid`.
  spin_up: The night first runs this long without fans or heaters.
  leap: Under a record, the longest time from one simulated sweep to the next; 40 min with fans in planning. With 0, all are simulated.
  steady: End as soon as the flow is steady; for k-ε.
Numerics:
  precision: Of the fields.
  coupling: Of pressure and velocity.
  convection: The upwind scheme for momentum. The fifth order, the default under `stable` or when `fidelity` is `resolved`, damps less, and takes a halo of three cells for two.
  relaxation: For `simple`.
  courant: The largest Courant number, summed over the axes; 2 in a resolved wind.
  step_tolerance: How far a step may end from its extrapolation, over the rms speed.
  iteration_tolerance: The iteration's error, over the step's change.
  divergence_tolerance: The largest divergence times the step, in slow air. Fast air may keep up to 15 times that.
  skip_quiet_air: Step slow air explicitly, and iterate only on the columns that need it.
  max_iterations: Then the step is retried shorter; 20 by default, or 100 for `simple`.
Relaxation: {velocity: Its share., pressure: Its share.}
Output:
  every: Rows of the series, and maps. One due within 2% of this before the end gives way to the end's.
  crop_height: Where warming is mapped; 1.5 m by default.
  thresholds: Warmed areas to report; 0.5 and 1 always are.
  probes: Points and masts, up to 1,000.
  probe_every: Rows of probes.csv.
  mean_from: When time means, and the plants' tallies, start. By default 10 min, or one slower sweep, after the last fan or heater does; with none, 0.
  mean_period: Time means cover a whole number of these; 0 for any length. By default the time in which every fan makes whole sweeps.
  window: Warming is a difference of means over this long. One sweep by default in turbulent wind, else 0.
  heights: Also write maps at these.
  lines: Line probes.
  sections: Fixed vertical sections.
  volumes: Also write whole 3-D fields.
  statistics: Write time means, variances and turbulent fluxes in 3-D, to statistics.nc.
  phases: Write 3-D means for so many equal parts of the first fan's sweep, to statistics.nc.
  heat_budget: The height under which each block's heat budget is taken.
  diagnostics: Those that plugins have registered.
  checkpoint_every: Of wall time.
Probe: {name: For the results., position: "x, y and perhaps z; at crop height by default.", heights: Of a mast.}
Transect: &transect
  name: Letters and digits, for its variables.
  line: Its two ends.
  points: Along it, ends included. By default, one for each `mesh.spacing`.
Line: {<<: *transect, height: Above the ground; crop height by default.}
Parallel:
  blocks: Along x and y, each at least two halos wide. By default, the cut with the least halo.
  cuda_aware: Hand MPI device memory. By default, halos pass through pinned host memory.
