# Temperatures in °C that kill 10% and 90% of the buds in 30 minutes, by stage.
# Tree fruit: Washington State University's tables (Proebsting and Mills 1978), converted from whole °F.
# Grape: Proebsting et al., for Concord, in Snyder and de Melo-Abreu (2005); its exposure time is not confirmed.
# Almond: from petal fall, little loss above the first figure, and heavy to total loss below the second (Doll 2011).
# Its figures for pink bud and full bloom are not confirmed.
apple:
  {silver-tip: [-9.4, -16.7], green-tip: [-7.8, -12.2], half-inch-green: [-5.0, -9.4], tight-cluster: [-2.8, -6.1],
   first-pink: [-2.2, -4.4], full-pink: [-2.2, -3.9], first-bloom: [-2.2, -3.9], full-bloom: [-2.2, -3.9],
   post-bloom: [-2.2, -3.9]}
pear:
  {scales-apart: [-9.4, -17.8], buds-exposed: [-6.7, -14.4], tight-cluster: [-4.4, -9.4], first-white: [-3.9, -7.2],
   full-white: [-3.3, -5.6], first-bloom: [-2.8, -5.0], full-bloom: [-2.2, -4.4], post-bloom: [-2.2, -4.4]}
peach:
  {swell: [-7.8, -17.2], calyx-green: [-6.1, -15.0], calyx-red: [-5.0, -12.8], first-pink: [-3.9, -9.4],
   first-bloom: [-3.3, -6.1], full-bloom: [-2.8, -4.4], post-bloom: [-2.2, -3.9]}
cherry:
  {swell: [-8.3, -15.0], side-green: [-5.6, -12.8], green-tip: [-3.9, -10.0], tight-cluster: [-3.3, -8.3],
   open-cluster: [-2.8, -6.1], first-white: [-2.8, -4.4], first-bloom: [-2.2, -3.9], full-bloom: [-2.2, -3.9],
   post-bloom: [-2.2, -3.9]}
apricot:
  {tips-apart: [-6.7, -17.8], calyx-red: [-5.6, -12.8], first-white: [-4.4, -10.0], first-bloom: [-3.9, -7.2],
   full-bloom: [-2.8, -5.6], in-shuck: [-2.8, -4.4], green-fruit: [-2.2, -3.9]}
plum:
  {swell: [-10.0, -17.8], side-white: [-8.3, -16.1], tip-green: [-6.7, -13.9], tight-cluster: [-4.4, -8.9],
   first-white: [-3.3, -5.6], first-bloom: [-2.8, -5.0], full-bloom: [-2.2, -5.0], post-bloom: [-2.2, -5.0]}
grape:
  {first-swell: [-10.6, -19.4], late-swell: [-6.1, -12.2], burst: [-3.9, -8.9], leaf-1: [-2.8, -6.1],
   leaf-2: [-2.2, -5.6], leaf-3: [-2.2, -3.3], leaf-4: [-2.2, -2.8]}
almond:
  {pink-bud: [-3.5, -5.5], full-bloom: [-3.0, -4.5], petal-fall: [-2.2, -3.3]}
