-- What the specs share: files, commands and comparisons.
local assert = require "luassert"

local SIGNALLED = 128 -- a shell adds this to the number of the signal that ended a command

local helpers = {
  build = os.getenv "HUNCH_BUILD",
  root = os.getenv "PWD",
  sanitized = (os.getenv "HUNCH_PRELOAD" or "") ~= "",
}
helpers.runner = helpers.build .. "/hunch"

function helpers.quote(word)
  return "'" .. tostring(word):gsub("'", "'\\''") .. "'"
end

function helpers.read(path)
  local file <close> = io.open(path, "rb")
  return file and file:read "a"
end

function helpers.write(path, text)
  local file <close> = assert(io.open(path, "wb"))
  file:write(text)
  return path
end

-- Runs a shell command, in which `hunch` is the runner under test. Gives { status, out, err }.
function helpers.sh(command, folder)
  local errors = os.tmpname()
  local pipe = io.popen(
    ("unset LD_PRELOAD; PATH=%s:$PATH; cd %s && { %s\n} 2>%s </dev/null"):format(
      helpers.quote(helpers.build),
      helpers.quote(folder or "."),
      command,
      errors
    )
  )
  local out = pipe:read "a"
  local _, how, status = pipe:close()
  if how == "signal" then
    status = SIGNALLED + status
  end
  local result = { status = status, out = out, err = helpers.read(errors) }
  os.remove(errors)
  assert.is_nil(result.err:match "Sanitizer" or result.err:match "runtime error", result.err)
  return result
end

function helpers.contains(text, part)
  assert(text and text:find(part, 1, true), ("expected to find\n  %s\nin\n  %s"):format(part, text))
end

-- A new folder, in which commands can run. It lies in the build folder, so `make clean` removes it.
function helpers.folder(files)
  local parent = helpers.quote(helpers.build .. "/tmp")
  local path = helpers.sh(("mkdir -p %s && mktemp -d %s/XXXXXX"):format(parent, parent)).out:match "[^\n]+"
  local folder = { path = path }
  function folder.write(name, text) return helpers.write(path .. "/" .. name, text) end
  function folder.read(name) return helpers.read(path .. "/" .. name) end
  function folder.sh(command) return helpers.sh(command, path) end
  function folder.ok(command)
    local result = folder.sh(command)
    assert(result.status == 0, ("%s\nexited with %d:\n%s%s"):format(command, result.status, result.out, result.err))
    return result
  end
  -- The command must exit with this status, and say all of these things.
  function folder.fails(command, status, ...)
    local result = folder.sh(command)
    for _, part in ipairs { ... } do
      helpers.contains(result.err, part)
    end
    assert(result.status == status, ("%s\nexited with %d:\n%s"):format(command, result.status, result.err))
    assert.is_nil(result.err:find "hunch:%a+%.", result.err)
    return result
  end
  for name, text in pairs(files or {}) do
    folder.write(name, text)
  end
  return folder
end

function helpers.example(name)
  return helpers.quote(helpers.root .. "/scripts/" .. name .. ".lua")
end

-- The real logs are not part of the project, so tests of them are skipped where they are absent.
function helpers.real_data(name)
  local path = helpers.root .. "/../shared/data/" .. name
  return helpers.read(path) and path
end

local function split(line, separator)
  local cells = {}
  local at = 1
  while at <= #line + 1 do
    local quoted = separator == "," and line:match('^%b""', at)
    local written = quoted or line:match("[^" .. separator .. "]*", at)
    if quoted then
      table.insert(cells, quoted:sub(2, -2))
    else
      table.insert(cells, written)
    end
    at = at + #written + 1
  end
  return cells
end

local function keyed(names, cells)
  local row = {}
  for index, name in ipairs(names) do
    row[name] = tonumber(cells[index]) or cells[index]
  end
  return row
end

-- Rows keyed by the header, with numbers as numbers.
function helpers.rows(text, separator)
  local rows = {}
  local names
  for line in text:gmatch "[^\n]+" do
    local cells = split(line, separator or ",")
    if names then
      table.insert(rows, keyed(names, cells))
    else
      names = cells
    end
  end
  assert(#rows > 0, "no rows in " .. text)
  return rows
end

-- Copies the example out of the runner, as a user would, and runs it. It must draw a figure. Gives its rows.
function helpers.run_example(name, words)
  local here = helpers.folder()
  local command = "hunch new it --from %s && hunch run it.lua --out o --format csv %s"
  local csv = here.ok(command:format(name, words or "")).out
  assert.equal("\x89PNG", here.read("o/plot.png"):sub(1, 4))
  return helpers.rows(csv)
end

function helpers.fixture(name)
  return helpers.rows(helpers.read(helpers.root .. "/tests/fixtures/" .. name), "\t")
end

function helpers.list(cell)
  local list = {}
  for word in tostring(cell):gmatch "%S+" do
    local number = tonumber(word)
    if number then
      table.insert(list, number)
    end
  end
  return list
end

local function matches(row, wanted)
  for key, value in pairs(wanted) do
    if row[key] ~= value then
      return false
    end
  end
  return true
end

function helpers.find(rows, wanted)
  for _, row in ipairs(rows) do
    if matches(row, wanted) then
      return row
    end
  end
  error "no such row"
end

function helpers.close(expected, actual, tolerance)
  assert(
    expected == actual or math.abs(expected - actual) <= (tolerance or 1e-9) * math.abs(expected),
    ("expected %.17g, got %.17g"):format(expected, actual)
  )
end

-- The function must raise an error that says all of these things.
function helpers.raises(action, ...)
  local ok, message = pcall(action)
  assert(not ok, "expected an error with: " .. table.concat({ ... }, ", "))
  for _, part in ipairs { ... } do
    helpers.contains(message, part)
  end
end

-- The name of an algorithm has only six digits of its λ.
local function exact_ratio(exact, row)
  local kind, lambda = row.algorithm:match "^(%a+)%((.*)%)$"
  for _, each in ipairs(exact) do
    if each.algorithm == kind and each.sigma == row.sigma and math.abs(each.lambda - lambda) < 1e-5 then
      return each.mean_ratio
    end
  end
  error(("no exact ratio for %s at sigma = %s"):format(row.algorithm, row.sigma))
end

-- Each sampled mean must be within five standard errors of the exact curves of Figure 3a.
function helpers.agrees_with_figure3a(rows)
  local exact = helpers.fixture "reference/figure3a.tsv"
  for _, row in ipairs(rows) do
    assert.near(exact_ratio(exact, row), row.mean_ratio, 5 * row.stderr + 1e-9)
  end
end

-- A script with a small ski experiment. `parts` may replace any piece of it.
function helpers.experiment(parts)
  local given = setmetatable(parts or {}, {
    __index = {
      top = "",
      keys = "sweep = { sigma = { 0, 50 } }, trials = 3000,",
      actual = "dist.integer(1, 400)",
      predicted = "hunch.noise.additive(dist.normal(0, p.sigma))",
      algorithms = "ski.deterministic(0.5), ski.randomized(0.5)",
    },
  })
  return (
    ([[
local hunch = require "hunch"; local ski, dist = hunch.ski, hunch.dist; $top
return hunch.experiment {
  $keys
  scenario = function(p)
    return ski.scenario {
      buy_cost = 100, actual = $actual,
      predicted = $predicted,
      algorithms = { $algorithms },
    }
  end,
}
]]):gsub("%$(%a+)", given)
  )
end

return helpers
