-- Mends the one error of main.hcl, renames the resource on its first line, saves, and prints what it saw as JSON.
local function wait_for(what, condition)
  assert(vim.wait(120000, condition, 10), "Gave up waiting for " .. what)
end

local function session()
  wait_for("an error", function() return #vim.diagnostic.get(0) > 0 end)
  local found = vim.diagnostic.get(0)[1]
  local marked = vim.fn.getline(found.lnum + 1):sub(found.col + 1, found.end_col)

  vim.api.nvim_win_set_cursor(0, { found.lnum + 1, found.col + 1 })
  local _, answer = next(vim.lsp.buf_request_sync(0, "textDocument/completion", vim.lsp.util.make_position_params(), 120000))
  local completions = vim.tbl_map(function(item) return item.label end, answer.result)

  vim.cmd("normal! cwinput")
  wait_for("the error to go", function() return #vim.diagnostic.get(0) == 0 end)

  vim.cmd("normal! gg$Fo")
  vim.lsp.buf.rename("new")
  wait_for("the rename", function() return vim.fn.getline(1):find('"new"') ~= nil end)
  vim.cmd("silent wall")
  io.stdout:write(vim.fn.json_encode({ marked = marked, completions = completions }))
end

local succeeded, problem = pcall(session)
if not succeeded then io.stderr:write(problem) end
vim.cmd(succeeded and "qall!" or "cquit")
