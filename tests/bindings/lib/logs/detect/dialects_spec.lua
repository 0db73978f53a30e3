-- Tables as other programs print them.
local logs = require "support.logs"
local t = require "support.helpers"

local read, both = logs.read, logs.both

local function notes(text, options)
  local _, info = read(text, options)
  return table.concat(info.notes, "\n")
end

describe("hunch.read", function()
  local forms = {
    ["Markdown"] = "| job | actual | predicted |\n|:--|--:|--:|\n| a | 600 | 1800 |\n| b \\| c | 93600 | 90 |\n",
    ["Markdown with no border"] = "actual | predicted\n--- | ---\n600 | 1800\n93600 | 90\n",
    ["short Markdown rules"] = "|actual|predicted|\n|-|-|\n|600|1800|\n|93600|90|\n",
    ["MySQL"] = "+--------+-----------+\n| actual | predicted |\n+--------+-----------+\n|    600 |      1800 |\n"
      .. "|  93600 |        90 |\n+--------+-----------+\n2 rows in set (0.00 sec)\n",
    ["psql with an empty cell"] = " who | actual | predicted\n-----+--------+-----------\n     |    600 |      1800\n"
      .. " a b |  93600 |        90\n c   |      5 |\n(3 rows)\n\n",
    ["psql with its timing"] = " actual | predicted\n---+---\n 600 | 1800\n 93600 | 90\n(2 rows)\n\nTime: 0.4 ms\n",
    ["psql with bars in a text"] = " who | actual | predicted\n---+---+---\n a|b | 600 | 1800\n c|d | 93600 | 90\n",
    ["Markdown amid text"] = "Runs\n\n| actual | predicted |\n|-|-|\n| 600 | 1800 |\n| 93600 | 90 |\n\nThat is all.\n",
    ["a Markdown fence"] = "```csv\nactual,predicted\n600,1800\n93600,90\n```\n",
    ["psql -A"] = "actual|predicted\n600|1800\n93600|90\n(2 rows)\n",
    ["psql intervals"] = " actual | predicted\n---+---\n 00:10:00 | 00:30:00\n 1 day 02:00:00 | 00:01:30\n(2 rows)\n",
    ["box drawing"] = "┌────────┬───────────┐\n│ actual │ predicted │\n├────────┼───────────┤\n"
      .. "│    600 │      1800 │\n│  93600 │        90 │\n└────────┴───────────┘\n",
    ["fixed widths with accents"] = "job name  actual  predicted\n--------  ------  ---------\n"
      .. "éééé ééé  600     1800\n          93600   90\n",
    ["a rule under blanks"] = "actual predicted\n================\n600 1800\n93600 90\n",
    ["quotes between blanks"] = 'name actual predicted\n"a 1 \\" b" 600 1800\n"" 93600 90\n',
    ["text with blanks"] = "city actual predicted\nNew York 600 1800\nRio de Janeiro 93600 90\n",
    ["text with blanks last"] = "actual predicted city\n600 1800 New York\n93600 90 Los Angeles\n",
    ["timestamps between blanks"] = "at actual predicted\n2024-03-01 10:00:00 600 1800\n2024-03-02 10:00:00 93600 90\n",
    ["a date and a time"] = "date time actual predicted\n2024-03-01 10:00 600 1800\n2024-03-02 10:00 93600 90\n",
    ["Python's durations"] = 'actual,predicted\n0:10:00,0:30:00\n"1 day, 2:00:00",0:01:30.000000\n',
    ["Python's durations between blanks"] = "actual predicted\n0:10:00 0:30:00\n1 day, 2:00:00 0:01:30\n",
    ["ISO durations"] = "actual,predicted\nPT10M,P0DT0H30M0S\nP1DT2H,PT1.5M\n",
    ["a printed data frame"] = "           actual       predicted\n0 0 days 00:10:00 0 days 00:30:00\n"
      .. "1 1 days 02:00:00 0 days 00:01:30\n\n[2 rows x 2 columns]\n",
    ["a mark before the header"] = "# made today\n#actual predicted\n600 1800\n# a pause\n93600 90\n",
    ["a header with commas above blanks"] = "# actual, predicted\n600 1800\n93600 90\n",
    ["a header with blanks above commas"] = "# actual predicted\n600,1800\n93600,90\n",
    ["bold names"] = "| **actual** | **predicted** |\n|-|-|\n| 600 | 1800 |\n| 93600 | 90 |\n",
    ["row names and an empty last column"] = '"actual"\t"predicted"\t"note"\n"1"\t600\t1800\t\n"2"\t93600\t90\t\n',
    ["all in quotes, with a closing comma"] = '"actual","predicted"\n"600","1800",\n"93600","90",\n',
    ["a mark and tabs"] = "# actual\tpredicted\n600\t1800\n93600\t90\n",
    ["uneven tabs"] = "name\tactual\tpredicted\na\t\t600\t1800\nlong name\t93600\t90\n",
    ["decimal commas between blanks"] = "actual predicted\n600,0 1800,0\n93600,0 90,0\n",
    ["row names with commas"] = '"actual","predicted"\n"7",600,1800\n"3",93600,90\n',
    ["bare row names"] = "actual\tpredicted\nann\t600\t1800\nbob\t93600\t90\n",
    ["bare row numbers"] = "actual;predicted\n2;600;1800\n5;93600;90\n",
    ["two colons"] = "actual::predicted\n600::1800\n93600::90\n",
    ["a tilde"] = "actual~predicted\n600~1800\n93600~90\n",
    ["joined files"] = "actual,predicted\n600,1800\n\u{FEFF}actual,predicted\n93600,90\n",
    ["words for no value"] = "actual,predicted\nNA,NA\n600,1800\n1,NaN\n"
      .. "null,1\nNone,1\n#N/A,1\n1,<NA>\n93600,90\n1,\\N\n",
  }
  for name, text in pairs(forms) do
    it("reads " .. name, function()
      local expected = { { 600, 93600 }, { 1800, 90 } }
      assert.same(expected, both(read(text)))
      assert.same(expected, both(read(text:gsub("\n", "\r\n"), { columns = { "actual", "predicted" } })))
    end)
  end

  it("numbers the columns inside a border, and after row names", function()
    assert.same({ 2, 4 }, read("| a | b |\n|---|---|\n| 1 | 2 |\n| 3 | 4 |\n")[2]:totable())
    local log, info = read '"x" "y"\n"1" 5 6\n"2" 7 8\n'
    assert.same({ { "", "x", "y" }, { 5, 7 } }, { info.names, log.x:totable() })
    assert.same({ 5, 7 }, read('"x"\n"1" 5\n"2" 7\n').x:totable())
    assert.same({ 6, 8 }, read("# size guess\n5 6\n7 8\n").guess:totable())
    assert.same({ 6, 8 }, read("j1 5 6\nj2 7 8\n")[3]:totable())
  end)

  it("does not take the blanks in titles and timestamps for the delimiter", function()
    for _, delimiter in ipairs { ",", ";", "\t", "|" } do
      for _, title in ipairs { "", "My log\n", "# a note\n" } do
        local rows = ("2024-03-01 10:00:00,x,5\n2024-03-02 10:00:00,y,6\n"):gsub(",", delimiter)
        assert.same({ 5, 6 }, read(title .. rows)[3]:totable())
      end
    end
    assert.same({ 3600 }, read("My log\n2024-03-01,01:00:00\n")[2]:totable())
    assert.same({ 1, 3, 5 }, read("1\t2\n3\t4\n5\n")[1]:totable())
    assert.same({ 500, 600 }, read("a b\n1 500\n2 600\n").b:totable())
  end)

  it("mends or mentions what a spreadsheet may have done", function()
    assert.same({ 1, 3 }, read("actual,predicted,\n1,2,0\n3,4,1\n").actual:totable())
    t.contains(notes "actual\tpredicted\n600\t1\n1.800\t2\n", "the point in 1.800 was read as a decimal mark")
    t.contains(notes "actual\tpredicted\n1\t600\t\n2\t90\t\n", "if the first column is R's row names")
    t.raises(function() read "actual,b\n1,2\n3,4\nactual,predicted\n5,6\n7,8\n" end, "log.txt:4:")
  end)

  it("says what it passes over round a ruled table, and refuses a row that is cut short", function()
    local text = "| a | b |\n|---|---|\n| x | 1 |\n"
    t.contains(notes(text .. "only showing top 1 row\n"), "skipped 1 line of text")
    t.raises(function() read(text .. "| y\n") end, "log.txt:4:")
    t.raises(function() read " a | b\n---+---\n 1 | 2\n 3\n" end, "log.txt:4:")
  end)

  it("takes a count of the rows for their names, unless the header has a name for it", function()
    for _, text in ipairs {
      "actual predicted who queue\n1 60 7 ann x\n2 30 8 bob y\n3 90 9 cy z\n",
      "actual predicted city\n1 60 7 New York\n2 30 8 Rome\n3 90 9 Oslo\n",
      "day actual predicted who queue\n1 1 60 7 ann x\n2 2 30 8 bob y\n3 3 90 9 cy z\n",
      "day actual predicted city\n1 60 7 New York\n2 30 8 San Jose\n3 90 9 El Paso\n",
      "actual|predicted\n1|60|7\n2|30|8\n3|90|9\n",
      "actual\tpredicted\n3\t60\t7\n1\t30\t8\n2\t90\t9\n",
    } do
      assert.same({ { 60, 30, 90 }, { 7, 8, 9 } }, both(read(text)), text)
    end
  end)

  it("does not take a title for a row because it splits like a timestamp", function()
    for _, above in ipairs { "Exported 2024\n", "Exported 2024\nat\n" } do
      local text = above .. "2024-03-01 10:00:00\n2024-03-01 10:00:05\n2024-03-01 10:00:07\n"
      assert.same({ 5, 2 }, read(text, { columns = { actual = "gaps:1" } }).actual:totable())
    end
  end)

  it("does not take a column with no name for row names", function()
    t.raises(function() read "actual,predicted\n9,6,1\n7,8,1\n" end, "log.txt:2:", "3 fields")
  end)

  it("refuses a row whose blanks can be placed in two ways", function()
    t.raises(function() read "who actual predicted\nann 2 3\nbob 1 500 6\ncy 4 5\n" end, "log.txt:3:", "not clear")
    t.raises(function() read "actual predicted\n2 3\n1 500 6\n4 5\n" end, "log.txt:3:")
    t.raises(function() read "who actual predicted\nann 2 3\nbob 6\ncy 4 5\n" end, "log.txt:3:", "2 fields")
  end)

  it("keeps text that only looks like something else", function()
    local log = read "land,day,actual\nNA,13/01/2024,1\nNA,14/01/2024,2\n"
    assert.same({ { "NA", "NA" }, { "13/01/2024", "14/01/2024" } }, { log.land, log.day })
    assert.same({ "a b", "c d" }, read("name\na b\nc d\n").name)
    assert.same({ 1 }, read("id,7 days\nx,1\n")["7 days"]:totable())
  end)

  it("says where a header of numbers may mislead", function()
    local text = "0,1,2\n4,5,6\n"
    t.contains(notes(text), "line 1 was taken as a row")
    t.contains(notes(text, { header = true, columns = { "1" } }), "'1' was taken as the name of column 2")
    t.raises(function() read(text, { header = true, columns = { "2", 3 } }) end, "both pick the same column")
    assert.same({ { 4 }, { 5 } }, both(read(text, { header = true, columns = { actual = "0", predicted = "1" } })))
  end)

  it("keeps apart numbers that pass for a date, between blanks", function()
    for _, time in ipairs { "noon", "2024-03-01 10:00" } do
      local rows = (time .. " 20.5 3 7\n"):rep(300) .. time .. " 4.01 1556 7\n" .. time .. " 2024 3 5\n"
      local log = read("at actual predicted weight\n" .. rows)
      assert.same({ 4.01, 2024 }, log.actual:slice(301):totable())
      assert.same({ 1556, 3 }, log.predicted:slice(301):totable())
    end
  end)

  it("reads past any number of comments", function()
    local comments = ("# a note\n"):rep(3000)
    for _, text in ipairs { comments .. "actual,predicted\n", "# actual,predicted\n" .. comments } do
      assert.same({ { 1, 3 }, { 2, 4 } }, both(read(text .. "1,2\n3,4\n")))
    end
    t.raises(function() read(comments) end, "empty but for comments")
  end)

  it("names JSON", function()
    for _, text in ipairs { '[{"actual": 1}]', '{"a": [1, 2]}\n', "[1, 2]\n", '\u{FEFF}[\n {\n"a":1}]' } do
      t.raises(function() read(text) end, "this is JSON", "jq")
    end
    assert.same({ 5 }, read('{"a":1}\t5\n')[2]:totable())
  end)

  it("raises only text", function()
    assert.is_string(select(2, pcall(read, "")))
    assert.is_string(select(2, pcall(function() return read("a\n1\n").b end)))
  end)
end)
