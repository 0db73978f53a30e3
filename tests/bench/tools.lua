-- What the benchmarks share: running a command, and reading its figures.
local tools = { build = arg[1] }
tools.scratch = tools.build .. "/bench"

-- Virtual CPUs can differ in speed, so both sides of a one-thread comparison run on the same one.
local first_cpu = assert(io.open "/proc/self/status"):read("a"):match "Cpus_allowed_list:%s*(%d+)"
tools.ONE_CPU = ("taskset -c %s env "):format(first_cpu)

-- What stands before each command.
tools.prefix = tools.ONE_CPU

-- The numbers on the last line that the command prints.
function tools.numbers(command)
  local pipe = assert(io.popen(tools.prefix .. command .. " 2>" .. tools.scratch .. "/stderr"))
  local output = pipe:read "a"
  assert(pipe:close(), "failed: " .. command)
  local list = {}
  for word in output:match("([^\n]*)\n$"):gmatch "%S+" do
    table.insert(list, tonumber(word))
  end
  return table.unpack(list)
end

-- Seconds and peak megabytes of the whole process.
function tools.timed(command)
  return tools.numbers(("%s/stopwatch %s"):format(tools.scratch, command))
end

function tools.hunch(words)
  return tools.timed(("%s/hunch run %s"):format(tools.build, words))
end

function tools.experiment(words, workers)
  return tools.hunch(("%s -j %d --no-plot --force --out %s/out"):format(words, workers or 1, tools.scratch))
end

function tools.ratio(a, b)
  return a / b, a, b
end

return tools
