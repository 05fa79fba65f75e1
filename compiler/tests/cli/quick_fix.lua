-- Opens an ambiguous grammar, takes the first quick fix, and waits for the conflict to go.
local function await(count)
  local arrived = vim.wait(60000, function() return #vim.diagnostic.get(0) == count end, 10)
  assert(arrived, "never " .. count .. " diagnostics")
end

local passed, why = pcall(function()
  vim.cmd("edit sum.mal")
  await(1)
  vim.api.nvim_win_set_cursor(0, { vim.diagnostic.get(0)[1].lnum + 1, 0 })
  vim.ui.select = function(actions, _, choose) choose(actions[1], 1) end
  vim.lsp.buf.code_action()
  await(0)
  vim.cmd("write")
end)
if not passed then io.stderr:write(why) end
vim.cmd(passed and "qall!" or "cquit")
