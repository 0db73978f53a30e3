local t = require "support.helpers"

describe("shards merge to the bytes of a single run under", function()
  for name, launch in pairs {
    ["GNU parallel"] = "parallel --will-cite hunch run a.lua --out o --shard {}/3 ::: 1 2 3 "
      .. "&& test -e o/shard-3-of-3.sqlite",
    mpirun = "OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_plm_rsh_agent=false "
      .. "mpirun --oversubscribe --mca oob_tcp_if_include lo -np 2 hunch run a.lua --out o --shard auto "
      .. "&& test -e o/shard-2-of-2.sqlite",
  } do
    it(name, function()
      local here = t.folder {
        ["a.lua"] = t.experiment {
          keys = "sweep = { sigma = { 0, 50 } }, trials = 50000,",
          predicted = "function(x, rng) return x + rng:normal(0, p.sigma) + math.random() end",
        },
      }
      here.ok(launch)
      here.ok "hunch merge o && hunch run a.lua --out whole && cmp o/results.csv whole/results.csv"
    end)
  end
end)
