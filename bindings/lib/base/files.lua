-- Reading and writing whole files. A failure raises an error that names the file and the cause.
local native = require "native"

local files = {}

---@param path string
---@return string? text
---@return string? fault
function files.read(path)
  local file <close>, fault = io.open(path, "rb")
  if not file then
    return nil, fault
  end
  local text, cause = file:read "a"
  return text, cause and path .. ": " .. cause
end

---@param path string
---@return string # where the file is made, before it is renamed into place
function files.temporary(path)
  return ("%s.%d.partial"):format(path, native.pid())
end

---Readers see the old file or the whole new one, never a part.
---@param path string
---@param text string
function files.write(path, text)
  local temporary = files.temporary(path)
  os.remove(temporary)
  local file, fault = io.open(temporary, "wb")
  if file then
    local _, cause = file:write(text)
    fault = select(2, file:close()) or cause or select(2, os.rename(temporary, path))
  end
  if fault then
    os.remove(temporary)
    error(("cannot write %s: %s"):format(path, fault:match ".*: (.*)" or fault), 0)
  end
end

---@param path string
function files.make_folders(path)
  for stop in (path .. "/"):gmatch "[^/]()/" do
    local folder = path:sub(1, stop - 1)
    local _, fault = native.mkdir(folder)
    if native.kind(folder) ~= "folder" then
      error(
        ("cannot make the folder %s: %s; choose a place that can be written to"):format(
          folder,
          native.kind(folder) and "a file has that name" or fault:match ".*: (.*)"
        ),
        0
      )
    end
  end
end

---Removes a folder that holds only files.
---@param path string
function files.remove_folder(path)
  for _, name in ipairs(native.list(path) or {}) do
    if name ~= "." and name ~= ".." then
      os.remove(path .. "/" .. name)
    end
  end
  os.remove(path)
end

return files
