local logs = require "support.logs"
local t = require "support.helpers"

local read = logs.read
local TEN_OCLOCK = 1714550400 -- at +0200

-- Two requests, five seconds apart, with these texts before and after the common format.
local function log_of(before, after, second_after)
  local line = '%s192.0.2.1 - - [01/May/2024:10:00:0%d +0200] "GET /a?b=1 HTTP/1.1" 200 %s%s\n'
  return line:format(before, 0, "12", after) .. line:format(before, 5, "-", second_after or after)
end

local COMBINED = ' "-" "curl/8 (x; y)"'

describe("hunch.read of an access log", function()
  local forms = {
    ["the common format"] = log_of("", ""),
    ["the combined format"] = log_of("", COMBINED),
    ["both together"] = log_of("", "", COMBINED),
    ["a virtual host"] = log_of("example.org:443 ", COMBINED),
    ["a prefix from syslog"] = log_of("May  1 10:00:00 web nginx[12]: ", COMBINED),
    ["IPv6"] = log_of("", COMBINED):gsub("192.0.2.1", "2001:db8::1"),
    ["a list of proxies"] = log_of("", COMBINED):gsub("192.0.2.1", "192.0.2.1, 192.0.2.2", 1),
    ["a user with a blank"] = log_of("", COMBINED):gsub("%- %[(01/May/2024:10:00:05)", "ann lee [%1"),
    ["ISO times"] = log_of("", COMBINED):gsub("01/May/2024:(%S+) %+0200", "2024-05-01T%1+02:00"),
    ["a last text that is not closed"] = log_of("", ' "-" "curl', COMBINED),
    ["CRLF and a title"] = "Copied from web1\r\n" .. log_of("", COMBINED):gsub("\n", "\r\n"),
  }
  for name, text in pairs(forms) do
    it("reads " .. name, function()
      local log, info = read(text)
      assert.equal("access", info.format)
      assert.same({ TEN_OCLOCK, TEN_OCLOCK + 5 }, log.time:totable())
      assert.same({ { 200, 200 }, { 12, 0 } }, { log.status:totable(), log.bytes:totable() })
      assert.same({ "GET", "/a", "-" }, { log.method[1], log.path[2], log.ident[2] })
    end)
  end

  it("keeps each field at the place that it has between blanks", function()
    local text = log_of("", COMBINED .. " 1500")
    local between_blanks = read(text, { delimiter = " ", columns = { 7, 11 } })
    assert.same(between_blanks[7]:totable(), read(text)[7]:totable())
    assert.same(between_blanks[11]:totable(), read(text)[11]:totable())
  end)

  it("leaves a table a table if it has a header, or other columns beside the line", function()
    local text = "ip id who day offset line code size\n" .. log_of("", "")
    assert.same({ 12 }, read(text, { columns = { "size" } }).size:totable())
    assert.same({ 7, 7 }, read(log_of("7\t", ""))[1]:totable())
  end)

  it("reads escaped quotes, and requests that are none", function()
    local log = read((log_of("", ' "a\\\\" "say \\"hi\\" now" 7'):gsub("GET /a%?b=1 HTTP/1.1", "\\x16\\x03", 1)))
    assert.same({ "a\\", 'say "hi" now', 7, "" }, { log.referer[1], log.user_agent[1], log[11][1], log.path[1] })
  end)

  it("names further fields by their keys, and takes lists as one", function()
    local first, second = ' up=a:1, b:2 : c:3 rt=1.250 urt="0.5"', ' up=- rt=0.020 urt="2"'
    local log = read(log_of("", COMBINED .. first, COMBINED .. second))
    assert.same({ "a:1, b:2 : c:3", "-" }, log.up)
    assert.same({ { 1.25, 0.02 }, { 0.5, 2 } }, { log.rt:totable(), log.urt:totable() })
    local timed, info = read(log_of("", COMBINED .. ' "-" 1.250 0.1, 0.2'), { columns = { "request_time" } })
    assert.same({ 1.25, 1.25 }, timed.request_time:totable())
    t.contains(info.notes[1], "column 12 was taken as nginx's request_time")
  end)

  it("skips a last line that was cut, and refuses any other bad one", function()
    local text = log_of("", COMBINED)
    for size = #text:match "^.-\n" + 1, #text - 2 do
      assert.same({ ["the last line is cut short"] = 1 }, select(2, read(text:sub(1, size))).skipped)
    end
    assert.equal(2, select(2, read(text:sub(1, -2))).rows)
    t.raises(function() read(text .. "restarting\n" .. text) end, "log.txt:3:", "not a request")
    t.raises(function() read(text .. text .. log_of("example.org ", COMBINED)) end, "log.txt:5:", "not a request")
  end)
end)
