-- Reading and writing whole files. A failure raises an error that names the file and the cause.
local native = require "native"
local raise = require "lib.base.raise"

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
  if not text then
    return nil, path .. ": " .. cause
  end
  return text
end

---@param path string
---@return string # where the file is made, before it is renamed into place
function files.temporary(path)
  return ("%s.%d.partial"):format(path, native.pid())
end

---@param path string
---@return string # the folder that holds it
function files.parent(path)
  return path:match "^(.*[^/])/+[^/]+$" or path:match "^/" or "."
end

---@param path string
---@param cause integer|string # errno, or words
function files.cannot_write(path, cause)
  raise("cannot write %s: %s", path, type(cause) == "string" and cause or native.strerror(cause))
end

---@param path string # of a file, or a folder of files
---@return table # closing it removes whatever is still there
function files.scratch(path)
  return setmetatable({}, { __close = function() files.remove(path) end })
end

---Waits until a file, or a folder's list of names, is on the disk.
---@param path string
function files.sync(path)
  if native.kind(path) == "folder" and not native.access(path, "r") then
    return -- a folder that can only be written to cannot be opened
  end
  local synced, _, code = native.sync(path)
  if not synced then
    files.cannot_write(path, code)
  end
end

---Gives a finished file its name. Even after a power cut, that name has the old file or the whole new one.
---@param temporary string
---@param path string
function files.replace(temporary, path)
  local ok, _, code = native.sync(temporary)
  if ok then
    ok, _, code = os.rename(temporary, path)
  end
  if not ok then
    files.cannot_write(path, code)
  end
  files.sync(files.parent(path))
end

---@param file file*
---@param text string|fun(): string? # all of it, or an iterator over its parts
---@return integer? # errno, if it failed
function files.write_to(file, text)
  if type(text) == "string" then
    return (select(3, file:write(text)))
  end
  for part in text do
    local _, _, code = file:write(part)
    if code then
      return code
    end
  end
end

---Writes in place and does not wait for the disk, so it is for files that need not last.
---@param path string
---@param text string|fun(): string? # all of it, or an iterator over its parts
---@return integer? # errno, if it failed
function files.put(path, text)
  local file, _, open_code = io.open(path, "wb")
  if not file then
    return open_code
  end
  local write_code = files.write_to(file, text)
  local _, _, close_code = file:close()
  return write_code or close_code
end

---Readers see the old file or the whole new one, never a part.
---@param path string
---@param text string|fun(): string? # all of it, or an iterator over its parts
---@param complete? fun(temporary: string) # goes on writing, before the file has its name
function files.write(path, text, complete)
  local temporary = files.temporary(path)
  os.remove(temporary)
  local _ <close> = files.scratch(temporary)
  local code = files.put(temporary, text)
  if code then
    files.cannot_write(path, code)
  elseif complete then
    complete(temporary)
  end
  files.replace(temporary, path)
end

---@param path string
function files.make_folders(path)
  for stop in (path .. "/"):gmatch "[^/]()/" do
    local folder = path:sub(1, stop - 1)
    local made, _, code = native.mkdir(folder)
    local kind = native.kind(folder)
    if made then
      files.sync(files.parent(folder))
    elseif kind ~= "folder" then
      local cause = kind and "a file has that name" or native.strerror(code)
      raise("cannot make the folder %s: %s; choose a place that can be written to", folder, cause)
    end
  end
end

---Removes a file, a link, or a folder that holds only those.
---@param path string
function files.remove(path)
  if os.remove(path) then
    return
  end
  for _, name in ipairs(native.list(path) or {}) do
    if name ~= "." and name ~= ".." then
      os.remove(path .. "/" .. name)
    end
  end
  os.remove(path)
end

return files
