-- What the benchmarks share: running a command, and reading its figures.
local tools = { build = arg[1] }
tools.scratch = tools.build .. "/bench"

local FIRST_RELEASE = "99e26b6" -- 0.1.0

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

local function folder_of(commit)
  return ("%s/release-%s"):format(tools.scratch, commit)
end

-- The command of the release with this commit.
function tools.release(commit)
  return folder_of(commit) .. "/build/hunch"
end

-- Builds a release from git, once; by default the first. Says why a comparison with it cannot run, if it cannot.
function tools.lacks_release(commit)
  commit = commit or FIRST_RELEASE
  local folder = folder_of(commit)
  if tools.exists(tools.release(commit)) then
    return nil
  elseif not os.execute(("git cat-file -e %s^{commit} 2>/dev/null"):format(commit)) then
    return "git does not have the commit " .. commit
  end
  local unpack = ("mkdir -p %s && git archive %s | tar -x -C %s"):format(folder, commit, folder)
  local build = ("make -s -C %s BUILD=build build/hunch"):format(folder)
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

-- Seconds, peak megabytes and CPU seconds of the whole process.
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
  local command, folder = tools.release(FIRST_RELEASE), folder_of(FIRST_RELEASE)
  return tools.timed(("%s run %s -j 1 --no-plot --force --out %s/out"):format(command, words, folder))
end

function tools.ratio(a, b)
  return a / b, a, b
end

return tools
