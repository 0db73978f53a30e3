-- types.lua SERVER SCRATCH LIST RELEASE runs lua-language-server on the project in this folder, and reports what it
-- finds in every file that LIST does not name. LIST may name only files that date from the commit RELEASE.
local json = require "dkjson"

local server, scratch, list_path, release = table.unpack(arg, 1, 4)

-- Each has a .luarc.json. The examples see only the public definitions, as in a user's editor.
local WORKSPACES = { ".", "scripts" }

local faults = {}

local function fault(pattern, ...)
  table.insert(faults, pattern:format(...))
end

local function quote(word)
  return "'" .. word:gsub("'", [['\'']]) .. "'"
end

local function run(pattern, ...)
  local words = { ... }
  for index, word in ipairs(words) do
    words[index] = quote(word)
  end
  local pipe = assert(io.popen(pattern:format(table.unpack(words))))
  local output = pipe:read "a"
  return output, pipe:close()
end

local function read(path)
  local file <close> = io.open(path)
  return file and file:read "a"
end

-- Gives the files that the release had, under their present names, but not those of which git finds less than half
-- left. A file that moved may have grown too, so less likeness will do. Gives nil without the history, as in a tarball.
local function files_from_release()
  local listed, has_history = run("git ls-tree -r --name-only %s 2>/dev/null", release)
  if not has_history or listed == "" then
    return nil
  end
  local old = {}
  for path in listed:gmatch "[^\n]+" do
    old[path] = true
  end
  local changes = run("git diff --relative --name-status -B/50%% -M30%% -l0 %s -- '*.lua'", release)
  for status, path in changes:gmatch "(%w+)[^\n]*\t([^\t\n]+)\n" do
    old[path] = status == "M" or status:find "^[RC]" ~= nil -- a rewritten file has a score, as in M078
  end
  return old
end

local function exempt_files()
  local exempt, old = {}, files_from_release()
  for path in io.lines(list_path) do
    if path:find "^[^#]" then
      exempt[path] = true
      if not read(path) then
        fault("%s: %s is gone; remove its line, or give its new name", list_path, path)
      elseif old and not old[path] then
        fault("%s: %s is new or rewritten since %s; remove its line", list_path, path, release)
      end
    end
  end
  return exempt
end

-- Gives the server's findings, by the URI of each file.
local function diagnose(workspace)
  local report = scratch .. "/check.json"
  os.remove(report)
  local output = run(
    "%s --check=%s --checklevel=Warning --check_out_path=%s --check_format=json --logpath=%s --metapath=%s 2>&1",
    server,
    workspace,
    report,
    scratch,
    scratch .. "/meta"
  )
  -- After an error of its own, the server prints a traceback and reports that all is well.
  local findings = not output:find "stack traceback" and json.decode(read(report) or "")
  if not findings then
    fault("lua-language-server failed on %s:\n%s", workspace, output)
  end
  return findings or {}
end

local root = run("pwd -P"):match "[^\n]+" .. "/"

local function path_of(uri)
  local path = uri:gsub("^file://", ""):gsub("%%(%x%x)", function(hex) return string.char(tonumber(hex, 16)) end)
  return path:sub(1, #root) == root and path:sub(#root + 1) or path
end

local exempt = exempt_files()
for _, workspace in ipairs(WORKSPACES) do
  for uri, findings in pairs(diagnose(workspace)) do
    local path = path_of(uri)
    if not exempt[path] then
      for _, found in ipairs(findings) do
        fault("%s:%d: %s (%s)", path, found.range.start.line + 1, found.message:match "[^\n]*", found.code)
      end
    end
  end
end

table.sort(faults)
for _, text in ipairs(faults) do
  io.stderr:write(text, "\n")
end
os.exit(#faults == 0)
