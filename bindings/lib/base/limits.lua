-- Sizes beyond which hunch refuses at once. The length of a vec is limited in C.
return {
  cells = 100000,
  trials = 1000000000000000,
  range = 10000000,
  measures = 100, -- columns in `report`, metrics, and series
  series = 100000, -- values in one
  workers = 1024,
  shards = 1000000,
}
