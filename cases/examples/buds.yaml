# Rows of apple trees in bloom: the cold that their buds feel, and the loss with and without a fan.
mesh: draft
air:
  temperature: {profile: table, heights: [0, 1.5, 5, 10, 20, 60], temperatures: [-4, -3, -1, 0.5, 1.5, 2.5]}
  dew_point: -6
blocks:
  - name: apples
    outline: [[-100, -100], [100, -100], [100, 100], [-100, 100]]
    height: 3
    rows: {bearing: 0, spacing: 4, width: 2}
plants: {crop: apple, stage: full bloom}
fans:
  - machine: orchard-rite-2700
