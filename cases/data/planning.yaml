# What `frostfan plan` takes for a crop or a machine, unless it is told otherwise.
#
# Chill is in North Carolina units from 15 September. Degree days are in K·days over `base`, from 1 January, or
# from when the chill is met if that is later. Those of a stage that is left out lie evenly between its neighbours'.
# `needed` is the share of the buds that gives a full crop, and `value` the gross worth of a hectare, in euros.
crops:
  # Cornell's apple freeze tool, for Empire, converted from °F. Needed: 10 to 15% (Intermountain Tree Fruit guide).
  apple:
    {chill: 1100, base: 6.11, needed: 0.15, value: 30000, timing: "Cornell's table for Empire",
     degree_days: {silver-tip: 50.6, green-tip: 59.4, half-inch-green: 94.4, tight-cluster: 124.4, first-pink: 160,
                   full-bloom: 213.3, post-bloom: 273.3}}
  # No table is at hand for these. Their timing is our assumption: the apple's clock, with an earlier bloom.
  pear: {chill: 1000, base: 6.11, needed: 0.15, value: 30000, degree_days: {scales-apart: 40, full-bloom: 170, post-bloom: 220}}
  peach: {chill: 850, base: 6.11, needed: 0.15, value: 30000, degree_days: {swell: 30, full-bloom: 140, post-bloom: 190}}
  cherry: {chill: 950, base: 6.11, needed: 0.6, value: 30000, degree_days: {swell: 35, full-bloom: 160, post-bloom: 210}}
  plum: {chill: 900, base: 6.11, needed: 0.3, value: 30000, degree_days: {swell: 30, full-bloom: 145, post-bloom: 195}}
  apricot: {chill: 750, base: 6.11, needed: 0.3, value: 30000, degree_days: {tips-apart: 20, full-bloom: 100, green-fruit: 190}}
  almond: {chill: 400, base: 6.11, needed: 1, value: 15000, degree_days: {pink-bud: 120, petal-fall: 200}}
  # The base is from García de Cortázar-Atauri et al. (2009). The burst is Chardonnay's, and is not confirmed.
  grape:
    {chill: 0, base: 5, needed: 1, value: 27000, height: 1.5, bud_height: 1, leaf_area_density: 0.1,
     degree_days: {first-swell: 140, burst: 220, leaf-4: 380}}

# Sound power in dBA, derived by ISO 9613-2 from a seller's level at 300 m: 61 dBA for two blades, and 51 for the C49.
sound_power: {orchard-rite-2700: 123, orchard-rite-2600: 123, frostboss-c49: 113}

# The rate, in mm/h, that protects a leaf which would fall to each temperature, in each wind in m/s.
# Gerber and Harrison (1964), converted from tenths of an inch. The winds are the middles of their classes.
sprinkling:
  temperatures: [-2.8, -3.3, -4.4, -5.6, -6.7, -7.8]
  winds: [0.2, 1.35, 2.9, 5.4]
  rates:
    - [2.5, 2.5, 2.5, 2.5, 5, 5]
    - [2.5, 2.5, 5, 5, 8, 10]
    - [2.5, 2.5, 8, 13, 15, 18]
    - [2.5, 5, 10, 15, 20, .nan]
