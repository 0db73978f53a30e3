-- What the benchmarks share: running a command, and reading its figures.
local tools = { build = arg[1] }
tools.scratch = tools.build .. "/bench"

local RELEASE_COMMIT = "99e26b6" -- 0.1.0
local RELEASE = tools.scratch .. "/release"

local function read(path)
  local file <close> = assert(io.open(path))
  return file:read "a"
end

function tools.exists(path)
  local file <close> = io.open(path)
  return file ~= nil
end

-- What stands before each command.
local prefix = ""

-- Virtual CPUs can differ in speed, so both sides of a one-thread comparison run on the same one.
function tools.run_under(benchmark)
  prefix = "env "
  if not benchmark.every_cpu then
    local first_cpu = read("/proc/self/status"):match "Cpus_allowed_list:%s*(%d+)"
    prefix = ("taskset -c %s env "):format(first_cpu)
  end
  if benchmark.simd then
    prefix = ("%sHUNCH_SIMD=%s "):format(prefix, benchmark.simd)
  end
end

-- Why a benchmark that needs this flag of the CPU cannot run, if it cannot.
function tools.lacks_cpu(flag)
  if not read("/proc/cpuinfo"):find("%s" .. flag .. "%s") then
    return "this CPU has no " .. flag
  end
end

-- Builds the release from git, once. Says why a comparison with it cannot run, if it cannot.
function tools.lacks_release()
  if tools.exists(RELEASE .. "/build/hunch") then
    return nil
  elseif not os.execute(("git cat-file -e %s^{commit} 2>/dev/null"):format(RELEASE_COMMIT)) then
    return "git does not have the commit " .. RELEASE_COMMIT
  end
  local unpack = ("mkdir -p %s && git archive %s | tar -x -C %s"):format(RELEASE, RELEASE_COMMIT, RELEASE)
  local build = ("make -s -C %s BUILD=build build/hunch"):format(RELEASE)
  assert(os.execute(unpack .. " && " .. build), "cannot build the release")
end

-- The numbers on the last line that the command prints.
function tools.numbers(command)
  local pipe = assert(io.popen(prefix .. command .. " 2>" .. tools.scratch .. "/stderr"))
  local output = pipe:read "a"
  assert(pipe:close(), "failed: " .. command)
  local list = {}
  for word in output:match("([^\n]*)\n$"):gmatch "%S+" do
    local number = tonumber(word)
    if number then
      table.insert(list, number)
    end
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

-- The same experiment in the release, with one worker.
function tools.released(words)
  return tools.timed(("%s/build/hunch run %s -j 1 --no-plot --force --out %s/out"):format(RELEASE, words, RELEASE))
end

function tools.ratio(a, b)
  return a / b, a, b
end

return tools
