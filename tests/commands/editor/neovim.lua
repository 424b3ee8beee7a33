-- Uses the language server through Neovim's own commands, and prints what Neovim then shows.

local function await(what, condition)
  assert(vim.wait(60000, condition, 10), "gave up waiting for " .. what)
end

local function line(buffer, number)
  return vim.api.nvim_buf_get_lines(buffer, number - 1, number, false)[1] or ""
end

local function popup()
  for _, window in ipairs(vim.api.nvim_list_wins()) do
    if vim.api.nvim_win_get_config(window).relative ~= "" then
      return window
    end
  end
end

local function drive()
  vim.cmd("edit src/main.scm")
  local main = vim.api.nvim_get_current_buf()
  local right = line(main, 3)

  vim.api.nvim_buf_set_lines(main, 2, 3, false, { '  (sq:area #|😀|# (sied)))' })
  await("a message", function() return #vim.diagnostic.get(main) > 0 end)
  local message = vim.diagnostic.get(main)[1]
  -- Neovim's columns count bytes.
  io.write(("message %d:%d %s\n"):format(message.lnum + 1, message.col, message.message:match("[^\n]*")))
  vim.api.nvim_buf_set_lines(main, 2, 3, false, { right })
  await("the message to go", function() return #vim.diagnostic.get(main) == 0 end)

  vim.api.nvim_win_set_cursor(0, { 3, 13 })
  vim.lsp.buf.hover()
  await("hover", popup)
  local shown = vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(popup()), 0, -1, false)
  io.write("hover ", table.concat(shown, "\n"):match("side : [^\n]*"), "\n")
  vim.api.nvim_win_close(popup(), true)

  vim.lsp.buf.definition()
  await("the jump", function() return vim.api.nvim_get_current_buf() ~= main end)
  io.write(("definition %s %d:%d\n"):format(vim.fn.expand("%:t"), vim.fn.line("."), vim.fn.col(".")))

  vim.lsp.buf.rename("width")
  await("the rename", function() return line(main, 3):find("width") ~= nil end)
  vim.cmd("silent wall")
end

local succeeded, failure = pcall(drive)
if not succeeded then
  io.stderr:write(failure, "\n")
end
vim.cmd(succeeded and "quitall" or "cquit")
