-- Starts `fairc lsp` for `.fair` files. Copy this file to ~/.config/nvim/plugin/.

vim.api.nvim_create_autocmd({ "BufNewFile", "BufRead" }, { pattern = "*.fair", command = "setlocal filetype=fair" })

local client
vim.api.nvim_create_autocmd("FileType", {
  pattern = "fair",
  callback = function()
    local config = { name = "fairc", cmd = { "fairc", "lsp" } }
    vim.bo.commentstring = "// %s"
    if vim.lsp.start then
      vim.lsp.start(config)
    else -- Neovim 0.7
      client = client and vim.lsp.get_client_by_id(client) and client or vim.lsp.start_client(config)
      vim.lsp.buf_attach_client(0, client)
      vim.bo.omnifunc = "v:lua.vim.lsp.omnifunc"
      vim.bo.tagfunc = "v:lua.vim.lsp.tagfunc"
    end
  end,
})
