-- Sizes beyond which hunch refuses at once. The length of a vec is limited in C.
return {
  cells = 100000,
  trials = 1000000000000000,
  range = 10000000,
  workers = 1024,
  shards = 1000000,
}
