-- Online bipartite matching, with a prediction of each offline vertex's degree.
--
-- Online vertices arrive with their edges, and each is matched at once or never. Ranking is by Karp, Vazirani and
-- Vazirani, and MinPredictedDegree by Aamand, Chen and Indyk. Neither was checked against its paper.
local hunch = require "hunch"

---@class Graph # with n vertices on each side
---@field actual hunch.vec[] # the offline neighbours of each arrival
---@field predicted hunch.vec # the degree of each offline vertex

local matching = hunch.problem {
  name = "matching",
  domain = "any",
  goal = "max",
  ---@param graph Graph
  solve = function(graph) return (hunch.solve.matching(graph.actual)) end,
}

---Each arrival takes its free neighbour of least rank.
---@param arrivals hunch.vec[]
---@param rank hunch.vec # of each offline vertex
---@return integer # how many are matched
local function match_by_rank(arrivals, rank)
  local free_rank = hunch.vec(rank)
  local matched = 0
  for _, neighbours in ipairs(arrivals) do
    local best = neighbours[free_rank:take(neighbours):argmin()]
    if free_rank[best] < math.huge then
      free_rank[best] = math.huge
      matched = matched + 1
    end
  end
  return matched
end

local ranking = matching.algorithm {
  name = "Ranking",
  guarantees = { robustness = 1 - math.exp(-1) },
  ---@param graph Graph
  cost = function(graph, rng) return match_by_rank(graph.actual, rng:permutation(#graph.actual)) end,
}

local min_predicted_degree = matching.algorithm {
  name = "MinPredictedDegree",
  guarantees = { robustness = 1 / 2 },
  ---@param graph Graph
  cost = function(graph) return match_by_rank(graph.actual, graph.predicted) end,
}

-- The neighbours of arrival i, in each kind of graph.
local NEIGHBOURS = {
  triangular = function(p, i) return hunch.vec(p.n, 1):cumsum():slice(i) end,
  Zipf = function(p, _, rng) return rng:zipf(p.exponent, p.n, p.edges):unique() end,
}

return hunch.experiment {
  params = { n = 100, exponent = 0.5, edges = 4 },
  sweep = { graph = { "triangular", "Zipf" }, sigma = { 0, 0.1, 0.25, 0.5, 1, 1.5, 2, 3 } },
  trials = 200,
  scenario = function(p)
    return matching.scenario {
      actual = function(rng)
        local arrivals = {}
        for i = 1, p.n do
          arrivals[i] = NEIGHBOURS[p.graph](p, i, rng)
        end
        return arrivals
      end,
      predicted = hunch.structured(function(arrivals, rng)
        local degrees = hunch.vec(p.n)
        for _, neighbours in ipairs(arrivals) do
          degrees = degrees + hunch.vec(#neighbours, 1):sum_by(neighbours, p.n)
        end
        return degrees * rng:lognormal(0, p.sigma, p.n)
      end),
      algorithms = { ranking, min_predicted_degree },
    }
  end,
  plot = { x = "sigma", xlabel = "Error σ of the log of a predicted degree", ylabel = "Matched ÷ OPT" },
}
