-- Edits a spec through Neovim's own client, with `fairc` on the PATH. In this folder:
--
--   nvim --headless --clean -n -c "luafile test.lua" -c cquit

-- Before the mistake and a use of the field stand letters of 2, 3 and 4 bytes, the last of which
-- is two units of UTF-16. So an edit lands elsewhere if either side counts columns its own way.
local WRITTEN = [[
event { größe: { 小, 𠮷 }, approved: bool }
assume   independent

measure lücke = P(approved|𠮷) - P(小 and aproved)
]]
local FIXED = WRITTEN:gsub("aproved", "approved")
local RENAMED = [[
event { größe: { 小, 𠮷 }, granted: bool from "approved" }
assume   independent

measure lücke = P(granted|𠮷) - P(小 and granted)
]]
local FORMATTED = [[
event { größe: { 小, 𠮷 }, granted: bool from "approved" }
assume independent

measure lücke = P(granted | 𠮷) - P(小 and granted)
]]

local function lines()
  return vim.api.nvim_buf_get_lines(0, 0, -1, true)
end

local function expect(what, expected, observe)
  local function matches()
    return vim.deep_equal(observe(), expected)
  end
  if not vim.wait(20000, matches, 10) then
    error(("%s: expected %s, found %s"):format(what, vim.inspect(expected), vim.inspect(observe())), 0)
  end
end

local function buffer()
  return table.concat(lines(), "\n") .. "\n"
end

-- The text under each diagnostic.
local function underlined()
  return vim.tbl_map(function(diagnostic)
    return lines()[diagnostic.lnum + 1]:sub(diagnostic.col + 1, diagnostic.end_col)
  end, vim.diagnostic.get(0))
end

local function go_to(row, word)
  vim.api.nvim_win_set_cursor(0, { row, lines()[row]:find(word, 1, true) - 1 })
end

local function edit_spec(line_end)
  local path = vim.fn.tempname() .. " é.fair"
  local file = assert(io.open(path, "wb"))
  file:write((WRITTEN:gsub("\n", line_end)))
  file:close()

  vim.cmd("edit " .. vim.fn.fnameescape(path))
  expect("the diagnostic", { "aproved" }, underlined)

  go_to(4, "aproved")
  vim.lsp.buf.code_action()
  expect("the fix", FIXED, buffer)
  expect("the diagnostics after the fix", {}, underlined)

  go_to(4, "approved)")
  vim.lsp.buf.rename("granted")
  expect("the rename", RENAMED, buffer)

  local format = vim.lsp.buf.format or vim.lsp.buf.formatting_sync
  format()
  expect("the formatting", FORMATTED, buffer)

  vim.cmd("silent write")
  expect("the saved file", (FORMATTED:gsub("\n", line_end)), function()
    return table.concat(vim.fn.readfile(path, "b"), "\n")
  end)
end

-- Stands in for the user, who picks the first fix on offer.
vim.ui.select = function(choices, _, choose)
  choose(choices[1], 1)
end

local passed, problem = pcall(function()
  dofile("fairc.lua")
  edit_spec("\n")
  edit_spec("\r\n")
  expect("the number of servers", 1, function()
    return #(vim.lsp.get_clients or vim.lsp.get_active_clients)()
  end)
end)
io.stderr:write("\n", passed and "Neovim fixed, renamed and formatted a spec" or problem, "\n")
vim.cmd(passed and "qall!" or "cquit")
