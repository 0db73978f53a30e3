local hunch = require "hunch"
local json = require "dkjson"
local t = require "support.helpers"

local here = t.folder()
local CLEAN = { actual = { 1500, 20, 3 }, predicted = { 1234.5, -0.25, 1e6 } }

local function read(text, options)
  options = options or {}
  options.quiet = true
  return hunch.read(here.write("log.txt", text), options)
end

local function plain(columns)
  local result = {}
  for name, column in pairs(columns) do
    result[name] = type(column) == "table" and column or column:totable()
  end
  return result
end

local function utf16(text, order)
  return (
    ("\u{FEFF}" .. text):gsub(
      utf8.charpattern,
      function(char) return string.pack(order .. "I2", utf8.codepoint(char)) end
    )
  )
end

describe("hunch.read", function()
  local clean = "actual,predicted\n1500,1234.5\n20,-0.25\n3,1e6\n"
  local forms = {
    { "a clean file", clean },
    { "a BOM", "\u{FEFF}" .. clean },
    { "UTF-16LE", utf16(clean, "<") },
    { "UTF-16BE", utf16(clean, ">") },
    { "CRLF", (clean:gsub("\n", "\r\n")) },
    { "CR", (clean:gsub("\n", "\r")) },
    { "no final newline", clean:sub(1, -2) },
    { "tabs", (clean:gsub(",", "\t")) },
    { "bars", (clean:gsub(",", "|")) },
    { "blanks", (clean:gsub(",", "   ")) },
    { "decimal commas", (clean:gsub(",", ";"):gsub("%.", ",")) },
    { "a sep= line", "sep=;\n" .. clean:gsub(",", ";") },
    { "quotes", (clean:gsub("[^,\n]+", '"%0"')) },
    { "spaces", (clean:gsub("[^,\n]+", " %0  ")) },
    { "blank rows", "\n" .. clean:gsub("\n", "\n\n , \n") },
    { "trailing separators", (clean:gsub("\n", ",,\n")) },
    { "titles", "My log, March\n# actual, as measured\nExported,2024-01-01\n,\n" .. clean },
    { "a commented header", "# " .. clean },
    { "capitals", clean:upper() },
    { "thousands", 'actual,predicted\n"1,500","1,234.5"\n20,-0.25\n3,"1,000,000"\n' },
    { "German thousands", "actual;predicted\n1.500;1.234,5\n20;-0,25\n3;1.000.000\n" },
    { "Windows-1252", "caf\xE9;actual;predicted\n\x80;1\xA0500;1\xA0234,5\nb;20;-0,25\nc;3;1 000 000\n" },
    { "a stray quote", 'disk,actual,predicted\n5" wide,1500,1234.5\n"a\nb",20,-0.25\n,"3",1e6\n' },
  }
  for _, form in ipairs(forms) do
    it("reads " .. form[1], function()
      assert.same(CLEAN, plain(read(form[2], { columns = { actual = "actual", predicted = "predicted" } })))
      assert.same(CLEAN.predicted, read(form[2]).predicted:totable())
    end)
  end

  it("reads gzip, stdin, and files longer than its buffer", function()
    local lines = { "actual\r" }
    for row = 1, 400000 do
      lines[row + 1] = row .. "\r"
    end
    here.write("long.csv", table.concat(lines, "\n"))
    here.write("sum.lua", "print(require('hunch').read(...).actual:sum())")
    assert.equal(
      ("80000200000.0\n"):rep(2),
      here.ok("gzip -k long.csv; hunch run sum.lua - < long.csv.gz; hunch run sum.lua long.csv").out
    )
    here.fails("head -c 9999 long.csv.gz > cut.gz; hunch run sum.lua cut.gz", 1, "cut.gz", "truncated")
  end)

  it("reads plain lists, and columns by number", function()
    assert.same({ 1, 2.5, 3 }, read("# sizes\n1\n2.5\n\n3\n")[1]:totable())
    assert.same({ 1, 2, 3, 4, 5 }, read("1 2 3\n4 5\n").actual:totable())
    assert.same({ 1.5, 2, 3.25 }, read("size\n1,5\n2\n3,25\n").SIZE:totable())
    assert.same({ 1, 2 }, read("actual,\n1,\n2,\n").actual:totable())
    assert.same({ b = { 2, 4 } }, plain(read("1,2\n3,4\n", { columns = { b = 2 } })))
    assert.same({ 1 }, read("Größe\n1\n")["GRÖßE"]:totable())
  end)

  it("reads every double back exactly", function()
    local numbers, lines = hunch.rng(1):normal(0, 200, 5000):exp():clamp(nil, 1e308), { "x" }
    for index, number in ipairs(numbers) do
      lines[index + 1] = (index % 2 == 0 and "%.17g" or "%.9g"):format(number)
      numbers[index] = tonumber(lines[index + 1])
    end
    assert.equal(numbers, read(table.concat(lines, "\n")).x)
  end)

  it(
    "turns times into seconds, and keeps text as text",
    function()
      assert.same(
        {
          took = { 93784, 3723, 62.5 },
          at = { 86400, 1709251199.25, 951778800 },
          zip = { "007", "8", "9" },
          note = { "é", "", "x" },
        },
        plain(
          read(
            "took,at,zip,note\n1-02:03:04,1970-01-02,007,\xE9\n"
              .. "01:02:03,2024-02-29T23:59:59.25Z,8,\n01:02.5,2000-02-29 00:00+01:00,9,x\n"
          )
        )
      )
    end
  )

  it("skips unusable rows, and counts them by reason", function()
    local job = "1 0 0 %s 1 -1 -1 1 %s -1 1 -1 -1 -1 -1 -1 -1 -1\n"
    local log, info =
      read("; Version: 2\n" .. job:format(5, 9) .. job:format(-1, 9) .. job:format(0, 9) .. job:format(7, -1))
    assert.same({ "swf", 1, 5, 9, 3 }, { info.format, info.rows, log.actual[1], log.requested_time[1], #info.notes })
    log, info = read "JobID|JobName|ElapsedRaw|TimelimitRaw\n1|a|b|60|2\n1.batch|batch|60|\n2|c|5|UNLIMITED\n3|d|5|\n"
    assert.same({ { 60 }, { 120 }, { "a|b" } }, { log.actual:totable(), log.predicted:totable(), log.JobName })
    assert.same({
      ["job steps"] = 1,
      ["an empty cell in column 4 (TimelimitRaw)"] = 1,
      ["no value, such as UNLIMITED, in column 4 (TimelimitRaw)"] = 1,
    }, info.skipped)
  end)

  it("reads sacct after a spreadsheet has saved it, or with commas in every row", function()
    local text = "JobID|Elapsed|Timelimit\n1|01:00|02:00\n1.0|01:00|\n2|03:00|UNLIMITED\n"
    for _, form in ipairs { (text:gsub("|", ",")), (text:gsub("|", ";")), (text:gsub("[^|\n]+", '"%0"')) } do
      local log = read(form)
      assert.same({ { 60 }, { 120 } }, { log.actual:totable(), log.predicted:totable() })
    end
    local rows = ("7|00:01:00|a,b|x\n"):rep(2) .. "8|00:02:00|a,b|x|y\n"
    assert.same({ 60, 60, 120 }, read(rows, { columns = { 2 } })[2]:totable())
  end)

  it("lets an option settle what is ambiguous", function()
    local text = 'actual,predicted\n"1,234",5\n'
    t.raises(function() read(text) end, "log.txt:2:", "'1,234' is ambiguous", "--decimal")
    t.raises(function() read "actual;predicted\n1.234;5\n" end, "ambiguous")
    assert.same({ 1234, 1.234 }, { read(text, { decimal = "." }).actual[1], read(text, { decimal = "," }).actual[1] })
    assert.equal(1.234, read("actual,predicted\n1.234,5\n").actual[1])
  end)

  it("never misreads in silence", function()
    for _, case in ipairs {
      { "actual,predicted\n1,2\n\n3,12abc\n", "log.txt:4: column 2 (predicted): '12abc' is not a number" },
      { "actual,predicted\ninf,2\n", "'inf'" },
      { "actual,predicted\n1e999,2\n", "'1e999'" },
      { "actual\n0x10\n", "'0x10'" },
      { "actual\n1\n#DIV/0!\n2\n", "'#DIV/0!'" },
      { "actual,predicted\n1,2\n#REF!\n", "'#REF!'" },
      { '"43\n4 7 201 1 x\n', "quote" },
      { "actual,predicted\n1,234,5\n6,7\n8,9\n", "log.txt:2:", "3 fields" },
      { "actual;predicted\n1.5;2\n2,5;2\n", "log.txt:3:", "decimal mark" },
      { 'actual,predicted\n1,2\n"3,4\n5,6\n', "log.txt:3:", "quote" },
      { "actual\n2023-02-29\n", "'2023-02-29'" },
      { "actual\n5\n1:30\n", "cannot share" },
      { "actual,actual\n1,2\n", "both named" },
      { "", "empty" },
      { "PK\3\4xl/workbook.xml", "workbook" },
      { "\xD0\xCF\x11\xE0", "workbook" },
      { "\127ELF\2\1\1\0\0", "binary" },
      { ("x"):rep(2 ^ 21), "longer than the limit" },
      { ("1,"):rep(10001), "10000 columns" },
    } do
      t.raises(function() read(case[1]) end, table.unpack(case, 2))
    end
    t.contains(select(2, read "12x\n1\n2\n").notes[1], "line 1 was taken as the header")
    t.contains(select(2, read "who,actual\na,1\nTotal,1\n").notes[1], "skipped 1 row: totals")
    t.raises(function() return read("a,b\n1,2\n").c end, "no column 'c'", "the columns are a, b")
    t.raises(function() hunch.dist.empirical(read("a,b\n1,2\n3,x\n5,6\n").b) end, "log.txt:3:", "'x'")
  end)

  it("passes csv-spectrum", function()
    if not t.real_data "README.md" then
      return pending "the real data is not here"
    end
    for name in
      (
        "comma_in_quotes empty empty_crlf escaped_quotes json newlines newlines_crlf quotes_and_newlines simple "
        .. "simple_crlf utf8"
      ):gmatch "%S+"
    do
      local rows = {}
      for key, column in pairs(hunch.read(t.real_data("csv-spectrum/csvs/" .. name .. ".csv"), { text = true })) do
        for index, cell in ipairs(column) do
          rows[index] = rows[index] or {}
          rows[index][key] = cell
        end
      end
      assert.same(json.decode(t.read(t.real_data("csv-spectrum/json/" .. name .. ".json"))), rows)
    end
  end)
end)
