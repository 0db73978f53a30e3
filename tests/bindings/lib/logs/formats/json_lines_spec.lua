local logs = require "support.logs"
local t = require "support.helpers"

local read, both = logs.read, logs.both
local here = t.folder()
local CLEAN = '{"actual":1.234,"predicted":2}\n{"actual":3,"predicted":4e1}\n'

describe("hunch.read of JSON Lines", function()
  local forms = {
    ["a clean file"] = CLEAN,
    ["CRLF, blank lines and a BOM"] = "\u{FEFF}" .. CLEAN:gsub("\n", "\r\n\r\n"),
    ["UTF-16"] = "\xFF\xFE" .. CLEAN:gsub(".", "%0\0"),
    ["no final newline"] = CLEAN:sub(1, -2),
    ["numbers in strings"] = CLEAN:gsub(":([%d.e]+)", ': "%1"'),
    ["other orders, and escapes in keys"] = '{"predicted":2,"\\u0061ctual":1.234}\n {"x":1,"actual":3,"predicted":40} ',
    ["nested keys of the same names"] = CLEAN:gsub("}", ',"in":{"actual":9,"l":[{"predicted":"}"},[7]]}}'),
    ["titles and comments"] = "Started\n" .. CLEAN .. "# done\n",
    ["a long first line"] = CLEAN:gsub("{", '{"l":[1],"prompt":"' .. ("x"):rep(1e5) .. '",', 1),
  }
  for name, text in pairs(forms) do
    it("reads " .. name, function()
      local log, info = read(text)
      assert.same({ { 1.234, 3 }, { 2, 40 } }, both(log))
      assert.equal("jsonl", info.format)
    end)
  end

  it("gives strings, booleans and nested values as text", function()
    local log = read '{"a":"x\\"\\n\\u00e9","b":true,"c":{"d": [1]}}\n{"a":"\\u0000y","b":false,"c":[]}\n'
    assert.same({ { 'x"\né', "y" }, { "true", "false" }, { '{"d": [1]}', "[]" } }, { log.a, log.b, log.c })
  end)

  it("skips and counts a row with a missing key or a null", function()
    local log, info = read(CLEAN .. '{"predicted":1}\n{"actual":null,"predicted":1}\n{}\n')
    assert.same({ 1.234, 3 }, log.actual:totable())
    assert.same({ ["an empty cell in column 1 (actual)"] = 3 }, info.skipped)
  end)

  it("reads times and durations from strings", function()
    local text = '{"@timestamp":"2024-05-01T10:00:05Z","took":"2ms"}\n'
      .. '{"@timestamp":"2024-05-01T12:00:00+02:00","took":"1s"}'
    local log = read(text, { columns = { gap = "gaps:@timestamp", "took" } })
    assert.same({ { 5 }, { 1 } }, { log.gap:totable(), log.took:totable() })
  end)

  it("skips a last line that was cut, wherever that was", function()
    local last = '{"actual":55,"s":"a\\u00e9","l":[true,{}],"predicted":66}'
    for size = 1, #last - 1 do
      local log, info = read(CLEAN .. last:sub(1, size))
      assert.same({ 1.234, 3 }, log.actual:totable())
      assert.same({ ["the last line is cut short"] = 1 }, info.skipped)
    end
    assert.equal(1, select(2, read '{"a":[1]}\n{"a":\n').rows)
  end)

  it("refuses any other bad line", function()
    for line, fault in pairs {
      ['{"actual":5'] = "does not end on its line",
      ['{"actual":5}{"actual":6}'] = "one object on each line",
      ["{'actual':5}"] = "not valid JSON",
      ["Traceback:"] = "not a JSON object",
      ['{"actual":[1]}'] = "'[1]' is not a number",
    } do
      t.raises(function() read(CLEAN .. line .. "\n" .. CLEAN) end, "log.txt:3:", fault)
    end
    t.raises(function() read('{"a":{"b":1}}\n{"a":2}', { columns = { "a.b" } }) end, "Only top-level keys")
  end)

  it("finds a key that first comes late, or says that a pipe does not allow it", function()
    local text = ('{"predicted":1,"padding":"' .. ("x"):rep(99) .. '"}\n'):rep(12000) .. CLEAN
    assert.same({ 1.234, 3 }, read(text).actual:totable())
    here.write("late.jsonl", text)
    local out = here.ok("gzip -k late.jsonl && hunch eval sched late.jsonl.gz --format csv").out
    t.close(5.468, t.rows(out)[1].mean_opt)
    here.fails("cat late.jsonl | hunch eval sched -", 1, "no column 'actual'", "not in a pipe")
    t.close(5.468, t.rows(here.ok("tail -n 999 late.jsonl | hunch eval sched - --format csv").out)[1].mean_opt)
  end)
end)
