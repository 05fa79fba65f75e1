-- mal's language server, for Neovim 0.7 and later. Put this file in a `plugin` folder.
local client

vim.api.nvim_create_autocmd({ "BufReadPost", "BufNewFile" }, {
  pattern = "*.mal",
  callback = function(event)
    vim.bo[event.buf].filetype = "mal"
    vim.bo[event.buf].commentstring = "// %s"
    local config = { name = "mal", cmd = { "mal-compile", "lsp" } }
    if vim.lsp.start then
      vim.lsp.start(config, { bufnr = event.buf })
    else
      client = client or vim.lsp.start_client(config)
      vim.lsp.buf_attach_client(event.buf, client)
    end
  end,
})
