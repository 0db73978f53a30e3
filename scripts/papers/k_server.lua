-- k servers on a line, with a prediction of the server that OPT would use, counted from the left.
--
-- Some server must move to each request, and the cost is the distance moved. All start at 0.
-- LambdaDC is by Lindermayr, Megow and Simon. It was not checked against their paper.
local hunch = require "hunch"

---@alias Line { servers: integer, actual: hunch.vec, predicted: { server: hunch.vec } }

---OPT is an assignment: each request takes its server from the start or from an earlier request.
---@param line Line
---@return number, hunch.vec # OPT, and the server that it uses for each request
local function solve(line)
  local servers = hunch.vec(line.servers)
  local sources = servers:concat(line.actual)
  local order = hunch.vec(#sources, 1):cumsum()
  local distances = {}
  for i, request in ipairs(line.actual) do
    distances[i] = order:lt(line.servers + i):select((sources - request):abs(), math.huge)
  end
  local opt, source = hunch.solve.assignment(distances)
  local used = hunch.vec(#line.actual)
  for i, request in ipairs(line.actual) do
    servers[(servers - sources[source[i]]):abs():argmin()] = request
    used[i] = servers:lt(request):sum() + 1
  end
  return assert(opt), used
end

local k_server = hunch.problem { name = "k_server", keys = { "servers" }, length = "requests", solve = solve }

---A request's two neighbours move towards it: the one on the predicted side at speed 1, and the other at speed lambda.
---@param lambda number # 1 is Double Coverage
---@return hunch.Algorithm
local function lambda_dc(lambda)
  return k_server.algorithm {
    name = lambda == 1 and "Double Coverage" or ("LambdaDC(%g)"):format(lambda),
    guarantees = function(line) return { robustness = lambda == 1 and line.servers or math.huge } end,
    ---@param line Line
    cost = function(line)
      local at, moved = hunch.vec(line.servers), 0
      for i, request in ipairs(line.actual) do
        local left = at:lt(request):sum()
        if left == 0 or left == line.servers then
          local nearest = math.max(left, 1)
          moved = moved + math.abs(request - at[nearest])
          at[nearest] = request
        elseif at[left + 1] > request then
          local left_speed, right_speed = 1, lambda
          if line.predicted.server[i] > left then
            left_speed, right_speed = lambda, 1
          end
          local time = math.min((request - at[left]) / left_speed, (at[left + 1] - request) / right_speed)
          moved = moved + time * (1 + lambda)
          at[left] = math.min(request, at[left] + time * left_speed)
          at[left + 1] = math.max(request, at[left + 1] - time * right_speed)
        end
      end
      return moved
    end,
  }
end

return hunch.experiment {
  params = { servers = 10, requests = 1000 },
  sweep = { wrong = hunch.range(0, 1, 0.1) },
  trials = 20,
  scenario = function(p)
    return k_server.scenario {
      servers = p.servers,
      requests = p.requests,
      actual = hunch.dist.uniform(-1, 1),
      predicted = hunch.structured(function(_, rng, used)
        local chance = rng:uniform(0, 1, #used) --[[@as hunch.vec]]
        return { server = chance:lt(p.wrong):select(rng:integer(1, p.servers, #used), used) }
      end),
      algorithms = { lambda_dc(0), lambda_dc(0.1), lambda_dc(0.5), lambda_dc(1) },
    }
  end,
  plot = { x = "wrong", xlabel = "Share of predictions that are a random server", ylabel = "Distance moved ÷ OPT" },
}
