-- conventions.lua FILE... checks what luacheck cannot: LuaCATS on every named function, the layers, no cycles,
-- and one way to raise an error.

-- A module may require only those of its own layer and of the layers before it.
local LAYERS = {
  "lib.base",
  "lib.logs",
  "lib.model",
  "lib.plot",
  "lib.engine",
  "lib.audit",
  "lib.evaluate",
  "lib.problems",
  "lib.init",
  "runner",
}
local RAISERS = { ["lib.base.raise"] = true, ["runner.fault"] = true }
local LIBRARIES = { native = true, argparse = true, dkjson = true }

local faults = {}

local function fault(pattern, ...)
  table.insert(faults, pattern:format(...))
end

local function parameters_in(line)
  return line:match "^%s*local function [%w_]+(%b())"
    or line:match "^%s*function [%w_.:]+(%b())"
    or line:match "^return function(%b())"
    or ""
end

local function check_annotations(path, text)
  local comment, number = "", 0
  for line in text:gmatch "([^\n]*)\n" do
    number = number + 1
    for name in parameters_in(line):gmatch "[%w_.]+" do
      local escaped = name:gsub("%.", "%%.")
      if not (comment:find("@param " .. escaped .. "[? ]") or comment:find("@type fun%(.*" .. escaped)) then
        fault("%s:%d: the parameter %s has no LuaCATS type", path, number, name)
      end
    end
    if line:find "^%s*%-%-" then
      comment = comment .. line
    else
      comment = ""
    end
  end
end

-- Anything but `error(caught, 0)` is a new error.
local function check_raising(path, text)
  local number = 0
  for line in text:gmatch "([^\n]*)\n" do
    number = number + 1
    if line:find "^%s*error%s*[(\"']" and not line:find "^%s*error%([%w_.%[%]]+, 0%)$" then
      fault("%s:%d: raise a new error with lib.base.raise", path, number)
    end
  end
end

local function layer_of(module)
  for index, layer in ipairs(LAYERS) do
    if (module .. "."):sub(1, #layer + 1) == layer .. "." then
      return index
    end
  end
end

-- A name that is only the start of one, as in require("lib.problems." .. name), counts too.
local function imports_in(text)
  local names = {}
  for name in text:gmatch "require%s*%(?%s*[\"']([%w_.]+)[\"']" do
    if not LIBRARIES[name] then
      table.insert(names, name)
    end
  end
  return names
end

local function check_layers(path, module, names)
  local own = layer_of(module)
  if not own then
    return fault("%s is in no layer; tests/support/conventions.lua lists them", path)
  end
  for _, name in ipairs(names) do
    local other = layer_of(name)
    if other and other > own then
      fault("%s requires %s, which is above its layer, %s", path, name, LAYERS[own])
    end
  end
end

local function check_cycles(imports)
  local states = {}
  local function visit(module, trail)
    if states[module] == "open" then
      fault("import cycle: %s", trail)
    elseif not states[module] then
      states[module] = "open"
      for _, name in ipairs(imports[module] or {}) do
        visit(name, trail .. " -> " .. name)
      end
      states[module] = "done"
    end
  end
  for module in pairs(imports) do
    visit(module, module)
  end
end

local imports = {}
for _, path in ipairs(arg) do
  local file <close> = assert(io.open(path))
  local text = file:read "a"
  check_annotations(path, text)
  local stem = path:match "^bindings/(.*)%.lua$"
  if stem then
    local module = stem:gsub("/", ".")
    imports[module] = imports_in(text)
    if not RAISERS[module] then
      check_raising(path, text)
    end
    check_layers(path, module, imports[module])
  end
end
check_cycles(imports)

for _, text in ipairs(faults) do
  io.stderr:write(text, "\n")
end
os.exit(#faults == 0)
