#!/usr/bin/env bash
# Opens a wrong tree in Neovim, set up as docs/editors.md says, and packages the VS Code extension.
set -euo pipefail
cd "$(dirname "$0")/.."
folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT

sed -n '/^```lua$/,/^```$/{/^```/!p}' docs/editors.md > "$folder/init.lua"
cat > "$folder/test.lua" <<'LUA'
vim.wait(60000, function() return #vim.diagnostic.get(0) > 0 end)
for _, found in ipairs(vim.diagnostic.get(0)) do
  io.stdout:write(string.format("%d:%d: %s\n", found.lnum + 1, found.col + 1, found.message))
end
vim.cmd("qall!")
LUA
PATH="$PWD/target/debug:$PATH" XDG_CACHE_HOME=$folder XDG_STATE_HOME=$folder \
    nvim --headless -n -i NONE -u "$folder/init.lua" examples/notes.tex -c "luafile $folder/test.lua" > "$folder/seen"
grep '^16:15: →I gives another type' "$folder/seen"

cd editors/vscode
npm ci --no-audit --no-fund --loglevel=error
npm run --silent package > "$folder/packaged"
test -s lvec.vsix
