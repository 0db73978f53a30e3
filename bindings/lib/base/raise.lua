-- The one way to raise a new error. It is always a string, and Lua adds no place to it: the message has its own.
-- `check.fail` and `check.blame` start it with the user's line. `error(raised, 0)` only passes on one that was caught.

---@param pattern string
---@param ... any
return function(pattern, ...)
  error(pattern:format(...), 0)
end
